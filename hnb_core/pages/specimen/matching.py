"""Pair the sorts of two books by their labels and their shapes."""

from collections.abc import Sequence

import numpy as np
from scipy.optimize import linear_sum_assignment

from hnb_core.pages.reading.clusters import squared_distances
from hnb_core.pages.sorts.impressions import gather, without_size
from hnb_core.pages.sorts.sort import Sort
from hnb_core.support.arrays import Array

# As squared distances between two sorts' centres. Sorts with different readings are paired only if
# they are as near as one sort's members. Those with one label may be as far as two typefaces' are.
_MAX_DISTANCE, _MAX_DISTANCE_OF_ONE_LABEL = 0.05, 0.4


def matching_sorts(first: Sequence[Sort], second: Sequence[Sort]) -> list[tuple[Sort, Sort]]:
    """Return pairs, the most used first. Two sorts that were given different names are none."""
    distances = squared_distances(_centres(first), _centres(second))
    same_label = np.array([[a.label == b.label for b in second] for a in first])
    both_named = np.outer([x.confirmed for x in first], [x.confirmed for x in second])
    limits = np.where(same_label, _MAX_DISTANCE_OF_ONE_LABEL, _MAX_DISTANCE * ~both_named)
    # A stray impression is not to take the partner of a sort that has hundreds.
    counts = np.minimum.outer([x.count for x in first], [x.count for x in second])
    gains = (limits - distances).clip(min=0) * np.log1p(counts)
    pairs = zip(*linear_sum_assignment(gains, maximize=True), strict=True)
    found = [(first[i], second[j]) for i, j in pairs if gains[i, j] > 0]
    return sorted(found, key=lambda pair: -min(pair[0].count, pair[1].count))


def _centres(sorts: Sequence[Sort]) -> Array:
    """Return each sort's mean point, without its size, since two scans' pixels may differ."""
    return np.array([without_size(gather(x.pages, x.indices, "points").mean(0)) for x in sorts])
