"""Saved runs: one ``.hnb`` file with the problem, the settings and the trace.

docs/formats.md describes the file, and `hnb_core.loading` turns it into a search again.
"""

import json
import os
from collections.abc import Mapping
from typing import Any

import numpy as np

from hnb_core.files.archive import write_archive
from hnb_core.problems.cell_function import Corners
from hnb_core.problems.function_mechanism import MAX_STEPS, FunctionMechanism
from hnb_core.search.problem_files import column, pack_problem
from hnb_core.support.arrays import Array
from hnb_core.support.errors import InputError
from hnb_core.trace.choice import RUNNERS_UP, Keys
from hnb_core.trace.trace import Traced

VERSION = 3


def write_run(search: Traced, path: str | os.PathLike[str], finding: Any) -> None:
    """Write a search as it stands, with a finding unless that is None."""
    settings, log = search.settings, search.trace.rows()
    problem, arrays = pack_problem(search.problem, search.trace, log)
    header: dict[str, Any] = {"problem": problem}
    header["settings"] = vars(settings) | {"strategy": settings.strategy_name}
    if isinstance(search.mechanism, FunctionMechanism):
        header["settings"]["bounds"], header["function"] = "custom", settings.bounds_name
        cells = search.mechanism.cells(log)._asdict()
        arrays |= {f"cells/{name}": cells[name] for name in ("hypothesis", "box", "lower", "upper")}
    if search.rows.soundness.refuted:
        header["refuted"] = True
    if finding is not None:
        header["finding"] = _checked_finding(finding)
    arrays |= {"trace/hypothesis": log.hypothesis, "trace/forced": log.forced}
    arrays |= {"trace/lower": log.lower.astype(float), "trace/upper": log.upper.astype(float)}
    arrays |= _pack_keys(search.trace.keys_until(len(log.hypothesis)))
    write_archive(path, "run", VERSION, header, arrays)


def _checked_finding(finding: Any) -> Any:
    try:
        json.dumps(finding, allow_nan=False)
    except (TypeError, ValueError) as error:
        raise InputError(f"a run's finding must be plain JSON: {error}") from None
    return finding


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


def unpack_keys(arrays: Mapping[str, Array]) -> dict[int, Keys]:
    """Return the keys of a user's strategy, from the arrays of a saved run."""
    if "keys/cycle" not in arrays:
        return {}
    cycles = column(arrays, "keys/cycle", np.int32)
    hypotheses = column(arrays, "keys/hypothesis", np.int32, len(cycles))
    values = column(arrays, "keys/key", np.float64, len(cycles))
    keys: dict[int, Keys] = {}
    for cycle, h, key in zip(cycles.tolist(), hypotheses.tolist(), values.tolist(), strict=True):
        keys[cycle] = (*keys.get(cycle, ())[:RUNNERS_UP], (h, key))
    return keys


def unpack_cells(arrays: Mapping[str, Array]) -> dict[tuple[int, Corners], tuple[int, int]]:
    """Return the bounds that a user's function gave, by hypothesis and box."""
    hypotheses, boxes = column(arrays, "cells/hypothesis", np.int32), arrays["cells/box"]
    lower, upper = (
        column(arrays, f"cells/{name}", np.int64, len(hypotheses)) for name in ("lower", "upper")
    )
    if boxes.dtype != np.int32 or boxes.ndim != 3 or len(boxes) != len(hypotheses):
        raise ValueError("its cells/box has the wrong type or size")
    if not ((lower >= -MAX_STEPS) & (lower <= upper) & (upper <= MAX_STEPS)).all():
        raise ValueError("the bounds of its cells cross or are out of range")
    rows = hypotheses, boxes.reshape(len(boxes), -1), lower, upper
    return {
        (h, tuple(corners)): (low, high)
        for h, corners, low, high in zip(*(array.tolist() for array in rows), strict=True)
    }
