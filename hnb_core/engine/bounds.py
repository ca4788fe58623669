"""The bounds of one cell (section 6.2).

Both kinds have the upper bound ``min_j [F_f(t_j) + F_H(-t_j)]``. With the fields rounded up to the
thresholds this is Theorem 2 (`paper`), and without rounding it is never looser (`tight`).
The lower bound is Theorem 1 (`paper`), or ``max_j [F_f(t_j) - F_H(-t_j) + Σδ_H + t_j·|ω|]``
(`tight`), whose two ends are Theorem 1. docs/algorithm.md has the proofs.
"""

from typing import Any, NamedTuple

from numpy import uint64

from hnb_core.arrays import Array, Index
from hnb_core.engine.jit import inline, kernel
from hnb_core.engine.lanes import (
    NARROW,
    WIDE,
    any_zero,
    first,
    greatest,
    least,
    load,
    maximum,
    minimum,
    narrow,
    splat,
    wide,
)
from hnb_core.engine.layout import Hypotheses
from hnb_core.engine.prior_tree import CORNERS, FULL, SUM, UNIFORM, VOLUME, PriorTree


class Image(NamedTuple):
    hinges: Array  # flat integral images, as many values an entry as there are thresholds
    means: Array  # for `paper`, one of Σ(δ + δmax) without rounding, one value an entry
    origin: int  # the entry at which a support with offset zero would start


@inline
def anchor_of(image: Image, tree: PriorTree, hypotheses: Hypotheses, hypothesis: Index) -> int:
    """Return the entry of the integrals at which a hypothesis's support starts."""
    anchor = image.origin
    for axis in range(tree.strides.size):
        anchor += hypotheses.offsets[uint64(hypothesis), axis] * tree.strides[axis]
    return anchor


@inline
def cell_bounds(image: Image, tree: PriorTree, anchor: int, node: int) -> tuple[int, int, bool]:
    """Return a cell's lower and upper bound, and whether splitting it could still help."""
    if tree.tight:
        return _tight_bounds(image, tree.thresholds, anchor, tree.nodes[uint64(node)])
    return _paper_bounds(image, tree.thresholds, anchor, tree.nodes[uint64(node)])


@inline
def _tight_bounds(image: Image, t: Array, anchor: int, node: Array) -> tuple[int, int, bool]:
    zero, lane = narrow(node), 0
    volume, prior_sum = splat(zero, node[VOLUME]), splat(zero, node[SUM])
    lowers, uppers = zero, splat(zero, node[FULL])  # the terms for j = m
    while lane < t.size:
        field, prior = _hinges(zero, image, t, anchor, node, lane)
        lowers = maximum(lowers, field - prior + prior_sum + load(zero, t, lane) * volume)
        uppers = minimum(uppers, field + prior)
        lane += NARROW
    lower = greatest(lowers)
    upper = lower if node[VOLUME] == 1 else least(uppers)  # Theorem 1 is exact on a pixel
    return lower, upper, lower < upper


@inline
def _paper_bounds(image: Image, t: Array, anchor: int, node: Array) -> tuple[int, int, bool]:
    zero, lane, volume = wide(node), 0, node[VOLUME]
    exact = t[0] * volume  # Σδ_f
    for corner in range(CORNERS, node.size - t.size, 2):
        exact += image.means[uint64(anchor + node[uint64(corner)])]
        exact -= image.means[uint64(anchor + node[uint64(corner + 1)])]
    uppers, uniform, rounded = splat(zero, node[FULL]), node[UNIFORM] != 0, 0
    while lane < t.size:
        field, prior = _hinges(zero, image, t, anchor, node, lane)
        uppers = minimum(uppers, field + prior)
        # A rounded field is within one bin if its mean is a threshold and nothing lies above that.
        if lane == 0:
            rounded = first(field) + t[0] * volume
        shortfall = load(zero, t, lane) * splat(zero, volume) - splat(zero, rounded)
        uniform |= any_zero(maximum(field, shortfall))
        lane += WIDE
    lower, upper = max(0, exact + node[SUM]), least(uppers)
    return lower, upper, (lower < upper) & (not uniform) & (rounded != -t[0] * volume)


@inline
def _hinges(zero: Any, image: Image, t: Array, anchor: int, node: Array, lane: int) -> Any:
    """Return F_f(t_j), from the corners of a cell's box, and F_H(-t_j)."""
    field, corner, stop = zero, CORNERS, node.size - t.size
    while corner < stop:
        field = field + load(zero, image.hinges, (anchor + node[uint64(corner)]) * t.size + lane)
        field = field - load(
            zero, image.hinges, (anchor + node[uint64(corner + 1)]) * t.size + lane
        )
        corner += 2
    return field, load(zero, node, stop + lane)


@kernel
def initial_bounds(
    image: Image,
    tree: PriorTree,
    hypotheses: Hypotheses,
    z: Array,
    log_prior: Array,
    out: tuple[Array, Array, Array],
    start: int,
    stop: int,
) -> None:
    """Bound a range of hypotheses, each with its whole support as one cell."""
    lower, upper, refinable = out
    for h in range(start, stop):
        row = uint64(h)
        root = hypotheses.template[row]
        low, high, refinable[row] = cell_bounds(
            image, tree, anchor_of(image, tree, hypotheses, h), root
        )
        constant = z[uint64(root)] + (log_prior[row] if log_prior.size else 0)
        lower[row], upper[row] = constant + low, constant + high


@kernel
def bound_cells(
    image: Image, tree: PriorTree, hypotheses: Hypotheses, h: int, nodes: Array, out: Array
) -> None:
    """Write the bounds of some of a hypothesis's cells as rows of `out`."""
    anchor = anchor_of(image, tree, hypotheses, h)
    for i in range(nodes.size):
        out[i, 0], out[i, 1], out[i, 2] = cell_bounds(image, tree, anchor, nodes[i])
