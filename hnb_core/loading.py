"""Open a saved run. This comes last in the package, because it must know every kind of problem."""

import os
from typing import Any

import numpy as np

from hnb_core.files.archive import read_archive
from hnb_core.problems.cell_function import CellFunction, SavedFunction
from hnb_core.problems.shapes import ShapeProblem
from hnb_core.search.problem_files import column, unpack_problem
from hnb_core.search.run_files import VERSION, unpack_cells, unpack_keys
from hnb_core.search.search import Search
from hnb_core.support.arrays import Array
from hnb_core.support.errors import InputError
from hnb_core.support.remedies import with_python_remedy
from hnb_core.trace.choice import Choice, Chooser
from hnb_core.trace.settings import checked_settings


def load(
    path: str | os.PathLike[str],
    strategy: Chooser | None = None,
    bounds: CellFunction | None = None,
) -> Search:
    """Open a saved run, ready to go on from where it was saved.

    Parameters
    ----------
    path
        A file written by `Search.save`.
    strategy, bounds : function, optional
        Code is never saved. A run that used a function needs it again to go further, but not to
        be looked at or audited.

    Raises
    ------
    InputError
        If the file is missing, foreign, damaged, too new or too large.
    """
    header, arrays = read_archive(path, "run", VERSION)
    try:
        return _replayed(header, arrays, strategy, bounds)
    except KeyError as error:
        raise InputError(f"cannot open the run {path}: it lacks {error}") from error
    except (ValueError, TypeError, IndexError, OverflowError) as error:
        raise InputError(f"cannot open the run {path}: {error}") from error


def _replayed(
    header: dict[str, Any],
    arrays: dict[str, Array],
    strategy: Chooser | None,
    bounds: CellFunction | None,
) -> Search:
    """Make the recorded choices again, which rebuilds every queue and checks the saved bounds."""
    chosen = column(arrays, "trace/hypothesis", np.int32)
    problem = unpack_problem(header["problem"], arrays, _problem_class)
    settings = dict(header["settings"])
    forced = column(arrays, "trace/forced", np.bool_, len(chosen))
    lower, upper, keys = arrays["trace/lower"], arrays["trace/upper"], unpack_keys(arrays)
    if settings["strategy"] == "custom":
        settings["strategy"] = strategy or _unsaved_strategy
    if settings["bounds"] == "custom":
        name, cells = str(header["function"]), unpack_cells(arrays)
        settings["bounds"] = SavedFunction(name, problem, cells, bounds)
    elif bounds is not None:
        raise ValueError("it used no function for its bounds, so it takes none: branch it instead")
    search = Search.from_settings(problem, checked_settings(**settings))
    named = np.append(chosen, [h for listed in keys.values() for h, _ in listed])
    if len(named) and not 0 <= named.min() <= named.max() < len(search.trace.first_lower):
        raise ValueError("its trace names hypotheses that do not exist")
    search.replay(chosen, forced)
    log = search.trace.rows()
    if not (np.array_equal(lower, log.lower) and np.array_equal(upper, log.upper)):
        raise ValueError("its bounds do not follow from its problem")
    search.trace.keys.update(keys)
    search.rows.soundness.refuted = bool(header.get("refuted"))
    search.finding = header.get("finding")
    return search


def _problem_class(kind: str) -> type[ShapeProblem]:
    if kind == ShapeProblem.kind:
        return ShapeProblem
    from hnb_core.letters.problem import LetterProblem  # slow to import, and often not needed

    if kind != LetterProblem.kind:
        raise ValueError(f"its kind of problem, {kind!r}, is unknown")
    return LetterProblem


def _unsaved_strategy(choice: Choice) -> int:
    raise with_python_remedy(
        "this run used a Python strategy, which is not saved. To go on, branch it with another "
        "strategy, or open it from Python with that function",
        "hnb_core.load(path, strategy=...)",
    )
