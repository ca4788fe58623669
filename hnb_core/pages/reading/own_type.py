"""Let a page teach its own type: cluster its letters, average each cluster, and name it."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.cluster import hierarchy
from scipy.spatial.distance import squareform

from hnb_core.engine.bounding.fields import LogitScale
from hnb_core.pages.reading.context import Context
from hnb_core.pages.reading.doubt import name_doubt
from hnb_core.pages.reading.features import InkFeatures, describe, stretched
from hnb_core.pages.reading.matcher import Matcher
from hnb_core.pages.reading.weights import WEIGHTS
from hnb_core.pages.results import Ink
from hnb_core.priors.classes import base_letters, rarity
from hnb_core.priors.library import MARGIN, SIDE, LetterPrior
from hnb_core.support.arrays import Array

_MAX_LETTERS = 3000  # More are sampled, since clustering takes the square of their number.
# Clusters are joined up to this many times the usual distance from a letter to its nearest like.
# In clean print that keeps c from e, and in worn print it still gathers the e's.
_CLUSTER_WIDTH = 2.4
_WIDTH_LIMITS = (0.02, 0.08)
_EXTENT_WEIGHT = 0.3  # of squared x-heights, against 1 less the cosine between two outlines
_MIN_MEMBERS = 3
_MIN_LABEL_SHARE = 0.25  # of a cluster, for a given label to get a prior
_MAX_VOTERS = 16  # members whose evidence names a cluster
_SHORTLIST = 12  # priors that they choose among
_BLUR = 1.0  # pixels of a prior
_MAX_NAMES = 3
_MAX_NAME_DEFICIT = 0.15  # of merit


def learn_type(
    inks: Sequence[Ink], extents: Array, contexts: Sequence[Context], fonts: Matcher
) -> list[LetterPrior]:
    """Return priors that are averages of a page's own ink, as in section 7.2.

    One worn e may look more like a font's c. A hundred of them together do not. Each prior
    carries the doubt of its name, so that letters which agree only with each other stay doubtful.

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
    features = describe(inks, fonts.scale)
    costs = fonts.costs(features, extents) + [fonts.context_costs(contexts[i]) for i in sample]
    priors = []
    for members in _clusters(features, extents):
        mean_costs = costs[members].mean(axis=0)
        nearest = np.argsort(mean_costs)[:_SHORTLIST]
        voters = members[:: math.ceil(len(members) / _MAX_VOTERS)]
        fits = fonts.fits(features.take(voters), np.tile(nearest, (len(voters), 1)))
        labels, merits = fonts.labels[nearest].tolist(), fits - costs[np.ix_(voters, nearest)]
        names = _names(labels, fits.mean(axis=0) - mean_costs[nearest])
        average = _average(names[0][0], [inks[i] for i in members], extents[members])
        priors += [
            replace(average, label=x, cost=average.cost + cost, doubt=_doubt(x, labels, merits))
            for x, cost in names
        ]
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
            if count >= max(_MIN_MEMBERS, _MIN_LABEL_SHARE * len(members)):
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
        (label, most - merit + WEIGHTS.rarity * (rarity(first) - rarity(label)))
        for label, merit in list(best.items())[:_MAX_NAMES]
        if most - merit < _MAX_NAME_DEFICIT
    ]


def _doubt(name: str, labels: Sequence[str], merits: Array) -> float:
    """Return the doubt of a name, given the merit of each voter (row) under each labelled prior."""
    is_own = np.array([base_letters(label) == base_letters(name) for label in labels])
    own, other = (merits[:, x].max(axis=1, initial=-np.inf).mean() for x in (is_own, ~is_own))
    return round(name_doubt(own, own - other), 4)


def _sample(extents: Array) -> Array:
    """Choose the letters to learn from, among those whose place on their line is known."""
    known = np.flatnonzero(np.isfinite(extents.reshape(-1, 2)[:, 0]))
    if len(known) < _MIN_MEMBERS:
        return known[:0]
    return known[:: math.ceil(len(known) / _MAX_LETTERS)]


def _clusters(features: InkFeatures, extents: Array) -> list[Array]:
    """Group letters by the directions of their outlines and by their place on the line."""
    points = np.hstack([features.edges * 0.5**0.5, extents * _EXTENT_WEIGHT**0.5])
    lengths = np.square(points).sum(axis=1)
    distances = (lengths[:, None] + lengths - 2 * points @ points.T).clip(min=0)
    tree = hierarchy.linkage(squareform(distances, checks=False), "average")
    np.fill_diagonal(distances, np.inf)
    width = np.clip(_CLUSTER_WIDTH * np.median(distances.min(axis=1)), *_WIDTH_LIMITS)
    numbers = hierarchy.fcluster(tree, width, "distance")
    large = np.flatnonzero(np.bincount(numbers) >= _MIN_MEMBERS)
    return [np.flatnonzero(numbers == number) for number in large]


def _average(label: str, inks: Sequence[Ink], extents: Array) -> LetterPrior:
    size = (SIDE - 2 * MARGIN,) * 2
    squares = [stretched(ink.coverage.astype(np.float32), size, MARGIN, _BLUR) for ink in inks]
    aspect = np.median([ink.coverage.shape[1] / ink.coverage.shape[0] for ink in inks])
    top, bottom = np.median(extents, axis=0).round(3).tolist()
    rates = np.rint(np.mean(squares, axis=0)).astype(np.uint8)
    cost = WEIGHTS.few_members / len(inks)
    return LetterPrior(label, rates, round(float(aspect), 3), (top, bottom), cost=cost)
