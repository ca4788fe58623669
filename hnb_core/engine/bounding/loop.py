"""The compiled loop: the FoAM chooses, the bounding mechanism refines, and the log records."""

from typing import NamedTuple

from numpy import uint64

from hnb_core.arrays import Array
from hnb_core.engine.bounding.plans import Plans, take_step
from hnb_core.engine.bounding.refine import AWAITED, Shapes, plan
from hnb_core.engine.compiler.instructions import prefetch
from hnb_core.engine.compiler.jit import inline, kernel
from hnb_core.engine.foam.foam import POTENTIAL, FoAM, choose, tell
from hnb_core.engine.foam.shortlist import START, ahead

_BATCH = 16


class Log(NamedTuple):
    """One row a cycle: row ``c - 1`` is cycle ``c``."""

    hypothesis: Array
    lower: Array  # its bounds after the cycle
    upper: Array
    refinable: Array
    node: Array  # the cell that was split, by a number that only this search's mechanism knows
    pairs: Array  # of bounds computed
    forced: Array  # whether the caller chose, not the strategy


@kernel
def run_cycles(foam: FoAM, shapes: Shapes, log: Log, row: int, stop: int, scripted: bool) -> int:
    """Fill the log from `row` towards `stop`, and return the row that was reached.

    If `scripted`, the log already names the hypotheses to refine. The loop stops early when the
    search ends, when the tables need room, or when the script names a finished hypothesis.
    """
    fetched = 0
    while row < stop:
        at = uint64(row)
        chosen = log.hypothesis[at] if scripted else choose(foam)
        h = uint64(chosen)
        if chosen < 0 or (scripted and not foam.refinable[h]):
            break
        if not (foam.records[h].next or plan(shapes, foam, h, AWAITED)):
            break
        if not fetched - _BATCH <= foam.queue.marks[START] < fetched:
            fetched = foam.queue.marks[START] + _BATCH
            _fetch_ahead(foam, shapes.plans)
        record = foam.records[h]
        step = take_step(shapes.plans, record)
        lower, upper = record.lower + step.rise, record.upper + step.fall
        tell(foam, chosen, lower, upper, step.refinable)
        log.lower[at], log.upper[at], log.refinable[at] = lower, upper, step.refinable
        log.hypothesis[at], log.node[at], log.pairs[at] = chosen, step.node, step.pairs
        row += 1
    return row


@kernel
def retell(foam: FoAM, log: Log, start: int, stop: int) -> None:
    """Tell a FoAM of cycles that are in a log."""
    for row in range(start, stop):
        _fetch(foam, log.hypothesis[min(row + _BATCH, stop - 1)])
        lower, upper = log.lower[row] + 0, log.upper[row] + 0
        tell(foam, log.hypothesis[row] + 0, lower, upper, log.refinable[row])


@inline
def _fetch_ahead(foam: FoAM, plans: Plans) -> None:
    """Have the memory that the coming cycles will read on its way to the cache.

    It is asked for in batches, in which the waits for the addresses' translation overlap.
    """
    for place in range(3 * _BATCH, 4 * _BATCH + 1):
        _fetch(foam, ahead(foam.queue, place))
    for place in range(_BATCH, 2 * _BATCH + 1):
        prefetch(plans.steps, foam.records[uint64(ahead(foam.queue, place))].next)


@inline
def _fetch(foam: FoAM, h: int) -> None:
    prefetch(foam.records, h)
    prefetch(foam.queue.keys, h)
    if foam.strategy == POTENTIAL:
        prefetch(foam.predicted, h)
