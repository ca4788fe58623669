"""Give a letter whose label or box is given the ink that was cut off it.

A box is seldom exact, and a label may fit a part of its letter better than it fits the whole.
"""

from collections.abc import Sequence

import numpy as np
from skimage.segmentation import clear_border

from hnb_core.pages.geometry import stamp
from hnb_core.pages.pieces import Piece, find_pieces
from hnb_core.pages.results import HALF, Ink
from hnb_core.support.boxes import Box
from hnb_core.support.extremes import local_max

MAX_OVERHANG = 0.5
"""How far a letter's ink may lie from a box that a user drew, over the box's longer side."""

# What lies beside a letter and has more than this share of its ink is a letter itself. Less is
# allowed beside a user's box, which may be meant to part two letters that were read as one.
_MAX_PART_SHARE, _MAX_SHARE_BESIDE_BOX = 0.7, 0.25
_MAX_CRACK = 2  # pixels. Ink that is this near a letter touches it.
_MIN_CLAIM = 0.5  # See `_claim`: half of a piece is in line with the letter, or it touches that.


def whole_letters(
    letters: Sequence[Ink], boxes: Sequence[Box], line: Ink, max_share: float = _MAX_PART_SHARE
) -> list[Ink]:
    """Share out the pieces of a line's ink that no letter has, each letter being given a box.

    A piece goes to a letter that it touches or that it lies within, above or below. What stands
    by itself, such as a comma that a transcription lacks, goes to none.
    """
    rest = line.mask
    for letter in letters:
        stamp(rest, line.box, letter.box, letter.mask, False)
    whole = list(letters)
    for piece in find_pieces(rest, line.box[:2]):
        claims = [
            _claim(letter, box, piece, max_share)
            for letter, box in zip(letters, boxes, strict=True)
        ]
        if max(claims, default=0) >= _MIN_CLAIM:
            owner = int(np.argmax(claims))
            part = Ink(piece.box, line.drawn_in(piece.box) * piece.mask)
            whole[owner] = whole[owner].joined(part)
    return whole


def with_overhang(letter: Ink, box: Box, free: Ink, around: Box) -> Ink:
    """Give the ink in a user's box its parts among the `free` ink of a larger box, `around`.

    Ink that runs out of the larger box is a neighbour's.
    """
    coverage = free.drawn_in(around)
    near = clear_border((coverage > HALF) & (letter.drawn_in(around) <= HALF))
    line = Ink(around, np.maximum(coverage * near, letter.drawn_in(around)))
    return whole_letters([letter], [box], line, _MAX_SHARE_BESIDE_BOX)[0]


def _claim(letter: Ink, box: Box, piece: Piece, max_share: float) -> float:
    """Return the share of a piece that is in the columns of a letter's box, more if they touch."""
    if max(box[1] - piece.box[3], piece.box[1] - box[3]) > _MAX_CRACK:
        return 0.0
    columns = np.arange(piece.box[1], piece.box[3])
    in_line = float(piece.mask[:, (box[1] <= columns) & (columns < box[3])].sum() / piece.area)
    if in_line < _MIN_CLAIM and piece.area > max_share * letter.mask.sum():
        return 0.0
    top, left, bottom, right = piece.box
    around = (top - _MAX_CRACK, left - _MAX_CRACK, bottom + _MAX_CRACK, right + _MAX_CRACK)
    touches = local_max(piece.drawn_in(around), _MAX_CRACK)[letter.drawn_in(around) > HALF].any()
    return in_line + _MIN_CLAIM * bool(touches)
