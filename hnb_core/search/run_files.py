"""Saved runs: one ``.hnb`` file with the problem, the settings and the trace.

Loading replays the recorded choices, which rebuilds every queue and checks the recorded bounds.
docs/formats.md describes the file.
"""

import os
from collections.abc import Callable

import numpy as np

from hnb_core.errors import InputError
from hnb_core.files.archive import read_archive, write_archive
from hnb_core.search.problem_files import column, pack_problem, unpack_problem
from hnb_core.search.search import Search
from hnb_core.trace.settings import Choice

VERSION = 1


def save_run(search: Search, path: str | os.PathLike[str]) -> None:
    """Write a search as it stands."""
    settings, log = search.settings, search.trace.rows()
    problem, arrays = pack_problem(search.problem, search.trace, log)
    header = {
        "problem": problem,
        "settings": {
            "bounds": settings.bounds,
            "strategy": settings.strategy_name,
            "m": int(settings.m),
            "alpha": float(settings.alpha),
            "beta": float(settings.beta),
        },
    }
    arrays |= {"trace/hypothesis": log.hypothesis, "trace/forced": log.forced}
    arrays |= {"trace/lower": log.lower.astype(float), "trace/upper": log.upper.astype(float)}
    write_archive(path, "run", VERSION, header, arrays)


def load(path: str | os.PathLike[str], strategy: Callable[[Choice], int] | None = None) -> Search:
    """Open a saved run, ready to go on from where it was saved.

    Parameters
    ----------
    path
        A file written by `Search.save`.
    strategy : function, optional
        Code is never saved. A run that used a Python strategy needs it again to go further.

    Raises
    ------
    InputError
        If the file is missing, foreign, damaged, too new or too large.
    """
    header, arrays = read_archive(path, "run", VERSION)
    try:
        settings = dict(header["settings"])
        if settings["strategy"] == "custom":
            settings["strategy"] = strategy or _unsaved_strategy
        chosen = column(arrays, "trace/hypothesis", np.int32)
        forced = column(arrays, "trace/forced", np.bool_, len(chosen))
        search = Search(unpack_problem(header["problem"], arrays), **settings)
        if len(chosen) and not 0 <= chosen.min() <= chosen.max() < len(search.problem):
            raise ValueError("its trace names hypotheses that do not exist")
        search.replay(chosen, forced)
        log = search.trace.rows()
        for name, replayed in (("trace/lower", log.lower), ("trace/upper", log.upper)):
            if not np.array_equal(arrays[name], replayed):
                raise ValueError("its bounds do not follow from its problem")
    except KeyError as error:
        raise InputError(f"cannot open the run {path}: it lacks {error}") from error
    except (ValueError, TypeError, IndexError, OverflowError) as error:
        raise InputError(f"cannot open the run {path}: {error}") from error
    return search


def _unsaved_strategy(choice: Choice) -> int:
    raise InputError(
        "this run used a Python strategy, which is not saved: pass it to load(), or branch"
    )
