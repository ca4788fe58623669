"""The bounding mechanism: ComputeBounds and RefineBounds (section 6.3).

`hnb_core.reference.refinement` is the same in plain Python. Here one queue of cells serves all
hypotheses, so only one has a partition at a time. `lookahead` stores the outcomes.
"""

from typing import NamedTuple

from numpy import uint64

from hnb_core.engine.bounding.bounds import CellBounds, paper_bounds, tight_bounds
from hnb_core.engine.bounding.cell_queue import CellQueue, clear, get_max, insert
from hnb_core.engine.bounding.layout import Hypotheses
from hnb_core.engine.bounding.prior_tree import VOLUME, PriorTree, children
from hnb_core.engine.bounding.summaries import Image
from hnb_core.engine.compiler.jit import as_int64, inline, kernel
from hnb_core.support.arrays import Array, Index


class Shapes(NamedTuple):
    """What the bounding mechanism knows of a problem."""

    image: Image
    tree: PriorTree
    hypotheses: Hypotheses
    log_prior: Array
    tight: bool  # which kind of bounds


@inline
def start_partition(shapes: Shapes, queue: CellQueue, h: Index) -> tuple[int, int]:
    """Make the queue hold a hypothesis's whole support as one cell, and return its bounds."""
    root = shapes.hypotheses.template[h]
    delta_max = -shapes.tree.thresholds[0]
    clear(queue, 2 * delta_max * shapes.tree.nodes[uint64(root), VOLUME])
    lower, upper, _ = cell_bounds(shapes, anchor_of(shapes, h), root)
    insert(queue, root, lower, upper)
    return constant_term(shapes, h) + lower, constant_term(shapes, h) + upper


@inline
def refine(
    shapes: Shapes, queue: CellQueue, anchor: int, lower: int, upper: int
) -> tuple[int, int, int]:
    """RefineBounds: replace the cell of greatest margin by its parts (equations 48 and 49).

    Takes the hypothesis's bounds, and returns its new ones and the node that was split.
    """
    cell = get_max(queue)
    lower, upper = lower - cell.lower, upper - cell.upper
    for child in children(shapes.tree, cell.node):
        child_lower, child_upper, refinable = cell_bounds(shapes, anchor, child)
        lower, upper = lower + child_lower, upper + child_upper
        if refinable:
            insert(queue, child, child_lower, child_upper)
    return lower, upper, cell.node


@kernel
def compute_bounds(shapes: Shapes, out: tuple[Array, Array, Array], start: int, stop: int) -> None:
    """ComputeBounds, for a range of hypotheses: each one's whole support is one cell."""
    lowers, uppers, refinables = out
    for h in range(uint64(start), uint64(stop)):
        root, constant = shapes.hypotheses.template[h], constant_term(shapes, h)
        lower, upper, refinables[h] = cell_bounds(shapes, anchor_of(shapes, h), root)
        lowers[h], uppers[h] = constant + lower, constant + upper


@kernel
def bound_cells(shapes: Shapes, h: int, nodes: Array, out: Array) -> None:
    """Write the bounds of some of a hypothesis's cells as rows of `out`."""
    anchor = anchor_of(shapes, uint64(h))
    for i in range(nodes.size):
        out[i, 0], out[i, 1], out[i, 2] = cell_bounds(shapes, anchor, nodes[i])


@inline
def cell_bounds(shapes: Shapes, anchor: int, node: int) -> CellBounds:
    if shapes.tight:
        return tight_bounds(shapes.image, shapes.tree, anchor, as_int64(node))
    return paper_bounds(shapes.image, shapes.tree, anchor, as_int64(node))


@inline
def constant_term(shapes: Shapes, h: Index) -> int:
    """Return the part of a hypothesis's evidence that no cell holds: Z_H, and log P(H)."""
    z = shapes.tree.z[uint64(shapes.hypotheses.template[h])]
    return z + (shapes.log_prior[h] if shapes.log_prior.size else 0)


@inline
def anchor_of(shapes: Shapes, h: Index) -> int:
    """Return the place in the image's integrals at which a hypothesis's support starts."""
    anchor, strides = shapes.image.origin, shapes.tree.strides
    for axis in range(strides.size):
        anchor += shapes.hypotheses.offsets[h, axis] * strides[axis]
    return anchor
