"""Bring light text on a dark ground to dark on light, be it a whole page or a band on it."""

import math

import numpy as np
from scipy import ndimage

from hnb_core.letters.ink import otsu
from hnb_core.pages.layout.survey import overview_of
from hnb_core.pages.pieces import Piece, boxes_of, draw, find_pieces
from hnb_core.support.boxes import Floats, crop_or_pad, grow, window
from hnb_core.support.errors import note
from hnb_core.support.extremes import local_max, local_min
from hnb_core.support.grids import enlarged

_THUMBNAIL_SIZE = 64  # pixels a side, on which the background is found
_MIN_LIGHT_VOTES = 0.7  # Print is so seldom light that it takes this share of the votes.
_MIN_LETTERS = 3  # in a band
_MAX_LETTER_DENSITY = 0.75  # The cells of a table, and most holes of dark letters, fill more.
_MIN_BAND_SHAPE, _MIN_LETTER_HEIGHT = (10, 30), 5  # pixels
_MIN_BAND_OUTLINE = 2.4  # over its height and width together. With no holes, it is near 2.
_MIN_BAND_THICKNESS = 1.2  # over the height of its letters
_MIN_SHARE_IN_ROWS = 0.4  # of a band's holes, which are letters on a baseline with a neighbour
_MIN_SHARE_OF_BOX = 0.95  # that is as thick as a band. Its corners may be round.
_MAX_COMPARED_HOLES = 1000


def dark_on_light(grey: Floats) -> Floats:
    """Return a page's grey levels, inverted wherever its text is lighter than the ground."""
    overview, reduction = overview_of(grey)
    if _is_light_on_dark(overview):
        note("the text is taken to be light on a dark ground")
        grey, overview = 255 - grey, 255 - overview
    for band in _dark_bands(overview):
        note("light text on a dark band is read inverted")
        _invert_band(grey, band, reduction)
    return grey


def _is_light_on_dark(grey: Floats) -> bool:
    """Whether most of a page's ink is lighter than its ground.

    The ground is the median of a wide neighbourhood, and every edge votes on which of its sides
    is the ground. A dark border has few edges, however large it is.
    """
    step = math.ceil(max(grey.shape) / _THUMBNAIL_SIZE)
    ground = ndimage.median_filter(grey[::step, ::step], _THUMBNAIL_SIZE // 4 + 1)
    ground = enlarged(ground, step, grey.shape)
    light, dark = local_max(grey, 2), local_min(grey, 2)
    votes = (light - dark) ** 2
    return bool(votes[2 * ground < light + dark].sum() > _MIN_LIGHT_VOTES * votes.sum())


def _dark_bands(grey: Floats) -> list[Piece]:
    """Return the dark areas of a page that have light letters in them, with those letters."""
    bands = []
    for dark in find_pieces(grey <= otsu(grey[::2, ::2])):
        is_small = dark.height < _MIN_BAND_SHAPE[0] or dark.width < _MIN_BAND_SHAPE[1]
        if is_small or dark.perimeter < _MIN_BAND_OUTLINE * (dark.height + dark.width):
            continue
        holes = find_pieces(ndimage.binary_fill_holes(dark.mask) & ~dark.mask)
        letters = _light_letters(holes)
        if len(letters) < _MIN_LETTERS:
            continue
        size = float(np.percentile([letter.height for letter in letters], 75))
        holes = [hole for hole in holes if hole.height < 2 * size]
        holes += [Piece(hole.box, ndimage.binary_fill_holes(hole.mask)) for hole in holes]
        solid = dark.mask | draw(holes, dark.mask.shape)
        thick = ndimage.grey_opening(solid, round(_MIN_BAND_THICKNESS * size) | 1, mode="constant")
        for band in find_pieces(thick):
            inside = [letter for letter in letters if _lies_in(letter, band)]
            # Two counters of heavy letters that touch may share a baseline by chance. So a word
            # with no more in line, such as "Key", needs a plain box, with no strokes sticking out.
            is_plain_box = band.area > _MIN_SHARE_OF_BOX * solid.sum()
            if (len(inside) if is_plain_box else _count_in_rows(inside)) >= _MIN_LETTERS:
                bands += find_pieces(band.mask, np.add(band.box[:2], dark.box[:2]).tolist())
    return bands


def _invert_band(grey: Floats, band: Piece, scale: int) -> None:
    """Invert, in place, a band that was found on an overview `scale` times smaller than `grey`."""
    top, left, bottom, right = (side * scale for side in band.box)
    rim, mask = scale + 2, enlarged(band.mask, scale, (bottom - top, right - left))
    box = grow((top, left, bottom, right), rim, grey.shape)
    inside = crop_or_pad(mask, (top, left, bottom, right), box)
    part = grey[window(box)]
    ground, ink = np.percentile(part[inside], (30, 99))
    part[inside] = (ground + ink - part[inside]).clip(0, 255)
    # The band's own outline, which is half light and half dark, must not be left as ink.
    part[ndimage.maximum_filter(inside, 2 * rim + 1) & ~ndimage.minimum_filter(inside, rim)] = ink


def _light_letters(holes: list[Piece]) -> list[Piece]:
    """Return the holes of a dark piece that are shaped like letters, if many stand in rows."""
    holes = [hole for hole in holes if hole.height >= _MIN_LETTER_HEIGHT]
    letters = [hole for hole in holes if hole.is_stroked and hole.density < _MAX_LETTER_DENSITY]
    least = _MIN_SHARE_IN_ROWS * min(len(holes), _MAX_COMPARED_HOLES)
    return letters if _count_in_rows(letters) > least else []


def _count_in_rows(letters: list[Piece]) -> int:
    """Count the letters that stand on one baseline with a neighbour."""
    top, left, bottom, _ = boxes_of(letters[:_MAX_COMPARED_HOLES]).T
    height = bottom - top
    on_same_baseline = np.abs(bottom - bottom[:, None]) <= 0.1 * height
    beside = on_same_baseline & (np.abs(left - left[:, None]) < 3 * height)
    return int(np.count_nonzero(beside.sum(axis=0) > 1))


def _lies_in(letter: Piece, band: Piece) -> bool:
    top, left, bottom, right = band.box
    return top < letter.box[0] and letter.box[2] < bottom and left < letter.box[1] < right
