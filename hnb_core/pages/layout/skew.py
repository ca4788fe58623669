"""Find by how much the lines lean: on one page, or on each of the two of an open book."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from hnb_core.pages.pieces import Piece, boxes_of, draw

MIN_LETTERS = 8
"""Fewer pieces say nothing about the direction of lines."""

_MAX_SKEW = 25  # degrees
_MAX_POINTS = 20_000  # of ink, from which the skew is found
_MIN_PAGE_LETTERS = 40  # on each page of an open book. The skew of less than a line is unsure.
_GUTTER_RANGE = (0.3, 0.7)  # of the image's width
_MAX_GUTTER_LETTERS = 0.1  # in its columns, over those in the text's. The fold leaves some marks.


class Spread(NamedTuple):
    """The column between two pages, and the degrees anticlockwise that level each."""

    gutter: int
    skews: tuple[float, float]


def find_skew(letters: Sequence[Piece], shape: Sequence[int], size: float) -> float:
    """Return the degrees anticlockwise that level the lines, and so make their profile sharpest."""
    letters = [piece for piece in letters if 0.5 * size < piece.height < 3 * size]
    if len(letters) < MIN_LETTERS:
        return 0.0
    rows, columns = np.nonzero(draw(letters, shape))
    step = len(rows) // _MAX_POINTS + 1
    rows, columns = rows[::step], columns[::step]

    def sharpness(degrees: float) -> float:
        """The energy of the profile's detail that is finer than a line, in bins of `size` / 8."""
        levelled = rows * np.cos(np.radians(degrees)) - columns * np.sin(np.radians(degrees))
        profile = np.bincount(((levelled - levelled.min()) * 8 / size).astype(int)).astype(float)
        profile = np.pad(profile, 24)
        fine, coarse = (ndimage.gaussian_filter1d(profile, sigma) for sigma in (1.5, 8))
        return float(np.square(fine - coarse).sum())

    best = max(np.arange(-_MAX_SKEW, _MAX_SKEW + 0.1, 0.5), key=sharpness)
    best = max(best + np.arange(-4, 5) / 10, key=sharpness)
    # Over a word or two, ascenders and descenders alone can tilt the best profile a little.
    rise = abs(np.tan(np.radians(best))) * np.ptp(boxes_of(letters)[:, 1::2])
    return round(float(best), 1) if rise > 0.5 * size else 0.0


def find_spread(letters: Sequence[Piece], shape: Sequence[int], size: float) -> Spread | None:
    """Part the letters at a bare band near the image's middle, if there is one."""
    boxes = boxes_of(letters)
    crossing = np.zeros(shape[1] + 1)
    np.add.at(crossing, boxes[:, 1], 1)
    np.add.at(crossing, boxes[:, 3], -1)
    crossing = ndimage.uniform_filter1d(crossing.cumsum(), max(round(size), 1))
    is_bare = crossing <= _MAX_GUTTER_LETTERS * np.percentile(crossing, 75)
    first, last = (round(share * shape[1]) for share in _GUTTER_RANGE)
    if not (room := ndimage.distance_transform_edt(is_bare)[first:last]).any():
        return None
    gutter = first + int(room.argmax())
    left = [piece for piece in letters if piece.box[3] <= gutter]
    right = [piece for piece in letters if piece.box[1] >= gutter]
    if min(len(left), len(right)) < _MIN_PAGE_LETTERS:
        return None
    return Spread(gutter, (find_skew(left, shape, size), find_skew(right, shape, size)))
