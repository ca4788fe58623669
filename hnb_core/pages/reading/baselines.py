"""Where a line's letters stand: its baseline and its x-height."""

from typing import NamedTuple

import numpy as np
from scipy import ndimage

from hnb_core.support.arrays import Array
from hnb_core.support.boxes import Mask

_SLOPES = np.linspace(-0.05, 0.05, 21)
_MIN_BAND_DENSITY = 0.45  # of the densest rows. Sparser ones hold only ascenders or descenders.
_DENSE_PERCENTILE = 70  # of the rows, by their ink: this row stands for the densest
_MIDDLE_PERCENTILES = (35, 50, 65)  # Their mean is a median that is finer than a pixel.
_MIN_LETTERS = 3  # for a median of their heights or of their bottoms
# Lengths are in x-heights.
_MIN_SLOPING_LENGTH = 6  # A shorter line is taken to be level.
_CURL_WINDOW = 8
_MAX_CURL = 0.35
_GUIDE_TOLERANCE = 0.15  # A top or a bottom that is this near its guide lies on it.
_MEDIAN_WINDOW = 9  # letters whose median gives the baseline


class Guides(NamedTuple):
    """The row just under an x at each column of a line, and the x-height.

    They are not `known` for a letter that stands alone, such as a drop capital.
    """

    baseline: Array
    x_height: float
    known: bool = True

    def extents(self, boxes: Array) -> Array:
        """Return the heights of boxes' tops and bottoms above the baseline, in x-heights."""
        rows = self.baseline[(boxes[:, 1] + boxes[:, 3]) // 2]
        return (rows[:, None] - boxes[:, ::2]) / (self.x_height if self.known else np.nan)


def guides_from_ink(ink: Mask) -> Guides:
    """Find the band of rows in which a line's ink is densest, and follow it along the line.

    That band is the x-height, or else the height of capitals if the line has only those.
    """
    rows, columns = np.nonzero(ink)
    all_columns = np.arange(ink.shape[1])

    def profile(slope: float) -> tuple[Array, int]:
        level = np.rint(rows - slope * columns).astype(int)
        return np.bincount(level - level.min()), level.min()

    slope = 0.0
    top, bottom = _densest_band(profile(0)[0])
    if np.ptp(columns) > _MIN_SLOPING_LENGTH * (bottom - top):
        slope = max(_SLOPES, key=lambda slope: (profile(slope)[0].astype(float) ** 2).sum())
    counts, first = profile(slope)
    top, bottom = _densest_band(counts)
    height = bottom - top
    straight = first + bottom + slope * all_columns

    # Pages curl, so the band is moved up or down to hold the most of the ink near each column.
    reach = round(_MAX_CURL * height)
    moves = np.arange(-reach, reach + 1)
    above = straight[columns] - rows
    held = [
        np.bincount(columns, (above + move > 0) & (above + move <= height), len(all_columns))
        for move in moves
    ]
    nearby = ndimage.uniform_filter1d(held, _CURL_WINDOW * height, axis=1, mode="constant")
    nearby -= 1e-3 * np.abs(moves)[:, None]  # A tie goes to the smallest move.
    curl = moves[nearby.argmax(axis=0)].astype(float)
    return Guides(straight + ndimage.uniform_filter1d(curl, _CURL_WINDOW * height), height)


def guides_from_letters(rough: Guides, boxes: Array, extents: Array) -> Guides:
    """Correct a line's guides by letters that were read, whose priors have these `extents`."""
    tall = extents[:, 0] - extents[:, 1] > 1 - 2 * _GUIDE_TOLERANCE
    boxes, extents = boxes[tall], extents[tall]
    if not len(boxes):
        return rough
    standing = np.abs(extents[:, 1]) < _GUIDE_TOLERANCE
    small = standing & (np.abs(extents[:, 0] - 1) < _GUIDE_TOLERANCE)
    x_heights = (boxes[:, 2] - boxes[:, 0]) / (extents[:, 0] - extents[:, 1])
    # Typefaces differ in the length of their ascenders, so small letters are the better measure.
    if small.sum() >= _MIN_LETTERS:
        x_heights = x_heights[small]
    x_height = float(np.percentile(x_heights, _MIDDLE_PERCENTILES).mean())
    if standing.sum() >= _MIN_LETTERS:
        boxes, extents = boxes[standing], extents[standing]
    middles = (boxes[:, 1] + boxes[:, 3]) // 2
    order = np.argsort(middles)
    errors = (boxes[:, 2] + extents[:, 1] * x_height - rough.baseline[middles])[order]
    errors = ndimage.median_filter(errors, _MEDIAN_WINDOW, mode="mirror")
    errors = ndimage.uniform_filter1d(errors, _MEDIAN_WINDOW // 2, mode="nearest")
    columns = np.arange(len(rough.baseline))
    return Guides(rough.baseline + np.interp(columns, middles[order], errors), x_height)


def _densest_band(counts: Array) -> tuple[int, int]:
    """Return the run of rows whose ink most exceeds a share of the densest rows' ink."""
    dense = np.percentile(counts, _DENSE_PERCENTILE, weights=counts, method="inverted_cdf")
    totals = np.concatenate([[0], np.cumsum(counts - _MIN_BAND_DENSITY * dense)])
    bottom = int((totals - np.minimum.accumulate(totals)).argmax())
    return int(totals[:bottom].argmin()), bottom
