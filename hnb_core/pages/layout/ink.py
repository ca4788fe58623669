"""Tell a page's ink from its paper, under shadows and stains, and in faded or coloured ink.

Lengths are in units of `size`, the usual height of a piece of ink, which is near the x-height.
"""

from typing import NamedTuple

import numpy as np
from scipy import ndimage

from hnb_core.letters.ink import NoInkError, otsu
from hnb_core.pages.layout.faint_ink import faded_pieces, faint_pieces
from hnb_core.pages.layout.grids import block_sums, enlarged
from hnb_core.support.boxes import Floats, Mask, grow, window
from hnb_core.support.errors import note

_WIDEST_STROKE = 2.2  # Anything dark and wider is a shadow, a stain or the scanner's bed.
_NARROWEST_STAIN = 0.5  # A mark that is wider than this is a stain too, if it is paler than ink.
_STAIN_DARKNESS = 0.75  # of the darkest ink
_CLEAN_PAPER = 0.12  # of the darkest ink
_LEAST_CLEAN_SHARE = 0.25  # Even the heaviest print leaves more of its paper clean.
_DEEPEST_SHADOW = 0.3  # of the paper's usual light. What is darker still is not paper.
_LEAST_CONTRAST = 0.08  # Ink takes at least this share of the paper's light,
_LEAST_SIGNAL = 4.5  # and lies this many deviations of the grain below the paper.
_INK_PERCENTILE = 70
_LOCAL_LEVELS = (0.85, 3.0)  # how far full ink may vary over the page, over its usual darkness
_HAIRLINE = 0.08  # the width of the detail that is sharpened
_SHARPENING = 1.0

_NOTED_SHOW_THROUGH = 0.05  # of the ink


class Darkness(NamedTuple):
    """How dark a page is against its own paper."""

    values: Floats  # 0 on clean paper, and 1 in the page's usual full ink
    grain: float  # the deviation of the values on paper
    is_paper: Mask  # False on the scanner's bed, the binding and the like


def measure_darkness(grey: Floats, reach: int, stain: int = 0) -> Darkness:
    """Divide out the paper, which is the page with all marks narrower than `reach` closed over.

    Marks wider than `stain`, if it is given, are divided out too, unless they are as dark as ink.

    Raises
    ------
    NoInkError
        If nothing stands out from the grain of the paper.
    """
    blurred = ndimage.uniform_filter(grey, 3)
    paper = ndimage.grey_closing(blurred, reach | 1)
    darkest_paper = _DEEPEST_SHADOW * np.percentile(paper[::4, ::4], 95) + 1
    is_paper = paper > darkest_paper
    if stain and is_paper.any():
        paper, is_paper = _with_stains(paper, blurred, is_paper, stain)
    dark = (paper - grey) / np.maximum(paper, darkest_paper)
    smooth = ndimage.gaussian_filter(dark, 0.7)
    values = smooth[is_paper]
    if not values.size or not (values > (split := otsu(values))).any():
        raise NoInkError
    # The light side of the paper's levels is the one that neither ink nor show-through touches.
    light, clean = np.percentile(values[values <= split][::7], (16, 50))
    core = np.percentile(values[values > split], 90)
    if core - clean < max(_LEAST_CONTRAST, _LEAST_SIGNAL * (clean - light)):
        raise NoInkError
    if clean - light > (core - clean) / 20:  # Grain this strong would fray the outlines.
        dark = smooth
    full = np.percentile(dark[is_paper & (smooth > split)], _INK_PERCENTILE) - clean
    return Darkness(((dark - clean) / full).astype(np.float32), (clean - light) / full, is_paper)


def find_ink(grey: Floats, size: float) -> tuple[Floats, Mask]:
    """Return each pixel's share of ink, which is a half on an outline, and where there is paper.

    The shares are sharpened, which brings out hairlines. Show-through and dirt have none.
    """
    dark, grain, is_paper = measure_darkness(
        grey, round(_WIDEST_STROKE * size), round(_NARROWEST_STAIN * size)
    )
    smooth = ndimage.uniform_filter(dark, 3)
    level = _local_ink_level(dark, size)
    faded = np.zeros(dark.shape, bool)
    for piece, darkness in faded_pieces(dark * is_paper, _LEAST_SIGNAL * grain, size):
        box = grow(piece.box, 1, dark.shape)
        area = ndimage.maximum_filter(piece.drawn_in(box), 3)
        level[window(box)][area], faded[window(box)][area] = darkness, True
    coverage = (dark / level).clip(0, 1)
    blurred = ndimage.gaussian_filter(coverage, _HAIRLINE * size, truncate=3)
    sharp = (coverage + _SHARPENING * (coverage - blurred)).clip(0, 1)
    faint = [piece for piece in faint_pieces(sharp, smooth, size) if not piece.peak(faded)]
    for piece in faint:
        sharp[window(piece.box)][piece.mask] = 0
    letters = [piece for piece in faint if 0.6 * size < max(piece.mask.shape) < 3 * size]
    left_out = sum(piece.area for piece in letters if piece.peak(is_paper))
    if left_out > _NOTED_SHOW_THROUGH * np.count_nonzero(sharp > 0.5):
        note("faint marks are taken for show-through from the other side, and are left out")
    return sharp, is_paper


def _with_stains(paper: Floats, grey: Floats, is_paper: Mask, width: int) -> tuple[Floats, Mask]:
    """Return the paper darkened by its stains, so that letters stand out on them too.

    Also return where there is paper: not in a photograph, which is stained almost all over.
    """
    dark = 1 - grey / np.maximum(paper, 1)
    sample = dark[is_paper][::5].astype(np.float32)
    darkest = np.percentile(sample[sample >= otsu(sample)], 90)
    is_clean = dark < np.percentile(sample, 20) + _CLEAN_PAPER * darkest
    clean, area = (
        ndimage.uniform_filter(block_sums(pixels, width), 7)
        for pixels in (is_clean, np.ones_like(is_clean))
    )
    is_cloudy = ndimage.grey_closing(clean < _LEAST_CLEAN_SHARE * area, 7)
    is_cloudy = ndimage.maximum_filter(ndimage.grey_opening(is_cloudy, 5), 7)
    stained = ndimage.grey_closing(grey, width | 1)
    is_bold = ndimage.maximum_filter(stained < paper * (1 - _STAIN_DARKNESS * darkest), width | 1)
    return np.where(is_bold, paper, stained), is_paper & ~enlarged(is_cloudy, width, grey.shape)


def _local_ink_level(dark: Floats, size: float) -> Floats:
    """Return the darkness of full ink round each pixel, since a press inks a page unevenly."""
    cell = max(round(size / 2), 1)
    ink = dark > 0.5
    amount, total = (
        ndimage.gaussian_filter(block_sums(values, cell), (1.5, 3)) for values in (ink, dark * ink)
    )
    usual = total.sum() / amount.sum()
    prior = 0.02 * cell**2  # Where there is little ink, the usual level prevails.
    level = ((total / usual + prior) / (amount + prior)).clip(*_LOCAL_LEVELS)
    return enlarged(level, cell, dark.shape)
