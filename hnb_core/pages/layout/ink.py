"""Tell a page's ink from its paper, under shadows and stains, and in faded or coloured ink.

Lengths are in units of `size`, the usual height of a piece of ink, which is near the x-height.
"""

from typing import NamedTuple

import numpy as np
from scipy import ndimage

from hnb_core.arrays import Array
from hnb_core.boxes import Floats, Mask, grow, window
from hnb_core.letters.ink import NoInkError, otsu
from hnb_core.pages.layout.pieces import Piece, box_round, boxes_of, find_pieces

_WIDEST_STROKE = 1.5  # Anything dark and wider is a shadow, a stain or the scanner's bed.
_DEEPEST_SHADOW = 0.3  # of the paper's usual light. What is darker still is not paper.
_LEAST_CONTRAST = 0.08  # Ink takes at least this share of the paper's light,
_LEAST_SIGNAL = 4.5  # and lies this many deviations of the grain below the paper.
_INK_PERCENTILE = 70
_LOCAL_LEVELS = (0.75, 1.2)  # how far full ink may vary over the page, over its usual darkness
_HAIRLINE = 0.08  # the width of the detail that is sharpened
_SHARPENING = 1.0

_FADED = (0.15, 0.75)  # the darkness of faded ink, over that of full ink
_FADED_SHARPNESS = 0.85  # of the edges of faded ink, over that of full ink. Show-through is softer.
_FADED_LETTERS = 4  # in a row


class Darkness(NamedTuple):
    """How dark a page is against its own paper."""

    values: Floats  # 0 on clean paper, and 1 in the page's usual full ink
    grain: float  # the deviation of the values on paper
    is_paper: Mask  # False on the scanner's bed, the binding and the like


def measure_darkness(grey: Floats, reach: int) -> Darkness:
    """Divide out the paper, which is the page with all marks narrower than `reach` closed over.

    Raises
    ------
    NoInkError
        If nothing stands out from the grain of the paper.
    """
    paper = ndimage.grey_closing(ndimage.uniform_filter(grey, 3), reach | 1)
    darkest_paper = _DEEPEST_SHADOW * np.percentile(paper[::4, ::4], 95) + 1
    is_paper = paper > darkest_paper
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


def find_coverage(grey: Floats, size: float) -> tuple[Floats, Mask]:
    """Return each pixel's share of ink, which is a half on an outline, and where there is paper."""
    dark, grain, is_paper = measure_darkness(grey, round(_WIDEST_STROKE * size))
    level = _local_ink_level(dark, size)
    for piece, darkness in _faded_pieces(dark, grain, size):
        box = grow(piece.box, 1, dark.shape)
        level[window(box)][ndimage.maximum_filter(piece.drawn_in(box), 3)] = darkness
    coverage: Floats = (dark / level).clip(0, 1)
    return coverage, is_paper


def sharpen(coverage: Floats, size: float) -> Floats:
    """Bring out hairlines, which print faintly, and fade show-through, which is soft."""
    blurred = ndimage.gaussian_filter(coverage, _HAIRLINE * size, truncate=3)
    sharp: Floats = (coverage + _SHARPENING * (coverage - blurred)).clip(0, 1)
    return sharp


def block_sums(values: Array, cell: int) -> Array:
    """Return the sums of an image over squares of `cell` pixels a side."""
    rows = np.add.reduceat(values, np.arange(0, values.shape[0], cell), 0, np.float32)
    return np.add.reduceat(rows, np.arange(0, values.shape[1], cell), 1)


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
    return level.repeat(cell, 0).repeat(cell, 1)[: dark.shape[0], : dark.shape[1]]


def _faded_pieces(dark: Floats, grain: float, size: float) -> list[tuple[Piece, float]]:
    """Return the pieces of words in faded or coloured ink, each with the darkness of that ink."""
    smooth = ndimage.uniform_filter(dark, 2)
    pieces = find_pieces(smooth > max(_FADED[0], _LEAST_SIGNAL * grain))
    pieces = [piece for piece in pieces if piece.area > 2]
    peaks = np.array([smooth[window(piece.box)][piece.mask].max() for piece in pieces])
    is_letter = np.array([0.6 * size < piece.height < 6 * size for piece in pieces], bool)
    full, faint = (np.flatnonzero(is_letter & side) for side in (peaks > 0.9, peaks < _FADED[1]))
    if not len(full) or len(faint) < _FADED_LETTERS:
        return []

    def sharpness(index: int) -> float:
        box = grow(pieces[index].box, 1, dark.shape)
        steps = np.abs(np.diff(smooth[window(box)]))[pieces[index].drawn_in(box)[:, 1:]]
        return float(steps.max(initial=0) / peaks[index])

    least = _FADED_SHARPNESS * np.median([sharpness(index) for index in full[:200]])
    is_sharp = np.array([sharpness(index) > least for index in faint])
    boxes = boxes_of(pieces)
    rows, columns = ((boxes[:, :2] + boxes[:, 2:]) / 2).T
    faded: dict[int, float] = {}
    for index in faint[is_sharp]:
        reach = max(size, pieces[index].height)
        row = np.abs(rows[faint] - rows[index]) < 0.5 * reach
        row &= np.abs(columns[faint] - columns[index]) < 5 * reach
        if is_sharp[row].sum() >= max(_FADED_LETTERS, 0.7 * row.sum()):
            darkness = float(np.median(peaks[faint[row]]))
            around = grow(box_round([pieces[i] for i in faint[row]]), round(size / 2), dark.shape)
            near = (rows > around[0]) & (rows < around[2])
            near &= (columns > around[1]) & (columns < around[3]) & (peaks < _FADED[1])
            faded |= dict.fromkeys(np.flatnonzero(near).tolist(), darkness)
    return [(pieces[index], darkness) for index, darkness in faded.items()]
