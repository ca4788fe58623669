"""Find a mark that the user has boxed, although it is too faint to count as ink by itself."""

import numpy as np
from scipy import ndimage

from hnb_core.files.pixels import as_scan
from hnb_core.pages.results import Ink
from hnb_core.pages.state import PageState
from hnb_core.support.arrays import Array
from hnb_core.support.boxes import EIGHT_NEIGHBOURS, Box, crop_or_pad, grow, size_of, window

_BLUR = 1.0  # pixels. It evens out the grain, and leaves a full stop of 3 pixels.
_MIN_MARGIN = 8  # pixels of paper round the box, by which its grain is judged
_MIN_CONTRAST = 8.0  # levels of 255. Less is hardly visible on a screen.
_MIN_GRAIN_RATIO = 7.0  # times the paper's median deviation: 4.7 sigmas of normal grain
_HALO = 2  # pixels round a letter, in which its blurred edge would pass for a mark


def faint_mark_in(state: PageState, scan: Array, box: Box) -> Ink | None:
    """Return what differs most from the paper in a box, apart from letters, if that is visible."""
    around = grow(box, max(_MIN_MARGIN, max(size_of(box)) // 2), state.shape)
    pixels = np.atleast_3d(as_scan(np.asarray(scan[window(around)]))).astype(np.float32)
    pixels = ndimage.gaussian_filter(pixels, (_BLUR, _BLUR, 0))
    free = ~ndimage.maximum_filter(state.labels(around) > 0, 2 * _HALO + 1)
    if not free.any():
        return None
    contrast = np.abs(pixels - np.median(pixels[free], axis=0)).max(axis=2)
    least = max(_MIN_CONTRAST, _MIN_GRAIN_RATIO * np.median(contrast[free]))
    inside = crop_or_pad(contrast * free, around, box)
    if (peak := inside.max()) < least:
        return None
    parts = ndimage.label(inside > peak / 2, EIGHT_NEIGHBOURS)[0]
    visible = np.isin(parts, parts[inside >= max(least, peak / 2)]) & (parts > 0)
    return Ink.of(box, np.rint(255 * inside / peak * visible).astype(np.uint8))
