"""Half-open boxes (top, left, bottom, right), and resampling between grids."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from hnb_core.support.errors import InputError

Box = tuple[int, int, int, int]
Floats = NDArray[np.float32]
Mask = NDArray[np.bool_]

EIGHT_NEIGHBOURS = np.ones((3, 3), bool)


def check_box(box: Sequence[float], shape: Sequence[int]) -> Box:
    """Return a user's box in whole pixels, clipped to an image that holds most of it."""
    try:
        top, left, bottom, right = (round(float(side)) for side in box)
    except (TypeError, ValueError, OverflowError):
        raise InputError("a box is four numbers: top, left, bottom, right") from None
    given = (top, left, bottom, right)
    if bottom <= top or right <= left:
        raise InputError(f"the box {given} is empty: its sides are top, left, bottom, right")
    clipped = grow(given, 0, shape)
    if 2 * area(clipped) < area(given):
        raise InputError(
            f"the box {given} lies outside the image, "
            f"which has {shape[0]} rows and {shape[1]} columns"
        )
    return clipped


def size_of(box: Box) -> tuple[int, int]:
    """Return the height and the width of a box."""
    return box[2] - box[0], box[3] - box[1]


def area(box: Box) -> int:
    """Return the number of pixels in a box; none if it is inside out."""
    height, width = size_of(box)
    return max(height, 0) * max(width, 0)


def window(box: Box) -> tuple[slice, slice]:
    """Return the index that cuts a box out of an image."""
    return slice(box[0], box[2]), slice(box[1], box[3])


def shift(box: Box, rows: int, columns: int) -> Box:
    """Return a box moved down and to the right."""
    return box[0] + rows, box[1] + columns, box[2] + rows, box[3] + columns


def grow(box: Box, by: int, shape: Sequence[int]) -> Box:
    """Return a box widened on each side, and clipped to an image."""
    return (
        max(box[0] - by, 0),
        max(box[1] - by, 0),
        min(box[2] + by, shape[0]),
        min(box[3] + by, shape[1]),
    )


def union(first: Box, second: Box) -> Box:
    """Return the least box that holds two boxes."""
    return (
        min(first[0], second[0]),
        min(first[1], second[1]),
        max(first[2], second[2]),
        max(first[3], second[3]),
    )


def intersection(first: Box, second: Box) -> Box:
    """Return what two boxes share: a box of no `area` if they are apart."""
    return (
        max(first[0], second[0]),
        max(first[1], second[1]),
        min(first[2], second[2]),
        min(first[3], second[3]),
    )


def crop_or_pad(values: NDArray[Any], box: Box, region: Box) -> NDArray[Any]:
    """Return `values`, which fill `box`, as an array that fills `region`, padded with zeros."""
    result = np.zeros(size_of(region), values.dtype)
    if area(shared := intersection(region, box)):
        own = values[window(shift(shared, -box[0], -box[1]))]
        result[window(shift(shared, -region[0], -region[1]))] = own
    return result


def bounding_box(mask: Mask) -> Box:
    """Return the least box that holds a mask which is not empty."""
    rows, columns = np.flatnonzero(mask.any(1)), np.flatnonzero(mask.any(0))
    return int(rows[0]), int(columns[0]), int(rows[-1]) + 1, int(columns[-1]) + 1


def trimmed(mask: Mask) -> Mask:
    """Return a mask that is not empty, cut to its `bounding_box`."""
    return mask[window(bounding_box(mask))]


def resample(values: NDArray[Any], region: Sequence[float], shape: Sequence[int]) -> Floats:
    """Stretch a region (top, left, bottom, right) of an array to a new shape.

    The region may have fractional sides and may leave the array, outside of which
    all is zero. Shrinking averages, so that nothing aliases.
    """
    top, left, bottom, right = region
    height, width = values.shape
    pad = int(max(0, -top, -left, bottom - height, right - width)) + 2
    padded = np.zeros((height + 2 * pad, width + 2 * pad), np.float32)
    padded[pad:-pad, pad:-pad] = values
    stretched = Image.fromarray(padded).resize(
        (int(shape[1]), int(shape[0])),
        Image.Resampling.BILINEAR,
        box=(left + pad, top + pad, right + pad, bottom + pad),
    )
    return np.array(stretched)
