"""One cycle of the bounding mechanism: split a cell, and update the bounds (section 6.3)."""

from typing import NamedTuple

from hnb_core.engine.bounds import Image, anchor_of, cell_bounds
from hnb_core.engine.cell_queue import NODE, CellQueues, bucket_of, pop, push
from hnb_core.engine.jit import inline
from hnb_core.engine.layout import Hypotheses
from hnb_core.engine.prior_tree import CHILD, CHILDREN, VOLUME, PriorTree, expand


class Shapes(NamedTuple):
    """Everything that the bounding mechanism for shapes knows."""

    image: Image
    tree: PriorTree
    hypotheses: Hypotheses
    queues: CellQueues


@inline
def has_room(shapes: Shapes) -> bool:
    """Whether the tables can take the nodes and cells of one more cycle."""
    tree, queues = shapes.tree, shapes.queues
    most = 1 << tree.strides.size
    return (tree.used[0] + most <= len(tree.nodes)) & (queues.used[0] + most <= len(queues.cells))


@inline
def refine(shapes: Shapes, hypothesis: int) -> tuple[int, int, bool, int, int]:
    """Split the cell of greatest margin of a hypothesis that is not yet completely refined.

    Returns the changes in its lower and upper bound, whether it can be refined further, the node
    that was split, and the number of pairs of bounds that were computed.
    """
    image, tree, hypotheses, queues = shapes
    root = hypotheses.template[hypothesis]
    anchor = anchor_of(image, tree, hypotheses, hypothesis)
    free = pop(queues, hypothesis) if queues.first[hypothesis] else 0
    node = queues.cells[free, NODE] if free else root
    if tree.nodes[node, CHILDREN] == 0:
        expand(tree, node)

    # Cells do not store their bounds: fetching them would take longer than this.
    lower, upper, _ = cell_bounds(image, tree, anchor, node)
    rise, fall = -lower, -upper
    largest = -2 * tree.thresholds[0] * tree.nodes[root, VOLUME]
    first, children = tree.nodes[node, CHILD], tree.nodes[node, CHILDREN]
    for child in range(first, first + children):
        lower, upper, refinable = cell_bounds(image, tree, anchor, child)
        rise += lower
        fall += upper
        if refinable:
            if not free:
                free = queues.used[0]
                queues.used[0] += 1
            push(queues, hypothesis, free, child, bucket_of(upper - lower, largest))
            free = 0
    return rise, fall, queues.first[hypothesis] != 0, node, children
