"""Score many candidate letters under a library's priors, by their outlines and by their pixels."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy import float32

from hnb_core.engine.bounding.fields import logit_scale
from hnb_core.engine.compiler.jit import inline, kernel
from hnb_core.pages.reading.context import CONTEXTS, Context, context_costs
from hnb_core.pages.reading.evidence import NEVER, PriorLogits, evidence_of, rank_classes
from hnb_core.pages.reading.features import InkFeatures, prior_edges
from hnb_core.pages.reading.weights import WEIGHTS
from hnb_core.priors.classes import base_letters, kind_of, rarity
from hnb_core.priors.library import LetterPrior, Library
from hnb_core.search.ranking import Reading
from hnb_core.support.arrays import Array

USUAL_FIT = 0.8
"""What stands for a fit until the evidence is found."""

_MAX_POSITION_COST = 0.7  # Raised letters and words in a smaller type must stay readable.
_SMALL_CAPITAL_COST = 0.11
# In x-heights:
_POSITION_TOLERANCE = 0.1  # by which typefaces differ
_SMALL_CAPITAL_TOP = 1.05
_MAX_DOTLESS_TOP = 1.2  # of an i


class Matcher:
    """A library, prepared for matching. `edges` are the priors' `prior_edges`, if known."""

    def __init__(
        self, priors: Sequence[LetterPrior], epsilon: float, edges: Array | None = None
    ) -> None:
        self.priors, self.scale = tuple(priors), logit_scale(epsilon)
        rates = np.stack([prior.rates for prior in priors])
        self.logits = PriorLogits.of(rates, self.scale)
        self.labels = np.array([prior.label for prior in priors])
        self.classes, self.class_of = np.unique(self.labels, return_inverse=True)
        self.typefaces = np.array([prior.typeface for prior in priors])
        self.kinds = np.array([kind_of(prior.label) for prior in priors])
        # A letter that a user added stands on the line as the fonts' letters of its class do.
        of_class = {prior.label: prior.extent for prior in priors if prior.extent}
        self.extents = np.array(
            [p.extent or of_class.get(p.label, (np.nan, np.nan)) for p in priors], np.float32
        )
        self._bases = np.array([base_letters(prior.label) for prior in priors])
        self._edges = prior_edges(rates) if edges is None else edges
        aspects = np.log([prior.aspect for prior in priors])
        self._places = np.array([aspects, *self.extents.T], np.float32)
        rarities = WEIGHTS.rarity * np.array([rarity(prior.label) for prior in priors])
        self._fixed_costs = (rarities + [prior.cost for prior in priors]).astype(np.float32)
        dotless = (self.labels == "i") & (self.extents[:, 0] < _MAX_DOTLESS_TOP)
        self._fixed_costs[dotless & (self.typefaces != "")] += WEIGHTS.lost_dot
        may_be_small = (self.kinds == "upper") & np.isin(self.typefaces, ("roman", "italic"))
        self._small_costs = np.where(may_be_small, _SMALL_CAPITAL_COST, np.inf).astype(np.float32)
        self._context_costs: dict[Context, Array] = {}

    def with_priors(self, more: Sequence[LetterPrior]) -> "Matcher":
        """Return a matcher with more priors, without measuring the old ones' outlines again."""
        if not more:
            return self
        edges = np.vstack([self._edges, prior_edges(np.stack([prior.rates for prior in more]))])
        return Matcher([*self.priors, *more], self.scale.epsilon, edges)

    def costs(self, features: InkFeatures, extents: Array) -> Array:
        """Return minus the outline's term of each prior for each ink, in units of fit.

        It grows as their outlines' directions, their proportions and their places on the line
        differ, and with the rarity of the class. `context_costs` gives the rest of it.
        `extents` are as in `LetterPrior`, or NaN where there is no line.
        """
        heights, widths = (features.boxes[:, 2:] - features.boxes[:, :2]).T
        places = np.column_stack([np.log(widths / heights), extents]).astype(np.float32)
        weights = WEIGHTS.directions, WEIGHTS.proportions, WEIGHTS.position, _MAX_POSITION_COST
        costs: Array = features.edges @ self._edges.T
        _similarities_to_costs(
            costs,
            places,
            self._places,
            self._fixed_costs,
            self._small_costs,
            np.array(weights, np.float32),
        )
        return costs

    def context_costs(self, context: Context) -> Array:
        """Return the rest of each prior's cost, for a letter in a context."""
        if context not in self._context_costs:
            self._context_costs[context] = context_costs(context, self.typefaces, self.kinds)
        return self._context_costs[context]

    def fits(self, features: InkFeatures, priors: Array) -> Array:
        """Return the fit of each of ``priors[i]`` to ink i."""
        return evidence_of(features, self.logits, priors) / features.perfect[:, None]

    def merits(self, features: InkFeatures, costs: Array, count: int) -> Array:
        """Return each ink's best merit, which is fit less cost, in each of `CONTEXTS`.

        The evidence is found only under the `count` priors whose `costs` are the least.
        """
        count = min(count, len(self.priors))
        priors = np.argpartition(costs, count - 1, axis=1)[:, :count]
        merits = self.fits(features, priors) - np.take_along_axis(costs, priors, 1)
        of_contexts = np.transpose([self.context_costs(context) for context in CONTEXTS])
        best: Array = (merits[..., None] - of_contexts[priors]).max(axis=1)
        return best

    def best_classes(
        self, features: InkFeatures, outline_terms: Array, count: int
    ) -> list[list[Reading]]:
        """Rank the best `count` classes of each ink. `outline_terms` are in fixed point."""
        evidence, hypotheses = rank_classes(
            features, self.logits, outline_terms, self.class_of, count
        )
        labels, nats = self.classes.tolist(), evidence * self.scale.unit
        return [
            [Reading(labels[k], int(hypotheses[i, k]), float(nats[i, k])) for k in best]
            for i, best in enumerate(np.lexsort((hypotheses, -evidence))[:, :count].tolist())
        ]

    def best_of_class(
        self, features: InkFeatures, outline_terms: Array, label: str
    ) -> Reading | None:
        """Return the best hypothesis that may stand for a label, or None if there is none."""
        priors = self.priors_for(label)
        if not len(priors):
            return None
        only_these = np.full((1, len(self.priors)), NEVER)
        only_these[0, priors] = outline_terms[priors]
        return self.best_classes(features, only_these, 1)[0][0]._replace(label=label)

    def priors_for(self, label: str) -> Array:
        """Return the priors of a label's letters in any form: s may be ſ, and r may be round."""
        return np.flatnonzero(self._bases == base_letters(label))


@lru_cache(maxsize=2)
def matcher_of(library: Library, epsilon: float) -> Matcher:
    """Return a library's matcher. The last ones are kept, so that a click is answered at once."""
    return Matcher(library.priors, epsilon)


@inline
def _squared_excess(error: float32) -> float32:
    """Return the square of the x-heights by which an error exceeds the tolerance, or 0 for NaN."""
    excess = abs(error) - float32(_POSITION_TOLERANCE)
    return excess * excess if excess > 0 else float32(0)


@kernel
def _similarities_to_costs(
    costs: Array, places: Array, prior_places: Array, fixed: Array, small: Array, weights: Array
) -> None:
    """Turn the products of edge histograms into costs. A place is (log aspect, top, bottom)."""
    aspects, tops, bottoms = prior_places[0], prior_places[1], prior_places[2]
    directions, proportions, position, max_position = weights
    for i in range(len(costs)):
        row, aspect, top, bottom = costs[i], places[i, 0], places[i, 1], places[i, 2]
        as_small_capital = position * _squared_excess(top - float32(_SMALL_CAPITAL_TOP))
        for k in range(len(row)):
            on_line = min(position * _squared_excess(top - tops[k]), as_small_capital + small[k])
            on_line += position * _squared_excess(bottom - bottoms[k])
            row[k] = (
                directions * (float32(1) - row[k])
                + proportions * (aspect - aspects[k]) * (aspect - aspects[k])
                + min(on_line, max_position)
                + fixed[k]
            )
