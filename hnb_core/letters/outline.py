"""Place the outline of a letter's ink on a scan that is blurred or has show-through."""

import numpy as np
from scipy import ndimage

from hnb_core.support.boxes import EIGHT_NEIGHBOURS, Floats, Mask

_MAX_GROUND_COVERAGE = 0.45  # the most coverage that is put down to a stain or to show-through
_MAX_PALE_COVERAGE = 0.6  # A patch that stays under this coverage is one of those.
_MIN_SOLID_COVERAGE = 0.55  # Ink that is fainter than this counts only beside ink that is not.
_EDGE_RANGE = (0.3, 0.7)  # the coverage at which the slope of an edge is measured

# A sharp edge lies half way between paper and ink. On a blurred scan, thin strokes are paler than
# full ink, and people who mark pixel truth draw the outline further out. These are widths of an
# edge in pixels, and the level of the outline at each.
_EDGE_WIDTHS = (2.1, 2.6)
_OUTLINE_LEVELS = (0.5, 0.36)


def outlined(coverage: Floats, stroke: Mask) -> Floats:
    """Rescale a coverage so that it is one half on the outline of the ink.

    `stroke` is the band of any pen stroke, whose edges say nothing of how sharp the print is.
    """
    by_pen = ndimage.binary_dilation(stroke, EIGHT_NEIGHBOURS)
    level = np.interp(_edge_width(coverage, by_pen), _EDGE_WIDTHS, _OUTLINE_LEVELS)
    ground = _ground(coverage)
    above_ground = (coverage - ground) / (1 - ground)
    rescaled = np.interp(above_ground, (0, level, 1), (0, 0.5, 1))
    near_solid = ndimage.binary_dilation(above_ground > _MIN_SOLID_COVERAGE, EIGHT_NEIGHBOURS)
    return np.where(near_solid, rescaled, rescaled.clip(max=0.5)).astype(np.float32)


def _edge_width(coverage: Floats, ignored: Mask) -> float:
    """Return the pixels over which the sharpest edges rise from paper to ink."""
    on_edge = (coverage > _EDGE_RANGE[0]) & (coverage < _EDGE_RANGE[1]) & ~ignored
    if min(coverage.shape) < 2 or not on_edge.any():
        return 1.0
    slope = np.percentile(np.hypot(*np.gradient(coverage))[on_edge], 90)
    return float(1 / max(slope, 1e-3))


def _ground(coverage: Floats) -> Floats:
    """Return the coverage of whatever the ink is printed over, near each pixel."""
    lightest = ndimage.minimum_filter(coverage, 5)
    under_ink = np.minimum(lightest, _MAX_GROUND_COVERAGE) * (lightest < _MAX_PALE_COVERAGE)
    # A pale patch is carried out to its own rim, which the lightest neighbour would miss.
    is_pale = ndimage.maximum_filter(coverage, 3) < _MAX_PALE_COVERAGE
    pale = ndimage.minimum_filter(coverage, 3) * is_pale
    ground: Floats = np.maximum(under_ink, ndimage.maximum_filter(pale, 5))
    return ground
