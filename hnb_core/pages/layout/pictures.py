"""Find rules, pictures, colour charts and music by their size and their texture.

Lengths are in units of `size`, the usual height of a piece of ink.
"""

from collections.abc import Sequence

import numpy as np
from scipy import ndimage

from hnb_core.pages.layout.assignment import band_mask
from hnb_core.pages.layout.grids import block_sums, enlarged
from hnb_core.pages.layout.lines import Line
from hnb_core.pages.layout.pieces import Piece, boxes_of, draw, find_pieces
from hnb_core.support.boxes import Mask, grow, window

_RULE_LENGTH = 3.2  # An em dash is shorter.
_LONG_RULE_LENGTH = 9.0  # A drop capital is shorter.
_RULE_WIDTH = 0.35
_DASH_LENGTH = 0.7  # Most serifs are shorter.
_MOST_SPECKS = 2.5  # to a square of `size`. A halftone has more.
_MOST_DASHES = 0.42  # level strokes to each `size` of height. A stave or a hatching has more.


def find_rules(ink: Mask, size: float) -> Mask:
    """Return underlines and other rules, but for where letters cross them."""
    level = _level_rules(ink, _RULE_LENGTH * size, size)
    return level | _level_rules(ink.T, _LONG_RULE_LENGTH * size, size).T


def is_bar(piece: Piece, size: float) -> bool:
    """Whether a piece is a rule that is too thick, or slopes too much, for `find_rules`."""
    is_long = piece.width > max(_RULE_LENGTH * size, 5 * piece.height)
    return is_long and piece.perimeter < 3.5 * piece.width  # A word has twice this outline.


def find_pictures(ink: Mask, pieces: Sequence[Piece], lines: Sequence[Line], size: float) -> Mask:
    """Return where a page has pictures and the like, given its ink and what may be lines."""
    cell = max(round(size / 2), 1)
    specks = np.zeros(ink.shape, bool)
    small = boxes_of([piece for piece in pieces if max(piece.mask.shape) < 0.5 * size])
    specks[small[:, 0], small[:, 1]] = True
    dashes = _long_runs(ink & ~_taller_than(ink, _RULE_WIDTH * size), _DASH_LENGTH * size)
    upper_edges = dashes & ~np.roll(dashes, 1, axis=0)
    speckled = ndimage.uniform_filter(block_sums(specks, cell), 5) * (size / cell) ** 2
    hatched = ndimage.uniform_filter(block_sums(upper_edges, cell), (7, 13)) * size / cell**2
    textured = (speckled > _MOST_SPECKS) | (hatched > _MOST_DASHES)
    textured = ndimage.grey_closing(ndimage.grey_opening(textured, (3, 7)), (3, 21))
    textured = ndimage.maximum_filter(textured, (3, 7))
    pictures: Mask = enlarged(textured, cell, ink.shape)
    sure = [line for line in lines if line.is_surely_text]
    for piece in pieces:
        if _is_picture(piece, sure, size):
            pictures[window(piece.box)] = True
    return pictures


def _long_runs(ink: Mask, length: float) -> Mask:
    """Return the level runs of at least this length, which may waver by a pixel."""
    wavy = ink | np.roll(ink, 1, axis=0) | np.roll(ink, -1, axis=0)
    runs: Mask = ndimage.grey_opening(wavy, (1, round(length) | 1), mode="constant")
    return runs


def _level_rules(ink: Mask, length: float, size: float) -> Mask:
    rules = []
    for run in find_pieces(_long_runs(ink, length)):
        box = grow(run.box, round(size), ink.shape)
        own = ink[window(box)] & run.drawn_in(box)
        width = _RULE_WIDTH * size
        if run.width > _LONG_RULE_LENGTH * size:  # No letter has such a stroke, however thick.
            width = np.clip(1.6 * np.median(own.sum(axis=0)), width, 2 * width)
        thin = own & ~_taller_than(ink[window(box)], width)
        # The serifs of touching letters make a long run too, but stems stand on much of it.
        if thin.any(axis=0).sum() > 0.6 * run.width:
            rules.append(Piece(box, thin))
    return draw(rules, ink.shape)


def _taller_than(ink: Mask, height: float) -> Mask:
    tall: Mask = ndimage.grey_opening(ink, (round(height) | 1, 1))
    return tall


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
