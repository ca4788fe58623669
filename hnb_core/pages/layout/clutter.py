"""Tell lines of text from the marks that pictures, dirt and the edges of a book line up.

Lengths are in units of `size`, the usual height of a piece of ink.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from scipy import ndimage

from hnb_core.boxes import Box, Mask, grow, window
from hnb_core.pages.layout.lines import Line
from hnb_core.pages.layout.pictures import find_pictures
from hnb_core.pages.layout.pieces import Piece, box_round, boxes_of, find_pieces

_WIDE_SPACE = 1.2  # What lies beyond such a space at the end of a line may not belong to it.
_LEAST_WEIGHT = 0.55  # of the strokes of a short line, over those of the text
_WIDEST_MARGIN = 4.0  # between the text and a mark of one or two letters beside it


class Clutter:
    """What a page has besides text: its pictures, and what lies beyond its paper.

    Parameters
    ----------
    ink, is_paper
        The page's ink, and where it has paper.
    lines
        All chains of pieces that may be text.
    size
        The usual height of a piece.
    """

    def __init__(self, ink: Mask, is_paper: Mask, lines: Sequence[Line], size: float) -> None:
        self._size = size
        self._pictures = find_pictures(ink, lines, size)
        self._off_paper = ~is_paper
        self._area = self._pictures | self._off_paper

    def has_picture(self) -> bool:
        """Whether there is a picture on the paper itself, and not just a rough edge."""
        step = max(round(self._size / 2), 1)
        near_edge = ndimage.maximum_filter(self._off_paper[::step, ::step], 13)
        pictures = find_pieces(self._pictures[::step, ::step])
        return any(near_edge[window(piece.box)][piece.mask].mean() < 0.4 for piece in pictures)

    def covers(self, piece: Piece) -> bool:
        """Whether most of a piece lies in a picture or off the paper."""
        return bool(self._area[window(piece.box)][piece.mask].mean() > 0.5)

    def trim(self, line: Line) -> Line:
        """Return a line without the marks that the page's edge has added to its ends."""
        boxes = boxes_of(line.letters)
        gaps = boxes[1:, 1] - np.maximum.accumulate(boxes[:-1, 3])
        cuts = [0, *(np.flatnonzero(gaps > _WIDE_SPACE * self._size) + 1), len(boxes)]
        phrases = [line.letters[start:stop] for start, stop in pairwise(cuts)]
        for end in (0, -1):
            while len(phrases) > 1 and self._is_edge_mark(phrases[end]):
                del phrases[end]
        letters = [piece for phrase in phrases for piece in phrase]
        return line if len(letters) == len(boxes) else Line(letters)

    def keep_text(self, lines: Sequence[Line]) -> list[Line]:
        """Return the lines that are text. The shorter a line, the more its place must tell."""
        sure, doubtful = [], []
        for line in lines:
            covered = np.mean([self.covers(piece) for piece in line.letters])
            # Text may lie inside an ornamental frame, or in a shadow that is too deep for paper.
            is_beyond_doubt = len(line.letters) > 10 and line.regularity > 0.7
            if line.is_surely_text and (covered < 0.5 or is_beyond_doubt):
                sure.append(line)
            elif covered < 0.3 and not line.is_row_of_bars:
                doubtful.append(line)
        if not sure:
            return doubtful
        letters = [piece for line in sure for piece in line.letters]
        area, stroke = box_round(letters), np.median([piece.stroke_width for piece in letters])
        return sure + [line for line in doubtful if self._fits_in(line, area, float(stroke))]

    def _fits_in(self, line: Line, text_area: Box, stroke: float) -> bool:
        """Whether a short line is placed and drawn like a page number, a heading or a note."""
        top, left, bottom, right = line.box
        weight = np.median([piece.stroke_width for piece in line.letters]) / stroke
        if weight < _LEAST_WEIGHT or not any(_may_be_letter(piece) for piece in line.letters):
            return False
        if (top == 0 or bottom == len(self._area)) and bottom - top < self._size:
            return False  # The image's edge has cut most of it off.
        beside = max(text_area[1] - right, left - text_area[3], 0) / self._size
        is_beyond = bottom < text_area[0] or top > text_area[2]
        if not (beside or is_beyond):
            return True
        if self._is_near_paper_edge(line.box) or (beside and self._is_near_side(line.box)):
            return False
        is_word = len(line.letters) >= 3 and line.is_regular
        return is_word or (beside < _WIDEST_MARGIN and not (beside and is_beyond))

    def _is_edge_mark(self, phrase: list[Piece]) -> bool:
        """Whether a few pieces are the paper's edge, a crease, or letters of the facing page."""
        box = box_round(phrase)
        if box[3] - box[1] > 4 * self._size and Line(phrase).is_regular:
            return False
        is_cut_off = box[1] == 0 or box[3] == self._area.shape[1]
        is_covered = all(map(self.covers, phrase))
        return is_cut_off or is_covered or self._is_near_paper_edge(box)

    def _is_near_paper_edge(self, box: Box) -> bool:
        around = grow(box, round(self._size / 2), self._area.shape)
        return bool(self._off_paper[window(around)].any())

    def _is_near_side(self, box: Box) -> bool:
        return min(box[1], self._area.shape[1] - box[3]) < self._size


def _may_be_letter(piece: Piece) -> bool:
    """Whether a piece is neither a blot nor a part of a rule."""
    is_stem = piece.height > 1.5 * piece.width  # as I and 1 are
    return (piece.is_stroked or is_stem) and piece.width < 6 * piece.height
