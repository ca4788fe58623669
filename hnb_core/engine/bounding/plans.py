"""Cycles that are worked out before the FoAM asks for them.

What a cycle does to a hypothesis depends only on how many it has had. So the mechanism works out
several at once, while their summaries are in the cache, and keeps just the changes in the bounds:
a plan. The FoAM takes one step of it at a time, and sees no difference. No partition is stored:
when a plan is used up, a longer one is made from the root.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy import uint64
from numpy.typing import DTypeLike

from hnb_core.arrays import Array, allocate
from hnb_core.engine.compiler.jit import inline


class Plans(NamedTuple):
    steps: Array  # one record a cycle. The steps of a plan are consecutive.
    used: Array  # [number of steps]


def no_plans(sums: DTypeLike) -> Plans:
    """Start the plans of hypotheses whose bounds are summed in the integer type `sums`."""
    changes = [("rise", sums), ("fall", sums), ("node", np.int32), ("pairs", np.uint8)]
    step = np.dtype([*changes, ("refinable", np.bool_), ("last", np.bool_)], align=True)
    return Plans(allocate(16384, step), np.array([1]))


@inline
def add_step(plans: Plans) -> Any:
    """Return a new step, to be filled in."""
    plans.used[0] += 1
    return plans.steps[uint64(plans.used[0] - 1)]


@inline
def take_step(plans: Plans, record: Any) -> Any:
    """Return the next step of a hypothesis that has a plan, and move its record past it.

    A record's `next` is the row of that step, or 0 if there is no plan.
    """
    step = plans.steps[uint64(record.next)]
    record.next = 0 if step.last else record.next + 1
    return step
