"""The cycles of the bounding mechanism: split a cell, and update the bounds (section 6.3)."""

from typing import NamedTuple

import numpy as np
from numpy import uint64

from hnb_core.arrays import Array, Index
from hnb_core.engine.bounds import Image, anchor_of, cell_bounds
from hnb_core.engine.cell_queue import CellQueue, clear, pop, push
from hnb_core.engine.foam import FoAM
from hnb_core.engine.forecast import Forecast, doomed, foresee, present
from hnb_core.engine.jit import inline, kernel
from hnb_core.engine.layout import Hypotheses
from hnb_core.engine.plans import Plans, add_step
from hnb_core.engine.prior_tree import CHILD, CHILDREN, VOLUME, PriorTree, expand

# The most cycles in a first plan: if the FoAM is waiting for it, and in a sweep.
# They are not plain ints, for each of which numba would compile `plan` anew.
AWAITED, SWEPT = np.array([8, 256])


class Shapes(NamedTuple):
    """Everything that the bounding mechanism for shapes knows."""

    image: Image
    tree: PriorTree
    hypotheses: Hypotheses
    queue: CellQueue
    plans: Plans
    forecast: Forecast


@inline
def plan(shapes: Shapes, foam: FoAM, h: Index, most: int) -> bool:
    """Refine a hypothesis from its root, and keep the cycles that it has yet to be given.

    Each cycle splits the cell of greatest margin. Returns False if the tables need room first.
    """
    if not _has_room(shapes):
        return False
    image, tree, hypotheses, queue, plans, forecast = shapes
    root, anchor = hypotheses.template[h], anchor_of(image, tree, hypotheses, h)
    largest = -2 * tree.thresholds[0] * tree.nodes[uint64(root), VOLUME]
    outlook, progress = present(foam, h), plans.progress[h]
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
            outlook = foresee(forecast, foam, h, outlook, step.rise, step.fall)
            enough = _long_enough(cycle, progress.spent, most, doomed(forecast, foam, outlook))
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
    while h < stop:
        at = uint64(h)
        needed = foam.refinable[at] & (not doomed(shapes.forecast, foam, present(foam, at)))
        if needed and not (shapes.plans.progress[at].next or plan(shapes, foam, at, SWEPT)):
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
def _long_enough(cycle: int, spent: int, most: int, discarded: bool) -> bool:
    """A plan is at least half as long as all before it, so replaying them costs a fixed factor."""
    return (2 * cycle > 3 * spent) & (discarded | (cycle >= 2 * spent + most))


@inline
def _has_room(shapes: Shapes) -> bool:
    """Whether the tables can take the nodes and the step of one more cycle."""
    tree, plans = shapes.tree, shapes.plans
    nodes = tree.used[0] + (1 << tree.strides.size)
    return (nodes <= len(tree.nodes)) & (plans.used[0] < len(plans.steps))
