"""Bring a page to grey, so that print in red or another colour is as dark as its black print.

By luminance red is half as dark as black, as show-through and stains are. But black ink, its
show-through and shadows take equal shares of the red and the green light, and coloured ink does
not. That difference is its *tint*. It grows with the amount of ink, so adding a multiple of it to
the darkness leaves a letter's outline where it is. That multiple is the letter's *gain*.
"""

import numpy as np

from hnb_core.files.pixels import LUMA, Scan, grey_of
from hnb_core.letters import ink
from hnb_core.pages.layout.survey import overview_of, widest_stroke
from hnb_core.pages.pieces import Piece, find_pieces
from hnb_core.support.boxes import Floats, Mask, grow, window
from hnb_core.support.extremes import closing, local_max
from hnb_core.support.grids import enlarged, reduced

# *Colour* is tint that is not brown. Stains seldom have 0.15, and worn red print has about 0.25.
_MIN_CORE_COLOUR, _MIN_COLOUR = 0.2, 0.1  # in a piece's core, and all over it
_CORE_PERCENTILE = 90  # of the pixels of an ink, at which it is measured
# A piece that needs more is as pale as the show-through of red, and is judged as faded ink is.
_MAX_GAIN = 1.5
_MAX_BLACK_RIM = 0.2  # Colour with more black round it is paint or a highlight over black print.
# These are in pixels of the overview.
_PAPER_CELL, _RIM_WIDTH = 4, 2
_MIN_AREA = 20  # Specks of any colour lie on most paper,
_DOT_DISTANCE = 6  # so dots and fragments take the gain of a letter that is as near as this.


def grey_of_page(scan: Scan) -> Floats:
    """Return a page's luminance, darkened only where it has coloured print."""
    grey = grey_of(scan)
    if scan.ndim == 2:
        return grey
    overview, reduction = overview_of(grey)
    planes = np.moveaxis(reduced(scan, reduction), 2, 0).astype(np.float32, order="C")
    paper = np.stack([_paper_of(plane) for plane in planes])
    darkest = ink.darkest_ground(paper.max())
    red, green, blue = taken = ink.darkness(planes, paper, darkest)
    # Brown takes more green than red too, but more blue again.
    colour = np.maximum(green - red - (blue - green).clip(min=0), red - green)
    if colour.max() <= _MIN_CORE_COLOUR:
        return grey

    ground = np.tensordot(LUMA, paper, 1)
    dark = ink.darkness(overview, ground, darkest)
    black = float(np.percentile(dark[dark >= ink.otsu(dark)], _CORE_PERCENTILE))
    is_black = (taken.min(axis=0) > black / 2) | (ground < darkest)
    tint, gains = np.abs(green - red), np.zeros(overview.shape, np.float32)
    for piece in _coloured_print(colour, is_black):
        gain = (black - _core(dark, piece)) / _core(tint, piece)
        if 0 < gain < _MAX_GAIN:
            gains[window(piece.box)][piece.mask] = gain
    gains = local_max(gains, _DOT_DISTANCE)

    pixels = np.nonzero(enlarged(gains > 0, reduction, grey.shape))
    cells = pixels[0] // reduction, pixels[1] // reduction
    red, green, _ = ink.darkness(scan[pixels].T.astype(np.float32), paper[:, *cells], darkest)
    darkened = grey[pixels] - gains[cells] * np.abs(green - red) * ground[cells]
    grey[pixels] = np.minimum(grey[pixels], darkened.clip(min=(1 - black) * ground[cells]))
    return grey


def _paper_of(plane: Floats) -> Floats:
    """Return the light of the paper in one channel of the overview."""
    coarse = reduced(plane, _PAPER_CELL)
    return enlarged(closing(coarse, widest_stroke(coarse) // 2), _PAPER_CELL, plane.shape)


def _coloured_print(colour: Floats, is_black: Mask) -> list[Piece]:
    """Return the strokes that are clearly coloured, and stand on bare paper."""
    is_coloured = (colour > _MIN_COLOUR) & ~is_black

    def is_on_paper(piece: Piece) -> bool:
        box = grow(piece.box, _RIM_WIDTH, colour.shape)
        rim = local_max(piece.drawn_in(box), _RIM_WIDTH) & ~is_coloured[window(box)]
        return bool(is_black[window(box)][rim].sum() < _MAX_BLACK_RIM * rim.sum())

    return [
        piece
        for piece in find_pieces(is_coloured)
        if piece.area >= _MIN_AREA
        and piece.is_stroked
        and _core(colour, piece) > _MIN_CORE_COLOUR
        and is_on_paper(piece)
    ]


def _core(values: Floats, piece: Piece) -> float:
    """Return the value that an image has where a piece is well inked."""
    return float(np.percentile(values[window(piece.box)][piece.mask], _CORE_PERCENTILE))
