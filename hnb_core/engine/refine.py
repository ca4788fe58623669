"""The cycles of the bounding mechanism: split a cell, and update the bounds (section 6.3)."""

from typing import NamedTuple

from numpy import uint64

from hnb_core.arrays import Array
from hnb_core.engine.bounds import Image, anchor_of, cell_bounds
from hnb_core.engine.cell_queue import CellQueue, clear, pop, push
from hnb_core.engine.foam import FoAM
from hnb_core.engine.jit import inline, kernel
from hnb_core.engine.layout import Hypotheses
from hnb_core.engine.plans import Plans, add_step, bar, foresee
from hnb_core.engine.prior_tree import CHILD, CHILDREN, VOLUME, PriorTree, expand


class Shapes(NamedTuple):
    """Everything that the bounding mechanism for shapes knows."""

    image: Image
    tree: PriorTree
    hypotheses: Hypotheses
    queue: CellQueue
    plans: Plans


@kernel
def plan_all(shapes: Shapes, foam: FoAM, h: int, stop: int, stride: int, most: int) -> int:
    """Plan for those in ``range(h, stop, stride)`` that have no plan, and will need one.

    Returns where it stopped, which is before `stop` if the tables need room.
    """
    while h < stop:
        at = uint64(h)
        needed = (foam.upper[at] >= bar(shapes.plans, foam)) & foam.refinable[at]
        if needed and not shapes.plans.progress[at].next and not plan(shapes, foam, at, most):
            break
        h += stride
    return h


@inline
def plan(shapes: Shapes, foam: FoAM, h: int, most: int) -> bool:
    """Refine a hypothesis from its root, and keep the cycles that it has yet to be given."""
    if not _has_room(shapes):
        return False
    lower, upper, spent = foam.lower[h], foam.upper[h], shapes.plans.progress[h].spent
    image, tree, hypotheses, queue, plans = shapes
    root, anchor = hypotheses.template[h], anchor_of(image, tree, hypotheses, h)
    largest = -2 * tree.thresholds[0] * tree.nodes[uint64(root), VOLUME]
    plans.progress[h].next, cells = plans.used[0], queue.cells
    clear(queue)
    _, _, used = _bound(image, tree, anchor, root, 1, cells, 1)
    cycle, cell = 1, cells[1]
    while True:
        node = cell.node
        if tree.nodes[node, CHILDREN] == 0:
            expand(tree, node)
        first, children = tree.nodes[node, CHILD], tree.nodes[node, CHILDREN]
        lowers, uppers, stop = _bound(image, tree, anchor, first, children, cells, used)
        if cycle > spent:
            rise, fall = lowers - cell.lower, uppers - cell.upper
            lower, upper = lower + rise, upper + fall
            refinable = stop - 1 > cycle  # every cycle has split one of the cells
            foresee(plans, h, lower)
            enough = (upper < bar(plans, foam)) | (cycle >= 2 * spent + most)
            last = (enough & (2 * cycle > 3 * spent)) | (not refinable & _has_room(shapes))
            step = add_step(plans)
            step.rise, step.fall, step.node, step.pairs = rise, fall, node, children
            step.refinable, step.last = refinable, last
            if last:
                return True
        for child in range(used, stop):
            push(queue, child, largest)
        cycle, cell, used = cycle + 1, pop(queue), stop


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
    """Whether the tables can take the nodes of one more cycle, and two more steps."""
    tree, plans = shapes.tree, shapes.plans
    nodes = tree.used[0] + (1 << tree.strides.size)
    return (nodes <= len(tree.nodes)) & (plans.used[0] + 2 <= len(plans.steps))
