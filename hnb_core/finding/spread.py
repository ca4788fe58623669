"""How examples differ in size and in angle, and so which poses are worth trying."""

import math
from collections.abc import Sequence

import numpy as np
from scipy import ndimage

from hnb_core.finding.marks import neighbours_along
from hnb_core.problems.caveats import SYMMETRIC_TURNS
from hnb_core.support.arrays import Array
from hnb_core.support.boxes import Mask

# A few examples seldom include the smallest and the largest object. With this factor beyond them,
# any three of scikit-image's coins reach all the others.
SIZE_MARGIN = 1.5
_SIZE_STEP, _MAX_SIZES = 0.1, 16
OVERHANG = 0.5  # that is suggested if the border cuts an object
_ANGLE_STEP, _FINE_ANGLE_STEP = 15, 10  # degrees, of a search
_MIN_NEAR_OVERLAP = 0.8  # A shape that overlaps itself less after 5° is thin, and gets fine steps.
_MIN_MATCH = 0.7  # the overlap of an object of the field with an example, to be of its kind
_MAX_AREA_RATIO = 3  # between an example and an object that may be of its kind, or a part of one
_MAX_COMPARED = 12  # objects of the field, to keep the preview quick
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
    first, *rest = examples
    overlaps = [_overlaps(first, example) for example in rest]
    if max(by_turn.max() - by_turn[0] for by_turn in overlaps) < _MIN_GAIN:
        return list(examples), "0"
    turns = [_TURNS[by_turn.argmax()] for by_turn in overlaps]
    return [first, *map(_turned, rest, turns)], _all_angles(first)


def angles_among(example: Mask, objects: Sequence[Mask]) -> str:
    """Return the text of all angles if one of some objects is a flat example turned, or else 0."""
    for other in objects if example.ndim == 2 else ():
        by_turn = _overlaps(example, other)
        if by_turn.max() >= max(_MIN_MATCH, by_turn[0] + _MIN_GAIN):
            return _all_angles(example)
    return "0"


def are_of_one_kind(examples: Sequence[Mask]) -> bool:
    """Whether each flat example matches the first, at some size and angle."""
    first, *rest = examples
    return all(
        _overlaps(first, other).max() >= _MIN_MATCH
        for other in rest
        if first.ndim == other.ndim == 2
    )


def similar_objects(field: Array, example: Mask) -> tuple[list[Mask], bool]:
    """Return some whole objects of about an example's area, and whether the border cuts another."""
    pieces = ndimage.label(field > 0.5, neighbours_along(example.ndim, field.ndim))[0]
    ratios = np.bincount(pieces.ravel()) / example.sum()
    is_similar = (ratios > 1 / _MAX_AREA_RATIO) & (ratios < _MAX_AREA_RATIO)
    is_similar[0] = False
    is_cut = np.zeros_like(is_similar)
    for axis in range(-example.ndim, 0):
        is_cut[pieces.take((0, -1), axis)] = True
    boxes, numbers = ndimage.find_objects(pieces), np.flatnonzero(is_similar & ~is_cut)
    chosen = numbers[:: math.ceil(len(numbers) / _MAX_COMPARED) or 1]
    masks = [pieces[boxes[number - 1]] == number for number in chosen]
    whole = [mask.reshape(mask.shape[-example.ndim :]) for mask in masks]
    return whole, bool((is_similar & is_cut).any())


def _all_angles(example: Mask) -> str:
    """Return the text of the angles that lead round to where an example repeats itself."""
    own = _overlaps(example, example)
    step = _ANGLE_STEP if own[1] >= _MIN_NEAR_OVERLAP else _FINE_ANGLE_STEP
    repeats = (p for p in SYMMETRIC_TURNS if own[p == _TURNS][0] >= _MIN_SYMMETRY)
    return f"0:{next(repeats, 360) - step}:{step}"


def _overlaps(example: Mask, other: Mask) -> Array:
    """Return the overlap over the union of an example, and another shape at each of the turns."""
    (fixed,), turned = _normalised(example, _TURNS[:1]), _normalised(other, _TURNS)
    return np.asarray((fixed & turned).sum(axis=1) / (fixed | turned).sum(axis=1).clip(min=1))


def _turned(mask: Mask, degrees: float) -> Mask:
    turned: Mask = ndimage.rotate(np.pad(mask, 2).astype(np.float32), degrees, order=1) >= 0.5
    return turned if turned.any() else mask


def _normalised(mask: Mask, degrees: Array) -> Array:
    """Return a mask at a standard size, turned anticlockwise about its centroid: a row an angle."""
    pixels = np.argwhere(mask)
    step = math.sqrt(pixels.var(axis=0).sum() + 1 / 6) / _RADIUS
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    grid = step * (np.indices((_SIDE, _SIDE)).reshape(2, -1) - _SIDE / 2)
    places = np.array([[cos, sin], [-sin, cos]]).transpose(0, 2, 1) @ grid
    places += pixels.mean(axis=0)[:, None, None]
    return np.asarray(ndimage.map_coordinates(mask, places, order=0, mode="grid-constant"))
