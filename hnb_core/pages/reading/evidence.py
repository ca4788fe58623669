"""The paper's evidence of many letters under many priors, summed exactly over the pixels.

A letter on a page has so few hypotheses that no problem is posed for it, and no FoAM runs.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy import int16, int32, uint64

from hnb_core.engine.bounding.fields import LogitScale
from hnb_core.engine.compiler.jit import inline, kernel
from hnb_core.letters.hypotheses import support_over
from hnb_core.pages.reading.features import BORDER, FIELD_SIDE, InkFeatures
from hnb_core.priors.library import SIDE
from hnb_core.support.arrays import Array

REACH = 1
"""A letter's box is exact, so a prior is moved by only this many pixels each way."""
OFFSETS = (2 * REACH + 1) ** 2
NEVER = -(2**40)
"""Less than any evidence, in fixed point."""


class PriorLogits(NamedTuple):
    """Priors in fixed point: each pixel's logit, and its share of Z (section 6.1)."""

    logits: Array
    shares: Array
    top: int

    @classmethod
    def of(cls, rates: Array, scale: LogitScale) -> "PriorLogits":
        """Convert a stack of priors' success rates."""
        logits = scale.logits(np.arange(256, dtype=np.uint8))
        return cls(logits[rates], scale.cost[logits.astype(int) + scale.top][rates], scale.top)


def supports(sizes: Array) -> Array:
    """Return the corner and the size of a prior that is stretched to each field's letter."""
    size = support_over(sizes - 2 * BORDER)
    return np.stack([(sizes - size + 1) // 2, size], axis=-2)


def evidence_of(features: InkFeatures, templates: PriorLogits, priors: Array) -> Array:
    """Return the evidence of row i of `features` under each of ``priors[i]``, at its best offset.

    It is in fixed point, and leaves out the outline's term.
    """
    evidence = np.empty(priors.shape, np.int64)
    places = supports(features.sizes)
    priors = np.ascontiguousarray(priors, np.int64)
    _evaluate(features.fields, features.sizes, places, templates, priors, _scratch(), evidence)
    return evidence


def rank_classes(
    features: InkFeatures, templates: PriorLogits, outline_terms: Array, classes: Array, count: int
) -> tuple[Array, Array]:
    """Return the best evidence, with the outline's term, of each letter (row) and class (column).

    Only the `count` greatest of a row are sure to be exact. Their hypotheses' numbers come second.
    """
    evidence = np.full((len(outline_terms), classes.max() + 1), NEVER)
    hypotheses = np.zeros(evidence.shape, np.int64)
    letters = features.fields, features.sizes, supports(features.sizes), features.perfect
    order = np.argsort(-outline_terms, axis=1)
    library = templates, np.ascontiguousarray(outline_terms), classes, order
    _rank(letters, library, count, _scratch(), evidence, hypotheses)
    return evidence, hypotheses


def _scratch() -> tuple[Array, Array]:
    """Return room for one posed prior, and for the column of the prior under each of its own."""
    return np.empty(FIELD_SIDE**2, np.int16), np.empty(FIELD_SIDE, np.uint64)


@inline
def _best_offset(
    field: Array,
    stride: int,
    place: Array,
    templates: PriorLogits,
    prior: int,
    scratch: tuple[Array, Array],
) -> tuple[int, int]:
    """Return the greatest Z + Σ max(0, δ_f + δ_H) of a prior, and the first offset that has it.

    The prior is posed in rows as long as the field's, so that each sum is one flat loop.
    """
    posed, columns = scratch
    height, width = place[1, 0], place[1, 1]
    for x in range(width):
        columns[x] = math.floor((x + 0.5) * SIDE / width + 1e-9)
    z = 0
    for y in range(height):
        row = math.floor((y + 0.5) * SIDE / height + 1e-9)
        logits, shares = templates.logits[prior, row], templates.shares[prior, row]
        for x in range(uint64(width)):
            posed[uint64(y * stride) + x] = logits[columns[x]]
            z += shares[columns[x]]
        posed[y * stride + width : (y + 1) * stride] = -templates.top
    best, best_offset = -1, 0
    for offset in range(OFFSETS):
        down, across = divmod(offset, 2 * REACH + 1)
        start = uint64((place[0, 0] + down - REACH) * stride + place[0, 1] + across - REACH)
        total = int32(0)
        for i in range(uint64((height - 1) * stride + width)):
            total = int32(total + max(field[start + i], int16(-posed[i])) + posed[i])
        if total > best:
            best, best_offset = int(total), offset
    return z + best, best_offset


@kernel
def _evaluate(
    fields: Array,
    sizes: Array,
    places: Array,
    templates: PriorLogits,
    priors: Array,
    scratch: tuple[Array, Array],
    evidence: Array,
) -> None:
    for i in range(priors.shape[0]):
        for k in range(priors.shape[1]):
            best = _best_offset(fields[i], sizes[i, 1], places[i], templates, priors[i, k], scratch)
            evidence[i, k] = best[0]


@kernel
def _rank(
    letters: tuple[Array, Array, Array, Array],
    library: tuple[PriorLogits, Array, Array, Array],
    count: int,
    scratch: tuple[Array, Array],
    evidence: Array,
    hypotheses: Array,
) -> None:
    """Evaluate priors by falling outline's term, until no other can reach the best `count` classes.

    No pixel's evidence exceeds max(0, δ_f), so no prior's exceeds the field's perfect evidence.
    """
    fields, sizes, places, perfect = letters
    templates, outline_terms, classes, order = library
    for i in range(len(fields)):
        for prior in order[i]:
            upper, own = perfect[i] + outline_terms[i, prior], classes[prior]
            if upper < evidence[i, own]:
                continue
            ahead = 0
            for lower in evidence[i]:
                ahead += lower > upper
            if ahead >= count:
                break
            value, offset = _best_offset(
                fields[i], sizes[i, 1], places[i], templates, prior, scratch
            )
            if value + outline_terms[i, prior] > evidence[i, own]:
                evidence[i, own] = value + outline_terms[i, prior]
                hypotheses[i, own] = prior * OFFSETS + offset
