"""Find the *coverage* of printed ink round a box: 0 on paper, 1 in full ink, a half on outlines."""

import numpy as np
from scipy import ndimage

from hnb_core.letters import ink
from hnb_core.support.boxes import EIGHT_NEIGHBOURS, Box, Floats, Mask, grow, size_of, window
from hnb_core.support.extremes import local_max, local_min

HAIRLINE_WIDTH = 0.07
"""The width of the lines that sharpening brings out, over a letter's size."""
MAX_FIBRE_LENGTH = 0.4
"""The longest fibre of the paper, over the size of a letter's box."""

_MIN_SIGNAL = 6.0
# Heavy show-through is measured as grain, so dark ink needs less signal.
_DARK_CONTRAST = 0.4
_MIN_DARK_SIGNAL = 2.8
_MAX_FIBRE_SIGNAL = 15.0  # A mark that is weaker, and not dark, must be longer than a fibre.
_FULL_INK_PERCENTILE = 75

# Show-through has a coverage in the pale range, and varies little. It is taken off more and more
# as its area, over that of the solid ink, grows from the first share to the second.
_PALE_RANGE = (0.25, 0.75)
_MAX_PALE_VARIATION = 0.2
_MIN_SOLID_COVERAGE = 0.8
_SHOW_THROUGH_SHARES = (0.045, 0.12)

_MAX_GROUND_COVERAGE = 0.45  # the most coverage that is put down to a stain or to show-through
_MAX_PATCH_COVERAGE = 0.6  # A patch that stays under this coverage is one of those.


def darkness_round(grey: Floats, box: Box, stroke_width: int) -> Floats:
    """Return the darkness round a box, whose ink may be dark or light and is at most this wide."""
    grey, width = _dark_on_light(grey, box), stroke_width | 1
    paper = ndimage.uniform_filter(ink.estimate_ground(grey, width), width // 2 + 1)
    return ink.darkness(grey, paper, ink.darkest_ground(paper.max()))


def coverage_of(
    dark: Floats, box: Box, fibre: float = 0, *, ignored: Mask | None = None, faint: bool = False
) -> Floats:
    """Scale a darkness between the paper and the ink that are found in a box.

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
    in_box = np.zeros(dark.shape, bool)
    in_box[window(box)] = True
    if ignored is not None and (in_box & ~ignored).any():
        in_box &= ~ignored
    levels = ink.measure_levels(
        dark, in_box, min_signal=_MIN_DARK_SIGNAL, full_percentile=_FULL_INK_PERCENTILE
    )
    if levels.contrast < min(_DARK_CONTRAST, _MAX_FIBRE_SIGNAL * levels.grain):
        is_grain = not faint and levels.contrast < _MIN_SIGNAL * levels.grain
        if is_grain or _longest(levels.is_dark[window(box)]) < fibre:
            raise ink.NoInkError
    return levels.scaled.clip(0, 1)


def without_show_through(coverage: Floats, size: int) -> Floats:
    """Take off the ink of the other side of the leaf, if it shows as broad, even, pale marks.

    Hairlines are pale too, but are narrow, and are kept.
    """
    width = max(round(HAIRLINE_WIDTH * size), 3)
    lightest = ndimage.minimum_filter(coverage, width)
    is_even = ndimage.maximum_filter(coverage, width) - lightest < _MAX_PALE_VARIATION
    is_pale = is_even & (coverage > _PALE_RANGE[0]) & (coverage < _PALE_RANGE[1])
    share = int(is_pale.sum()) / max(int((coverage > _MIN_SOLID_COVERAGE).sum()), 1)
    strength = float(np.interp(share, _SHOW_THROUGH_SHARES, (0, 1)))
    if strength == 0:
        return coverage
    # Each mark's level is carried out to its rim, but is never more than the broad marks there.
    near_pale = ndimage.maximum_filter(lightest * is_pale, width + 2)
    ground = strength * np.minimum(near_pale, ndimage.maximum_filter(lightest, width))
    cleared: Floats = (coverage - ground) / (1 - ground)
    return cleared


def thresholded(coverage: Floats) -> Mask:
    """Return what is more than half way to full ink from whatever the ink is printed over."""
    lightest = local_min(coverage, 2)
    under_ink = np.minimum(lightest, _MAX_GROUND_COVERAGE) * (lightest < _MAX_PATCH_COVERAGE)
    # A pale patch is carried out to its own rim, which the lightest neighbour would miss.
    pale = local_min(coverage, 1) * (local_max(coverage, 1) < _MAX_PATCH_COVERAGE)
    ink: Mask = coverage > (1 + np.maximum(under_ink, local_max(pale, 2))) / 2
    return ink


def _dark_on_light(grey: Floats, box: Box) -> Floats:
    """Invert an image if its ink is the lighter, by a weighted vote.

    The paper is what surrounds the box, what fills most of the image, and what the grey levels
    are skewed away from.
    """
    rim = np.zeros(grey.shape, bool)
    rim[window(grow(box, 2, grey.shape))] = True
    rim[box[0] + 1 : box[2] - 1, box[1] + 1 : box[3] - 1] = False
    dark = grey <= ink.otsu(grey[window(grow(box, 2, grey.shape))])
    centred = grey - grey.mean()
    squares = centred * centred
    skew = np.mean(squares * centred) / (squares.mean() ** 1.5 + 1e-6)
    votes = (dark[rim].mean() - 0.5) + (dark.mean() - 0.5) + 0.25 * min(max(skew, -1), 1)
    # In dense print the rim is half ink, but a letter's box still holds more than its surroundings.
    votes += 2 * (dark.mean() - dark[window(box)].mean())
    # A crop with no margin may be mostly ink, so there light ink must be beyond doubt.
    return 255 - grey if votes > (0.4 if size_of(box) == grey.shape else 0) else grey


def _longest(marks: Mask) -> int:
    """Return the longest side of any connected mark's box."""
    pieces = ndimage.find_objects(ndimage.label(marks, EIGHT_NEIGHBOURS)[0])
    return max(side.stop - side.start for piece in pieces for side in piece)
