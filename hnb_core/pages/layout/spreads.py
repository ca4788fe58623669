"""Find the two pages of an open book, if their lines lean differently."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from hnb_core.pages.layout.survey import find_skew
from hnb_core.pages.pieces import Piece, boxes_of

_MIN_LETTERS = 40  # on each page. The skew of less than a line is unsure.
_GUTTER_RANGE = (0.3, 0.7)  # of the image's width
_MAX_GUTTER_LETTERS = 0.1  # in its columns, over those in the text's. The fold leaves some marks.


class Spread(NamedTuple):
    """The column between two pages, and the degrees anticlockwise that level each."""

    gutter: int
    skews: tuple[float, float]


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
    if min(len(left), len(right)) < _MIN_LETTERS:
        return None
    return Spread(gutter, (find_skew(left, shape, size), find_skew(right, shape, size)))
