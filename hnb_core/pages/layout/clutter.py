"""Tell lines of text from the marks that pictures, dirt and the edges of a book line up."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from hnb_core.pages.layout.lines import Line
from hnb_core.pages.layout.pictures import find_pictures
from hnb_core.pages.pieces import Piece, box_round, boxes_of, find_pieces
from hnb_core.support.boxes import Box, Mask, grow, window

# A phrase ends at a gap of this length, if that is also this many times the line's usual space.
_MIN_PHRASE_GAP, _MIN_GAP_OVER_SPACE = 1.2, 1.4
_MIN_CREASE_LENGTH, _MIN_CREASE_ASPECT = 4.0, 5
_MIN_PICTURE_CELLS, _MIN_PICTURE_AREA = 6, 100  # for a note, in cells of half a `size`
# A line of more letters, and more regularity, is text even where it lies in a picture.
_CERTAIN_LETTERS, _CERTAIN_REGULARITY = 10, 0.7
# A short line is text only within these limits.
_MAX_SHARE_COVERED = 0.3  # of its letters, by pictures and what is not paper
_MIN_STROKE_WEIGHT = 0.55  # the width of its strokes, over that of the text's
_MIN_LONE_HEIGHT = 0.75  # of one or two letters
_MAX_MARGIN = 4.0  # between the text and one or two letters beside it
_MIN_STEM_ASPECT, _MAX_LETTER_ASPECT = 1.5, 7
_MAX_FACING_WIDTH = 3.0  # of a strip of the facing page. A sure line of the page's own needs more.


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
        pieces = find_pieces(ink)
        self._off_paper = ~is_paper | _creases(pieces, lines, ink.shape, size)
        self._not_text = find_pictures(ink, pieces, size) | self._off_paper
        for line in filter(_is_text_anywhere, lines):
            # Text may lie in an ornamental frame, in a deep shadow, or in a blur like a picture's.
            for piece in line.letters:
                self._not_text[window(grow(piece.box, round(size / 2), ink.shape))] = False
        phrases = [Line(phrase) for line in lines for phrase in phrases_of(line, size)]
        sure = np.array([phrase.box for phrase in phrases if self._is_own_text(phrase)])
        self._text_columns = (sure[:, 1].min(), sure[:, 3].max()) if len(sure) else (0, np.inf)

    def has_picture(self) -> bool:
        """Whether there is a picture on the paper itself, and not just a rough edge."""
        step = max(round(self._size / 2), 1)
        grid = self._not_text[::step, ::step]
        for piece in find_pieces(grid):
            top, left, bottom, right = piece.box
            sides = (top == 0) + (left == 0) + (bottom == len(grid)) + (right == grid.shape[1])
            # The scanner's bed runs along a whole side, and so touches at least two more.
            is_large = min(piece.mask.shape) > _MIN_PICTURE_CELLS * (1 + sides)
            if sides <= 1 and is_large and piece.area > _MIN_PICTURE_AREA:
                return True
        return False

    def covers(self, piece: Piece) -> bool:
        """Whether most of a piece lies in a picture or off the paper."""
        return piece.lies_mostly_on(self._not_text)

    def touches(self, box: Box) -> bool:
        """Whether a box lies in or just beside a picture, or what is not paper."""
        return self._is_near(self._not_text, box)

    def is_at_edge(self, piece: Piece) -> bool:
        """Whether a piece lies at the edge of the paper: beside the text, or at the top or foot."""
        if self._is_beside_text(piece.box):
            return self._is_near_side(piece.box) or self._is_near(self._off_paper, piece.box)
        margin = min(piece.box[0], len(self._not_text) - piece.box[2])
        if margin >= self._size:
            return False
        return margin == 0 or self._is_near(self._off_paper, piece.box) or self.covers(piece)

    def trim(self, line: Line) -> Line:
        """Return a line without the marks that the page's edge has added to its ends."""
        phrases = phrases_of(line, self._size)
        for end in (0, -1):
            while len(phrases) > 1 and self._is_edge_mark(phrases[end]):
                del phrases[end]
        letters = [piece for phrase in phrases for piece in phrase]
        for end, inner in ((0, 1), (-1, -2)):  # A crease may lie closer than a wide space.
            is_outside = len(letters) > 2 and self._is_off_paper(letters[end])
            if is_outside and not self._is_off_paper(letters[inner]):
                del letters[end]
        return line if len(letters) == len(line.letters) else Line(letters)

    def keep_text(self, lines: Sequence[Line]) -> list[Line]:
        """Return the lines that are text. A short one must also lie where text may."""
        sure, doubtful = [], []
        for line in lines:
            covered = np.mean([self.covers(piece) for piece in line.letters])
            if self._is_own_text(line) and covered < 0.5:
                sure.append(line)
            elif covered < _MAX_SHARE_COVERED and not line.is_row_of_bars:
                doubtful.append(line)
        if not sure:
            return doubtful
        letters = [piece for line in sure for piece in line.letters]
        area, stroke = box_round(letters), np.median([piece.stroke_width for piece in letters])
        return sure + [line for line in doubtful if self._is_short_text(line, area, float(stroke))]

    def _is_own_text(self, line: Line) -> bool:
        """Whether a line is surely text, and not a word of the facing page, seen at a slant."""
        _, left, _, right = line.box
        reach = min(right, self._not_text.shape[1] - left)  # from the nearer side of the image
        return line.is_surely_text and reach > _MAX_FACING_WIDTH * self._size

    def _is_short_text(self, line: Line, text_area: Box, stroke: float) -> bool:
        """Whether a short line is placed and drawn like a page number, a heading or a note."""
        top, left, bottom, right = line.box
        weight = np.median([piece.stroke_width for piece in line.letters]) / stroke
        areas = [piece.area for piece in line.letters]
        like_letters = np.average([may_be_letter(piece) for piece in line.letters], weights=areas)
        if weight < _MIN_STROKE_WEIGHT or like_letters < 0.5:
            return False
        if len(line.letters) < 3 and bottom - top < _MIN_LONE_HEIGHT * self._size:
            return False
        if line.height > 2 * self._size and self.touches(line.box):
            return False  # It is part of the picture, as a clef is of its stave.
        if (top == 0 or bottom == len(self._not_text)) and bottom - top < self._size:
            return False  # The image's edge has cut most of it off.
        beside = max(text_area[1] - right, left - text_area[3], 0) / self._size
        is_beyond = bottom < text_area[0] or top > text_area[2]
        if not (beside or is_beyond):
            return True
        if self._is_near(self._off_paper, line.box) or (beside and self._is_near_side(line.box)):
            return False
        is_word = sum(piece.is_stroked for piece in line.letters) >= 3 and line.is_regular
        return is_word or (beside < _MAX_MARGIN and not (beside and is_beyond))

    def _is_edge_mark(self, phrase: list[Piece]) -> bool:
        """Whether a few pieces are the paper's edge, a crease, or letters of the facing page."""
        box = box_round(phrase)
        is_covered = all(self.covers(piece) or self._is_off_paper(piece) for piece in phrase)
        if is_covered and not Line(phrase).is_surely_text:
            return True
        if not self._is_beside_text(box):
            return False
        return self._is_near_side(box) or self._is_near(self._off_paper, box)

    def _is_beside_text(self, box: Box) -> bool:
        return bool(box[3] <= self._text_columns[0] or box[1] >= self._text_columns[1])

    def _is_off_paper(self, piece: Piece) -> bool:
        return piece.lies_mostly_on(self._off_paper)

    def _is_near(self, area: Mask, box: Box) -> bool:
        return bool(area[window(grow(box, round(self._size / 2), area.shape))].any())

    def _is_near_side(self, box: Box) -> bool:
        return min(box[1], self._not_text.shape[1] - box[3]) < self._size


def _is_text_anywhere(line: Line) -> bool:
    """Whether a line is text wherever it lies. A halftone's dots make only narrow chains."""
    is_wide = np.median([piece.width for piece in line.letters]) > line.height / 2
    is_certain = len(line.letters) > _CERTAIN_LETTERS and line.regularity > _CERTAIN_REGULARITY
    return bool(line.is_surely_text and is_certain and is_wide)


def phrases_of(line: Line, size: float) -> list[list[Piece]]:
    """Return a line's letters, parted at its wide spaces."""
    boxes = boxes_of(line.letters)
    gaps = boxes[1:, 1] - np.maximum.accumulate(boxes[:-1, 3])
    spaces = gaps[gaps > 0.5 * size]
    usual_space = np.percentile(spaces, 75) if len(spaces) > 3 else 0
    is_wide = gaps > max(_MIN_PHRASE_GAP * size, _MIN_GAP_OVER_SPACE * usual_space)
    cuts = [0, *(np.flatnonzero(is_wide) + 1), len(boxes)]
    return [line.letters[start:stop] for start, stop in pairwise(cuts)]


def _creases(
    pieces: Sequence[Piece], lines: Sequence[Line], shape: Sequence[int], size: float
) -> Mask:
    """Return where the fold or the leaves of a book leave long marks beside its text.

    Such a mark breaks up into pieces of a letter's size, so each long one is extended both ways.
    """
    creases = np.zeros(shape, bool)
    sure = np.array([line.box for line in lines if line.is_surely_text]).reshape(-1, 4)
    for piece in pieces:
        if piece.height > max(_MIN_CREASE_LENGTH * size, _MIN_CREASE_ASPECT * piece.width):
            top, left, bottom, right = _upright_part(piece, size)
            crossing = (sure[:, 1] < left - 2 * size) & (sure[:, 3] > right + 2 * size)
            if not crossing.any():
                extended = (top - 2 * piece.height, left, bottom + 2 * piece.height, right)
                creases[window(grow(extended, round(size / 8), shape))] = True
    return creases


def _upright_part(crease: Piece, size: float) -> Box:
    """Return a crease's box, without the columns of a level edge of the paper that it joins."""
    widths = crease.mask.sum(axis=1)
    is_upright = widths <= max(size, 2 * np.median(widths))
    columns = crease.box[1] + np.flatnonzero(crease.mask[is_upright].any(axis=0))
    return crease.box[0], int(columns[0]), crease.box[2], int(columns[-1]) + 1


def may_be_letter(piece: Piece) -> bool:
    """Whether a piece is neither a blot nor a part of a rule."""
    is_stem = piece.height > _MIN_STEM_ASPECT * piece.width  # as I and 1 are
    is_rule = piece.extent >= _MAX_LETTER_ASPECT * min(piece.mask.shape)
    return (piece.is_stroked or is_stem) and not is_rule
