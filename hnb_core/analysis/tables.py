"""The trace and the table of hypotheses, as CSV."""

import os
from collections.abc import Iterator

import numpy as np

from hnb_core.analysis.history import SearchHistory
from hnb_core.analysis.state import State
from hnb_core.files.tables import write_csv

_ROWS_PER_BATCH = 50_000


def write_trace(history: SearchHistory, path: str | os.PathLike[str]) -> None:
    """Write one row a cycle: the hypothesis refined, its new bounds, γ, |A| and the potential."""
    header = "cycle,hypothesis,label,lower,upper,gamma,active,potential,bound_pairs,forced"
    write_csv(path, header.split(","), _trace_rows(history))


def write_table(state: State, path: str | os.PathLike[str]) -> None:
    """Write one row a hypothesis as it stands in `state`, or by class each class's best member."""
    problem, first = state.problem, state.problem.pose(0)
    axes = range(len(first.get("offset", ())))
    posed = [f"{key}_{axis}" for key in ("offset", "scale") for axis in axes]
    posed += ["angle", "shear"] if first else []
    posed += ["angle_1", "angle_2"] if "angles" in first else []  # "angle" is about axis 0.

    def line(row: int) -> list[object]:
        h = state.best(row)
        pose, lower, upper = problem.pose(h), float(state.lower[row]), float(state.upper[row])
        place = [*pose["offset"], *pose["scale"], pose["angle"], pose["shear"]] if pose else []
        place += pose.get("angles", ())[1:]
        bounds = [lower, upper, upper - lower, int(state.spent[row]), state.word(row)]
        return [h, problem.label(h), *place, *bounds]

    header = ["hypothesis", "label", *posed, "lower", "upper", "margin", "cycles", "state"]
    write_csv(path, header, map(line, range(len(state.rows))))


def _trace_rows(history: SearchHistory) -> Iterator[tuple[object, ...]]:
    curves, problem = history.curves(), history.problem
    search = history.search
    log = search.trace.rows(curves.length)
    totals = search.mechanism.first_pairs + log.pairs.cumsum(dtype=int)
    for start in range(0, curves.length, _ROWS_PER_BATCH):
        rows = slice(start, min(start + _ROWS_PER_BATCH, curves.length))
        cycles = range(rows.start + 1, rows.stop + 1)
        yield from zip(
            cycles,
            log.hypothesis[rows].tolist(),
            [problem.classes[k] for k in search.rows.class_of(log.hypothesis[rows]).tolist()],
            (log.lower[rows] * problem.unit).tolist(),
            (log.upper[rows] * problem.unit).tolist(),
            curves.gamma(np.array(cycles)).tolist(),
            curves.active[1:][rows].tolist(),
            curves.potential[1:][rows].tolist(),
            totals[rows].tolist(),
            log.forced[rows].astype(int).tolist(),
            strict=True,
        )
