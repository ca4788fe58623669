"""Saved runs: one ``.hnb`` file with the problem, the settings and the trace.

docs/formats.md describes the file, and `hnb_core.loading` turns it into a search again.
"""

import os
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from hnb_core.files.archive import write_archive
from hnb_core.problems.base import Problem
from hnb_core.search.problem_files import ProblemClass, column, pack_problem, unpack_problem
from hnb_core.support.arrays import Array
from hnb_core.trace.choice import RUNNERS_UP, Keys
from hnb_core.trace.trace import Traced

VERSION = 2


class SavedRun(NamedTuple):
    """What a file says of a run. The arrays have one entry for each cycle."""

    problem: Problem
    settings: dict[str, Any]  # the keywords of `Search`
    hypothesis: Array
    forced: Array
    lower: Array
    upper: Array
    keys: dict[int, Keys]


def write_run(search: Traced, path: str | os.PathLike[str]) -> None:
    """Write a search as it stands."""
    settings, log = search.settings, search.trace.rows()
    problem, arrays = pack_problem(search.problem, search.trace, log)
    header = {"problem": problem, "settings": vars(settings) | {"strategy": settings.strategy_name}}
    arrays |= {"trace/hypothesis": log.hypothesis, "trace/forced": log.forced}
    arrays |= {"trace/lower": log.lower.astype(float), "trace/upper": log.upper.astype(float)}
    arrays |= _pack_keys(search.trace.keys_until(len(log.hypothesis)))
    write_archive(path, "run", VERSION, header, arrays)


def unpack_run(
    header: Mapping[str, Any], arrays: Mapping[str, Array], problem_class: ProblemClass
) -> SavedRun:
    """Check the contents of a file. Raises KeyError, TypeError or ValueError if it is unsound."""
    chosen = column(arrays, "trace/hypothesis", np.int32)
    return SavedRun(
        unpack_problem(header["problem"], arrays, problem_class),
        dict(header["settings"]),
        chosen,
        column(arrays, "trace/forced", np.bool_, len(chosen)),
        arrays["trace/lower"],
        arrays["trace/upper"],
        _unpack_keys(arrays),
    )


def _pack_keys(keys: dict[int, Keys]) -> dict[str, Array]:
    """Return the keys of a user's strategy as three columns, or nothing if it gave none."""
    rows = [(cycle, h, key) for cycle, listed in keys.items() for h, key in listed]
    if not rows:
        return {}
    cycles, hypotheses, values = zip(*rows, strict=True)
    return {
        "keys/cycle": np.array(cycles, np.int32),
        "keys/hypothesis": np.array(hypotheses, np.int32),
        "keys/key": np.array(values, np.float64),
    }


def _unpack_keys(arrays: Mapping[str, Array]) -> dict[int, Keys]:
    if "keys/cycle" not in arrays:
        return {}
    cycles = column(arrays, "keys/cycle", np.int32)
    hypotheses = column(arrays, "keys/hypothesis", np.int32, len(cycles))
    values = column(arrays, "keys/key", np.float64, len(cycles))
    keys: dict[int, Keys] = {}
    for cycle, h, key in zip(cycles.tolist(), hypotheses.tolist(), values.tolist(), strict=True):
        keys[cycle] = (*keys.get(cycle, ())[:RUNNERS_UP], (h, key))
    return keys
