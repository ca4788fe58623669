"""Tell ink from paper by grey level, under uneven light.

The result is each pixel's *coverage*: 0 on paper, 1 in full ink, and one half on the
outline of a stroke.
"""

import numpy as np
from scipy import ndimage
from skimage.filters import threshold_otsu

from hnb_core.boxes import EIGHT_NEIGHBOURS, Box, Floats, Mask, grow, size_of, window
from hnb_core.errors import InputError

_LEAST_CONTRAST = 0.08  # Ink takes at least this share of the paper's light,
_LEAST_SIGNAL = 6.0  # and lies this many spreads of the grain below the paper.
_BLACK = 0.5  # Show-through passes for grain, so ink that takes this share of the light
_LEAST_BLACK_SIGNAL = 4.5  # needs only this many.
# Fibres in the paper stay under both of these, and only their length tells them from faint ink.
_FIBRE_CONTRAST = 0.4
_FIBRE_SIGNAL = 15.0
_FIBRE_LENGTH = 0.4  # of a letter's box
_DEEPEST_SHADOW = 0.3
_INK_PERCENTILE = 75
_SHARPEN = 1.0
_HAIRLINE = 0.07


class NoInkError(InputError):
    """Raised for blank paper."""

    def __init__(self, message: str = "no ink: there is only blank paper here") -> None:
        super().__init__(message)


def dark_on_light(grey: Floats, box: Box) -> Floats:
    """Invert an image if its ink is the lighter: paper is what surrounds the box."""
    rim = np.zeros(grey.shape, bool)
    rim[window(grow(box, 2, grey.shape))] = True
    rim[box[0] + 1 : box[2] - 1, box[1] + 1 : box[3] - 1] = False
    dark = grey <= otsu(grey[window(grow(box, 2, grey.shape))])
    skew = np.mean((grey - grey.mean()) ** 3) / (grey.std() ** 3 + 1e-6)
    votes = (dark[rim].mean() - 0.5) + (dark.mean() - 0.5) + 0.25 * np.clip(skew, -1, 1)
    # A crop with no margin may be mostly ink, so there light ink must be beyond doubt.
    return 255 - grey if votes > (0.4 if size_of(box) == grey.shape else 0) else grey


def darkness(grey: Floats, reach: int) -> Floats:
    """Return the share of the paper's light that each pixel takes.

    The paper is the image with all dark marks narrower than `reach` closed over, so
    shadows and stains wider than that are divided out.
    """
    smooth = ndimage.uniform_filter(grey, 3)
    paper = ndimage.uniform_filter(ndimage.grey_closing(smooth, reach), reach // 2 + 1)
    # The scanner's black bed is not paper, and its noise is not ink.
    return (paper - grey) / np.maximum(paper, _DEEPEST_SHADOW * paper.max() + 1)


def coverage_of(dark: Floats, box: Box, fibre: float = 0) -> Floats:
    """Scale `darkness` between the paper and the ink that are found in a box.

    Raises
    ------
    NoInkError
        If nothing in the box stands out from the grain of the paper, or only weak marks
        that are shorter than `fibre` pixels.
    """
    smooth = ndimage.gaussian_filter(dark, 0.7)
    inside = smooth[window(box)]
    split = otsu(inside)
    if not (inside > split).any():
        raise NoInkError
    # The light side of the paper's levels is the one that no ink has touched.
    light, paper = np.percentile(smooth[smooth <= split], (16, 50))
    core = np.percentile(inside[inside > split], 90)
    signal = _LEAST_BLACK_SIGNAL if core - paper > _BLACK else _LEAST_SIGNAL
    if core - paper < max(_LEAST_CONTRAST, signal * (paper - light)):
        raise NoInkError
    weak = core - paper < min(_FIBRE_CONTRAST, _FIBRE_SIGNAL * (paper - light))
    if weak and _longest(inside > (core + paper) / 2) < fibre:
        raise NoInkError
    if paper - light > (core - paper) / 20:
        dark = smooth
    ink = np.percentile(dark[window(box)][inside > split], _INK_PERCENTILE)
    coverage: Floats = ((dark - paper) / (ink - paper)).clip(0, 1)
    return coverage.astype(np.float32)


def _longest(marks: Mask) -> int:
    """Return the longest side of any connected mark's box."""
    pieces = ndimage.find_objects(ndimage.label(marks, EIGHT_NEIGHBOURS)[0])
    return max(side.stop - side.start for piece in pieces for side in piece)


def automatic_coverage(grey: Floats, box: Box) -> Floats:
    """Return the coverage round the letter in a box, with no help from the user."""
    size = max(size_of(box))
    reach = max(round(0.6 * size), 5) | 1
    return coverage_of(darkness(dark_on_light(grey, box), reach), box, _FIBRE_LENGTH * size)


def sharpened(coverage: Floats, size: int) -> Floats:
    """Bring out hairlines, which print faintly, and fade show-through, which is soft."""
    blurred = ndimage.gaussian_filter(coverage, _HAIRLINE * size)
    sharp: Floats = (coverage + _SHARPEN * (coverage - blurred)).clip(0, 1)
    return sharp


def otsu(values: Floats) -> float:
    """Return Otsu's threshold: the lower class is at or below it."""
    return float(threshold_otsu(values.ravel(), nbins=64))
