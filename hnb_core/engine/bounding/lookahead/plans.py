"""A plan is the outcome of a hypothesis's next few cycles, computed ahead of time.

No partition is stored between plans. When a plan is used up, the hypothesis is refined again from
its whole support, and further than before. So a cycle costs one record, not one for each cell.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy import uint64
from numpy.typing import DTypeLike

from hnb_core.engine.bounding.cell_queue import CellQueue, is_empty
from hnb_core.engine.bounding.lookahead.forecast import (
    Forecast,
    after_cycle,
    current_outlook,
    empty_forecast,
    will_be_discarded,
)
from hnb_core.engine.bounding.prior_tree import CHILDREN, corner_count
from hnb_core.engine.bounding.refine import BoundingInputs, anchor_of, refine, start_partition
from hnb_core.engine.compiler.jit import as_int64, inline
from hnb_core.engine.foam.foam import FoAM
from hnb_core.support.arrays import Array, Index, allocate

_NO_PLAN = 0  # a row of `cycles` that is never used
_MAX_FIRST_PLAN_LENGTH = as_int64(8)  # in cycles. It is short, because the FoAM waits for it.


class Plans(NamedTuple):
    cycles: Array  # one record a cycle. The cycles of a plan are consecutive.
    used: Array  # [rows of `cycles` that are taken]
    next: Array  # for each hypothesis, the row of its next cycle, or _NO_PLAN
    queue: CellQueue  # the cells of whichever hypothesis is being planned
    forecast: Forecast


def empty_plans(hypotheses: int, queue: CellQueue, sums: DTypeLike) -> Plans:
    """Start the plans of hypotheses whose bounds have the integer type `sums`."""
    outcome = [("lower", sums), ("upper", sums), ("node", np.int32), ("pairs", np.uint8)]
    cycle = np.dtype([*outcome, ("refinable", np.bool_), ("is_last", np.bool_)], align=True)
    next_rows = allocate(hypotheses, np.int32)
    next_rows.fill(_NO_PLAN)
    return Plans(allocate(16384, cycle), np.array([1]), next_rows, queue, empty_forecast())


@inline
def prepare_cycle(plans: Plans, inputs: BoundingInputs, foam: FoAM, h: Index) -> bool:
    """Make sure that a hypothesis's next cycle is planned. Return False if the tables are full."""
    return ensure_plan(plans, inputs, foam, h, _MAX_FIRST_PLAN_LENGTH)


@inline
def take_cycle(plans: Plans, h: Index) -> Any:
    """Return the outcome of a hypothesis's next cycle, and move on in its plan."""
    cycle = plans.cycles[uint64(plans.next[h])]
    plans.next[h] = _NO_PLAN if cycle.is_last else plans.next[h] + 1
    return cycle


@inline
def ensure_plan(plans: Plans, inputs: BoundingInputs, foam: FoAM, h: Index, length: int) -> bool:
    """Make a plan unless there is one. Return False if the tables are too full for that.

    The plan has at most `length` cycles more than the hypothesis has had. It ends sooner where the
    hypothesis will be discarded, but not before it is half as long as all earlier plans together:
    so computing the earlier cycles again costs no more than a constant factor.
    """
    if plans.next[h] != _NO_PLAN:
        return True
    if not _has_room(plans, inputs):
        return False
    plans.next[h] = plans.used[0]
    spent, outlook = foam.records[h].spent, current_outlook(foam, h)
    anchor, done = anchor_of(inputs, h), 0
    lower, upper = start_partition(inputs, plans.queue, h)
    while True:
        lower, upper, node = refine(inputs, plans.queue, anchor, lower, upper)
        done += 1
        if done <= spent:
            continue
        cycle = plans.cycles[uint64(plans.used[0])]
        plans.used[0] += 1
        cycle.lower, cycle.upper, cycle.refinable = lower, upper, not is_empty(plans.queue)
        cycle.node, cycle.pairs = node, inputs.tree.nodes[uint64(node), CHILDREN]

        outlook = after_cycle(plans.forecast, foam, h, outlook, lower, upper)
        may_end = will_be_discarded(plans.forecast, foam, outlook) | (done >= 2 * spent + length)
        must_end = not (cycle.refinable and _has_room(plans, inputs))
        cycle.is_last = must_end | (may_end & (2 * done > 3 * spent))
        if cycle.is_last:
            return True


@inline
def _has_room(plans: Plans, inputs: BoundingInputs) -> bool:
    """Whether the tables can take the nodes and the outcome of one more cycle."""
    nodes = inputs.tree.used[0] + corner_count(inputs.tree)
    return (nodes <= len(inputs.tree.nodes)) & (plans.used[0] < len(plans.cycles))
