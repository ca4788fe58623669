"""The cycles of the bounding mechanism: split a cell, and update the bounds (section 6.3)."""

from typing import NamedTuple

from numpy import uint64

from hnb_core.arrays import Array, Index
from hnb_core.engine.bounds import Image, anchor_of, cell_bounds
from hnb_core.engine.cell_queue import CellQueue, clear, pop, push
from hnb_core.engine.foam import UPPER, FoAM
from hnb_core.engine.jit import inline, kernel
from hnb_core.engine.layout import Hypotheses
from hnb_core.engine.plans import FORESEEN, SWEPT, Plans, add_step, bar, far_enough, foresee
from hnb_core.engine.prior_tree import CHILD, CHILDREN, VOLUME, PriorTree, expand


class Shapes(NamedTuple):
    """Everything that the bounding mechanism for shapes knows."""

    image: Image
    tree: PriorTree
    hypotheses: Hypotheses
    queue: CellQueue
    plans: Plans


@inline
def plan(shapes: Shapes, foam: FoAM, h: Index, most: int) -> bool:
    """Refine a hypothesis from its root, and keep the cycles that it has yet to be given.

    Each cycle splits the cell of greatest margin. Returns False if the tables need room first.
    """
    if not _has_room(shapes):
        return False
    image, tree, hypotheses, queue, plans = shapes
    root, anchor = hypotheses.template[h], anchor_of(image, tree, hypotheses, h)
    largest = -2 * tree.thresholds[0] * tree.nodes[uint64(root), VOLUME]
    lower, upper, progress = foam.lower[h], foam.upper[h], plans.progress[h]
    progress.next = plans.used[0]
    clear(queue)
    _, _, used = _bound(image, tree, anchor, root, 1, queue.cells, 1)
    cycle, cell = 1, queue.cells[1]
    while True:
        if tree.nodes[cell.node, CHILDREN] == 0:
            expand(tree, cell.node)
        first, children = tree.nodes[cell.node, CHILD], tree.nodes[cell.node, CHILDREN]
        lowers, uppers, stop = _bound(image, tree, anchor, first, children, queue.cells, used)
        if cycle > progress.spent:
            step = add_step(plans)
            step.node, step.pairs = cell.node, children
            step.rise, step.fall = lowers - cell.lower, uppers - cell.upper
            step.refinable = stop - 1 > cycle  # every cycle has split one of the cells
            lower, upper = lower + step.rise, upper + step.fall
            foresee(plans, h, lower)
            enough = far_enough(plans, foam, h, cycle, upper, most)
            step.last = enough or not (step.refinable and _has_room(shapes))
            if step.last:
                return True
        for child in range(used, stop):
            push(queue, child, largest)
        cycle, cell, used = cycle + 1, pop(queue), stop


@kernel
def plan_all(shapes: Shapes, foam: FoAM, h: int, stop: int, stride: int) -> int:
    """Plan for those in ``range(h, stop, stride)`` that have no plan, and will need one.

    Returns where it stopped, which is before `stop` if the tables need room.
    """
    most = FORESEEN if foam.strategy == UPPER else SWEPT
    while h < stop:
        at = uint64(h)
        needed = (foam.upper[at] >= bar(shapes.plans, foam)) & foam.refinable[at]
        if needed and not (shapes.plans.progress[at].next or plan(shapes, foam, at, most)):
            break
        h += stride
    return h


@inline
def _bound(
    image: Image, tree: PriorTree, anchor: int, first: int, count: int, cells: Array, used: int
) -> tuple[int, int, int]:
    """Bound some new cells, and append to `cells` those that could be split further.

    Returns the sums of their lower and of their upper bounds, and the rows then in use.
    """
    lowers = uppers = 0
    for node in range(first, first + count):
        lower, upper, refinable = cell_bounds(image, tree, anchor, node)
        cell = cells[uint64(used)]
        cell.node, cell.lower, cell.upper = node, lower, upper
        lowers, uppers, used = lowers + lower, uppers + upper, used + refinable
    return lowers, uppers, used


@inline
def _has_room(shapes: Shapes) -> bool:
    """Whether the tables can take the nodes and the step of one more cycle."""
    tree, plans = shapes.tree, shapes.plans
    nodes = tree.used[0] + (1 << tree.strides.size)
    return (nodes <= len(tree.nodes)) & (plans.used[0] < len(plans.steps))
