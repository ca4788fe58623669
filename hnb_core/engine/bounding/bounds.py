"""The bounds of one cell (section 6.2). `hnb_core.reference.bounds` has them in plain numpy.

A cell is a `node` of the prior's tree, in a support that starts at the place `anchor` in the image.
F_f and F_H are the hinge sums that `summaries` defines, as SIMD vectors of `WIDTH` thresholds.
"""

from numpy import uint64

from hnb_core.engine.bounding.prior_tree import (
    IS_UNIFORM,
    LAST_HINGE,
    SUM,
    VOLUME,
    PriorTree,
    prior_hinges,
)
from hnb_core.engine.bounding.summaries import Image, field_hinges, field_sum
from hnb_core.engine.compiler.jit import inline
from hnb_core.engine.compiler.simd import (
    WIDTH,
    greatest,
    is_above,
    least,
    load,
    maximum,
    minimum,
    total,
    zeros_like,
)
from hnb_core.support.arrays import Array

CellBounds = tuple[int, int, bool]  # lower, upper, and whether a split could tighten them


@inline
def paper_bounds(image: Image, tree: PriorTree, anchor: int, node: int) -> CellBounds:
    """Theorems 1 and 2."""
    prior = tree.nodes[uint64(node)]

    # Theorem 1 (equation 41): the cell is all shape or all background.
    lower = max(field_sum(image, tree, anchor, node) + prior[SUM], 0)

    # Theorem 2. Both fields are rounded up to the thresholds, and then equation 45 equals the
    # least of F_f(t) + F_H(-t), as docs/algorithm.md proves.
    t, j, zeros = tree.thresholds, 0, zeros_like(prior)
    uppers, exceeded, greatest_F_f = zeros + prior[LAST_HINGE], zeros, zeros
    while j < t.size:
        F_f, F_H = field_hinges(image, tree, anchor, node, j), prior_hinges(tree, node, j)
        uppers = minimum(uppers, F_f + F_H)
        exceeded, greatest_F_f = exceeded + is_above(F_f, 0), maximum(greatest_F_f, F_f)
        j += WIDTH
    upper = least(uppers)

    # Where all the logits of one field share a threshold, no split can lower the upper bound.
    uniform = _is_uniform(t, total(exceeded), greatest(greatest_F_f), prior[VOLUME])
    return lower, upper, (lower < upper) & (not uniform) & (not prior[IS_UNIFORM])


@inline
def tight_bounds(image: Image, tree: PriorTree, anchor: int, node: int) -> CellBounds:
    """The bounds that docs/algorithm.md derives, which are never looser than the paper's."""
    prior = tree.nodes[uint64(node)]
    lower, upper, j = 0, prior[LAST_HINGE], 0  # the terms for t = δmax
    while j < tree.thresholds.size:
        t = load(tree.thresholds, j)
        F_f, F_H = field_hinges(image, tree, anchor, node, j), prior_hinges(tree, node, j)
        lower = max(lower, greatest(F_f - F_H + prior[SUM] + t * prior[VOLUME]))
        upper = min(upper, least(F_f + F_H))
        j += WIDTH
    if prior[VOLUME] == 1:  # a pixel's lower bound is exact
        upper = lower
    return lower, upper, lower < upper


@inline
def _is_uniform(thresholds: Array, exceeded: int, first_hinge: int, pixels: int) -> bool:
    """Whether a rounded field is the same all over a cell, that is, its mean is its maximum.

    `exceeded` counts the thresholds below its maximum, and `first_hinge` is Σ(δ + δmax).
    """
    delta_max = -thresholds[0]
    highest = thresholds[uint64(exceeded)] if exceeded < thresholds.size else delta_max
    return first_hinge == (highest + delta_max) * pixels
