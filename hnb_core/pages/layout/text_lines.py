"""From a page's ink to its lines of text, each with all of its pieces."""

from collections.abc import Sequence

import numpy as np
from skimage.measure import points_in_poly

from hnb_core.pages.geometry import middles_of
from hnb_core.pages.layout.assignment import assign_pieces
from hnb_core.pages.layout.clutter import Clutter, may_be_letter
from hnb_core.pages.layout.columns import reading_order, split_at_gutters
from hnb_core.pages.layout.leaders import with_page_numbers
from hnb_core.pages.layout.lines import Line, chain_lines
from hnb_core.pages.layout.page_ink import PageInk
from hnb_core.pages.layout.type_sizes import rows_of
from hnb_core.pages.pieces import Piece, boxes_of, of_height
from hnb_core.support.arrays import Array
from hnb_core.support.errors import InputError, note

_LETTER_HEIGHTS = (0.7, 2.3)  # of the usual type. A comma is lower, and two joined lines taller.
# Where capitals prevail, small letters are little taller than commas, but they are wider.
_MIN_WIDE_LETTER_HEIGHT, _MIN_WIDE_LETTER_ASPECT = 0.55, 0.7
_OTHER_HEIGHTS = ((2.3, 12.0), (0.4, 2.3))  # of headings, and of small type and lone letters
_MAX_LETTERS = 100_000  # A page of a newspaper has half as many.
_MAX_HEIGHT_IN_OUTLINE = 1.15  # of a piece, over that of the given line that it belongs to


def find_lines(page: PageInk, slope: float) -> tuple[list[list[Line]], Clutter]:
    """Return a page's blocks of lines in reading order, and what it has besides.

    `slope` is the rows that the lines fall for each column.
    """
    size, dots = page.size, {dot for leader in page.leaders for dot in leader}
    pieces = [piece for piece in page.pieces if piece not in dots]
    letters = [piece for piece in pieces if _is_of_usual_type(piece, size)]
    if len(letters) > _MAX_LETTERS:
        raise InputError(f"the page has {len(letters):,} marks of one size: it is noise, not text")
    lines = chain_lines(letters, size)
    clutter = Clutter(page.mask, page.is_paper, lines, size)
    # Chains of one or two pieces are mostly commas, or fragments of larger letters. Those that
    # belong to no other line get their turn below.
    lines = [clutter.trim(line) for line in lines if len(line.letters) > 2]
    lines = clutter.keep_text(split_at_gutters(lines, size, slope))
    in_lines = {piece for line in lines for piece in line.letters}
    clean = [piece for piece in pieces if piece in in_lines or not clutter.covers(piece)]
    left_over = assign_pieces(lines, clean)
    for heights in _OTHER_HEIGHTS:
        chains = chain_lines(of_height(left_over, heights, size), size)
        more = [clutter.trim(line) for line in chains]
        kept = clutter.keep_text(lines + split_at_gutters(more, size, slope))
        more = [line for line in kept if line not in lines]
        left_over = assign_pieces(more, left_over)
        lines += more
    loose = [x for x in left_over if may_be_letter(x) and not clutter.is_at_edge(x)]
    numbers = chain_lines(of_height(loose, _LETTER_HEIGHTS, size), size)
    assign_pieces(numbers, left_over)
    lines = [line for line in lines if line.pieces]
    lines = with_page_numbers(lines, numbers, page.leaders, slope, page.mask.shape[1])
    if clutter.has_picture():
        note("what looks like a picture, an ornament, music or a chart is left out")
    rows = rows_of(lines, size)
    blocks = reading_order(list(rows), size, slope)
    return [[line for row in block for line in rows[row]] for block in blocks], clutter


def fill_given_lines(page: PageInk, outlines: Sequence[Array]) -> list[list[Piece]]:
    """Return the pieces of each line whose outline is known, as points (row, column)."""
    pieces, size = page.pieces, page.size
    boxes = boxes_of(pieces)
    middles = middles_of(boxes)
    # Outlines may overlap, so a piece goes to the one that it lies most centrally in.
    offsets = np.full((len(outlines), len(pieces)), np.inf)
    for offset, outline in zip(offsets, outlines, strict=True):
        (top, left), (bottom, right) = outline.min(axis=0), outline.max(axis=0)
        inside = ((middles >= (top, left)) & (middles <= (bottom, right))).all(axis=1)
        inside &= boxes[:, 2] - boxes[:, 0] < _MAX_HEIGHT_IN_OUTLINE * (bottom - top)
        if len(outline) > 2:
            inside[inside] = points_in_poly(middles[inside], outline)
        offset[inside] = np.abs(middles[inside, 0] - (top + bottom) / 2)
    owners = np.where(np.isfinite(offsets).any(axis=0), offsets.argmin(axis=0), -1)
    lines: dict[int, Line] = {}
    for number in range(len(outlines)):
        if own := [pieces[index] for index in np.flatnonzero(owners == number)]:
            letters = of_height(own, (_LETTER_HEIGHTS[0], np.inf), size) or own
            lines[number] = max(chain_lines(letters, np.inf), key=_width)
    left_over = set(assign_pieces(list(lines.values()), pieces))
    filled: list[list[Piece]] = [[] for _ in outlines]
    for number, line in lines.items():
        left, right = outlines[number][:, 1].min(), outlines[number][:, 1].max()
        own = [pieces[i] for i in np.flatnonzero(owners == number) if pieces[i] in left_over]
        own = line.pieces_with_initial + own
        filled[number] = [piece for piece in own if piece.box[3] > left and piece.box[1] < right]
    return filled


def _width(line: Line) -> int:
    return sum(piece.width for piece in line.letters)


def _is_of_usual_type(piece: Piece, size: float) -> bool:
    """Whether a piece may start or steer a line, as a comma or the join of two lines must not."""
    is_wide = piece.width > _MIN_WIDE_LETTER_ASPECT * piece.height
    least = _MIN_WIDE_LETTER_HEIGHT if is_wide else _LETTER_HEIGHTS[0]
    return least * size <= piece.height < _LETTER_HEIGHTS[1] * size
