"""P(H) for the letters of a page, and a quick match of many candidates to a library."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from hnb_core.arrays import Array
from hnb_core.engine.bounding.fields import logit_scale
from hnb_core.letters.runners_up import Reading
from hnb_core.pages.context import CONTEXTS, Context, context_costs, kind_of, rarity_cost
from hnb_core.pages.evidence import OFFSETS, Templates, best_of_classes, evidence_of
from hnb_core.pages.shapes import Shapes, prior_edges
from hnb_core.priors.classes import base_letters
from hnb_core.priors.library import LetterPrior, Library

# Pixels are far from independent, so a cost that is to weigh against their evidence is counted
# in units of fit: as a share of the letter's perfect evidence.
_EDGE_WEIGHT = 2.0
_ASPECT_WEIGHT = 0.3
_LINE_WEIGHT = 2.2
_LINE_SLACK = 0.1  # x-heights by which typefaces differ at no cost
_LINE_MOST = 0.7  # Raised letters and words in a smaller type must stay readable.
_SMALL_CAPITAL = 0.06
_SMALL_CAPITAL_TOP = 1.05  # x-heights


class Matches(NamedTuple):
    """For each candidate, some priors, and the merit of each: its fit less its cost."""

    priors: Array
    merits: Array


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
        self._aspects = np.log([prior.aspect for prior in priors], dtype=np.float32)
        self._rarities = np.array([rarity_cost(p.label) + p.cost for p in priors], np.float32)
        self._capitals = np.flatnonzero((self.kinds == "upper") & (self.typefaces != "blackletter"))
        self._context_costs: dict[Context, Array] = {}

    def costs(self, shapes: Shapes, extents: Array) -> Array:
        """Return -log P(H) of each prior for each shape, in units of fit, leaving out context.

        It grows as their edges, their proportions and their places on the line differ, and with
        the rarity of the class. `extents` are as in `LetterPrior`, or NaN where there is no line.
        """
        sides = shapes.boxes[:, 2:] - shapes.boxes[:, :2]
        aspects = np.log(sides[:, 1] / sides[:, 0]).astype(np.float32)
        costs: Array = _EDGE_WEIGHT * (1 - shapes.edges @ self._edges.T) + self._rarities
        costs += _ASPECT_WEIGHT * np.square(aspects[:, None] - self._aspects)
        tops, bottoms = extents.astype(np.float32).T[:, :, None]
        misplaced = _misplaced(tops - self.extents[:, 0])
        small = _misplaced(tops - _SMALL_CAPITAL_TOP) + _SMALL_CAPITAL
        misplaced[:, self._capitals] = np.minimum(misplaced[:, self._capitals], small)
        misplaced += _misplaced(bottoms - self.extents[:, 1])
        return costs + np.minimum(misplaced, _LINE_MOST)

    def context_costs(self, context: Context) -> Array:
        """Return the rest of each prior's cost, for a letter in a context."""
        if context not in self._context_costs:
            self._context_costs[context] = context_costs(context, self.typefaces, self.kinds)
        return self._context_costs[context]

    def fits(self, shapes: Shapes, priors: Array) -> Array:
        """Return the fit of each of ``priors[i]`` to shape i."""
        return evidence_of(shapes, self.templates, priors) / shapes.perfect[:, None]

    def match(self, shapes: Shapes, extents: Array, count: int) -> Matches:
        """Find the evidence of each shape under the `count` priors of greatest P(H)."""
        costs, count = self.costs(shapes, extents), min(count, len(self.priors))
        priors = np.argpartition(costs, count - 1, axis=1)[:, :count]
        return Matches(priors, self.fits(shapes, priors) - np.take_along_axis(costs, priors, 1))

    def merits_in_contexts(self, matches: Matches) -> Array:
        """Return the merit of each candidate's best match in each of `CONTEXTS`."""
        costs = np.transpose([self.context_costs(context) for context in CONTEXTS])
        return (matches.merits[..., None] - costs[matches.priors]).max(axis=1)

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


def _misplaced(errors: Array) -> Array:
    """Return the cost of a top or a bottom that is off by some x-heights. NaN costs nothing."""
    return _LINE_WEIGHT * np.square(np.fmax(np.abs(errors) - _LINE_SLACK, 0))
