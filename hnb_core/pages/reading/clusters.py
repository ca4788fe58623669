"""Cluster letters by their shape, and average a cluster into a prior, as in section 7.2.

A page's self-training and a book's sorts both use it, and corrections teach by way of the sorts.
"""

import math
from collections.abc import Callable, Iterable, Sequence

import numpy as np
from scipy.cluster import hierarchy
from scipy.spatial.distance import squareform

from hnb_core.pages.reading.features import stretched
from hnb_core.pages.reading.weights import WEIGHTS
from hnb_core.priors.library import BOX_SIDE, MARGIN, LetterPrior
from hnb_core.support.arrays import Array

MAX_SAMPLE = 3000
"""The most letters that are clustered at once, since that takes the square of their number."""

# Clusters are joined up to this many times the usual distance from a letter to its nearest like.
# In clean print that keeps c from e, and in worn print it still gathers the e's.
_CLUSTER_WIDTH = 2.4
_WIDTH_LIMITS = (0.02, 0.08)
# In widths: how far the centres of two large clusters may differ for them to be one sort. From 0.3
# to 0.8, about as many letters of the benchmark's pages get the right name.
_TOLERANCE = 0.5
_EXTENT_WEIGHT = 0.3  # of squared x-heights, against 1 less the cosine between two outlines
_OFF_LINE_EXTENT = (3.0, -1.0)  # It stands for the unknown place of a drop capital.
_BATCH = 4096  # letters that are compared with the centres at once
_BLUR = 1.0  # pixels of a prior

Points = Callable[[Array], Array]
"""Gives the `shape_points` of the letters with some numbers, which need not all fit in memory."""


def shape_points(edges: Array, extents: Array) -> Array:
    """Return a point for each letter, from its outline's directions and its place on the line."""
    places = np.where(np.isfinite(extents), extents, _OFF_LINE_EXTENT)
    return np.hstack([edges * 0.5**0.5, places * _EXTENT_WEIGHT**0.5], dtype=np.float32)


def squared_distances(some: Array, others: Array) -> Array:
    """Return the squared distance from each of some points to each of the others."""
    distances: Array = some @ (-2 * others.T)
    distances += np.einsum("ij,ij->i", some, some)[:, None]
    distances += np.einsum("ij,ij->i", others, others)
    return distances.clip(min=0, out=distances)


def cluster(points: Array) -> tuple[list[Array], float]:
    """Group points by average linkage. Return the groups, and the width at which they stop."""
    if len(points) < 2:
        return [np.arange(1)] * len(points), _WIDTH_LIMITS[0]
    distances = squared_distances(points, points)
    tree = hierarchy.linkage(squareform(distances, checks=False), "average")
    np.fill_diagonal(distances, np.inf)
    width = float(np.clip(_CLUSTER_WIDTH * np.median(distances.min(axis=1)), *_WIDTH_LIMITS))
    return list(groups_of(hierarchy.fcluster(tree, width, "distance")).values()), width


def joined(points: Array, groups: Sequence[Array], width: float) -> list[Array]:
    """Join clusters for as long as chance may explain the difference between their centres.

    The centre of n letters strays by their width over n, so worn letters, which `cluster` leaves
    alone or in small groups, join their sort. That leaves the user far fewer to name.
    """
    members = dict(enumerate(groups))
    centres = np.array([points[group].mean(axis=0) for group in groups])
    chances = 1 / np.array([len(group) for group in groups], np.float32)
    gaps = squared_distances(centres, centres) / (_TOLERANCE + chances[:, None] + chances)
    np.fill_diagonal(gaps, np.inf)
    least = gaps.min(axis=1)  # of each row, so that a step need not look at them all
    while least.min() <= width:
        kept = int(least.argmin())
        gone = int(gaps[kept].argmin())
        is_stale = np.isfinite(least) & ((gaps[kept] <= least) | (gaps[gone] <= least))
        members[kept] = np.concatenate([members[kept], members.pop(gone)])
        centres[kept], chances[kept] = points[members[kept]].mean(axis=0), 1 / len(members[kept])
        own = np.square(centres - centres[kept]).sum(axis=1) / (
            _TOLERANCE + chances + chances[kept]
        )
        gaps[kept] = gaps[:, kept] = np.where(np.isfinite(gaps[kept]), own, np.inf)
        gaps[gone] = gaps[:, gone] = np.inf
        least = np.minimum(least, gaps[kept])
        is_stale[[kept, gone]] = True
        least[is_stale] = gaps[is_stale].min(axis=1)
    return list(members.values())


def nearest_centres(points: Points, letters: Array, centres: Array, width: float) -> Array:
    """Return the index of each letter's nearest centre, or -1 if it would join none."""
    nearest = np.full(len(letters), -1)
    for start in range(0, len(letters) if len(centres) else 0, _BATCH):
        distances = squared_distances(points(letters[start : start + _BATCH]), centres)
        near = distances.min(axis=1) <= (_TOLERANCE + 1) * width
        nearest[start : start + _BATCH] = np.where(near, distances.argmin(axis=1), -1)
    return nearest


def cluster_many(points: Points, letters: Array, width: float = 0.0) -> tuple[Array, float]:
    """Return a cluster's number, from 0, for each of any number of letters, and the width.

    A sample is clustered and `joined`, and the others join the nearest cluster of several members.
    Those that are near none are treated likewise, so that rare forms are found too. The width is
    that of the first sample, unless it is given.
    """
    numbers, count = np.full(len(letters), -1), 0
    while len(left := np.flatnonzero(numbers < 0)):
        sample = evenly(left, MAX_SAMPLE)
        sampled = points(letters[sample])
        groups, own_width = cluster(sampled)
        width = width or own_width
        groups = sorted(joined(sampled, groups, width), key=len, reverse=True)
        for number, members in enumerate(groups, count):
            numbers[sample[members]] = number
        centres = np.array([sampled[x].mean(axis=0) for x in groups if len(x) > 1])
        rest = np.flatnonzero(numbers < 0)
        nearest = nearest_centres(points, letters[rest], centres, width)
        numbers[rest] = np.where(nearest < 0, -1, count + nearest)
        count += len(groups)
    return numbers, width


def groups_of(values: Array) -> dict[int, Array]:
    """Return the positions at which each of some whole numbers occurs, in rising order."""
    order = np.argsort(values, kind="stable")
    found, starts = np.unique(values[order], return_index=True)
    return dict(zip(found.tolist(), np.split(order, starts)[1:], strict=True))


def evenly(items: Array, most: int) -> Array:
    """Return every nth item, so that there are at most `most`."""
    return items[:: max(math.ceil(len(items) / most), 1)]


def mean_prior(
    label: str, coverages: Iterable[Array], sizes: Array, extents: Array, blur: float = _BLUR
) -> LetterPrior:
    """Return the mean of some letters' ink as a prior. `sizes` are their heights and widths."""
    size = (BOX_SIDE, BOX_SIDE)
    squares = [stretched(ink.astype(np.float32), size, MARGIN, blur) for ink in coverages]
    aspect = np.median(sizes[:, 1] / sizes[:, 0])
    extent = None
    if len(known := extents[np.isfinite(extents[:, 0])]):
        top, bottom = np.median(known.astype(float), axis=0).round(3).tolist()
        extent = (top, bottom)
    rates = np.rint(np.mean(squares, axis=0)).astype(np.uint8)
    cost = WEIGHTS.few_members / len(sizes)
    return LetterPrior(label, rates, round(float(aspect), 3), extent, cost=cost)
