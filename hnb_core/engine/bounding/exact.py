"""The exact evidence L(H), pixel by pixel: what the bounds bracket (section 6.1)."""

import math

import numpy as np
from numpy import uint64

from hnb_core.engine.bounding.fields import LogitScale
from hnb_core.engine.bounding.flat_problem import FlatProblem, PosedPriors
from hnb_core.engine.compiler.jit import kernel
from hnb_core.support.arrays import Array
from hnb_core.support.parallel import in_parallel


def template_logits(templates: PosedPriors, template: int) -> Array:
    """Draw one template."""
    shape, first = templates.shapes[template], templates.first_source[template]
    sources = templates.sources[first : first + math.prod(shape)]
    return templates.logits[templates.first_logit[template] + sources].reshape(shape)


def exact_evidence(flat: FlatProblem, scale: LogitScale, which: Array) -> Array:
    """Return L(H), in fixed point, for the hypotheses with the indices `which`."""
    field, evidence = flat.field, np.empty(len(which), np.int64)
    strides = np.array(field.strides) // field.itemsize
    templates = flat.hypotheses.template[which]
    anchors = (flat.hypotheses.offsets[which] - flat.origin) @ strides
    order = np.argsort(templates, kind="stable")
    for group in np.split(order, np.flatnonzero(np.diff(templates[order])) + 1):
        if len(group):
            prior = template_logits(flat.templates, templates[group[0]])
            z = scale.cost[prior.astype(np.int32) + scale.top].sum(dtype=np.int64)
            evidence[group] = z + _hinge_totals(field, strides, prior, anchors[group])
    return evidence + flat.log_prior[which] if len(flat.log_prior) else evidence


def _hinge_totals(field: Array, strides: Array, prior: Array, anchors: Array) -> Array:
    rows = prior.reshape(-1, prior.shape[-1])
    starts = strides[:-1] @ np.indices(prior.shape[:-1]).reshape(prior.ndim - 1, len(rows))
    totals = np.empty(len(anchors), np.int64)
    in_parallel(
        lambda a, b: _sum_hinges(field.reshape(-1), rows, starts, anchors[a:b], totals[a:b]),
        len(anchors),
        len(anchors) * prior.size / 8,
    )
    return totals


@kernel
def _sum_hinges(field: Array, rows: Array, starts: Array, anchors: Array, totals: Array) -> None:
    """Σ max(0, δ_f + δ_H) at each anchor."""
    for h in range(anchors.size):
        total = 0
        for row in range(rows.shape[0]):
            start = anchors[h] + starts[row]
            for column in range(rows.shape[1]):
                total += max(0, field[uint64(start + column)] + rows[row, column])
        totals[h] = total
