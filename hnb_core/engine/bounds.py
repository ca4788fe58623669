"""The bounds of one cell (section 6.2).

Both kinds have the upper bound ``min_j [F_f(t_j) + F_H(-t_j)]``. With the fields rounded up to the
thresholds this is Theorem 2 (`paper`), and without rounding it is never looser (`tight`).
The lower bound is Theorem 1 (`paper`), or ``max_j [F_f(t_j) - F_H(-t_j) + Σδ_H + t_j·|ω|]``
(`tight`), whose two ends are Theorem 1. docs/algorithm.md has the proofs.
"""

from typing import Any, NamedTuple

from numpy import uint64

from hnb_core.arrays import Array
from hnb_core.engine.jit import inline, kernel
from hnb_core.engine.lanes import WIDTH, greatest, least, load, maximum, minimum, splat
from hnb_core.engine.layout import Hypotheses
from hnb_core.engine.prior_tree import CORNERS, FULL, SUM, UNIFORM, VOLUME, PriorTree


class Image(NamedTuple):
    hinges: Array  # flat integral images, as many values an entry as there are thresholds
    means: Array  # for `paper`, one of Σ(δ + δmax) without rounding, one value an entry
    origin: int  # the entry at which a support with offset zero would start


@inline
def anchor_of(image: Image, tree: PriorTree, hypotheses: Hypotheses, hypothesis: int) -> int:
    """Return the entry of the integrals at which a hypothesis's support starts."""
    anchor = image.origin
    for axis in range(tree.strides.size):
        anchor += hypotheses.offsets[uint64(hypothesis), axis] * tree.strides[axis]
    return anchor


@inline
def cell_bounds(image: Image, tree: PriorTree, anchor: int, node: int) -> tuple[int, int, bool]:
    """Return a cell's lower and upper bound, and whether splitting it could still help."""
    if tree.tight:
        return _tight_bounds(image, tree, anchor, node)
    return _paper_bounds(image, tree, anchor, node)


@inline
def _tight_bounds(image: Image, tree: PriorTree, anchor: int, node: int) -> tuple[int, int, bool]:
    nodes, thresholds, row = tree.nodes, tree.thresholds, uint64(node)
    volume, prior_sum = splat(nodes, nodes[row, VOLUME]), splat(nodes, nodes[row, SUM])
    lowers, uppers = splat(nodes, 0), splat(nodes, nodes[row, FULL])  # the terms for j = m
    for lane in range(0, thresholds.size, WIDTH):
        field, prior = _field_hinges(image, tree, anchor, node, lane), _hinges(tree, node, lane)
        lowers = maximum(lowers, field - prior + prior_sum + load(thresholds, lane) * volume)
        uppers = minimum(uppers, field + prior)
    lower = greatest(lowers)
    upper = lower if nodes[row, VOLUME] == 1 else least(uppers)  # Theorem 1 is exact on a pixel
    return lower, upper, lower < upper


@inline
def _paper_bounds(image: Image, tree: PriorTree, anchor: int, node: int) -> tuple[int, int, bool]:
    nodes, thresholds, row = tree.nodes, tree.thresholds, uint64(node)
    volume, top = nodes[row, VOLUME], -thresholds[0]

    # A rounded field is within one bin if its mean is a threshold and nothing lies above that.
    field = _field_hinges(image, tree, anchor, node, 0)
    total = greatest(field) - top * volume
    uppers, spread = splat(nodes, nodes[row, FULL]), splat(nodes, top * volume - total)
    for lane in range(0, thresholds.size, WIDTH):
        if lane > 0:
            field = _field_hinges(image, tree, anchor, node, lane)
        uppers = minimum(uppers, field + _hinges(tree, node, lane))
        shortfall = load(thresholds, lane) * splat(nodes, volume) - splat(nodes, total)
        spread = minimum(spread, maximum(field, shortfall))
    uniform = (least(spread) == 0) | (nodes[row, UNIFORM] != 0)

    mean = 0
    for corner in range(CORNERS, nodes.shape[1] - thresholds.size, 2):
        mean += image.means[uint64(anchor + nodes[row, uint64(corner)])]
        mean -= image.means[uint64(anchor + nodes[row, uint64(corner + 1)])]
    lower, upper = max(0, mean - top * volume + nodes[row, SUM]), least(uppers)
    return lower, upper, (lower < upper) & (not uniform)


@inline
def _field_hinges(image: Image, tree: PriorTree, anchor: int, node: int, lane: int) -> Any:
    """F_f(t_j) over a cell, from the corners of its box."""
    nodes, count, row = tree.nodes, tree.thresholds.size, uint64(node)
    sums = splat(nodes, 0)
    for corner in range(CORNERS, nodes.shape[1] - count, 2):
        sums = sums + load(image.hinges, (anchor + nodes[row, uint64(corner)]) * count + lane)
        sums = sums - load(image.hinges, (anchor + nodes[row, uint64(corner + 1)]) * count + lane)
    return sums


@inline
def _hinges(tree: PriorTree, node: int, lane: int) -> Any:
    """F_H(-t_j) over a cell."""
    return load(tree.nodes, (node + 1) * tree.nodes.shape[1] - tree.thresholds.size + lane)


@kernel
def initial_bounds(
    image: Image,
    tree: PriorTree,
    hypotheses: Hypotheses,
    z: Array,
    out: tuple[Array, Array, Array],
    first: int,
    last: int,
) -> None:
    """Bound a range of hypotheses, each with its whole support as one cell."""
    lower, upper, refinable = out
    for h in range(first, last):
        row = uint64(h)
        root = hypotheses.template[row]
        low, high, refinable[row] = cell_bounds(
            image, tree, anchor_of(image, tree, hypotheses, h), root
        )
        lower[row], upper[row] = z[uint64(root)] + low, z[uint64(root)] + high


@kernel
def bound_cells(
    image: Image, tree: PriorTree, hypotheses: Hypotheses, h: int, nodes: Array, out: Array
) -> None:
    """Write the bounds of some of a hypothesis's cells as rows of `out`."""
    anchor = anchor_of(image, tree, hypotheses, h)
    for i in range(nodes.size):
        out[i, 0], out[i, 1], out[i, 2] = cell_bounds(image, tree, anchor, nodes[i])
