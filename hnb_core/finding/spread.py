"""How examples differ in size and in angle, and so which poses are worth trying."""

import math
from collections.abc import Sequence

import numpy as np
from scipy import ndimage

from hnb_core.support.arrays import Array
from hnb_core.support.boxes import Mask

# A few examples seldom include the smallest and the largest object. With this factor beyond them,
# any three of scikit-image's coins reach all the others.
SIZE_MARGIN = 1.5
_SIZE_STEP, _MAX_SIZES = 0.1, 16
_ANGLE_STEP = 15  # degrees, of a search
_TURNS = np.arange(0, 360, 5)  # degrees, at which examples are compared
_SIDE, _RADIUS = 64, 12  # of the picture in which they are, and of a shape's gyration in it
_MIN_GAIN = 0.15  # of overlap over union, for an example to count as turned. Round ones gain less.
_MIN_SYMMETRY = 0.85  # the overlap of a shape with itself, to leave out a turn by that angle


def size_range(ratios: Sequence[float], margin: float) -> str:
    """Return the text of a range of sizes that includes 1, and some ratios with a margin."""
    low, high = min(1, *ratios) / margin, max(1, *ratios) * margin
    step = _SIZE_STEP * max(1, math.ceil((high - low) / _SIZE_STEP / _MAX_SIZES))
    below = min(round((1 - low) / step), math.ceil(1 / step) - 1)
    first, last = 1 - step * below, 1 + step * round((high - 1) / step)
    return "1" if first == last else f"{first:.3g}:{last:.3g}:{step:.3g}"


def turned_alike(examples: Sequence[Mask]) -> tuple[list[Mask], str]:
    """Turn flat examples to match the first, and return them with the text of the angles to try.

    If they are turned alike already, or are not flat, they stay as they are and the angle is 0.
    """
    if len(examples) < 2 or any(example.ndim != 2 for example in examples):
        return list(examples), "0"
    first = _normalised(examples[0], 0)
    own, *others = (
        np.array([_overlap(first, _normalised(example, turn)) for turn in _TURNS.tolist()])
        for example in examples
    )
    if max(overlaps.max() - overlaps[0] for overlaps in others) < _MIN_GAIN:
        return list(examples), "0"
    turns = [_TURNS[overlaps.argmax()] for overlaps in others]
    repeats = (p for p in (60, 90, 120, 180) if own[p == _TURNS][0] >= _MIN_SYMMETRY)
    last = next(repeats, 360) - _ANGLE_STEP
    return [examples[0], *map(_turned, examples[1:], turns)], f"0:{last}:{_ANGLE_STEP}"


def _turned(mask: Mask, degrees: float) -> Mask:
    turned: Mask = ndimage.rotate(np.pad(mask, 2).astype(np.float32), degrees, order=1) >= 0.5
    return turned if turned.any() else mask


def _normalised(mask: Mask, degrees: float) -> Array:
    """Return a mask turned anticlockwise about its centroid, at a standard size."""
    pixels = np.argwhere(mask)
    step = math.sqrt(pixels.var(axis=0).sum() + 1 / 6) / _RADIUS
    cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    matrix = step * np.array([[cos, sin], [-sin, cos]])
    offset = pixels.mean(axis=0) - matrix @ np.full(2, _SIDE / 2)
    shape = _SIDE, _SIDE
    return np.asarray(
        ndimage.affine_transform(mask, matrix, offset, shape, order=0, mode="grid-constant")
    )


def _overlap(one: Array, other: Array) -> float:
    return float((one & other).sum() / max((one | other).sum(), 1))
