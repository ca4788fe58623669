"""Tell ink from paper by grey level, under uneven light.

The result is each pixel's *coverage*: 0 on paper, 1 in full ink, and one half on the
outline of a stroke.
"""

import numpy as np
from scipy import ndimage

from hnb_core.support.arrays import Array
from hnb_core.support.boxes import EIGHT_NEIGHBOURS, Box, Floats, Mask, grow, size_of, window
from hnb_core.support.errors import InputError

# Two measures tell ink from blank paper. The *contrast* is the share of the paper's light that the
# ink takes. The *signal* is the contrast over the standard deviation of the paper's grain.
_LEAST_CONTRAST = 0.08
_LEAST_SIGNAL = 6.0
# Heavy show-through is measured as grain, so ink of this contrast needs only the lesser signal.
_DARK_CONTRAST = 0.4
_LESSER_SIGNAL = 2.8
# A mark under both of these limits may be a fibre of the paper, and must also be long to be ink.
_FIBRE_CONTRAST = 0.4
_FIBRE_SIGNAL = 15.0
FIBRE_LENGTH = 0.4
"""The longest fibre, over the size of a letter's box."""

_DEEPEST_SHADOW = 0.3  # Paper is never darker than this share of the lightest paper near it.
_INK_PERCENTILE = 75  # of the darkness of the inked pixels, which counts as full ink
_HAIRLINE = 0.07  # Sharpening brings out lines of about this width, over the letter's size.
_OTSU_BINS = 64

# Show-through is where the coverage lies between the pale limits and varies by less than _EVEN. It
# is taken off in full once its area, over that of the solid ink, has grown to the second share.
_PALE = (0.25, 0.75)
_EVEN = 0.2
_SOLID = 0.8
_SHOW_THROUGH_SHARES = (0.045, 0.12)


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
    centred = grey - grey.mean()
    squares = centred * centred
    skew = np.mean(squares * centred) / (squares.mean() ** 1.5 + 1e-6)
    votes = (dark[rim].mean() - 0.5) + (dark.mean() - 0.5) + 0.25 * min(max(skew, -1), 1)
    # In dense print the rim is half ink, but a letter's box still holds more than its surroundings.
    votes += 2 * (dark.mean() - dark[window(box)].mean())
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


def letter_darkness(grey: Floats, box: Box) -> Floats:
    """Return the `darkness` round the letter in a box, whether its ink is dark or light."""
    return darkness(dark_on_light(grey, box), max(round(0.6 * max(size_of(box))), 5) | 1)


def coverage_of(
    dark: Floats, box: Box, fibre: float = 0, *, ignored: Mask | None = None, faint: bool = False
) -> Floats:
    """Scale `darkness` between the paper and the ink that are found in a box.

    Parameters
    ----------
    fibre
        Weak marks that are shorter than this many pixels are not ink.
    ignored
        Pixels that say nothing of the level of the ink, such as those of a pen stroke.
    faint
        Whether to accept ink that hardly stands out from the grain. Blank paper may then pass.

    Raises
    ------
    NoInkError
        If nothing in the box stands out from the grain of the paper.
    """
    smooth = ndimage.gaussian_filter(dark, 0.7)
    in_box = np.zeros(dark.shape, bool)
    in_box[window(box)] = True
    if ignored is not None and (in_box & ~ignored).any():
        in_box &= ~ignored
    split = otsu(smooth[in_box])
    inked = in_box & (smooth > split)
    if not inked.any():
        raise NoInkError
    # The light side of the paper's levels is the one that no ink has touched.
    light, paper = _percentiles(smooth[smooth <= split], 16, 50)
    grain, contrast = paper - light, _percentiles(smooth[inked], 90)[0] - paper
    least_signal = _LESSER_SIGNAL if faint or contrast > _DARK_CONTRAST else _LEAST_SIGNAL
    if contrast < max(_LEAST_CONTRAST, least_signal * grain):
        raise NoInkError
    weak = contrast < min(_FIBRE_CONTRAST, _FIBRE_SIGNAL * grain)
    if weak and _longest(smooth[window(box)] > paper + contrast / 2) < fibre:
        raise NoInkError
    if grain > contrast / 20:
        dark = smooth
    (ink,) = _percentiles(dark[inked], _INK_PERCENTILE)
    coverage: Floats = ((dark - paper) / (ink - paper)).clip(0, 1)
    return coverage.astype(np.float32)


def sharpened(coverage: Floats, size: int) -> Floats:
    """Bring out hairlines, which print faintly, and fade show-through, which is soft."""
    sharp: Floats = (2 * coverage - ndimage.gaussian_filter(coverage, _HAIRLINE * size)).clip(0, 1)
    return sharp


def without_show_through(coverage: Floats, size: int) -> Floats:
    """Take off the ink of the other side of the leaf, if it shows as broad, even, pale marks.

    Hairlines are pale too, but are narrow, and are kept.
    """
    width = max(round(_HAIRLINE * size), 3)
    lightest = ndimage.minimum_filter(coverage, width)
    is_even = ndimage.maximum_filter(coverage, width) - lightest < _EVEN
    is_pale = is_even & (coverage > _PALE[0]) & (coverage < _PALE[1])
    share = int(is_pale.sum()) / max(int((coverage > _SOLID).sum()), 1)
    strength = float(np.interp(share, _SHOW_THROUGH_SHARES, (0, 1)))
    if strength == 0:
        return coverage
    # Each mark's level is carried out to its rim, but is never more than the broad marks there.
    near_pale = ndimage.maximum_filter(lightest * is_pale, width + 2)
    ground = strength * np.minimum(near_pale, ndimage.maximum_filter(lightest, width))
    cleared: Floats = (coverage - ground) / (1 - ground)
    return cleared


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


def _longest(marks: Mask) -> int:
    """Return the longest side of any connected mark's box."""
    pieces = ndimage.find_objects(ndimage.label(marks, EIGHT_NEIGHBOURS)[0])
    return max(side.stop - side.start for piece in pieces for side in piece)
