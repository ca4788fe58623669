"""The bounding mechanism: ComputeBounds and RefineBounds (section 6.3).

`hnb_core.reference.refinement` is the same in plain Python. Here one queue of cells serves all
hypotheses, so only one has a partition at a time. `lookahead` stores the outcomes.
"""

from typing import NamedTuple

from numpy import uint64

from hnb_core.engine.bounding import bounds
from hnb_core.engine.bounding.cell_queue import CellQueue, clear, get_max, insert
from hnb_core.engine.bounding.flat_problem import Hypotheses
from hnb_core.engine.bounding.kinds import BOUNDS
from hnb_core.engine.bounding.prior_tree import VOLUME, PriorTree, children
from hnb_core.engine.bounding.summaries import Image
from hnb_core.engine.compiler.jit import as_int64, inline, kernel, switch
from hnb_core.support.arrays import Array, Index

_bounds_by_kind = switch({name: getattr(bounds, kind.function) for name, kind in BOUNDS.items()})


class BoundingInputs(NamedTuple):
    """What the bounding mechanism knows of a problem."""

    image: Image
    tree: PriorTree
    hypotheses: Hypotheses
    log_prior: Array
    kind: int  # the place in BOUNDS of the kind of bounds


@inline
def start_partition(inputs: BoundingInputs, queue: CellQueue, h: Index) -> tuple[int, int]:
    """Make the queue hold a hypothesis's whole support as one cell, and return its bounds."""
    root = inputs.hypotheses.template[h]
    delta_max = -inputs.tree.thresholds[0]
    clear(queue, 2 * delta_max * inputs.tree.nodes[uint64(root), VOLUME])
    lower, upper, _ = cell_bounds(inputs, anchor_of(inputs, h), root)
    insert(queue, root, lower, upper)
    return constant_term(inputs, h) + lower, constant_term(inputs, h) + upper


@inline
def refine(
    inputs: BoundingInputs, queue: CellQueue, anchor: int, lower: int, upper: int
) -> tuple[int, int, int]:
    """RefineBounds: replace the cell of greatest margin by its parts (equations 48 and 49).

    Takes the hypothesis's bounds, and returns its new ones and the node that was split.
    """
    cell = get_max(queue)
    lower, upper = lower - cell.lower, upper - cell.upper
    for child in children(inputs.tree, cell.node):
        child_lower, child_upper, refinable = cell_bounds(inputs, anchor, child)
        lower, upper = lower + child_lower, upper + child_upper
        if refinable:
            insert(queue, child, child_lower, child_upper)
    return lower, upper, cell.node


@kernel
def compute_bounds(
    inputs: BoundingInputs, out: tuple[Array, Array, Array], start: int, stop: int
) -> None:
    """ComputeBounds, for a range of hypotheses: each one's whole support is one cell."""
    lowers, uppers, refinables = out
    for h in range(uint64(start), uint64(stop)):
        root, constant = inputs.hypotheses.template[h], constant_term(inputs, h)
        lower, upper, refinables[h] = cell_bounds(inputs, anchor_of(inputs, h), root)
        lowers[h], uppers[h] = constant + lower, constant + upper


@kernel
def bound_cells(inputs: BoundingInputs, h: int, nodes: Array, out: Array) -> None:
    """Write the bounds of some of a hypothesis's cells as rows of `out`."""
    anchor = anchor_of(inputs, uint64(h))
    for i in range(nodes.size):
        out[i, 0], out[i, 1], out[i, 2] = cell_bounds(inputs, anchor, nodes[i])


@inline
def cell_bounds(inputs: BoundingInputs, anchor: int, node: int) -> bounds.CellBounds:
    return _bounds_by_kind(inputs.kind, (inputs.image, inputs.tree, anchor, as_int64(node)))


@inline
def constant_term(inputs: BoundingInputs, h: Index) -> int:
    """Return the part of a hypothesis's evidence that no cell holds: Z_H, and log P(H)."""
    z = inputs.tree.z[uint64(inputs.hypotheses.template[h])]
    return z + (inputs.log_prior[h] if inputs.log_prior.size else 0)


@inline
def anchor_of(inputs: BoundingInputs, h: Index) -> int:
    """Return the place in the image's integrals at which a hypothesis's support starts."""
    anchor, strides = inputs.image.origin, inputs.tree.strides
    for axis in range(strides.size):
        anchor += inputs.hypotheses.offsets[h, axis] * strides[axis]
    return anchor
