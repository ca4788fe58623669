"""Account for the ink that no line has.

No step of the layout reports what it drops. The remainder is all visible marks less the ink of the
lines, so nothing can be lost between two rules. Each piece then gets a reason from its shape and
its place.
"""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from scipy import ndimage

from hnb_core.pages.layout.clutter import Clutter, may_be_letter, phrases_of
from hnb_core.pages.layout.lines import Line, chain_lines
from hnb_core.pages.layout.page_ink import PageInk
from hnb_core.pages.layout.page_layout import PageLayout, ink_of_strips, mask_in_input
from hnb_core.pages.layout.pictures import is_bar
from hnb_core.pages.left_out import Reason
from hnb_core.pages.pieces import Piece, boxes_of, draw, find_pieces, of_height
from hnb_core.support.arrays import Array
from hnb_core.support.boxes import EIGHT_NEIGHBOURS, Box, bounding_box, grow, window
from hnb_core.support.errors import note
from hnb_core.support.extremes import local_max
from hnb_core.support.grids import enlarged, reduced

_MAX_SPECK_SIZE = 0.35  # The smallest letters of a marginal note are larger.
_PAPER_CELLS = 7  # of half a `size` each. So wide a square always reaches paper between lines.
# A faint mark is visible if it has this share of the print's darkness, and stands out from the
# paper's grain by so many deviations. It extends to where it has half of that.
_MIN_VISIBLE_DARKNESS, _MIN_VISIBLE_SIGNAL = 0.2, 8
_MIN_PRINTED_DARKNESS = 0.65  # A faint mark that is darker may well be a thin or worn letter.
_RIM_WIDTH = 0.12  # What is as near to ink as this is its blurred rim.
_LETTER_HEIGHTS = (0.4, 12.0)  # as for the lines of small type and of headings
_MIN_LONE_HEIGHT = 0.75  # A lower piece is like a letter only in a row of others.
_MIN_LONE_MARGIN = 1.5  # A lone piece that is nearer the image's border is the book's corner.
_MIN_WORD_LENGTH = 3
# The scanner's bed and painted pictures have less than half of the brightness of the text's paper.
_MIN_GROUND_BRIGHTNESS = 0.7
# Show-through lies all over a page, so a row that has less of the very faint marks is just that.
_MIN_SHARE_OF_FAINT_MARKS = 0.2
_MAX_CHAINED_PIECES = 5000  # More are a halftone or noise, and would take long to chain.


def account_for_remainder(layout: PageLayout) -> Array:
    """Return an image of the input with a `Reason` on all ink that is not the layout's text.

    What looks like letters gets a note.
    """
    page = layout.page
    rest = page.mask & ~ink_of_strips(layout.strips, page)
    pieces: dict[Reason, list[Piece]] = defaultdict(list)
    dots = rest & draw([dot for leader in page.leaders for dot in leader], rest.shape)
    for piece in find_pieces(rest & ~page.rules):
        reason = _reason(piece, page, layout.clutter)
        is_leader = reason in (Reason.SPECK, Reason.ON_NO_LINE) and piece.peak(dots)
        pieces[Reason.DOT_LEADER if is_leader else reason].append(piece)
    darker: list[Piece] = []
    fainter: list[Piece] = []
    for piece, darkness in _faint_marks(page):
        if (reason := _reason(piece, page, layout.clutter)) is Reason.ON_NO_LINE:
            reason = Reason.SHOW_THROUGH
            (darker if darkness > _MIN_PRINTED_DARKNESS else fainter).append(piece)
        pieces[reason].append(piece)
    _note_letters(pieces[Reason.ON_NO_LINE], darker + pieces[Reason.PICTURE], fainter, layout)
    if pieces[Reason.DOT_LEADER]:
        note("rows of dots are taken for leaders, and are left out")

    reasons = np.zeros(layout.ink.shape, np.uint8)
    for reason in Reason:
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


def _faint_marks(page: PageInk) -> list[tuple[Piece, float]]:
    """Return the marks that can be seen on the paper, but were not taken for ink.

    Each comes with its darkness over the print's. They are found by a plain threshold, so that this
    is a check on how ink is told from paper.
    """
    if page.grey is None or not page.mask.any():
        return []
    cell = max(round(page.size / 2), 1)
    paper = ndimage.grey_closing(reduced(page.grey, cell), _PAPER_CELLS)
    paper = enlarged(np.maximum(paper, 1), cell, page.grey.shape)
    dark = 1 - ndimage.uniform_filter(page.grey, 3) / paper
    low, middle = np.percentile(dark[::5, ::5], (16, 50))  # a deviation apart, on bare paper
    printed = max(float(np.median(dark[page.mask])), 0.01)
    least = max(_MIN_VISIBLE_DARKNESS * printed, _MIN_VISIBLE_SIGNAL * (middle - low))
    dark[local_max(page.mask, max(round(_RIM_WIDTH * page.size), 2))] = 0
    numbers, count = ndimage.label(dark > middle + least / 2, EIGHT_NEIGHBOURS)
    is_faint = np.zeros(count + 1, bool)
    is_faint[numbers[(dark > middle + least) & page.is_paper]] = True
    marks = []
    for mark in find_pieces(is_faint[numbers]):
        # The outline of a blurred stroke lies at half of its darkness.
        peak = mark.peak(dark)
        mask = mark.mask & (dark[window(mark.box)] > (middle + peak) / 2)
        marks.append((Piece(mark.box, mask), peak / printed))
    return marks


def _note_letters(
    plain: list[Piece], obscure: list[Piece], very_faint: list[Piece], layout: PageLayout
) -> None:
    """Say how many pieces look like letters, and where.

    One `plain` piece on bare paper is enough. It takes a word of other or `obscure` ones, and a
    line of `very_faint` ones.
    """
    size = layout.page.size
    plain, obscure, very_faint = (_like_letters(x, layout) for x in (plain, obscure, very_faint))
    letters = {piece for piece in plain if _is_lone_letter(piece, layout)}
    for line in chain_lines(plain + obscure, size):
        if line.is_regular and any(map(_is_word, phrases_of(line, size))):
            letters.update(line.letters)
    for line in chain_lines(very_faint, size):
        if line.is_surely_text and len(line.letters) >= _MIN_SHARE_OF_FAINT_MARKS * len(very_faint):
            letters.update(line.letters)
    if letters:
        first = min(letters, key=lambda piece: piece.box)
        row, column = layout.box_in_input(first.box)[:2]
        marks = "1 mark that looks like a letter is"
        if len(letters) > 1:
            marks = f"{len(letters):,} marks that look like letters are"
        note(f"{marks} left out. The first is at row {row}, column {column}")


def _is_lone_letter(piece: Piece, layout: PageLayout) -> bool:
    """Whether a piece is tall enough, and is not the book's corner or a bit of a picture."""
    size, shape = layout.page.size, layout.page.mask.shape
    margin = min(*piece.box[:2], *np.subtract(shape, piece.box[2:]))
    if piece.height < _MIN_LONE_HEIGHT * size or margin < round(_MIN_LONE_MARGIN * size):
        return False
    return not (layout.clutter and layout.clutter.touches(piece.box))


def _is_word(phrase: list[Piece]) -> bool:
    """Whether some close pieces follow each other in line. A picture's lie within each other."""
    _, left, _, right = boxes_of(phrase).T
    follows = left[1:] > (left[:-1] + right[:-1]) / 2
    return 1 + int(follows.sum()) >= _MIN_WORD_LENGTH and Line(phrase).is_regular


def _like_letters(pieces: Sequence[Piece], layout: PageLayout) -> list[Piece]:
    """Return the pieces that have a letter's size and shape, and the text's paper all round."""
    size, grey = layout.page.size, layout.page.grey
    likely = [x for x in of_height(pieces, _LETTER_HEIGHTS, size) if may_be_letter(x)]
    likely = likely[:_MAX_CHAINED_PIECES]
    if grey is None or not likely:
        return likely

    def sides(box: Box) -> list[Array]:
        top, left, bottom, right = grow(box, round(size / 2), grey.shape)
        across, down = grey[:, left:right], grey[top:bottom].T
        above, below = across[top : box[0] + 1], across[box[2] - 1 : bottom]
        return [above, below, down[left : box[1] + 1], down[box[3] - 1 : right]]

    lines = ink_of_strips(layout.strips, layout.page)
    paper = _brightness(grey[window(bounding_box(lines))]) if lines.any() else 0.0
    # Marks along the edge of the paper or of a painting have paper on only one side.
    least = _MIN_GROUND_BRIGHTNESS * paper
    return [x for x in likely if all(_brightness(side) >= least for side in sides(x.box))]


def _brightness(grey: Array) -> float:
    """Return the grey level of the ground, which some ink on it does not change."""
    return float(np.percentile(grey, 75))
