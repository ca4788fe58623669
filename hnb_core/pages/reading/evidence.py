"""The exact evidence of many letters under many priors, without posing a problem for each."""

import math
from typing import NamedTuple

import numpy as np
from numpy import int16, int32, uint64

from hnb_core.engine.bounding.fields import LogitScale
from hnb_core.engine.compiler.jit import inline, kernel
from hnb_core.pages.reading.shapes import BORDER, FIELD_SIDE, Shapes
from hnb_core.priors.library import MARGIN, SIDE
from hnb_core.support.arrays import Array

REACH = 1
"""A letter's box is exact, so a prior is moved by only this many pixels each way."""
OFFSETS = (2 * REACH + 1) ** 2

_BOX_FIT = 0.985  # Specks and spread ink only ever make a box too large.
_NEVER = -(2**40)


class Templates(NamedTuple):
    """Priors in fixed point: each pixel's logit, and its share of Z (section 6.1)."""

    logits: Array
    shares: Array
    top: int

    @classmethod
    def of(cls, rates: Array, scale: LogitScale) -> "Templates":
        """Convert a stack of priors' success rates."""
        logits = scale.logits(np.arange(256, dtype=np.uint8))
        return cls(logits[rates], scale.cost[logits.astype(int) + scale.top][rates], scale.top)

    def take(self, which: Array) -> "Templates":
        """Return some of the priors."""
        return Templates(self.logits[which], self.shares[which], self.top)


def supports(sizes: Array) -> Array:
    """Return the corner and the size of a prior that is stretched to each field's letter."""
    size = np.rint((sizes - 2 * BORDER) * _BOX_FIT * SIDE / (SIDE - 2 * MARGIN)).astype(int)
    return np.stack([(sizes - size + 1) // 2, size], axis=-2)


def evidence_of(shapes: Shapes, templates: Templates, priors: Array) -> Array:
    """Return the evidence of row i of `shapes` under each of ``priors[i]``, at its best offset.

    It is in fixed point, and leaves out log P(H).
    """
    evidence = np.empty(priors.shape, np.int64)
    places = supports(shapes.sizes)
    priors = np.ascontiguousarray(priors, np.int64)
    _evaluate(shapes.fields, shapes.sizes, places, templates, priors, _scratch(), evidence)
    return evidence


def best_of_classes(
    shapes: Shapes, templates: Templates, log_priors: Array, classes: Array, count: int
) -> tuple[Array, Array]:
    """Search each row of `shapes` by class, until its best `count` classes are proved.

    Returns
    -------
    evidence, hypotheses
        For each row and class, the best evidence that was met, with log P(H), and the number
        of the hypothesis that has it. Only the `count` greatest of a row are sure to be exact.
    """
    evidence = np.full((len(log_priors), classes.max() + 1), _NEVER)
    hypotheses = np.zeros(evidence.shape, np.int64)
    log_priors = np.ascontiguousarray(log_priors)
    order = np.argsort(-log_priors, axis=1)
    _search(
        (shapes.fields, shapes.sizes, supports(shapes.sizes), shapes.perfect),
        (templates, log_priors, classes, order),
        count,
        _scratch(),
        evidence,
        hypotheses,
    )
    return evidence, hypotheses


def _scratch() -> tuple[Array, Array]:
    """Return room for one posed prior, and for the column of the prior under each of its own."""
    return np.empty(FIELD_SIDE**2, np.int16), np.empty(FIELD_SIDE, np.uint64)


@inline
def _best_offset(
    field: Array,
    stride: int,
    place: Array,
    templates: Templates,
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
    templates: Templates,
    priors: Array,
    scratch: tuple[Array, Array],
    evidence: Array,
) -> None:
    for i in range(priors.shape[0]):
        for k in range(priors.shape[1]):
            best = _best_offset(fields[i], sizes[i, 1], places[i], templates, priors[i, k], scratch)
            evidence[i, k] = best[0]


@kernel
def _search(
    letters: tuple[Array, Array, Array, Array],
    library: tuple[Templates, Array, Array, Array],
    count: int,
    scratch: tuple[Array, Array],
    evidence: Array,
    hypotheses: Array,
) -> None:
    """Evaluate priors in order of their upper bound, until `count` classes exceed the next one.

    No pixel's evidence exceeds max(0, δ_f), so a prior's bound is the field's perfect evidence
    plus its own log P(H).
    """
    fields, sizes, places, perfect = letters
    templates, log_priors, classes, order = library
    for i in range(len(fields)):
        for prior in order[i]:
            upper, own = perfect[i] + log_priors[i, prior], classes[prior]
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
            if value + log_priors[i, prior] > evidence[i, own]:
                evidence[i, own] = value + log_priors[i, prior]
                hypotheses[i, own] = prior * OFFSETS + offset
