"""Where boxes lie from each other, and how a mask is drawn from one box into another."""

from collections.abc import Sequence

import numpy as np

from hnb_core.support.arrays import Array
from hnb_core.support.boxes import Box, Mask, area, crop_or_pad, intersection, shift, window


def middle_of(box: Box) -> tuple[float, float]:
    """Return the row and the column of a box's centre."""
    return (box[0] + box[2]) / 2, (box[1] + box[3]) / 2


def middles_of(boxes: Array) -> Array:
    """Return `middle_of` each of some boxes, one a row."""
    return (boxes[:, :2] + boxes[:, 2:]) / 2


def distances(boxes: Sequence[Box] | Array, place: Sequence[float] | Array) -> Array:
    """Return the gap in pixels from each of some boxes to a box or a point, or 0 if they meet."""
    sides = np.reshape(boxes, (-1, 4))
    start, end = np.array(place[:2]), np.array(place[-2:])
    gaps = np.maximum(sides[:, :2] - end, start - sides[:, 2:]).clip(min=0)
    return np.hypot(*gaps.T)


def gap_between(box: Box, place: Sequence[float]) -> float:
    """Return the `distances` of just one box."""
    return float(distances([box], place)[0])


def meeting(boxes: Sequence[Box] | Array, box: Sequence[float]) -> list[int]:
    """Return the indices of the boxes that overlap or touch another."""
    return np.flatnonzero(distances(boxes, box) == 0).tolist()


def overlaps(box: Box | Array, boxes: Array) -> Array:
    """Return the intersection over the union of a box with each of some others."""
    start, end = np.array(box[:2]), np.array(box[2:])
    sides = np.minimum(boxes[:, 2:], end) - np.maximum(boxes[:, :2], start)
    shared = sides.clip(min=0).prod(axis=1)
    areas = (boxes[:, 2:] - boxes[:, :2]).prod(axis=1) + (end - start).prod()
    return np.asarray(shared / (areas - shared))


def stamp(image: Array, region: Box, box: Box, mask: Mask, value: int) -> None:
    """Set the pixels of `mask`, which fills `box`, in an `image` that fills `region`."""
    if area(shared := intersection(region, box)):
        image[window(shift(shared, -region[0], -region[1]))][crop_or_pad(mask, box, shared)] = value
