"""The compiled loop: the FoAM chooses, the bounding mechanism refines, and the log records."""

from typing import NamedTuple

from numpy import uint64

from hnb_core.arrays import Array
from hnb_core.engine.foam import FoAM, choose, tell
from hnb_core.engine.instructions import prefetch
from hnb_core.engine.jit import inline, kernel
from hnb_core.engine.plans import Plans, take_step
from hnb_core.engine.refine import AWAITED, Shapes, plan
from hnb_core.engine.shortlist import ahead


class Log(NamedTuple):
    """One row a cycle: row ``c - 1`` is cycle ``c``."""

    hypothesis: Array
    lower: Array  # its bounds after the cycle
    upper: Array
    refinable: Array
    key: Array  # under which it was queued again
    node: Array  # the cell that was split, by a number that only this search's mechanism knows
    pairs: Array  # of bounds computed
    forced: Array  # whether the caller chose, not the strategy


@kernel
def run_cycles(foam: FoAM, shapes: Shapes, log: Log, row: int, stop: int, scripted: bool) -> int:
    """Fill the log from `row` towards `stop`, and return the row that was reached.

    If `scripted`, the log already names the hypotheses to refine. The loop stops early when the
    search ends, when the tables need room, or when the script names a finished hypothesis.
    """
    while row < stop:
        at = uint64(row)
        chosen = log.hypothesis[at] if scripted else choose(foam)
        h = uint64(chosen)
        if chosen < 0 or (scripted and not foam.refinable[h]):
            break
        if not (shapes.plans.progress[h].next or plan(shapes, foam, h, AWAITED)):
            break
        _fetch_ahead(foam, shapes.plans)
        step = take_step(shapes.plans, h)
        lower, upper = foam.lower[h] + step.rise, foam.upper[h] + step.fall
        log.key[at] = tell(foam, chosen, lower, upper, step.refinable)
        log.lower[at], log.upper[at], log.refinable[at] = lower, upper, step.refinable
        log.hypothesis[at], log.node[at], log.pairs[at] = chosen, step.node, step.pairs
        row += 1
    return row


@inline
def _fetch_ahead(foam: FoAM, plans: Plans) -> None:
    """Have the memory that the coming cycles will read on its way to the cache."""
    later, sooner = ahead(foam.queue, 16), ahead(foam.queue, 8)
    prefetch(foam.lower, later)
    prefetch(foam.upper, later)
    prefetch(foam.queue.keys, later)
    prefetch(foam.predicted, min(later, foam.predicted.size))  # empty, but for `potential`
    prefetch(plans.progress, later)
    prefetch(plans.steps, plans.progress[uint64(sooner)].next)
