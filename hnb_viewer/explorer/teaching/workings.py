"""The steps of a cell's bounds and of a hypothesis's key, for a lesson to quote."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from hnb_core import InputError
from hnb_core.analysis.cell import CellReport
from hnb_core.problems.shapes import ShapeProblem
from hnb_core.reference.fields import m_summary
from hnb_core.reference.foam import potential_reduction
from hnb_core.support.arrays import Array
from hnb_viewer.common.style import number
from hnb_viewer.explorer.model.moment import Moment


def listed(values: Iterable[float]) -> str:
    return ", ".join(number(float(value)) for value in values)


def m_summaries(cell: CellReport) -> list[Array]:
    """Return the m-summary of the field in a cell, and that of the prior."""
    return [m_summary(patch, cell.thresholds) for patch in cell.patches]


def merged_counts(cell: CellReport) -> Array:
    """Return both m-summaries as one ascending list (equation 43)."""
    return np.sort(np.concatenate(m_summaries(cell)))


def integral_image(problem: ShapeProblem) -> Array:
    """Return, for each corner between pixels, the field's total above it and to its left."""
    totals = problem.field.cumsum(axis=0, dtype=np.int64).cumsum(axis=1)
    return np.pad(totals, (1, 0)) * problem.unit


def look_up_corners(moment: Moment) -> list[tuple[int, int]]:
    """Return the inspected cell's corners in the field: to add, subtract, subtract and add."""
    problem = moment.run.shapes
    if moment.cell is None or problem is None or problem.field.ndim != 2:
        raise InputError("only a cell of a 2-D image has four look-ups")
    row, box = moment.cell
    box = np.clip(box + problem.support(row)[0], 0, problem.field.shape)
    (top, left), (bottom, right) = box.tolist()
    return [(bottom, right), (top, right), (bottom, left), (top, left)]


def look_ups(moment: Moment) -> str:
    """Write the field's total over the inspected cell as four entries of its integral image."""
    corners = look_up_corners(moment)
    assert moment.run.shapes is not None
    entries = integral_image(moment.run.shapes)
    totals = [entries[corner] for corner in corners]
    return "{} − {} − {} + {}".format(*(f"({number(t)})" if t < 0 else number(t) for t in totals))


class Forecast(NamedTuple):
    """The potential heuristic's numbers for one hypothesis (section 3), in nats."""

    previous_gain: float  # what was predicted for its last cycle
    actual_gain: float  # by how much that cycle did shrink its margin
    gain: float  # what is predicted for its next cycle
    gamma_rise: float
    key: float  # with the present γ and active count, so never stale


def forecast(moment: Moment) -> Forecast:
    """Work out the key of the selected hypothesis. Before its first cycle, no gain is past."""
    settings, track = moment.run.search.settings, moment.history.track(moment.focus, moment.cycle)
    margins, state = track.upper - track.lower, moment.history.state(moment.cycle)
    previous, actual, gain = 0.0, 0.0, float(settings.beta * margins[0])
    for actual in (-np.diff(margins)).tolist():
        previous, gain = gain, settings.alpha * gain + (1 - settings.alpha) * actual
    lower = float(track.lower[-1])
    key = potential_reduction(lower, gain, state.gamma, state.active_count)
    return Forecast(previous, actual, gain, max(lower + gain / 2 - state.gamma, 0.0), key)
