"""The compiled loop: the FoAM chooses, the bounding mechanism refines, and the log records."""

from typing import NamedTuple

from numpy import uint64

from hnb_core.engine.bounding.lookahead.plans import Plans, prepare_cycle, take_cycle
from hnb_core.engine.bounding.refine import BoundingInputs
from hnb_core.engine.compiler.jit import as_int64, kernel
from hnb_core.engine.foam.foam import FoAM, choose, tell
from hnb_core.support.arrays import Array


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
def run_cycles(
    foam: FoAM, inputs: BoundingInputs, plans: Plans, log: Log, row: int, stop: int, scripted: bool
) -> int:
    """Lines 13 to 23 of the FoAM. Fill the log from `row` towards `stop`, and return the next row.

    If `scripted`, the log already names the hypotheses to refine. The loop stops early when the
    search ends, when the tables need room, or when the script names a finished hypothesis.
    """
    while row < stop:
        at = uint64(row)
        chosen = log.hypothesis[at] if scripted else choose(foam)
        h = uint64(chosen)
        if chosen < 0 or (scripted and not foam.refinable[h]):
            break
        if not prepare_cycle(plans, inputs, foam, h):
            break
        cycle = take_cycle(plans, h)  # RefineBounds, which was computed ahead of time
        tell(foam, chosen, cycle.lower, cycle.upper, cycle.refinable)
        log.lower[at], log.upper[at], log.refinable[at] = cycle.lower, cycle.upper, cycle.refinable
        log.hypothesis[at], log.node[at], log.pairs[at] = chosen, cycle.node, cycle.pairs
        row += 1
    return row


@kernel
def replay_log(foam: FoAM, log: Log, start: int, stop: int) -> None:
    """Tell a FoAM of cycles that are in a log."""
    for row in range(start, stop):
        tell(
            foam, as_int64(log.hypothesis[row]), log.lower[row], log.upper[row], log.refinable[row]
        )
