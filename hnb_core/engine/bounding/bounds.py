"""The bounds of a cell (section 6.2).

Both kinds have the upper bound ``min_j [F_f(t_j) + F_H(-t_j)]``. With the fields rounded up to the
thresholds this is Theorem 2 (`paper`), and without rounding it is never looser (`tight`).
The lower bound is Theorem 1 (`paper`), or ``max_j [F_f(t_j) - F_H(-t_j) + Σδ_H + t_j·|ω|]``
(`tight`), whose two ends are Theorem 1. docs/algorithm.md has the proofs.

Cells are bounded four at a time, as the children of a cell in two dimensions come.
"""

from typing import Any, NamedTuple

from numpy import uint64

from hnb_core.arrays import Array, Index
from hnb_core.engine.bounding.layout import Hypotheses
from hnb_core.engine.bounding.prior_tree import CHILDREN, CORNERS, SUM, VOLUME, PriorTree
from hnb_core.engine.compiler.jit import inline, kernel
from hnb_core.engine.compiler.lanes import (
    NARROW,
    WIDE,
    below,
    lane,
    maximum,
    minimum,
    narrow,
    splat,
    wide,
)
from hnb_core.engine.compiler.simd_cells import (
    Four,
    column,
    fourfold,
    gather,
    greatest,
    least,
    spread,
)

_LAST = WIDE - 1


class Image(NamedTuple):
    # Flat integral images, with a value for each threshold in an entry. For `paper`, the last
    # value of an entry is instead that of Σ(δ + δmax), without rounding.
    hinges: Array
    origin: int  # the place at which a support with offset zero would start


@inline
def anchor_of(image: Image, tree: PriorTree, hypotheses: Hypotheses, hypothesis: Index) -> int:
    """Return the place in the integrals at which a hypothesis's support starts."""
    anchor = image.origin
    for axis in range(tree.strides.size):
        anchor += hypotheses.offsets[uint64(hypothesis), axis] * tree.strides[axis]
    return anchor


@inline
def cell_bounds(image: Image, tree: PriorTree, anchors: Four, nodes: Four) -> tuple[Any, Any, Any]:
    """Return four cells' lower and upper bounds, and -1 where splitting could still help."""
    length = tree.nodes.shape[1]
    rows = nodes[0] * length, nodes[1] * length, nodes[2] * length, nodes[3] * length
    if tree.tight:
        return _tight_bounds(image, tree, anchors, rows)
    return _paper_bounds(image, tree, anchors, rows)


@inline
def _tight_bounds(image: Image, tree: PriorTree, anchors: Four, rows: Four) -> tuple[Any, Any, Any]:
    t, zero, at = tree.thresholds, fourfold(narrow(tree.nodes)), 0
    head = gather(zero, tree.nodes, rows, 0)
    volume, prior_sum = spread(zero, column(head, VOLUME)), spread(zero, column(head, SUM))
    lowers, uppers = zero, prior_sum - splat(zero, t[0]) * volume  # the terms for j = m
    while True:
        field, prior = _hinges(zero, image, tree, anchors, rows, at)
        lowers = maximum(lowers, field - prior + prior_sum + _thresholds(zero, t, at) * volume)
        uppers = minimum(uppers, field + prior)
        if (at := at + NARROW) >= t.size:
            break
    lower, upper = greatest(lowers), least(uppers)
    # Theorem 1 is exact on a pixel.
    refinable = below(lower, upper) & below(splat(lower, 1), column(head, VOLUME))
    return lower, lower + ((upper - lower) & refinable), refinable


@inline
def _paper_bounds(image: Image, tree: PriorTree, anchors: Four, rows: Four) -> tuple[Any, Any, Any]:
    t, none, zero, at = tree.thresholds, narrow(tree.nodes), fourfold(wide(tree.nodes)), 0
    head = gather(fourfold(none), tree.nodes, rows, 0)
    volume = column(head, VOLUME)
    uppers = unevenness = splat(zero, -1)  # which `minimum` takes for the greatest number
    rounded = zero
    while True:
        field, prior = _hinges(zero, image, tree, anchors, rows, at)
        uppers = minimum(uppers, field + prior)
        # A rounded field is within one bin if its mean is a threshold and nothing lies above that.
        if at == 0:
            rounded = spread(zero, column(field, 0))
        levels = (_thresholds(zero, t, at) - splat(zero, t[0])) * spread(zero, volume)
        unevenness = minimum(unevenness, maximum(field, levels - rounded))
        if (at := at + WIDE) >= t.size:
            break
    exact = column(field, _LAST) + splat(none, t[0]) * volume  # Σδ_f
    lower, upper = maximum(none, exact + column(head, SUM)), least(uppers)
    varied = below(none, least(unevenness)) & below(splat(none, -1), column(head, CHILDREN))
    return lower, upper, below(lower, upper) & varied


@inline
def _thresholds(zero: Any, t: Array, at: int) -> Any:
    return gather(zero, t, (0, 0, 0, 0), at)


@inline
def _hinges(zero: Any, image: Image, tree: PriorTree, anchors: Four, rows: Four, at: int) -> Any:
    """Return F_f(t_j), from the corners of the cells' boxes, and F_H(-t_j)."""
    nodes = tree.nodes
    field, corner, stop = zero, CORNERS, nodes.shape[1] - tree.thresholds.size
    while True:
        field = field + gather(zero, image.hinges, _corners(nodes, anchors, rows, corner), at)
        field = field - gather(zero, image.hinges, _corners(nodes, anchors, rows, corner + 1), at)
        if (corner := corner + 2) >= stop:
            return field, gather(zero, nodes, rows, stop + at)


@inline
def _corners(nodes: Array, anchors: Four, rows: Four, corner: int) -> Four:
    return (
        anchors[0] + nodes[0, uint64(rows[0] + corner)],
        anchors[1] + nodes[0, uint64(rows[1] + corner)],
        anchors[2] + nodes[0, uint64(rows[2] + corner)],
        anchors[3] + nodes[0, uint64(rows[3] + corner)],
    )


@inline
def constant_of(tree: PriorTree, log_prior: Array, root: int, hypothesis: Index) -> int:
    """Return the part of a hypothesis's evidence that no cell holds: Z, and log P(H)."""
    return tree.z[uint64(root)] + (log_prior[uint64(hypothesis)] if log_prior.size else 0)


@kernel
def initial_bounds(
    image: Image,
    tree: PriorTree,
    hypotheses: Hypotheses,
    log_prior: Array,
    out: tuple[Array, Array, Array],
    start: int,
    stop: int,
) -> None:
    """Bound a range of hypotheses, each with its whole support as one cell."""
    lower, upper, refinable = out
    for h in range(start, stop, 4):
        a, b, c, d = four = _four_from(h, stop)
        anchors = _anchors(image, tree, hypotheses, four)
        template = hypotheses.template
        roots = template[a] + 0, template[b] + 0, template[c] + 0, template[d] + 0
        low, high, open_ = cell_bounds(image, tree, anchors, roots)
        for i in range(4):
            row, constant = four[i], constant_of(tree, log_prior, roots[i], four[i])
            lower[row], upper[row] = constant + lane(low, i), constant + lane(high, i)
            refinable[row] = lane(open_, i)


@inline
def _four_from(first: int, stop: int) -> Any:
    """Return four consecutive indices. The last before `stop` stands in for any beyond it."""
    last = stop - 1
    return (
        uint64(first),
        uint64(min(first + 1, last)),
        uint64(min(first + 2, last)),
        uint64(min(first + 3, last)),
    )


@inline
def _anchors(image: Image, tree: PriorTree, hypotheses: Hypotheses, four: Any) -> Four:
    a = b = c = d = image.origin
    offsets, axis = hypotheses.offsets, 0
    while True:
        stride = tree.strides[axis]
        a, b = a + offsets[four[0], axis] * stride, b + offsets[four[1], axis] * stride
        c, d = c + offsets[four[2], axis] * stride, d + offsets[four[3], axis] * stride
        if (axis := axis + 1) >= tree.strides.size:
            return a, b, c, d


@kernel
def bound_cells(
    image: Image, tree: PriorTree, hypotheses: Hypotheses, h: int, nodes: Array, out: Array
) -> None:
    """Write the bounds of some of a hypothesis's cells as rows of `out`."""
    anchor = anchor_of(image, tree, hypotheses, h)
    anchors = anchor, anchor, anchor, anchor
    for first in range(0, nodes.size, 4):
        a, b, c, d = four = _four_from(first, nodes.size)
        bounds = cell_bounds(image, tree, anchors, (nodes[a], nodes[b], nodes[c], nodes[d]))
        for i in range(4):
            for which in range(3):
                out[four[i], which] = lane(bounds[which], i)
