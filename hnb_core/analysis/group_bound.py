"""Everything behind the upper bound of one group."""

import itertools
from typing import NamedTuple

import numpy as np

from hnb_core.engine.groups.mechanism import GroupMechanism
from hnb_core.engine.groups.windows import BLOCK, CELL_PER_SPREAD, SMALLEST_CELL
from hnb_core.problems.shapes import ShapeProblem, cut
from hnb_core.support.arrays import Array


class GroupBound(NamedTuple):
    """The pictures are success rates, and boxes are (cells, [start, stop], axes) within them."""

    kind: str  # "dilation" or "windows"
    start: Array  # the envelope's first corner in the field, at the group's first offset
    envelope: Array
    field: Array  # under the envelope: dilated over the group's offsets, or plain for "windows"
    cells: Array  # empty, but for "windows" over several offsets
    windows: Array  # the box of the field that each cell is bounded with
    margins: Array  # each cell's upper bound less its share at the middle offset, in nats
    upper: float  # what these give, in nats. The group's bound is capped by its parent's as well.


def group_bound(problem: ShapeProblem, mechanism: GroupMechanism, number: int) -> GroupBound:
    """Work out the bound of a group again, from the envelope that the search has built."""
    scale, step, tables = problem.scale, mechanism.space.step, mechanism.tables
    group, (first, stop) = tables.groups[number], tables.boxes[number]
    envelope, corner, z = mechanism.envelope(group["prior"], group["node"])
    start, shape, counts = corner + step * first, np.array(envelope.shape), stop - first
    cells = windows = np.empty((0, 2, len(shape)), np.int64)
    margins = np.empty(0)

    def under(box: Array, level: int = 0) -> Array:
        low, high = start - mechanism.field.origin + box
        return cut(mechanism.dilated(level), low, high, -scale.top).astype(np.int64)

    whole = np.array([0 * shape, shape])
    if mechanism.kind == "dilation" or group["exact"] or counts.max() == 1:
        level = 0 if group["exact"] else (mechanism.field.spreads >= counts).all(axis=1).argmax()
        field = under(whole, level)
        total = np.maximum(field + envelope, 0).sum()
    else:
        field, middle = under(whole), step * (counts // 2)
        cells, windows = _cells(start - mechanism.field.origin, shape, step * (counts - 1) + 1)
        shares = np.maximum(under(whole + middle) + envelope, 0)
        thresholds = scale.thresholds(2)
        reach = np.array([windows[:, 0].min(axis=0), windows[:, 1].max(axis=0)])
        covered = under(reach)
        uppers = np.min(
            [
                _box_sums(np.maximum(covered - t, 0), windows - reach[0])
                + _box_sums(np.maximum(envelope + t, 0), cells)
                for t in thresholds
            ],
            axis=0,
        )
        total, margins = uppers.sum(), (uppers - _box_sums(shares, cells)) * scale.unit
    upper = float((z + int(group["log_prior"]) + total) * scale.unit)
    pictures = scale.rates(envelope.astype(np.int16)), scale.rates(field.astype(np.int16))
    return GroupBound(mechanism.kind, start, *pictures, cells, windows, margins, upper)


def _cells(first: Array, shape: Array, spreads: Array) -> tuple[Array, Array]:
    """Tile an envelope with cells, and widen each by the spreads and then to whole blocks."""
    sides = np.maximum(CELL_PER_SPREAD * spreads, SMALLEST_CELL)
    starts = np.indices(-(-shape // sides)).reshape(len(shape), -1).T * sides
    stops = np.minimum(starts + sides, shape)
    low = (first + starts) // BLOCK * BLOCK
    high = -(-(first + stops + spreads - 1) // BLOCK) * BLOCK
    return np.stack([starts, stops], axis=1), np.stack([low, high], axis=1) - first


def _box_sums(values: Array, boxes: Array) -> Array:
    """Sum an array over each box, by its integral image."""
    integral = np.pad(values, [(1, 0)] * values.ndim)
    for axis in range(values.ndim):
        integral = integral.cumsum(axis)
    sums = np.zeros(len(boxes), np.int64)
    for ends in itertools.product((0, 1), repeat=values.ndim):
        corners = tuple(boxes[:, end, axis] for axis, end in enumerate(ends))
        sums += (-1) ** ends.count(0) * integral[corners]
    return sums
