"""Tell dark marks from their ground by grey level, under uneven light.

A letter's box and a whole page take the same steps: `estimate_ground`, `darkness`,
`measure_levels` and `sharpened`. None of these knows anything of print.
"""

from typing import NamedTuple

import numpy as np
from scipy import ndimage

from hnb_core.support.arrays import Array
from hnb_core.support.boxes import Floats, Mask
from hnb_core.support.errors import InputError
from hnb_core.support.extremes import closing

_MIN_CONTRAST = 0.08  # the share of the ground's light that a mark must take
_MIN_GROUND_LIGHT = 0.3  # of the lightest ground. What is darker, as a scanner's bed is, is none.
_GRAIN_SIGMA = 0.7  # pixels, of the blur that levels are measured through
_MIN_UNSMOOTHED_SIGNAL = 20  # Stronger grain would fray the outlines, so the blur is kept.
_OTSU_BINS = 64


class NoInkError(InputError):
    """Raised for blank paper."""

    def __init__(self, message: str = "no ink: there is only blank paper here") -> None:
        super().__init__(message)


class Levels(NamedTuple):
    """What `measure_levels` found. The *signal* of the ink is its contrast over the grain."""

    scaled: Floats  # 0 on clean ground and 1 in full ink, but not clipped to those
    is_dark: Mask  # where the darkness is more than half of the contrast
    contrast: float  # the darkness of the ink's core, less that of the ground
    full: float  # the same for full ink
    grain: float  # the standard deviation of the ground's darkness


def estimate_ground(grey: Floats, width: int) -> Floats:
    """Return an image with all dark marks narrower than `width` closed over."""
    return closing(ndimage.uniform_filter(grey, 3), width // 2)


def darkest_ground(lightest: float | np.floating) -> float:
    """Return the grey level under which nothing is ground, even in a shadow."""
    return float(_MIN_GROUND_LIGHT * lightest + 1)


def darkness(grey: Floats, ground: Floats, darkest: float) -> Floats:
    """Return the share of the ground's light that each pixel takes, which no shadow changes.

    Ground under the level `darkest` counts as that light, so that its noise is not magnified.
    """
    return (ground - grey) / np.maximum(ground, darkest)


def measure_levels(
    dark: Floats,
    region: Mask,
    *,
    min_signal: float,
    full_percentile: float,
    may_be_ground: Mask | bool = True,
    stride: int = 1,
) -> Levels:
    """Split the `darkness` of a region at Otsu's threshold, and measure the ink and the ground.

    Parameters
    ----------
    min_signal
        The least contrast, in standard deviations of the grain, that counts as ink.
    full_percentile
        The percentile of the inked pixels' darkness that counts as full ink.
    may_be_ground, stride
        Where the ground is measured, and the step between the pixels that are sampled.

    Raises
    ------
    NoInkError
        If nothing in the region stands out from the grain.
    """
    smooth = ndimage.gaussian_filter(dark, _GRAIN_SIGMA)
    if not region.any():
        raise NoInkError
    is_light = smooth <= otsu(smooth[region])
    inked = region & ~is_light
    if not inked.any():
        raise NoInkError
    # Ink darkens some of the ground, so its deviation is taken on the light side of the median.
    light, ground = _percentiles(smooth[is_light & may_be_ground][::stride], 16, 50)
    grain, contrast = ground - light, _percentiles(smooth[inked], 90)[0] - ground
    if contrast < max(_MIN_CONTRAST, min_signal * grain):
        raise NoInkError
    if contrast < _MIN_UNSMOOTHED_SIGNAL * grain:
        dark = smooth
    full = _percentiles(dark[inked], full_percentile)[0] - ground
    scaled = ((dark - ground) / full).astype(np.float32, copy=False)
    return Levels(scaled, smooth > ground + contrast / 2, contrast, full, grain)


def sharpened(coverage: Floats, sigma: float, truncate: float = 4) -> Floats:
    """Bring out thin marks and fade soft ones, by an unsharp mask with this Gaussian."""
    blurred: Floats = ndimage.gaussian_filter(coverage, sigma, truncate=truncate)
    return (2 * coverage - blurred).clip(0, 1)


def otsu(values: Floats) -> float:
    """Return Otsu's threshold: the lower class is at or below it.

    scikit-image's gives the same, but its checks take longer than the sums do on a letter.
    """
    low, high = float(values.min()), float(values.max())
    if low == high:
        return low
    width = (high - low) / _OTSU_BINS
    counts = np.bincount(np.minimum((values.ravel() - low) / width, _OTSU_BINS - 1).astype(int))
    below, sums = counts.cumsum()[:-1], (counts * np.arange(_OTSU_BINS)).cumsum()
    above = values.size - below
    between_classes = below * above * (sums[:-1] / below - (sums[-1] - sums[:-1]) / above) ** 2
    return low + (int(between_classes.argmax()) + 0.5) * width


def _percentiles(values: Array, *percents: float) -> list[float]:
    """Return the nearest ranks. `numpy.percentile` takes ten times as long on a letter."""
    ranks = [round(percent / 100 * (len(values) - 1)) for percent in percents]
    return [float(value) for value in np.partition(values, ranks)[ranks]]
