"""Take a first look at a page: the size of its type, and the direction of its lines."""

from collections.abc import Sequence

import numpy as np
from scipy import ndimage

from hnb_core.letters.ink import NoInkError
from hnb_core.pages.layout.lines import Line
from hnb_core.pages.pieces import Piece, boxes_of, draw, find_pieces
from hnb_core.support.arrays import Array
from hnb_core.support.boxes import Mask, window

_MIN_LETTERS = 8  # Fewer pieces say nothing about the direction of lines.
_MAX_SKEW = 25  # degrees
_MAX_POINTS = 20_000  # of ink, from which the skew is found
_MIN_EXTENDERS = 16  # ascenders and descenders, to tell that a page is upside down
_MIN_EXTENDER_LENGTH, _MIN_LETTER_HEIGHT = 0.2, 0.8  # over the x-height
_MIN_LETTER_SIZE, _MIN_LETTER_DENSITY = 4, 0.1  # pixels, and the share of its box that it fills
_MIN_MESH_DENSITY, _MIN_MESH_OUTLINE = 0.25, 16  # The outline is over height and width together.
_MIN_WORD_ASPECT = 1.7  # Pieces that are this much wider than high are words of touching letters.
_MAX_LETTER_GAP = 0.6  # over the shorter side of a letter


def likely_letters(ink: Mask) -> list[Piece]:
    """Return the pieces that may be letters, without the dots and the meshes of pictures.

    Raises
    ------
    NoInkError
        If all pieces are specks.
    """
    pieces = [piece for piece in find_pieces(ink) if piece.extent >= _MIN_LETTER_SIZE]
    if not pieces:
        raise NoInkError
    in_picture = np.zeros(ink.shape, bool)
    for piece in pieces:
        is_intricate = piece.perimeter > _MIN_MESH_OUTLINE * (piece.height + piece.width)
        if piece.density > _MIN_MESH_DENSITY and is_intricate:
            in_picture[window(piece.box)] = True
    candidates = [
        piece
        for piece in pieces
        if 2 * min(piece.mask.shape) >= _MIN_LETTER_SIZE
        and piece.density > _MIN_LETTER_DENSITY
        and not in_picture[piece.box[:2]]
    ]
    stroked = [piece.extent for piece in candidates if piece.is_stroked]
    least = 0.5 * np.percentile(stroked, 25) if stroked else 0
    return [piece for piece in candidates if piece.extent >= least] or pieces


def usual_height(pieces: Sequence[Piece]) -> float:
    """Return about the x-height. Tall pieces count for more, so that specks count for little."""
    heights = np.array([piece.height for piece in pieces])
    weights = np.minimum(heights, np.percentile(heights, 90))  # Nor may a few giants prevail.
    return float(np.percentile(heights, 35, weights=weights, method="inverted_cdf"))


def is_sideways(letters: Sequence[Piece], shape: Sequence[int]) -> bool:
    """Whether the lines run down the page. Letters stand much closer than lines do."""
    if len(letters) < _MIN_LETTERS:
        return False
    heights, widths = np.sum([piece.mask.shape for piece in letters], axis=0)
    if widths > _MIN_WORD_ASPECT * heights:
        return False
    numbers = np.zeros(shape, np.int32)
    for number, piece in enumerate(letters, 1):
        numbers[window(piece.box)][piece.mask] = number
    reach = _MAX_LETTER_GAP * float(np.percentile([min(piece.mask.shape) for piece in letters], 75))
    across, down = _narrow_gaps(numbers, reach), _narrow_gaps(numbers.T, reach)
    return down > 2 * across + _MIN_LETTERS * reach / 4


def find_skew(letters: Sequence[Piece], shape: Sequence[int], size: float) -> float:
    """Return the degrees anticlockwise that level the lines, and so make their profile sharpest."""
    letters = [piece for piece in letters if 0.5 * size < piece.height < 3 * size]
    if len(letters) < _MIN_LETTERS:
        return 0.0
    rows, columns = np.nonzero(draw(letters, shape))
    step = len(rows) // _MAX_POINTS + 1
    rows, columns = rows[::step], columns[::step]

    def sharpness(degrees: float) -> float:
        """The energy of the profile's detail that is finer than a line, in bins of `size` / 8."""
        levelled = rows * np.cos(np.radians(degrees)) - columns * np.sin(np.radians(degrees))
        profile = np.bincount(((levelled - levelled.min()) * 8 / size).astype(int)).astype(float)
        profile = np.pad(profile, 24)
        fine, coarse = (ndimage.gaussian_filter1d(profile, sigma) for sigma in (1.5, 8))
        return float(np.square(fine - coarse).sum())

    best = max(np.arange(-_MAX_SKEW, _MAX_SKEW + 0.1, 0.5), key=sharpness)
    best = max(best + np.arange(-4, 5) / 10, key=sharpness)
    # Over a word or two, ascenders and descenders alone can tilt the best profile a little.
    rise = abs(np.tan(np.radians(best))) * np.ptp(boxes_of(letters)[:, 1::2])
    return round(float(best), 1) if rise > 0.5 * size else 0.0


def is_upside_down(lines: Sequence[Line], *, either_way: bool) -> bool:
    """Whether descenders outnumber ascenders, which in Latin type are two to four times as many.

    Unless the page is as likely to lie `either_way`, the difference must be beyond doubt.
    """
    ascenders = descenders = 0
    for line in lines:
        top, left, bottom, right = boxes_of(line.pieces).T
        x_line, baseline = line.band_at((left + right) / 2)
        is_letter = bottom - top > _MIN_LETTER_HEIGHT * line.height
        length = _MIN_EXTENDER_LENGTH * line.height
        ascenders += int(np.count_nonzero(is_letter & (x_line - top > length)))
        descenders += int(np.count_nonzero(is_letter & (bottom - baseline > length)))
    if either_way:
        return descenders > ascenders
    return descenders > 2 * ascenders and ascenders + descenders >= _MIN_EXTENDERS


def _narrow_gaps(numbers: Array, reach: float) -> int:
    """Count the places where, along a row, one piece follows another within `reach` pixels."""
    rows, columns = np.nonzero(numbers)
    is_narrow = (np.diff(rows) == 0) & (np.diff(columns) <= reach)
    return int(np.count_nonzero(is_narrow & (np.diff(numbers[rows, columns]) != 0)))
