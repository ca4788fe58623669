"""Find rules, pictures, colour charts and music by their size and their texture."""

from collections.abc import Sequence

import numpy as np
from scipy import ndimage

from hnb_core.pages.pieces import Piece, boxes_of, draw, find_pieces
from hnb_core.support.boxes import Mask, grow, window
from hnb_core.support.grids import block_sums, enlarged

_MIN_RULE_LENGTH = 3.2  # An em dash is shorter.
_MIN_LONG_RULE_LENGTH = 9.0  # A drop capital is shorter.
_MAX_RULE_WIDTH = 0.35
_MIN_DASH_LENGTH = 0.7  # Most serifs are shorter.
_MAX_SPECKS = 2.5  # to a square of `size`. A halftone has more.
_MAX_DASHES = 0.42  # level strokes to each `size` of height. A stave or a hatching has more.
_MIN_BARE_SHARE = 0.6  # of a rule's length, on which no stem stands
_MIN_BAR_ASPECT = 5
_MAX_BAR_OUTLINE = 3.5  # over its width. A word has twice this.
_MIN_PICTURE_SIDE, _MIN_PICTURE_DENSITY = 3.0, 0.15  # A frame fills less of its box.
# A drop capital has less outline, over its height and width together, and is narrower.
_MIN_PICTURE_OUTLINE, _MIN_PLAIN_PICTURE_WIDTH = 8, 12.0


def find_rules(ink: Mask, size: float) -> Mask:
    """Return underlines and other rules, but for where letters cross them."""
    level = _level_rules(ink, _MIN_RULE_LENGTH * size, size)
    return level | _level_rules(ink.T, _MIN_LONG_RULE_LENGTH * size, size).T


def is_bar(piece: Piece, size: float) -> bool:
    """Whether a piece is a rule that is too thick, or slopes too much, for `find_rules`."""
    is_long = piece.width > max(_MIN_RULE_LENGTH * size, _MIN_BAR_ASPECT * piece.height)
    return is_long and piece.perimeter < _MAX_BAR_OUTLINE * piece.width


def find_pictures(ink: Mask, pieces: Sequence[Piece], size: float) -> Mask:
    """Return where a page has pictures and the like, given its ink and the pieces of that."""
    cell = max(round(size / 2), 1)
    specks = np.zeros(ink.shape, bool)
    small = boxes_of([piece for piece in pieces if piece.extent < 0.5 * size])
    specks[small[:, 0], small[:, 1]] = True
    dashes = _long_runs(ink & ~_taller_than(ink, _MAX_RULE_WIDTH * size), _MIN_DASH_LENGTH * size)
    upper_edges = dashes & ~np.roll(dashes, 1, axis=0)
    speckled = ndimage.uniform_filter(block_sums(specks, cell), 5) * (size / cell) ** 2
    hatched = ndimage.uniform_filter(block_sums(upper_edges, cell), (7, 13)) * size / cell**2
    textured = (speckled > _MAX_SPECKS) | (hatched > _MAX_DASHES)
    # Small patches are dropped, and then the rest are joined along the rows and given a margin.
    textured = ndimage.grey_closing(ndimage.grey_opening(textured, (3, 7)), (3, 21))
    textured = ndimage.maximum_filter(textured, (3, 7))
    pictures: Mask = enlarged(textured, cell, ink.shape)
    for piece in pieces:
        if _is_picture(piece, size):
            # The scanner's bed may reach round a corner of the page, and have text in its box.
            is_at_border = min(*piece.box[:2], *np.subtract(ink.shape, piece.box[2:])) == 0
            pictures[window(piece.box)] |= _enclosed(piece.mask) if is_at_border else True
    return pictures


def _enclosed(ink: Mask) -> Mask:
    """Return what has ink on both sides, along its row or along its column."""
    above, left = (np.logical_or.accumulate(ink, axis) for axis in (0, 1))
    below, right = (np.flip(np.logical_or.accumulate(np.flip(ink), axis)) for axis in (0, 1))
    enclosed: Mask = (above & below) | (left & right)
    return enclosed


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
        width = _MAX_RULE_WIDTH * size
        if run.width > _MIN_LONG_RULE_LENGTH * size:  # No letter has such a stroke, however thick.
            width = np.clip(1.6 * np.median(own.sum(axis=0)), width, 2 * width)
        thin = own & ~_taller_than(ink[window(box)], width)
        # The serifs of touching letters make a long run too, but stems stand on much of it.
        if thin.any(axis=0).sum() > _MIN_BARE_SHARE * run.width:
            rules.append(Piece(box, thin))
    return draw(rules, ink.shape)


def _taller_than(ink: Mask, height: float) -> Mask:
    tall: Mask = ndimage.grey_opening(ink, (round(height) | 1, 1))
    return tall


def _is_picture(piece: Piece, size: float) -> bool:
    """Whether a piece is large, and is not a frame or a drop capital."""
    if min(piece.mask.shape) < _MIN_PICTURE_SIDE * size or piece.density < _MIN_PICTURE_DENSITY:
        return False
    is_intricate = piece.perimeter > _MIN_PICTURE_OUTLINE * (piece.height + piece.width)
    return is_intricate or piece.width >= max(_MIN_PLAIN_PICTURE_WIDTH * size, 2 * piece.height)
