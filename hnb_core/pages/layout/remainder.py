"""Account for the ink that no line has.

No step of the layout reports what it drops. The remainder is all visible marks less the ink of the
lines, so nothing can be lost between two rules. Each piece then gets a reason from its shape and
its place.
"""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from scipy import ndimage

from hnb_core.pages.layout.clutter import Clutter, may_be_letter
from hnb_core.pages.layout.leaders import find_leaders
from hnb_core.pages.layout.lines import chain_lines
from hnb_core.pages.layout.page_ink import PageInk
from hnb_core.pages.layout.page_layout import PageLayout, ink_of_strips, mask_in_input
from hnb_core.pages.layout.pictures import is_bar
from hnb_core.pages.layout.pieces import Piece, draw, find_pieces
from hnb_core.pages.left_out import Reason
from hnb_core.support.arrays import Array
from hnb_core.support.boxes import EIGHT_NEIGHBOURS, window
from hnb_core.support.errors import note
from hnb_core.support.grids import enlarged, reduced

_MAX_SPECK_SIZE = 0.35  # The smallest letters of a marginal note are larger.
_PAPER_CELLS = 7  # of half a `size` each. So wide a square always reaches paper between lines.
# A faint mark is visible if it has this share of the print's darkness, and stands out from the
# paper's grain by so many deviations. It extends to where it has half of that.
_MIN_VISIBLE_DARKNESS, _MIN_VISIBLE_SIGNAL = 0.2, 8
_RIM_WIDTH = 0.12  # What is as near to ink as this is its blurred rim.
_LETTER_HEIGHTS = (0.4, 12.0)  # as for the lines of small type and of headings
_MIN_LONE_HEIGHT = 0.75  # A lower piece is like a letter only in a row of others.
_MIN_WORD_LENGTH = 3
_MAX_CHAINED_PIECES = 5000  # More are a halftone or noise, and would take long to chain.


def account_for_remainder(layout: PageLayout) -> Array:
    """Return an image of the input with a `Reason` on all ink that is not the layout's text.

    What looks like letters gets a note.
    """
    page = layout.page
    rest = page.mask & ~ink_of_strips(layout.strips, page)
    pieces: dict[Reason, list[Piece]] = defaultdict(list)
    for piece in find_pieces(rest & ~page.rules):
        pieces[_reason(piece, page, layout.clutter)].append(piece)
    for piece in _faint_marks(page):
        reason = _reason(piece, page, layout.clutter)
        pieces[Reason.SHOW_THROUGH if reason is Reason.ON_NO_LINE else reason].append(piece)
    for leader in find_leaders(pieces[Reason.SPECK] + pieces[Reason.ON_NO_LINE], page.size):
        pieces[Reason.DOT_LEADER] += leader
    _note_letters(pieces, layout)
    if pieces[Reason.DOT_LEADER]:
        note("rows of dots are taken for leaders, and are left out")

    reasons = np.zeros(layout.ink.shape, np.uint8)
    for reason in Reason:  # A leader's dots are specks too, so the order matters.
        ink = draw(pieces[reason], rest.shape)
        if reason is Reason.RULE:
            ink |= rest & page.rules
        if ink.any():
            reasons[mask_in_input(ink, page, layout.upright)] = reason
    reasons[layout.ink] = 0
    return reasons


def _reason(piece: Piece, page: PageInk, clutter: Clutter | None) -> Reason:
    if is_bar(piece, page.size):
        return Reason.RULE
    if clutter and clutter.is_at_edge(piece):
        return Reason.EDGE_OF_THE_BOOK
    if clutter and clutter.covers(piece):
        return Reason.PICTURE
    return Reason.SPECK if piece.extent < _MAX_SPECK_SIZE * page.size else Reason.ON_NO_LINE


def _faint_marks(page: PageInk) -> list[Piece]:
    """Return the marks that can be seen on the paper, but were not taken for ink.

    They are found by a plain threshold, so that this is a check on how ink is told from paper.
    """
    if page.grey is None or not page.mask.any():
        return []
    cell = max(round(page.size / 2), 1)
    paper = ndimage.grey_closing(reduced(page.grey, cell), _PAPER_CELLS)
    paper = enlarged(np.maximum(paper, 1), cell, page.grey.shape)
    dark = 1 - ndimage.uniform_filter(page.grey, 3) / paper
    low, middle = np.percentile(dark[::5, ::5], (16, 50))  # a deviation apart, on bare paper
    least = max(
        _MIN_VISIBLE_DARKNESS * np.median(dark[page.mask]), _MIN_VISIBLE_SIGNAL * (middle - low)
    )
    dark[ndimage.maximum_filter(page.mask, 2 * max(round(_RIM_WIDTH * page.size), 2) + 1)] = 0
    numbers, count = ndimage.label(dark > middle + least / 2, EIGHT_NEIGHBOURS)
    is_faint = np.zeros(count + 1, bool)
    is_faint[numbers[(dark > middle + least) & page.is_paper]] = True
    marks = []
    for mark in find_pieces(is_faint[numbers]):
        # The outline of a blurred stroke lies at half of its darkness.
        mask = mark.mask & (dark[window(mark.box)] > (middle + mark.peak(dark)) / 2)
        marks.append(Piece(mark.box, mask))
    return marks


def _note_letters(pieces: dict[Reason, list[Piece]], layout: PageLayout) -> None:
    """Say how many of the pieces look like letters, and where.

    On bare paper one piece is enough. In a picture or among faint marks it takes a line of them.
    """
    size = layout.page.size
    letters = []
    for reason in (Reason.ON_NO_LINE, Reason.PICTURE, Reason.SHOW_THROUGH):
        likely = _of_letter_shape(pieces[reason], size)
        for line in chain_lines(likely[:_MAX_CHAINED_PIECES], size):
            is_word = len(line.letters) >= _MIN_WORD_LENGTH and line.is_regular
            if line.is_surely_text or (is_word and reason is Reason.ON_NO_LINE):
                letters += line.letters
            elif reason is Reason.ON_NO_LINE:
                letters += [x for x in line.letters if x.height >= _MIN_LONE_HEIGHT * size]
    if letters:
        first = min(letters, key=lambda piece: piece.box)
        top, left, bottom, right = np.multiply(first.box, layout.page.reduction).tolist()
        row, column = layout.upright.box_to_input((top, left, bottom, right))[:2]
        marks = "1 mark that looks like a letter is"
        if len(letters) > 1:
            marks = f"{len(letters):,} marks that look like letters are"
        note(f"{marks} left out. The first is at row {row}, column {column}")


def _of_letter_shape(pieces: Sequence[Piece], size: float) -> list[Piece]:
    lowest, highest = np.multiply(_LETTER_HEIGHTS, size)
    return [piece for piece in pieces if lowest <= piece.height < highest and may_be_letter(piece)]
