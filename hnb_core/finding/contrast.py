"""Tell shapes from their ground in a grey image, knowing neither their size nor their polarity.

Light changes smoothly, and shapes have edges. So the ground is the image with its shapes closed
over, as for a letter, at the least width that leaves it no edges. Shapes are narrower than their
ground, so the polarity is the one that loses its edges sooner. The exception is a crowd, whose
ground is a narrow net between the shapes.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from hnb_core.letters.ink import estimate_ground, otsu
from hnb_core.support.arrays import Array
from hnb_core.support.boxes import Floats, Mask
from hnb_core.support.grids import reduced

_OVERVIEW_SIZE, _OVERVIEW_PLANES = 192, 4  # of the copy on which width and polarity are chosen
_WIDTHS = (5, 9, 15, 23, 35, 53, 81, 121, 181)  # tried on that copy
_MIN_EDGE = 3  # times the median gradient, which is that of the noise and the light
_MAX_EDGES_LEFT = 0.02  # the share of the edges that a ground may keep
_WIDTH_MARGIN = 1.5  # for shapes that are larger than most
# The least of these blurs, in pixels, is used that gives the shapes a clear signal: a contrast of
# this many deviations of the noise.
_BLURS, _CLEAR_SIGNAL = (0, 0.7, 1.2, 2.0), 10
_MIN_WIDTH_PER_BLUR = 16  # A narrower closing would make shapes of the blurred noise.
_MIN_SIGNAL = 9  # A contrast is never taken for less, so that noise alone stays ground.
_MIN_CONTRAST = 0.04  # the same over the image's range, for an image without noise
_MIN_LOCAL_CONTRAST = 0.4  # over the typical one, in the dim parts of an image
_FAINT_SHARE = 0.3  # of that and of the contrast that decides the blur, if shapes may be faint
_MIN_COUNTED = 0.75  # of the least contrast, for a pixel to count towards the local one
# A net covers at least this share of the image, and this much of it is one piece.
_MIN_NET_SHARE, _MIN_ONE_PIECE = 0.15, 0.7
# Of the rest, no hole has more than this share, unlike in a B, and this share is enclosed, unlike
# round a star.
_MAX_HOLE, _MIN_ENCLOSED = 0.2, 0.1
_NET_MARGIN = 0.06  # of each side is not looked at, since the holes run together along the border
_MAX_SAMPLES = 500_000  # pixels on which levels are measured


class _Levels(NamedTuple):
    ground: float
    grain: float  # the ground's standard deviation
    contrast: float  # of the typical pixel of a shape


def shape_coverage(grey: Floats, known: Mask, dark_shapes: bool | None, faint: bool) -> Array:
    """Return an image that is about 0 on the ground and 1 on the shapes, and is not clipped."""
    planes = grey.reshape(-1, *grey.shape[-2:])
    known = known.reshape(planes.shape)
    dark, width = _polarity_and_width(planes, dark_shapes)
    coverage = _dark_coverage(planes if dark else -planes, known, width, faint)
    if dark_shapes is None and _is_net(coverage > 0.5):
        dark, width = _polarity_and_width(planes, not dark)
        coverage = _dark_coverage(planes if dark else -planes, known, width, faint)
    return coverage.reshape(grey.shape)


def _is_net(shapes: Mask) -> bool:
    """Whether the supposed shapes are one net round many holes, as the ground of a crowd is."""
    rows, columns = (round(_NET_MARGIN * side) for side in shapes.shape[1:])
    shapes = shapes[:, rows : -rows or None, columns : -columns or None]
    if not _MIN_NET_SHARE <= shapes.mean() < 1:
        return False
    pieces, holes = ndimage.label(shapes)[0], ndimage.label(~shapes)[0]
    piece_areas, hole_areas = np.bincount(pieces[shapes]), np.bincount(holes[~shapes])
    on_border = np.union1d(holes[:, [0, -1]], holes[:, :, [0, -1]])
    return bool(
        piece_areas.max() > _MIN_ONE_PIECE * piece_areas.sum()
        and hole_areas.max() < _MAX_HOLE * hole_areas.sum()
        and np.delete(hole_areas, on_border).sum() > _MIN_ENCLOSED * hole_areas.sum()
    )


def _dark_coverage(planes: Floats, known: Mask, width: int, faint: bool) -> Array:
    """Return the coverage of the dark shapes that are narrower than `width`."""
    share = _FAINT_SHARE if faint else 1.0
    for blur in _BLURS:
        width = max(width, round(_MIN_WIDTH_PER_BLUR * blur))
        smooth = ndimage.gaussian_filter(planes, (0, blur, blur))
        dark = np.stack([_ground(plane, width) for plane in smooth]) - smooth
        # A closing follows the peaks of the noise, so the ground is centred on its own pixels.
        levels = _measure(dark[known])
        is_ground = known & (dark < levels.ground + levels.contrast / 2)
        dark -= _local_mean(dark, is_ground, (1, width, width), levels.ground)
        levels = _measure(dark[known])
        if share * levels.contrast >= _CLEAR_SIGNAL * levels.grain:
            break
    dark -= levels.ground
    typical = max(levels.contrast, _MIN_CONTRAST * float(np.ptp(planes)), 1e-6)
    least = max(share * _MIN_LOCAL_CONTRAST * typical, _CLEAR_SIGNAL * levels.grain)
    nearby = _local_mean(dark, dark > _MIN_COUNTED * least, (width,) * 3, typical)
    contrast = np.minimum(np.maximum(nearby, least), typical)
    return np.asarray(dark / contrast)


def _ground(plane: Floats, width: int) -> Floats:
    """Close over the dark shapes. Repeating the border keeps a slope of the light up to it."""
    margin = width // 2 + 1
    return estimate_ground(np.pad(plane, margin, "edge"), width)[margin:-margin, margin:-margin]


def _polarity_and_width(planes: Floats, dark_shapes: bool | None) -> tuple[bool, int]:
    """Return whether the shapes are dark, and a width in pixels that closes over them."""
    cell = math.ceil(max(planes.shape[1:]) / _OVERVIEW_SIZE)
    small = np.stack([reduced(np.ascontiguousarray(plane), cell) for plane in planes])
    small = ndimage.gaussian_filter(small, (0, 1, 1))
    gradients = _gradients(small)
    least = _MIN_EDGE * float(np.median(gradients))
    strengths = (np.maximum(gradients - least, 0) ** 2).sum(axis=(1, 2))
    strongest = np.argsort(-strengths)[:_OVERVIEW_PLANES]
    small, all_edges = small[strongest], strengths[strongest].sum()
    widths = [width for width in _WIDTHS if width < 1.5 * max(small.shape[1:])] or [_WIDTHS[0]]

    def edges_left(dark: bool) -> Array:
        grounds = (np.stack([_ground(p if dark else -p, w) for p in small]) for w in widths)
        return np.array([(np.maximum(_gradients(g) - least, 0) ** 2).sum() for g in grounds])

    left = {dark: edges_left(dark) for dark in (False, True) if dark_shapes in (None, dark)}
    dark = min(left, key=lambda polarity: left[polarity].sum())
    removable = left[dark] - left[dark].min()
    width = widths[int(np.argmax(removable <= _MAX_EDGES_LEFT * all_edges))]
    return dark, round(_WIDTH_MARGIN * width * cell)


def _gradients(planes: Array) -> Array:
    down, across = (ndimage.correlate1d(planes, [-1, 0, 1], axis) for axis in (1, 2))
    return np.asarray(np.hypot(down, across))


def _measure(dark: Floats) -> _Levels:
    """Split the darkness at Otsu's threshold, or above the noise if that would split the noise."""
    sample = dark[:: len(dark) // _MAX_SAMPLES + 1]
    limit = threshold = otsu(sample)
    for _ in range(3):  # Shapes darken some of the ground, so its light side gives the deviation.
        light, ground = np.percentile(sample[sample <= limit], [16, 50]).tolist()
        grain = ground - light
        limit = max(threshold, ground + _MIN_SIGNAL / 2 * grain)
    shapes = dark[dark > limit]
    contrast = float(np.median(shapes)) - ground if len(shapes) else 0.0
    return _Levels(ground, grain, max(contrast, _MIN_SIGNAL * grain))


def _local_mean(values: Floats, counted: Mask, box: tuple[int, ...], default: float) -> Floats:
    """Return the mean of the counted pixels round each one, or `default` where there are none."""
    sums, weights = (
        ndimage.uniform_filter(array.astype(np.float32), box)
        for array in ((values - default) * counted, counted)
    )
    mean: Floats = default + sums / (weights + 1e-3)
    return mean
