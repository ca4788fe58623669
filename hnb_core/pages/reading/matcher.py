"""P(H) for the letters of a page, and a quick match of many candidates to a library."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy import float32

from hnb_core.engine.bounding.fields import logit_scale
from hnb_core.engine.compiler.jit import inline, kernel
from hnb_core.letters.runners_up import Reading
from hnb_core.pages.reading.context import CONTEXTS, Context, context_costs, kind_of, rarity_cost
from hnb_core.pages.reading.evidence import OFFSETS, Templates, best_of_classes, evidence_of
from hnb_core.pages.reading.shapes import Shapes, prior_edges
from hnb_core.priors.classes import base_letters
from hnb_core.priors.library import LetterPrior, Library
from hnb_core.support.arrays import Array

USUAL_FIT = 0.8
"""What stands for a fit until the evidence is found."""

# Pixels are far from independent, so a cost that is to weigh against their evidence is counted
# in units of fit: as a share of the letter's perfect evidence.
_EDGE_WEIGHT = 1.4
_ASPECT_WEIGHT = 0.3
_LINE_WEIGHT = 1.6
_LINE_SLACK = 0.1  # x-heights by which typefaces differ at no cost
_LINE_MOST = 0.7  # Raised letters and words in a smaller type must stay readable.
_LOST_DOT = 0.07  # for a font's i without its dot, which any bare stem resembles
_SMALL_CAPITAL = 0.11
_SMALL_CAPITAL_TOP = 1.05  # x-heights


class Matcher:
    """A library, prepared for matching."""

    def __init__(self, priors: Sequence[LetterPrior], epsilon: float) -> None:
        self.priors, self.scale = tuple(priors), logit_scale(epsilon)
        rates = np.stack([prior.rates for prior in priors])
        self.templates = Templates.of(rates, self.scale)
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
        self._edges = prior_edges(rates)
        aspects = np.log([prior.aspect for prior in priors])
        self._places = np.array([aspects, *self.extents.T], np.float32)
        self._rarities = np.array([rarity_cost(p.label) + p.cost for p in priors], np.float32)
        dotless = (self.labels == "i") & (self.extents[:, 0] < 1.2) & (self.typefaces != "")
        self._rarities[dotless] += _LOST_DOT
        may_be_small = (self.kinds == "upper") & np.isin(self.typefaces, ("roman", "italic"))
        self._small_costs = np.where(may_be_small, _SMALL_CAPITAL, np.inf).astype(np.float32)
        self._context_costs: dict[Context, Array] = {}

    def costs(self, shapes: Shapes, extents: Array) -> Array:
        """Return -log P(H) of each prior for each shape, in units of fit, leaving out context.

        It grows as their edges, their proportions and their places on the line differ, and with
        the rarity of the class. `extents` are as in `LetterPrior`, or NaN where there is no line.
        """
        sides = shapes.boxes[:, 2:] - shapes.boxes[:, :2]
        places = np.column_stack([np.log(sides[:, 1] / sides[:, 0]), extents]).astype(np.float32)
        costs: Array = shapes.edges @ self._edges.T
        _similarities_to_costs(costs, places, self._places, self._rarities, self._small_costs)
        return costs

    def context_costs(self, context: Context) -> Array:
        """Return the rest of each prior's cost, for a letter in a context."""
        if context not in self._context_costs:
            self._context_costs[context] = context_costs(context, self.typefaces, self.kinds)
        return self._context_costs[context]

    def fits(self, shapes: Shapes, priors: Array) -> Array:
        """Return the fit of each of ``priors[i]`` to shape i."""
        return evidence_of(shapes, self.templates, priors) / shapes.perfect[:, None]

    def merits(self, shapes: Shapes, costs: Array, count: int) -> Array:
        """Return each shape's best merit, which is fit less cost, in each of `CONTEXTS`.

        The evidence is found only under the `count` priors whose `costs` are the least.
        """
        count = min(count, len(self.priors))
        priors = np.argpartition(costs, count - 1, axis=1)[:, :count]
        merits = self.fits(shapes, priors) - np.take_along_axis(costs, priors, 1)
        of_contexts = np.transpose([self.context_costs(context) for context in CONTEXTS])
        best: Array = (merits[..., None] - of_contexts[priors]).max(axis=1)
        return best

    def best_classes(self, shapes: Shapes, log_priors: Array, count: int) -> list[list[Reading]]:
        """Prove the best `count` classes of each shape. `log_priors` are in fixed point."""
        evidence, hypotheses = best_of_classes(
            shapes, self.templates, log_priors, self.class_of, count
        )
        labels, nats = self.classes.tolist(), evidence * self.scale.unit
        return [
            [Reading(labels[k], int(hypotheses[i, k]), float(nats[i, k])) for k in best]
            for i, best in enumerate(np.lexsort((hypotheses, -evidence))[:, :count].tolist())
        ]

    def best_of_class(self, shape: Shapes, log_priors: Array, label: str) -> Reading | None:
        """Return the best hypothesis that may stand for a label, or None if there is none."""
        priors = self.priors_for(label)
        if not len(priors):
            return None
        one_class = np.zeros(len(priors), np.intp)
        evidence, hypotheses = best_of_classes(
            shape, self.templates.take(priors), log_priors[None, priors], one_class, 1
        )
        prior, offset = divmod(int(hypotheses.item()), OFFSETS)
        return Reading(
            label, int(priors[prior]) * OFFSETS + offset, evidence.item() * self.scale.unit
        )

    def priors_for(self, label: str) -> Array:
        """Return the priors of a label's letters in any form: s may be ſ, and r may be round."""
        return np.flatnonzero(self._bases == base_letters(label))


@lru_cache(maxsize=2)
def matcher_of(library: Library, epsilon: float) -> Matcher:
    """Return a library's matcher. The last ones are kept, so that a click is answered at once."""
    return Matcher(library.priors, epsilon)


@inline
def _misplaced(error: float32) -> float32:
    """Return the cost of a top or a bottom that is off by some x-heights. NaN costs nothing."""
    excess = abs(error) - float32(_LINE_SLACK)
    return float32(_LINE_WEIGHT) * excess * excess if excess > 0 else float32(0)


@kernel
def _similarities_to_costs(
    costs: Array, places: Array, prior_places: Array, rarities: Array, small_costs: Array
) -> None:
    """Turn the products of edge histograms into costs. A place is (log aspect, top, bottom)."""
    aspects, tops, bottoms = prior_places[0], prior_places[1], prior_places[2]
    for i in range(len(costs)):
        row, aspect, top, bottom = costs[i], places[i, 0], places[i, 1], places[i, 2]
        as_small_capital = _misplaced(top - float32(_SMALL_CAPITAL_TOP))
        for k in range(len(row)):
            on_line = min(_misplaced(top - tops[k]), as_small_capital + small_costs[k])
            on_line = min(on_line + _misplaced(bottom - bottoms[k]), float32(_LINE_MOST))
            proportions = float32(_ASPECT_WEIGHT) * (aspect - aspects[k]) * (aspect - aspects[k])
            edges = float32(_EDGE_WEIGHT) * (float32(1) - row[k])
            row[k] = edges + proportions + on_line + rarities[k]
