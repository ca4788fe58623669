"""Where a box lies along a line of text and across it, whichever way the page is turned."""

from dataclasses import replace

import numpy as np

from hnb_core.pages.geometry import middle_of
from hnb_core.pages.results import TextLine
from hnb_core.support.arrays import Array
from hnb_core.support.boxes import Box, size_of, union


def type_size(line: TextLine) -> float:
    """Return a line's x-height, or the shorter side of its box if that is unknown."""
    return line.x_height or min(size_of(line.box))


def lengthened(line: TextLine, stretch: TextLine) -> TextLine:
    """Lengthen a line. Its baseline stays as it is under the letters that were read on it."""
    direction = _direction(line)
    start, end = np.array(line.baseline)[[0, -1]] @ direction
    before = [point for point in stretch.baseline if point @ direction < start]
    after = [point for point in stretch.baseline if point @ direction > end]
    baseline = (*before, *line.baseline, *after)
    return replace(line, box=union(line.box, stretch.box), baseline=baseline)


def baseline_under(line: TextLine, box: Box) -> tuple[tuple[float, float], ...]:
    """Return a line's baseline, cut short or continued so that it ends where a box does."""
    direction, points, (start, stop) = _direction(line), np.array(line.baseline), _span(line, box)
    positions = points @ direction
    wanted = np.array([start, *positions[(start < positions) & (positions < stop)], stop])
    on_line = np.transpose([np.interp(wanted, positions, axis) for axis in points.T])
    beyond = np.outer(wanted - wanted.clip(positions[0], positions[-1]), direction)
    return tuple((row, column) for row, column in (on_line + beyond).round(1).tolist())


def is_stacked(line: TextLine, other: TextLine) -> bool:
    """Whether one line lies above or below another, and not beside it."""
    (start, stop), (first, last) = _span(line, line.box), _span(line, other.box)
    overlaps = 2 * (min(stop, last) - max(start, first)) > min(stop - start, last - first)
    return overlaps and distance_from_line(line, other.box) > type_size(line)


def comes_before(line: TextLine, box: Box) -> bool:
    """Whether a line lies above a box, or starts to the left of it, as the line is read."""
    down, right = _direction(line)
    depths = [(row, column) @ np.array([right, -down]) for row in box[::2] for column in box[1::2]]
    middle = middle_of(line.box) @ np.array([right, -down])
    is_left = _span(line, line.box)[0] < _span(line, box)[0]
    return bool(middle < min(depths) or (middle < max(depths) and is_left))


def position_along(line: TextLine, box: Box) -> float:
    """Return how far along a line a box's middle lies."""
    return float(np.array(middle_of(box)) @ _direction(line))


def distance_from_line(line: TextLine, box: Box) -> float:
    """Return how far a box's middle lies above or below the middle of a line's small letters."""
    down, right = _direction(line)
    offsets = middle_of(box) - np.array(line.baseline)
    nearest = offsets[np.hypot(*offsets.T).argmin()]
    height = nearest @ (-right, down)
    return float(abs(height - type_size(line) / 2))


def _span(line: TextLine, box: Box) -> tuple[float, float]:
    """Return how far along a line a box starts and ends."""
    positions = [(row, column) @ _direction(line) for row in box[::2] for column in box[1::2]]
    return float(min(positions)), float(max(positions))


def _direction(line: TextLine) -> Array:
    """Return the unit vector along which a line is read, even on a page that is turned."""
    step = np.subtract(line.baseline[-1], line.baseline[0])
    return step / np.hypot(*step) if step.any() else np.array([0.0, 1.0])
