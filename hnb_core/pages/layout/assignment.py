"""Give each piece of ink to its line: dots, punctuation, drop capitals, and what joins two lines.

Lengths are in units of a line's x-height.
"""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from scipy import ndimage
from skimage.segmentation import watershed

from hnb_core.pages.layout.lines import Line
from hnb_core.pages.pieces import Piece, boxes_of, find_pieces
from hnb_core.support.arrays import Array

_MAX_BEYOND_END = 1.6  # how far a line reaches past its first and last letters
_MAX_ABOVE, _MAX_BELOW = 0.8, 0.3  # from the x-line to an accent, and the baseline to a fragment
_BEYOND_END_WEIGHT = 0.2  # of the distance along a line, against that across it
_MAX_HEIGHT = 3.5  # of a piece that belongs to one line
_MAX_EXTENDER = 1.5  # the length of an ascender or a descender
_MIN_INITIAL_HEIGHTS = (3.2, 2.6)  # of a drop capital beside one line, and beside several
_INITIAL_ASPECTS = (0.2, 2.0)  # its width over its height
_MIN_INITIAL_STROKE = 1.3  # the width of its strokes, over that of the text's
_MAX_GAP_IN_WORD = 0.25  # over the height of a large letter


def assign_pieces(lines: Sequence[Line], pieces: Sequence[Piece]) -> list[Piece]:
    """Add pieces to the lines that they belong to, and return those that belong to none."""
    boxes = boxes_of(pieces)
    least_distance, nearest = np.full(len(pieces), np.inf), np.full(len(pieces), -1)
    crossed_by: dict[int, list[Line]] = defaultdict(list)
    for number, line in enumerate(lines):
        near = np.flatnonzero(
            (boxes[:, 2] > line.box[0] - line.height) & (boxes[:, 0] < line.box[2] + line.height)
        )
        distance, crosses = _distances(line, boxes[near])
        is_nearer = distance < least_distance[near]
        least_distance[near[is_nearer]], nearest[near[is_nearer]] = distance[is_nearer], number
        for index in near[crosses].tolist():
            crossed_by[index].append(line)
    left_over = []
    for index, piece in enumerate(pieces):
        crossed = crossed_by[index]
        if len(crossed) > 1:
            crossed.sort(key=lambda line: float(line.band_at(piece.box[1])[0]))
        fits = nearest[index] >= 0 and piece.height < _MAX_HEIGHT * lines[nearest[index]].height
        if len(crossed) == 1 and _is_in_large_word(piece, crossed[0], boxes):
            crossed[0].pieces.append(piece)
        elif crossed and _is_initial(piece, crossed):
            crossed[0].initial = piece
        elif (len(crossed) > 1 or not fits) and _needs_splitting(piece, crossed):
            _split_between_lines(piece, crossed)
        elif fits:
            lines[nearest[index]].pieces.append(piece)
        else:
            left_over.append(piece)
    return left_over


def _distances(line: Line, boxes: Array) -> tuple[Array, Array]:
    """Return how far boxes are from a line (infinity if out of reach), and which cross its band."""
    top, left, bottom, right = boxes.T
    x_line, baseline = line.band_at((left + right) / 2)
    beyond = np.maximum(line.box[1] - right, left - line.box[3]).clip(min=0) / line.height
    shared = (np.minimum(bottom, baseline) - np.maximum(top, x_line)) / line.height
    away = np.maximum((x_line - bottom) / _MAX_ABOVE, (top - baseline) / _MAX_BELOW) / line.height
    # A box that overlaps the band has a negative distance, the lower the more it overlaps.
    distance = np.where(away > 0, away, -shared) + _BEYOND_END_WEIGHT * beyond
    in_reach = (beyond < _MAX_BEYOND_END) & (away <= 1)
    return np.where(in_reach, distance, np.inf), in_reach & (shared > 0.5)


def _is_initial(piece: Piece, crossed: list[Line]) -> bool:
    """Whether a piece is a letter of larger type at the start of the lines that it crosses."""
    first = crossed[0]
    is_tall = piece.height > _MIN_INITIAL_HEIGHTS[len(crossed) > 1] * first.height
    is_letter = _INITIAL_ASPECTS[0] < piece.width / piece.height < _INITIAL_ASPECTS[1]
    if first.initial or not (is_tall and is_letter):
        return False
    starts_lines = all(line.box[1] > piece.box[1] + piece.width / 2 for line in crossed)
    usual = np.median([letter.stroke_width for letter in first.letters])
    return bool(starts_lines and piece.stroke_width > _MIN_INITIAL_STROKE * usual)


def _is_in_large_word(piece: Piece, line: Line, boxes: Array) -> bool:
    """Whether a tall piece is no drop capital or blot, as a like one stands by it on the line."""
    if piece.height <= _MIN_INITIAL_HEIGHTS[0] * line.height:
        return False
    top, left, bottom, right = boxes.T
    shared = np.minimum(bottom, piece.box[2]) - np.maximum(top, piece.box[0])
    gaps = np.maximum(left - piece.box[3], piece.box[1] - right)
    is_beside = (gaps < _MAX_GAP_IN_WORD * piece.height) & (gaps > -piece.width / 3)
    stands = np.abs(bottom - line.band_at(piece.box[1])[1]) < _MAX_BELOW * line.height
    return bool((is_beside & stands & (2 * shared > piece.height)).any())


def _needs_splitting(piece: Piece, crossed: list[Line]) -> bool:
    """Whether a piece holds letters of several lines, or letters and a blot or a pen stroke."""
    if not crossed:
        return False
    first, last = crossed[0], crossed[-1]
    column = (piece.box[1] + piece.box[3]) / 2
    (x_line, upper_baseline), (lower_x_line, baseline) = first.band_at(column), last.band_at(column)
    overhang = max(x_line - piece.box[0], piece.box[2] - baseline)
    if overhang < _MAX_EXTENDER * max(first.height, last.height):
        return bool(upper_baseline <= lower_x_line)
    is_within = any(line.box[1] < piece.box[1] and piece.box[3] < line.box[3] for line in crossed)
    return is_within and piece.height >= _MAX_HEIGHT * first.height


def _split_between_lines(piece: Piece, crossed: list[Line]) -> None:
    """Cut a piece that joins lines at its thinnest places between their bands."""
    seeds = np.zeros(piece.mask.shape, int)
    for number, line in enumerate(crossed, 1):
        seeds[_band_mask(line, piece) & piece.mask] = number
    depth = ndimage.distance_transform_edt(np.pad(piece.mask, 1))[1:-1, 1:-1]
    owners = watershed(-depth, seeds, mask=piece.mask, connectivity=2)
    for number, line in enumerate(crossed, 1):
        line.pieces += find_pieces((owners == number) & _band_mask(line, piece, 1), piece.box[:2])


def _band_mask(line: Line, piece: Piece, margin: float = 0) -> Array:
    """Return which pixels of a piece's box lie in a line's band, or within a margin of it."""
    top, left, bottom, right = piece.box
    x_line, baseline = line.band_at(np.arange(left, right))
    rows = np.arange(top, bottom)[:, None]
    return (rows >= x_line - margin * line.height) & (rows < baseline + margin * line.height)
