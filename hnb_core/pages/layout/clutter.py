"""Tell text from what else is on a page: rules, pictures, staves, rulers and the book's edges.

Lengths are in units of `size`, the usual height of a piece of ink.
"""

from collections.abc import Sequence

import numpy as np
from scipy import ndimage

from hnb_core.boxes import Box, Mask, grow, window
from hnb_core.pages.layout.assignment import band_mask
from hnb_core.pages.layout.ink import block_sums
from hnb_core.pages.layout.lines import Line
from hnb_core.pages.layout.pieces import Piece, boxes_of, draw, find_pieces

_RULE_LENGTH = 3.2  # An em dash is shorter.
_UPRIGHT_RULE_LENGTH = 9.0  # A drop capital is shorter.
_RULE_WIDTH = 0.35
_SURE_LENGTH = 6  # letters, which are unlikely to stand in a row by chance
_SURE_REGULARITY = 0.55
_MOST_SPECKS = 2.5  # to a square of `size`. A halftone has more.
_MOST_DASHES = 0.7  # level strokes to each `size` of height. A stave or a hatching has more.


def find_rules(ink: Mask, size: float) -> Mask:
    """Return underlines and other rules, but for where letters cross them."""
    level = _level_rules(ink, _RULE_LENGTH * size, size)
    return level | _level_rules(ink.T, _UPRIGHT_RULE_LENGTH * size, size).T


def is_surely_text(line: Line) -> bool:
    """Whether a line has many letters, of which most stand on its baseline and reach its x-line."""
    stroked = np.mean([piece.is_stroked for piece in line.letters])
    return bool(
        line.length >= _SURE_LENGTH
        and len(line.letters) >= 3
        and line.regularity >= _SURE_REGULARITY
        and stroked > 0.5
        and not _is_row_of_bars(line)
    )


def find_pictures(ink: Mask, pieces: Sequence[Piece], lines: Sequence[Line], size: float) -> Mask:
    """Return where a page has pictures, colour charts, ornaments or music.

    `pieces` are those of `ink`, with its rules, and `lines` are all that might be text.
    """
    cell = max(round(size / 2), 1)
    specks = np.zeros(ink.shape, bool)
    small = boxes_of([piece for piece in pieces if max(piece.mask.shape) < 0.5 * size])
    specks[small[:, 0], small[:, 1]] = True
    dashes = ndimage.grey_opening(ink, (1, round(size) | 1)) & ~_thick(ink, size)
    upper_edges = dashes & ~np.roll(dashes, 1, axis=0)
    speckled = ndimage.uniform_filter(block_sums(specks, cell), 5) * (size / cell) ** 2
    hatched = ndimage.uniform_filter(block_sums(upper_edges, cell), (5, 9)) * size / cell**2
    textured = ndimage.grey_closing((speckled > _MOST_SPECKS) | (hatched > _MOST_DASHES), (3, 9))
    textured = ndimage.maximum_filter(ndimage.grey_opening(textured, (3, 7)), 3)
    pictures = textured.repeat(cell, 0).repeat(cell, 1)[: ink.shape[0], : ink.shape[1]]
    sure = [line for line in lines if is_surely_text(line)]
    for piece in pieces:
        if _is_picture(piece, sure, size):
            pictures[window(piece.box)] = True
    return pictures


def keep_text(lines: Sequence[Line], pictures: Mask, edges: Mask, size: float) -> list[Line]:
    """Return the lines that are text. The shorter a line, the more its place must speak for it.

    `edges` is where the paper ends.
    """
    sure = [line for line in lines if is_surely_text(line) and not _lies_on(line, pictures, 0.5)]
    framed = [
        line
        for line in lines
        if is_surely_text(line) and line.length > 2 * _SURE_LENGTH and line.regularity > 0.7
    ]  # An ornamental frame is a picture too, and it has text inside.
    sure += [line for line in framed if line not in sure]
    doubtful = [
        line
        for line in lines
        if line not in sure and not _lies_on(line, pictures, 0.3) and not _is_row_of_bars(line)
    ]
    if not sure:
        return doubtful
    boxes = np.array([line.box for line in sure])
    text_area = (*boxes[:, :2].min(axis=0), *boxes[:, 2:].max(axis=0))
    stroke = float(np.median([piece.stroke_width for line in sure for piece in line.letters]))
    return sure + [line for line in doubtful if _fits_in(line, text_area, edges, stroke, size)]


def _fits_in(line: Line, text_area: Box, edges: Mask, stroke: float, size: float) -> bool:
    """Whether a short line is placed and drawn like a page number, a heading or a marginal note."""
    top, left, bottom, right = line.box
    beside = max(text_area[1] - right, left - text_area[3], 0) / size
    beyond = max(text_area[0] - bottom, top - text_area[2], 0) / size
    weight = np.median([piece.stroke_width for piece in line.letters]) / stroke
    if weight < 0.55 or not any(piece.is_stroked for piece in line.letters):
        return False
    if beside == beyond == 0:
        return True
    around = grow(line.box, round(size), edges.shape)
    if edges[window(around)].any() or (beside and (around[1] == 0 or around[3] == edges.shape[1])):
        return False
    is_word = len(line.letters) >= 3 and line.regularity >= _SURE_REGULARITY
    return is_word or beside < 4


def _level_rules(ink: Mask, length: float, size: float) -> Mask:
    wavy = ink | np.roll(ink, 1, axis=0) | np.roll(ink, -1, axis=0)
    long = ndimage.grey_opening(wavy, (1, round(length) | 1), mode="constant")
    rules = []
    for run in find_pieces(long):
        box = grow(run.box, round(size), ink.shape)
        own = ink[window(box)] & run.drawn_in(box)
        thin = own & ~_thick(ink[window(box)], size)
        # The serifs of touching letters make a long run too, but stems stand on much of it.
        if thin.any(axis=0).sum() > 0.6 * run.width:
            rules.append(Piece(box, thin))
    return draw(rules, ink.shape)


def _thick(ink: Mask, size: float) -> Mask:
    """Return the ink that is taller than a rule."""
    thick: Mask = ndimage.grey_opening(ink, (round(_RULE_WIDTH * size) | 1, 1))
    return thick


def _is_picture(piece: Piece, lines: Sequence[Line], size: float) -> bool:
    """Whether a piece is large, and is not a frame, a drop capital or lines that touch."""
    if min(piece.mask.shape) < 3 * size or piece.density < 0.15:
        return False
    is_intricate = piece.perimeter > 8 * (piece.height + piece.width)
    if not is_intricate and piece.width < max(12 * size, 2 * piece.height):
        return False
    in_bands = np.zeros_like(piece.mask)
    for line in lines:
        if line.box[0] < piece.box[2] and piece.box[0] < line.box[2]:
            in_bands |= band_mask(line, piece)
    return bool(np.count_nonzero(in_bands & piece.mask) < 0.65 * piece.area)


def _is_row_of_bars(line: Line) -> bool:
    """Whether a line is the ticks of a ruler, the patches of a chart, or a bar code."""
    solid = np.mean([piece.density > 0.8 for piece in line.letters])
    return bool(len(line.letters) >= 5 and solid > 0.7)


def _lies_on(line: Line, area: Mask, share: float) -> bool:
    boxes = boxes_of(line.letters)
    rows, columns = ((boxes[:, :2] + boxes[:, 2:]) // 2).T
    return bool(area[rows, columns].mean() > share)
