"""The compiled loop: the FoAM chooses, the bounding mechanism refines, and the log records."""

from typing import NamedTuple

from hnb_core.arrays import Array
from hnb_core.engine.foam import FoAM, choose, tell
from hnb_core.engine.jit import kernel
from hnb_core.engine.refine import Shapes, has_room, refine


class Log(NamedTuple):
    """One row a cycle: row ``c - 1`` is cycle ``c``."""

    hypothesis: Array
    lower: Array  # its bounds after the cycle
    upper: Array
    refinable: Array
    key: Array  # under which it was queued again
    node: Array  # the cell that was split
    pairs: Array  # of bounds computed
    forced: Array  # whether the caller chose, not the strategy


@kernel
def run_cycles(foam: FoAM, shapes: Shapes, log: Log, row: int, stop: int, scripted: bool) -> int:
    """Fill the log from `row` towards `stop`, and return the row that was reached.

    If `scripted`, the log already names the hypotheses to refine. The loop stops early when the
    search ends, when the tables need room, or when the script names a finished hypothesis.
    """
    while row < stop and has_room(shapes):
        h = log.hypothesis[row] if scripted else choose(foam)
        if h < 0 or not foam.refinable[h]:
            break
        rise, fall, refinable, log.node[row], log.pairs[row] = refine(shapes, h)
        lower, upper = foam.lower[h] + rise, foam.upper[h] + fall
        log.key[row] = tell(foam, h, lower, upper, refinable)
        log.hypothesis[row], log.refinable[row] = h, refinable
        log.lower[row], log.upper[row] = lower, upper
        row += 1
    return row
