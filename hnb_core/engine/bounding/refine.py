"""The cycles of the bounding mechanism: split a cell, and update the bounds (section 6.3)."""

from typing import NamedTuple

import numpy as np
from numpy import uint64

from hnb_core.arrays import Array, Index
from hnb_core.engine.bounding.bounds import Image, anchor_of, cell_bounds, constant_of
from hnb_core.engine.bounding.cell_queue import CellQueue, clear, pop, push_four
from hnb_core.engine.bounding.forecast import Forecast, doomed, foresee, present
from hnb_core.engine.bounding.layout import Hypotheses
from hnb_core.engine.bounding.plans import Plans, add_step
from hnb_core.engine.bounding.prior_tree import (
    CHILD,
    CHILDREN,
    VOLUME,
    PriorTree,
    expand,
    most_children,
)
from hnb_core.engine.compiler.jit import inline, kernel
from hnb_core.engine.compiler.lanes import total
from hnb_core.engine.foam.foam import FoAM

# The most cycles in a first plan: if the FoAM is waiting for it, and in a sweep.
# They are not plain ints, for each of which numba would compile `plan` anew.
AWAITED, SWEPT = np.array([8, 256])


class Shapes(NamedTuple):
    """Everything that the bounding mechanism for shapes knows."""

    image: Image
    tree: PriorTree
    hypotheses: Hypotheses
    log_prior: Array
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
    image, tree, hypotheses, log_prior, queue, plans, forecast = shapes
    root, anchor = hypotheses.template[h], anchor_of(image, tree, hypotheses, h)
    largest = -2 * tree.thresholds[0] * tree.nodes[uint64(root), VOLUME]
    outlook, progress = present(foam, h), foam.records[h]
    progress.next = plans.used[0]
    clear(queue)
    # The root's bounds matter only for the first cycle, until which they are the hypothesis's.
    constant = constant_of(tree, log_prior, root, h)
    node, lower, upper = root + 0, outlook.lower - constant, outlook.upper - constant
    cycle, row, waiting, anchors = 1, 1, 0, (anchor, anchor, anchor, anchor)
    while True:
        if tree.nodes[uint64(node), CHILDREN] == 0:
            expand(tree, node)
        child, children = tree.nodes[uint64(node), CHILD] + 0, tree.nodes[uint64(node), CHILDREN]
        stop, rise, fall = child + children, -lower, -upper
        while child < stop:
            bounds = cell_bounds(image, tree, anchors, (child, child + 1, child + 2, child + 3))
            rise, fall = rise + total(bounds[0]), fall + total(bounds[1])
            waiting -= total(bounds[2])
            if (child + 4 >= stop) & (cycle > progress.spent):
                step = add_step(plans)
                step.node, step.pairs, step.rise, step.fall = node, children, rise, fall
                step.refinable = waiting > 0
                outlook = foresee(forecast, foam, h, outlook, rise, fall)
                enough = _long_enough(cycle, progress.spent, most, doomed(forecast, foam, outlook))
                step.last = enough or not (step.refinable and _has_room(shapes))
                if step.last:  # most plans are short, so it pays to know this before queueing
                    return True
            push_four(queue, row, child, bounds, largest)
            row, child = row + 4, child + 4
        cycle, cell, waiting = cycle + 1, pop(queue), waiting - 1
        node, lower, upper = cell.node + 0, cell.lower + 0, cell.upper + 0


@kernel
def plan_all(shapes: Shapes, foam: FoAM, h: int, stop: int, stride: int) -> int:
    """Plan for those in ``range(h, stop, stride)`` that have no plan, and will need one.

    Returns where it stopped, which is before `stop` if the tables need room.
    """
    while h < stop:
        at = uint64(h)
        needed = foam.refinable[at] & (not doomed(shapes.forecast, foam, present(foam, at)))
        if needed and not (foam.records[at].next or plan(shapes, foam, at, SWEPT)):
            break
        h += stride
    return h


@inline
def _long_enough(cycle: int, spent: int, most: int, discarded: bool) -> bool:
    """A plan is at least half as long as all before it, so replaying them costs a fixed factor."""
    return (2 * cycle > 3 * spent) & (discarded | (cycle >= 2 * spent + most))


@inline
def _has_room(shapes: Shapes) -> bool:
    """Whether the tables can take the nodes and the step of one more cycle."""
    tree, plans = shapes.tree, shapes.plans
    nodes = tree.used[0] + most_children(tree)
    return (nodes <= len(tree.nodes)) & (plans.used[0] < len(plans.steps))
