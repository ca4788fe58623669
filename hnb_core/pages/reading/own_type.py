"""Let a page teach its own type: cluster its letters, average each cluster, and name it."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.cluster import hierarchy
from scipy.spatial.distance import squareform

from hnb_core.engine.bounding.fields import LogitScale
from hnb_core.pages.reading.context import Context, rarity_cost
from hnb_core.pages.reading.matcher import Matcher
from hnb_core.pages.reading.shapes import Shapes, describe, stretched
from hnb_core.pages.results import Ink
from hnb_core.priors.library import MARGIN, SIDE, LetterPrior
from hnb_core.support.arrays import Array

_MOST_LETTERS = 3000  # More are sampled, since clustering takes the square of their number.
# Clusters are joined up to this many times the usual distance from a letter to its nearest like.
# In clean print that keeps c from e, and in worn print it still gathers the e's.
_CLUSTER_WIDTH = 2.4
_WIDTH_LIMITS = (0.02, 0.08)
_ASPECT_WEIGHT = 0.2
_EXTENT_WEIGHT = 0.3
_LEAST_MEMBERS = 3
_LEAST_SHARE = 0.25  # of a cluster, for a given label to get a prior
_VOTERS = 16  # members whose evidence names a cluster
_NEAREST = 12  # priors that they choose among
_BLUR = 1.0  # pixels of a prior
_LEAST_MERIT = -0.1  # A cluster that matches no font better than this is not learned.
_MOST_NAMES = 3
_CLOSE_NAME = 0.15  # of merit
_FEW_MEMBERS_COST = 0.2  # over their number: an average of few letters flatters each of them


def learn_type(
    inks: Sequence[Ink], extents: Array, contexts: Sequence[Context], fonts: Matcher
) -> list[LetterPrior]:
    """Return priors that are averages of a page's own ink, as in section 7.2.

    One worn e may look more like a font's c. A hundred of them together do not.

    Parameters
    ----------
    inks, extents, contexts
        Those of the letters of a first reading.
    fonts
        The priors whose evidence names the clusters.
    """
    sample = _sample(extents)
    if not len(sample):
        return []
    inks, extents = [inks[i] for i in sample], extents[sample]
    shapes = describe(inks, fonts.scale)
    costs = fonts.costs(shapes, extents) + [fonts.context_costs(contexts[i]) for i in sample]
    priors = []
    for members in _clusters(shapes, extents):
        mean_costs = costs[members].mean(axis=0)
        nearest = np.argsort(mean_costs)[:_NEAREST]
        voters = members[:: math.ceil(len(members) / _VOTERS)]
        fits = fonts.fits(shapes.take(voters), np.tile(nearest, (len(voters), 1)))
        names = _names(fonts.labels[nearest].tolist(), fits.mean(axis=0) - mean_costs[nearest])
        if names:
            average = _average(names[0][0], [inks[i] for i in members], extents[members])
            priors += [replace(average, label=x, cost=average.cost + cost) for x, cost in names]
    return priors


def learn_labelled_type(
    inks: Sequence[Ink], extents: Array, labels: Sequence[str], scale: LogitScale
) -> list[LetterPrior]:
    """Return priors as `learn_type` does, but name each cluster by most of its members' labels.

    A letter with a wrong label is thus outvoted, and is then doubted.
    """
    sample = _sample(extents)
    if not len(sample):
        return []
    inks, extents = [inks[i] for i in sample], extents[sample]
    priors = []
    for members in _clusters(describe(inks, scale), extents):
        names = np.array(labels)[sample[members]]
        for label, count in Counter(names.tolist()).items():
            if count >= max(_LEAST_MEMBERS, _LEAST_SHARE * len(members)):
                own = members[names == label]
                priors.append(_average(label, [inks[i] for i in own], extents[own]))
    return priors


def _names(labels: Sequence[str], merits: Array) -> list[tuple[str, float]]:
    """Return a cluster's best class and those close behind it, each with a cost for its prior.

    The costs keep the classes as far apart as the fonts had them. Thus a cluster whose name is
    unsure gives doubtful letters, and the rest of a word may still tell a b from a 6.
    """
    best: dict[str, float] = {}
    for i in np.argsort(-merits, kind="stable"):
        best.setdefault(labels[i], float(merits[i]))
    first, most = next(iter(best.items()))
    return [
        (label, most - merit + rarity_cost(first) - rarity_cost(label))
        for label, merit in list(best.items())[:_MOST_NAMES]
        if most > _LEAST_MERIT and most - merit < _CLOSE_NAME
    ]


def _sample(extents: Array) -> Array:
    """Choose the letters to learn from, among those whose place on their line is known."""
    known = np.flatnonzero(np.isfinite(extents.reshape(-1, 2)[:, 0]))
    if len(known) < _LEAST_MEMBERS:
        return known[:0]
    return known[:: math.ceil(len(known) / _MOST_LETTERS)]


def _clusters(shapes: Shapes, extents: Array) -> list[Array]:
    """Group letters by their edges, their proportions and their place on the line."""
    sides = shapes.boxes[:, 2:] - shapes.boxes[:, :2]
    aspects = np.log(sides[:, 1:] / sides[:, :1])
    points = np.hstack(
        [shapes.edges * 0.5**0.5, aspects * _ASPECT_WEIGHT**0.5, extents * _EXTENT_WEIGHT**0.5]
    )
    lengths = np.square(points).sum(axis=1)
    distances = (lengths[:, None] + lengths - 2 * points @ points.T).clip(min=0)
    tree = hierarchy.linkage(squareform(distances, checks=False), "average")
    np.fill_diagonal(distances, np.inf)
    width = np.clip(_CLUSTER_WIDTH * np.median(distances.min(axis=1)), *_WIDTH_LIMITS)
    numbers = hierarchy.fcluster(tree, width, "distance")
    large = np.flatnonzero(np.bincount(numbers) >= _LEAST_MEMBERS)
    return [np.flatnonzero(numbers == number) for number in large]


def _average(label: str, inks: Sequence[Ink], extents: Array) -> LetterPrior:
    size = (SIDE - 2 * MARGIN,) * 2
    squares = [stretched(ink.coverage.astype(np.float32), size, MARGIN, _BLUR) for ink in inks]
    aspect = np.median([ink.coverage.shape[1] / ink.coverage.shape[0] for ink in inks])
    top, bottom = np.median(extents, axis=0).round(3).tolist()
    rates = np.rint(np.mean(squares, axis=0)).astype(np.uint8)
    cost = _FEW_MEMBERS_COST / len(inks)
    return LetterPrior(label, rates, round(float(aspect), 3), (top, bottom), cost=cost)
