"""Let a page teach its own type: cluster its letters, average each cluster, and name it."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hnb_core.engine.bounding.fields import LogitScale
from hnb_core.pages.reading.clusters import MAX_SAMPLE, cluster, evenly, mean_prior, shape_points
from hnb_core.pages.reading.context import Context
from hnb_core.pages.reading.doubt import name_doubt
from hnb_core.pages.reading.features import InkFeatures, describe
from hnb_core.pages.reading.matcher import Matcher
from hnb_core.pages.reading.weights import WEIGHTS
from hnb_core.pages.results import Ink
from hnb_core.priors.classes import base_letters, rarity
from hnb_core.priors.library import LetterPrior
from hnb_core.support.arrays import Array

MIN_MEMBERS = 3
"""The fewest letters that give a prior, unless the user has labelled them."""
MIN_DOUBT = 0.0001
"""The least doubt of such a prior. One with no doubt at all is a font's or the user's."""

_MIN_LABEL_SHARE = 0.25  # of a cluster, for a given label to get a prior
_MAX_VOTERS = 16  # members whose evidence names a cluster
_SHORTLIST = 12  # priors that they choose among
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
        voters = evenly(members, _MAX_VOTERS)
        fits = fonts.fits(features.take(voters), np.tile(nearest, (len(voters), 1)))
        labels, merits = fonts.labels[nearest].tolist(), fits - costs[np.ix_(voters, nearest)]
        names = _names(labels, fits.mean(axis=0) - mean_costs[nearest])
        average = _average(names[0][0], inks, members, extents)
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
            if count >= max(MIN_MEMBERS, _MIN_LABEL_SHARE * len(members)):
                own = members[names == label]
                priors.append(_average(label, inks, own, extents))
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
    return max(round(name_doubt(own, own - other), 4), MIN_DOUBT)


def _sample(extents: Array) -> Array:
    """Choose the letters to learn from, among those whose place on their line is known."""
    known = np.flatnonzero(np.isfinite(extents.reshape(-1, 2)[:, 0]))
    if len(known) < MIN_MEMBERS:
        return known[:0]
    return evenly(known, MAX_SAMPLE)


def _clusters(features: InkFeatures, extents: Array) -> list[Array]:
    """Return the clusters that have enough members to learn from."""
    groups, _ = cluster(shape_points(features.edges, extents))
    return [members for members in groups if len(members) >= MIN_MEMBERS]


def _average(label: str, inks: Sequence[Ink], members: Array, extents: Array) -> LetterPrior:
    coverages = [inks[i].coverage for i in members]
    return mean_prior(label, coverages, np.array([x.shape for x in coverages]), extents[members])
