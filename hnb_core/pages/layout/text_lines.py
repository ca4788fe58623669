"""From a page's ink to its lines of text, each with all of its pieces.

Lengths are in units of `size`, the usual height of a piece of ink.
"""

from collections.abc import Sequence

import numpy as np
from skimage.measure import points_in_poly

from hnb_core.arrays import Array
from hnb_core.boxes import Floats, Mask, window
from hnb_core.pages.layout.assignment import assign_pieces
from hnb_core.pages.layout.clutter import find_pictures, find_rules, keep_text
from hnb_core.pages.layout.columns import reading_order, split_at_gutters
from hnb_core.pages.layout.lines import Line, chain_lines
from hnb_core.pages.layout.pieces import Piece, boxes_of, find_pieces

_LETTER_HEIGHTS = (0.7, 2.3)  # of the page's usual type. Taller pieces may join two lines.
_OTHER_HEIGHTS = ((2.3, 12.0), (0.4, 2.3))  # of headings, and of small type and lone letters
_SMALLEST_DOT = 0.1
_LEAST_PEAK = 0.7  # A piece with no pixel of this much ink is show-through or dirt.


def text_pieces(coverage: Floats, sharp: Floats, size: float) -> list[Piece]:
    """Return the pieces of a page's ink, without its rules, specks and faint marks."""
    ink = sharp > 0.5
    return [
        piece
        for piece in find_pieces(ink & ~find_rules(ink, size))
        if piece.area > (_SMALLEST_DOT * size) ** 2
        and coverage[window(piece.box)][piece.mask].max() > _LEAST_PEAK
    ]


def find_lines(
    pieces: Sequence[Piece], ink: Mask, is_paper: Mask, size: float, slope: float
) -> tuple[list[list[Line]], Mask]:
    """Return a page's blocks of lines in reading order, and where it has pictures.

    `ink` holds the rules too, and `slope` is the rows that the lines fall for each column.
    """
    lines = chain_lines(_of_height(pieces, _LETTER_HEIGHTS, size), size)
    pictures = find_pictures(ink, find_pieces(ink), lines, size)
    # Chains of one or two pieces are mostly commas, or fragments of larger letters. Those that
    # belong to no other line get their turn below.
    lines = split_at_gutters([line for line in lines if len(line.letters) > 2], size, slope)
    lines = keep_text(lines, pictures, ~is_paper, size)
    in_lines = {piece for line in lines for piece in line.letters}
    left_over = assign_pieces(
        lines, [piece for piece in pieces if piece in in_lines or not _in_picture(piece, pictures)]
    )
    for heights in _OTHER_HEIGHTS:
        more = chain_lines(_of_height(left_over, heights, size), size)
        kept = keep_text(lines + split_at_gutters(more, size, slope), pictures, ~is_paper, size)
        more = [line for line in kept if line not in lines]
        left_over = assign_pieces(more, left_over)
        lines += more
    return reading_order([line for line in lines if line.pieces], size, slope), pictures


def fill_given_lines(
    pieces: Sequence[Piece], outlines: Sequence[Array], size: float
) -> list[list[Piece]]:
    """Return the pieces of each line whose outline is known, as points (row, column)."""
    boxes = boxes_of(pieces)
    middles = (boxes[:, :2] + boxes[:, 2:]) / 2
    # Outlines may overlap, so a piece goes to the one that it lies most centrally in.
    offsets = np.full((len(outlines), len(pieces)), np.inf)
    for offset, outline in zip(offsets, outlines, strict=True):
        (top, left), (bottom, right) = outline.min(axis=0), outline.max(axis=0)
        inside = ((middles >= (top, left)) & (middles <= (bottom, right))).all(axis=1)
        inside &= boxes[:, 2] - boxes[:, 0] < 1.15 * (bottom - top)
        if len(outline) > 2:
            inside[inside] = points_in_poly(middles[inside], outline)
        offset[inside] = np.abs(middles[inside, 0] - (top + bottom) / 2)
    owners = np.where(np.isfinite(offsets).any(axis=0), offsets.argmin(axis=0), -1)
    lines: dict[int, Line] = {}
    for number in range(len(outlines)):
        if own := [pieces[index] for index in np.flatnonzero(owners == number)]:
            letters = _of_height(own, (_LETTER_HEIGHTS[0], np.inf), size) or own
            lines[number] = Line(max(chain_lines(letters, np.inf), key=_width).letters)
    left_over = set(assign_pieces(list(lines.values()), pieces))
    filled: list[list[Piece]] = [[] for _ in outlines]
    for number, line in lines.items():
        left, right = outlines[number][:, 1].min(), outlines[number][:, 1].max()
        own = line.pieces + [line.initial] if line.initial else line.pieces
        own += [pieces[i] for i in np.flatnonzero(owners == number) if pieces[i] in left_over]
        filled[number] = [piece for piece in own if piece.box[3] > left and piece.box[1] < right]
    return filled


def _width(line: Line) -> int:
    return sum(piece.width for piece in line.letters)


def _of_height(pieces: Sequence[Piece], heights: tuple[float, float], size: float) -> list[Piece]:
    return [piece for piece in pieces if heights[0] * size <= piece.height < heights[1] * size]


def _in_picture(piece: Piece, pictures: Mask) -> bool:
    return bool(pictures[window(piece.box)].all())
