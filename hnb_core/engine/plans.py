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

from hnb_core.arrays import Array, Index, allocate
from hnb_core.engine.jit import inline

# For each hypothesis: the row of its next step, or 0 if it has no plan; and the cycles it has had.
_PROGRESS = np.dtype([("next", np.int32), ("spent", np.int32)], align=True)


class Plans(NamedTuple):
    steps: Array  # one record a cycle. The steps of a plan are consecutive.
    used: Array  # [number of steps]
    progress: Array


def no_plans(count: int, sums: DTypeLike) -> Plans:
    """Start the plans of `count` hypotheses, whose bounds are summed in the integer type `sums`."""
    changes = [("rise", sums), ("fall", sums), ("node", np.int32), ("pairs", np.uint8)]
    step = np.dtype([*changes, ("refinable", np.bool_), ("last", np.bool_)], align=True)
    progress = allocate(count, _PROGRESS)
    progress.view(np.int64)[:] = 0
    steps = allocate(count + 4096, step)
    return Plans(steps, np.array([1]), progress)


@inline
def add_step(plans: Plans) -> Any:
    """Return a new step, to be filled in."""
    plans.used[0] += 1
    return plans.steps[uint64(plans.used[0] - 1)]


@inline
def take_step(plans: Plans, h: Index) -> Any:
    """Return the next step of a hypothesis that has a plan, and move past it."""
    row = plans.progress[h].next
    step = plans.steps[uint64(row)]
    plans.progress[h].next = 0 if step.last else row + 1
    plans.progress[h].spent += 1
    return step
