"""Cut a line's ink into fragments, so finely that each letter is a run of whole fragments."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from hnb_core.engine.compiler.jit import kernel
from hnb_core.pages.reading.baselines import Guides
from hnb_core.pages.results import HALF, Ink
from hnb_core.support.arrays import Array
from hnb_core.support.boxes import Mask, window

_SLANTS = (0.0, 0.1, 0.2, 0.3, 0.4)  # columns for each row
_OVERHANG_WEIGHT = 0.05  # The hook of an f or the tail of a g says little about the letters' order.
# Lengths are in x-heights, and areas in square x-heights.
_MIN_WIDTH_TO_CUT = 0.6  # A narrower piece is left whole.
_MAX_CUT_THICKNESS = 0.55  # the most ink that a cut crosses
_MIN_CUT_PROMINENCE = 0.04  # by which it crosses less than the paths on both sides
_BEND_COST = 0.35  # A step aside from the slant costs as much as this many pixels of ink.
_MIN_FRAGMENT_AREA = 0.024  # of a fragment that a cut makes
_MAX_SPECK_AREA = 0.006  # A smaller piece is left unread.
_MIN_MARK_HEIGHT = 0.85  # A dot or an accent lies above this height.


class Fragments(NamedTuple):
    """A line's fragments, numbered from the left.

    Attributes
    ----------
    numbers
        An image of the line that holds i + 1 on fragment i and on its faint rim, and 0 elsewhere.
    boxes
        The box of each fragment's ink.
    spans
        Its first and last column between the guides, once the slant is taken out.
    is_mark
        Whether it lies above or below the guides, as a dot, an accent or a speck does.
    contact
        For each two fragments, the ink along which they touch, in x-heights.
    """

    numbers: Array
    boxes: Array
    spans: Array
    is_mark: Mask
    contact: Array


def cut_line(coverage: Array, pieces: Sequence[Ink], guides: Guides) -> Fragments:
    """Cut a line's connected pieces at each thin place, along the slant of the type there."""
    x_height = guides.x_height
    pieces = [
        piece for piece in pieces if piece.mask.sum() > _MAX_SPECK_AREA * x_height**2
    ] or pieces
    slants = _slants(coverage > HALF, guides)
    numbers, count = np.zeros(coverage.shape, np.int32), 0
    for piece in pieces:
        middle = (piece.box[1] + piece.box[3]) // 2
        row = guides.baseline[middle] - x_height / 2 - piece.box[0]
        parts = _cut_piece(piece, round(row), slants[middle], x_height)
        numbers[window(piece.box)][piece.mask] = count + 1 + parts
        count += parts.max() + 1

    rows, columns = np.nonzero(numbers)
    owners = numbers[rows, columns]
    rise = (guides.baseline[columns] - rows) / x_height
    upright = columns - slants[columns] * (rise - 0.5) * x_height
    between = (rise > 0) & (rise <= 1)
    everyone = np.arange(1, count + 1)
    weights = np.where(between, 1, _OVERHANG_WEIGHT)
    centres = np.bincount(owners, weights * upright)[1:] / np.bincount(owners, weights)[1:]
    counted = np.where(between | (np.bincount(owners, between)[owners] == 0), owners, 0)
    spans = np.transpose(ndimage.extrema(upright, counted, everyone)[:2])
    lowest, highest = ndimage.extrema(rise, owners, everyone)[:2]

    order = np.argsort(centres, kind="stable")
    numbers = np.concatenate([[0], np.argsort(order) + 1]).astype(np.int32)[numbers]
    boxes = [(r.start, c.start, r.stop, c.stop) for r, c in ndimage.find_objects(numbers)]
    return Fragments(
        _with_rims(numbers, coverage),
        np.array(boxes),
        spans[order] / x_height,
        ((lowest > _MIN_MARK_HEIGHT) | (highest < 0))[order],
        _contact(numbers, coverage, count) / x_height,
    )


def _slants(ink: Mask, guides: Guides) -> Array:
    """Return, for each column, the slant along which the ink near it piles up the most."""
    rows, columns = np.nonzero(ink)
    rise, width = guides.baseline[columns] - rows - guides.x_height / 2, ink.shape[1]
    piles = [
        np.bincount(np.rint(columns - slant * rise).astype(int).clip(0, width - 1), None, width)
        for slant in _SLANTS
    ]
    near = ndimage.gaussian_filter1d(np.square(piles, dtype=float), guides.x_height, axis=1)
    return np.array(_SLANTS)[near.argmax(axis=0)]


def _cut_piece(piece: Ink, row: int, slant: float, x_height: float) -> Array:
    """Return the number of the fragment that each ink pixel of a piece falls in.

    A cut is the cheapest path from the top to the bottom through some pixel of `row`.
    """
    mask = piece.mask
    rows, columns = np.nonzero(mask)
    height, width = mask.shape
    parts = np.zeros(len(rows), int)
    if width < _MIN_WIDTH_TO_CUT * x_height or not 0 <= row < height:
        return parts
    columns = columns + np.rint(slant * rows).astype(int)
    columns -= columns.min()
    cost = np.zeros((height, columns.max() + 1), np.float32)
    cost[rows, columns] = piece.coverage[mask] / 255
    upper, lower = cost[: row + 1].copy(), cost[row:][::-1].copy()
    steps_up, steps_down = np.zeros(upper.shape, np.int8), np.zeros(lower.shape, np.int8)
    _cheapest_paths(upper, steps_up, _BEND_COST)
    _cheapest_paths(lower, steps_down, _BEND_COST)
    through = (upper[-1] + lower[-1] - cost[row]) / x_height
    depths = np.zeros(len(through))
    _valley_depths(through, depths)
    thin = np.flatnonzero((depths >= _MIN_CUT_PROMINENCE) & (through <= _MAX_CUT_THICKNESS))
    paths = np.concatenate([_follow(steps_up, thin), _follow(steps_down, thin)[::-1][1:]])
    right_of = columns[:, None] >= paths[rows]
    areas = right_of.sum(axis=0)
    kept = [0, len(rows)]  # the ink to the right of each cut that is made
    for cut in np.argsort(through[thin], kind="stable"):
        if np.abs(np.subtract(kept, areas[cut])).min() > _MIN_FRAGMENT_AREA * x_height**2:
            kept.append(areas[cut])
            parts += right_of[:, cut]
    return np.unique(parts, return_inverse=True)[1]


@kernel
def _cheapest_paths(cost: Array, steps: Array, bend: float) -> None:
    """Turn each pixel's cost into that of the cheapest path to it from the first row."""
    for row in range(1, cost.shape[0]):
        for column in range(cost.shape[1]):
            least = cost[row - 1, column]
            for step in (-1, 1):
                inside = 0 <= column + step < cost.shape[1]
                if inside and cost[row - 1, column + step] + bend < least:
                    least, steps[row, column] = cost[row - 1, column + step] + bend, step
            cost[row, column] += least


@kernel
def _valley_depths(values: Array, depths: Array) -> None:
    """At the middle of each valley, find how far the values rise on both sides before a lower one.

    `scipy.signal.find_peaks` does the same, but importing it takes 0.6 s, a fifth of `hnb page`.
    """
    first = 0
    while first < len(values):
        level, last = values[first], first
        while last + 1 < len(values) and values[last + 1] == level:
            last += 1
        depth = np.inf
        for place, step in ((first - 1, -1), (last + 1, 1)):
            highest = level
            while 0 <= place < len(values) and values[place] >= level:
                highest, place = max(highest, values[place]), place + step
            depth = min(depth, highest - level)
        depths[(first + last) // 2], first = depth, last + 1


def _follow(steps: Array, ends: Array) -> Array:
    """Return the columns, row by row, of the cheapest paths to some columns of the last row."""
    paths = np.empty((len(steps), len(ends)), int)
    paths[-1] = ends
    for row, above in pairwise(range(len(steps) - 1, -1, -1)):
        paths[above] = paths[row] + steps[row, paths[row]]
    return paths


def _with_rims(numbers: Array, coverage: Array) -> Array:
    """Give each fragment the faint pixels near it, which hold its hairlines."""
    for _ in range(2):
        beside = ndimage.maximum_filter(numbers, 3)
        numbers = np.where((numbers == 0) & (coverage <= HALF), beside, numbers)
    return numbers


def _contact(numbers: Array, coverage: Array, count: int) -> Array:
    left, right = numbers[:, :-1], numbers[:, 1:]
    touching = (left != right) & (left > 0) & (right > 0)
    contact = np.zeros((count, count))
    ink = np.minimum(coverage[:, :-1], coverage[:, 1:])[touching] / 255
    np.add.at(contact, (left[touching] - 1, right[touching] - 1), ink)
    return contact + contact.T
