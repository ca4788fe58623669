"""Tell a page's ink from its paper, under shadows and stains, and in faded or coloured ink."""

import numpy as np
from scipy import ndimage

from hnb_core.letters import ink
from hnb_core.pages.layout.faded_ink import faded_pieces
from hnb_core.pages.layout.show_through import show_through_pieces
from hnb_core.support.boxes import Floats, Mask, grow, window
from hnb_core.support.errors import note
from hnb_core.support.extremes import closing, local_max
from hnb_core.support.grids import block_sums, enlarged

_MAX_STROKE_WIDTH = 2.2  # Anything dark and wider is a shadow, a stain or the scanner's bed.
_MIN_STAIN_WIDTH = 0.5  # A mark that is wider than this is a stain too, if it is paler than ink.
_MAX_STAIN_DARKNESS = 0.75  # of the darkest ink
_MAX_CLEAN_DARKNESS = 0.12  # of the darkest ink
_MIN_CLEAN_SHARE = 0.25  # Even the heaviest print leaves more of its paper clean.
_MIN_SIGNAL = 4.5
_FULL_INK_PERCENTILE = 70
_INK_LEVEL_RANGE = (0.85, 3.0)  # how far full ink may vary over the page, over its usual darkness
_USUAL_LEVEL_WEIGHT = 0.02  # Where less of the paper is inked, the page's usual level prevails.
_HAIRLINE_WIDTH = 0.08
_LETTER_SIZES = (0.6, 3.0)  # Only faint marks of these sizes count as show-through,
_MIN_NOTED_SHOW_THROUGH = 0.05  # which gets a note if it has this share of the ink's area.


def measure_page(grey: Floats, stroke_width: int, stain_width: int = 0) -> tuple[ink.Levels, Mask]:
    """Return the levels of a page's ink, and where it has paper and not a binding or the like.

    Marks that are wider than `stroke_width` are divided out. So are those that are wider than
    `stain_width`, if it is given, unless they are as dark as ink.
    """
    paper = ink.estimate_ground(grey, stroke_width)
    darkest = ink.darkest_ground(np.percentile(paper[::4, ::4], 95))
    is_paper = paper > darkest
    if stain_width and is_paper.any():
        paper, is_paper = _with_stains(paper, grey, is_paper, stain_width)
    levels = ink.measure_levels(
        ink.darkness(grey, paper, darkest),
        is_paper,
        min_signal=_MIN_SIGNAL,
        full_percentile=_FULL_INK_PERCENTILE,
        may_be_ground=is_paper,
        stride=7,
    )
    return levels, is_paper


def find_ink(grey: Floats, size: float) -> tuple[Floats, Mask]:
    """Return each pixel's share of ink, which is a half on an outline, and where there is paper.

    The shares are sharpened, which brings out hairlines. Show-through and dirt have none.
    """
    levels, is_paper = measure_page(
        grey, round(_MAX_STROKE_WIDTH * size), round(_MIN_STAIN_WIDTH * size)
    )
    dark, noise = levels.scaled, _MIN_SIGNAL * levels.grain / levels.full
    smooth = ndimage.uniform_filter(dark, 3)
    level = _local_ink_level(dark, size)
    faded = np.zeros(dark.shape, bool)
    for piece, darkness in faded_pieces(dark * is_paper, noise, size):
        box = grow(piece.box, 1, dark.shape)
        area = local_max(piece.drawn_in(box), 1)
        np.minimum(level[window(box)], darkness, out=level[window(box)], where=area)
        faded[window(box)] |= area
    sharp = ink.sharpened((dark / level).clip(0, 1), _HAIRLINE_WIDTH * size, truncate=3)
    faint = [x for x in show_through_pieces(sharp, smooth, size) if not x.peak(faded)]
    for piece in faint:
        sharp[window(piece.box)][piece.mask] = 0
    shortest, longest = np.multiply(_LETTER_SIZES, size)
    letters = [piece for piece in faint if shortest < piece.extent < longest]
    left_out = sum(piece.area for piece in letters if piece.peak(is_paper))
    if left_out > _MIN_NOTED_SHOW_THROUGH * np.count_nonzero(sharp > 0.5):
        note("faint marks are taken for show-through from the other side, and are left out")
    return sharp, is_paper


def _with_stains(paper: Floats, grey: Floats, is_paper: Mask, width: int) -> tuple[Floats, Mask]:
    """Return the paper darkened by its stains, so that letters stand out on them too.

    Also return where there is paper: not in a photograph, which is stained almost all over.
    """
    grey = ndimage.uniform_filter(grey, 3)
    dark = 1 - grey / np.maximum(paper, 1)
    sample = dark[is_paper][::5].astype(np.float32)
    darkest = np.percentile(sample[sample >= ink.otsu(sample)], 90)
    is_clean = dark < np.percentile(sample, 20) + _MAX_CLEAN_DARKNESS * darkest
    clean, area = (
        ndimage.uniform_filter(block_sums(pixels, width), 7)
        for pixels in (is_clean, np.ones_like(is_clean))
    )
    is_photograph = ndimage.grey_closing(clean < _MIN_CLEAN_SHARE * area, 7)
    is_photograph = ndimage.maximum_filter(ndimage.grey_opening(is_photograph, 5), 7)
    stained = closing(grey, width // 2)
    is_bold = stained < paper * (1 - _MAX_STAIN_DARKNESS * darkest)
    is_bold = local_max(is_bold, width // 2)
    return np.where(is_bold, paper, stained), is_paper & ~enlarged(is_photograph, width, grey.shape)


def _local_ink_level(dark: Floats, size: float) -> Floats:
    """Return the darkness of full ink round each pixel, since a press inks a page unevenly."""
    cell = max(round(size / 2), 1)
    is_ink = dark > 0.5
    sums = block_sums(is_ink, cell), block_sums(dark * is_ink, cell)
    amount, total = (ndimage.gaussian_filter(values, (1.5, 3)) for values in sums)
    usual = total.sum() / amount.sum()
    prior = _USUAL_LEVEL_WEIGHT * cell**2
    level = ((total / usual + prior) / (amount + prior)).clip(*_INK_LEVEL_RANGE)
    return enlarged(level, cell, dark.shape)
