"""Grow thresholded ink out to the edges of the print, by a minimum cut.

A threshold leaves strokes too thin and breaks hairlines, since the blur of a scan makes them paler
than full ink. The energy here is that of N. R. Howe, "Document binarization with automatic
parameter tuning" (2013): a pixel gains its Laplacian by being ink, and a boundary has a constant
cost except just outside an edge. By itself that takes the grain of the paper for ink, so only a
band round the thresholded ink is left to it.

Grey levels count as shares of the contrast near each pixel, so faded ink is outlined as well.
"""

import numpy as np
from scipy import ndimage

from hnb_core.letters.minimum_cut import minimum_cut
from hnb_core.support.arrays import Array
from hnb_core.support.boxes import Floats, Mask
from hnb_core.support.extremes import local_max, local_min

MAX_GROWTH = 2
"""The most pixels by which the outline moves, which is about the blur of a scanner."""
_CONTRAST_RADIUS = 4  # pixels, within which the paper and the ink of an edge are looked for
CONTEXT = MAX_GROWTH + _CONTRAST_RADIUS + 1
"""The pixels round some ink that bear on its outline."""

_SMOOTHING = 0.6  # pixels: the sigma of the blur through which edges and contrast are measured
# On pixel truth, half or twice either of these changes the mean F-measure by less than 0.003.
_BOUNDARY_COST = 0.7  # for each side of a pixel
_MIN_EDGE_SLOPE = 0.08  # for each pixel
# A sharp edge lies half way from paper to ink. On a blurred scan, people who mark pixel truth draw
# the outline further out. These are slopes of a scan's sharper edges, where a step has 0.42, and
# the least share of the way from paper to ink that a pixel needs on such a scan to become ink.
_EDGE_SLOPES, _MIN_INK_SHARES = (0.35, 0.39), (0.2, 0.55)
_SHARPER_EDGES_PERCENTILE = 75
_MARGIN = 2  # pixels, so that each pixel of the band has neighbours, and they have theirs


def outlined(grey: Floats, rough: Mask) -> Mask:
    """Return the ink `rough`, grown to the edges of an image. It may be dark ink or light."""
    grey, rough = np.pad(grey, _MARGIN, mode="edge"), np.pad(rough, _MARGIN, mode="edge")
    image = (slice(_MARGIN, -_MARGIN),) * 2
    rim = rough & ~local_min(rough, 1)
    if not rim.any():
        return rough[image]
    darkness = _darkness(grey, rough)
    smooth = ndimage.gaussian_filter(darkness, _SMOOTHING, radius=1)
    paper = local_min(smooth, _CONTRAST_RADIUS)
    contrast = (local_max(smooth, _CONTRAST_RADIUS) - paper).clip(min=1e-3)
    down, across = np.gradient(smooth)
    slope = np.sqrt(down * down + across * across)

    sharpness = np.percentile(local_max(slope, 1)[rim] / contrast[rim], _SHARPER_EDGES_PERCENTILE)
    min_share = float(np.interp(sharpness, _EDGE_SLOPES, _MIN_INK_SHARES))
    band = local_max(rough, MAX_GROWTH) & ~rough & (darkness > paper + min_share * contrast)
    band = np.pad(band[image], _MARGIN)
    is_edge = local_max(band, 1) & (slope > _MIN_EDGE_SLOPE * contrast)
    is_edge[is_edge] = _are_steepest(np.flatnonzero(is_edge), slope, down, across)
    cut = rough.copy()
    cut[band] = _cut_band(band, rough, is_edge, darkness, contrast)
    for _ in range(MAX_GROWTH):  # This passes over specks that the cut finds beside the ink.
        rough = local_max(rough, 1) & cut
    return rough[image]


def _darkness(grey: Floats, ink: Mask) -> Floats:
    """Return the grey levels, negated round each stretch of ink that is darker than its ground."""
    around = local_max(ink, CONTEXT)
    stretches, count = ndimage.label(around)

    def means(pixels: Mask) -> Array:
        numbers = stretches[pixels]
        areas = np.bincount(numbers, minlength=count + 1)
        return np.bincount(numbers, grey[pixels], count + 1) / areas.clip(min=1)

    is_light = means(ink) > means(around & ~ink)
    return np.where(is_light[stretches], grey, -grey) if is_light.any() else -grey


def _cut_band(band: Mask, ink: Mask, is_edge: Mask, darkness: Floats, contrast: Floats) -> Mask:
    """Return which pixels of a band are ink, given the `ink` outside it."""
    pixels, width = np.flatnonzero(band), band.shape[1]
    neighbours = pixels + np.array([[-1], [1], [-width], [width]])
    rise = (darkness.take(pixels) - darkness.take(neighbours)) / contrast.take(pixels)
    # The darker of two pixels may be parted from the lighter for nothing, if it is on an edge.
    is_free = np.where(rise > 0, is_edge.take(pixels), is_edge.take(neighbours) & (rise < 0))
    costs = np.where(is_free, 0, _BOUNDARY_COST)
    # A neighbour outside the band has its label already, and draws the pixel towards that.
    in_band = band.take(neighbours)
    pull = np.where(ink.take(neighbours), costs, -costs) * ~in_band
    is_link = in_band & ~is_free
    return minimum_cut(
        (rise + pull).sum(axis=0),
        np.nonzero(is_link)[1],
        np.searchsorted(pixels, neighbours[is_link]),
        costs[is_link],
    )


def _are_steepest(pixels: Array, slope: Floats, down: Floats, across: Floats) -> Mask:
    """Return which pixels, given by flat index, are steepest along their slope, as in Canny's."""
    down, across, own = down.take(pixels), across.take(pixels), slope.take(pixels)
    # One step along the slope ends between a straight neighbour and a diagonal one.
    row, column = np.where(down > 0, 1, -1) * slope.shape[1], np.where(across > 0, 1, -1)
    down, across = np.abs(down), np.abs(across)
    straight = np.where(down > across, row, column)
    lean = np.minimum(down, across) / np.maximum(down, across)
    ahead, behind = (
        (1 - lean) * slope.take(pixels + way * straight)
        + lean * slope.take(pixels + way * (row + column))
        for way in (1, -1)
    )
    is_steepest: Mask = (own >= ahead) & (own >= behind)
    return is_steepest
