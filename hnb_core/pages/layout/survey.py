"""Take a first look at a page: the size of its type, and the direction of its lines."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hnb_core.letters.ink import NoInkError
from hnb_core.pages.layout.ink import measure_page
from hnb_core.pages.layout.lines import Line
from hnb_core.pages.layout.skew import MIN_LETTERS, find_skew, find_spread
from hnb_core.pages.layout.upright import Upright
from hnb_core.pages.pieces import Piece, boxes_of, find_pieces
from hnb_core.support.arrays import Array
from hnb_core.support.boxes import Floats, Mask, window
from hnb_core.support.errors import note
from hnb_core.support.grids import reduced

_MAX_OVERVIEW_SIZE = 1400  # pixels a side
_MAX_FOLLOWED_SKEW = 2.0  # degrees. Up to this, lines are followed and no pixel is resampled.
_MAX_ZOOM, _MAX_ZOOMED_PIXELS = 4, 40_000_000
_MIN_TYPE_SIZE, _ZOOMED_TYPE_SIZE = 14, 21  # pixels. Smaller type is enlarged,
_MIN_RELIABLE_SIZE = 10  # and type that is smaller still gets a note.
_MIN_EXTENDERS = 16  # ascenders and descenders, to tell that a page is upside down
_MIN_EXTENDER_LENGTH, _MIN_LETTER_HEIGHT = 0.2, 0.8  # over the x-height
_MIN_LETTER_SIZE, _MIN_LETTER_DENSITY = 4, 0.1  # pixels, and the share of its box that it fills
_MIN_MESH_DENSITY, _MIN_MESH_OUTLINE = 0.25, 16  # The outline is over height and width together.
_MIN_WORD_ASPECT = 1.7  # Pieces that are this much wider than high are words of touching letters.
_MAX_LETTER_GAP = 0.6  # over the shorter side of a letter


def overview_of(image: Floats) -> tuple[Floats, int]:
    """Return a page reduced for a first look, and the factor by which it is."""
    reduction = math.ceil(max(image.shape) / _MAX_OVERVIEW_SIZE)
    return reduced(image, reduction), reduction


def widest_stroke(overview: Floats) -> int:
    """Return how wide a stroke may be, while the size of the type is not yet known."""
    return max(max(overview.shape) // 6, 15)


def survey(
    image: Floats, is_grey: bool, aspect: float, turns: int | None, is_window: bool
) -> tuple[Upright, float, float]:
    """Return how to bring a page upright, and then the size of its type and its lines' slope."""
    overview, reduction = overview_of(image)
    overview = Upright(overview.shape, aspect).to_upright(overview)
    if is_grey:
        overview = measure_page(overview, widest_stroke(overview))[0].scaled
    rough_ink = overview > 0.5
    letters = _likely_letters(rough_ink)
    if turns is None:
        turns = int(_is_sideways(letters, rough_ink.shape))
    if turns % 2:
        rough_ink = np.rot90(rough_ink)
        letters = _likely_letters(rough_ink)
    size = _usual_height(letters)
    skew = find_skew(letters, rough_ink.shape, size)
    spread = None if is_window else find_spread(letters, rough_ink.shape, size)
    size *= reduction
    if (coarsest := size / max(aspect, 1 / aspect)) < _MIN_RELIABLE_SIZE:
        note(
            f"the scan's resolution is too low: small letters are about {coarsest:.0f} pixels "
            "across, and some may be misread. Scan the page at 300 dpi or more"
        )
    zoom = math.ceil(_ZOOMED_TYPE_SIZE / size) if size < _MIN_TYPE_SIZE else 1
    zoom = max(min(zoom, _MAX_ZOOM, math.isqrt(_MAX_ZOOMED_PIXELS // image.size)), 1)
    removed = skew if abs(skew) > _MAX_FOLLOWED_SKEW else 0.0
    upright = Upright((image.shape[0], image.shape[1]), aspect, turns % 4, removed, zoom)
    if spread and np.ptp(spread.skews) > _MAX_FOLLOWED_SKEW:
        # A quarter turn makes the input's rows the columns, in the same order.
        gutter = round(spread.gutter / rough_ink.shape[1] * image.shape[1 - turns % 2])
        first, second = spread.skews
        return replace(upright, skew=first, gutter=gutter, second_skew=second), size * zoom, 0.0
    return upright, size * zoom, math.tan(math.radians(skew - removed))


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


def _likely_letters(ink: Mask) -> list[Piece]:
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


def _usual_height(pieces: Sequence[Piece]) -> float:
    """Return about the x-height. Tall pieces count for more, so that specks count for little."""
    heights = np.array([piece.height for piece in pieces])
    weights = np.minimum(heights, np.percentile(heights, 90))  # Nor may a few giants prevail.
    return float(np.percentile(heights, 35, weights=weights, method="inverted_cdf"))


def _is_sideways(letters: Sequence[Piece], shape: Sequence[int]) -> bool:
    """Whether the lines run down the page. Letters stand much closer than lines do."""
    if len(letters) < MIN_LETTERS:
        return False
    heights, widths = np.sum([piece.mask.shape for piece in letters], axis=0)
    if widths > _MIN_WORD_ASPECT * heights:
        return False
    numbers = np.zeros(shape, np.int32)
    for number, piece in enumerate(letters, 1):
        numbers[window(piece.box)][piece.mask] = number
    reach = _MAX_LETTER_GAP * float(np.percentile([min(piece.mask.shape) for piece in letters], 75))
    across, down = _narrow_gaps(numbers, reach), _narrow_gaps(numbers.T, reach)
    return down > 2 * across + MIN_LETTERS * reach / 4


def _narrow_gaps(numbers: Array, reach: float) -> int:
    """Count the places where, along a row, one piece follows another within `reach` pixels."""
    rows, columns = np.nonzero(numbers)
    is_narrow = (np.diff(rows) == 0) & (np.diff(columns) <= reach)
    return int(np.count_nonzero(is_narrow & (np.diff(numbers[rows, columns]) != 0)))
