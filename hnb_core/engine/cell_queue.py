"""The untidy priority queues of the hypotheses' cells (section 6.3).

Cells whose margins are within a factor ρ share a bucket, and are taken in no particular order.
An array of buckets for each of a million hypotheses would not fit, so a queue links its
non-empty buckets instead. Their number is bounded, so a push takes constant time all the same.
A hypothesis that is never refined stores nothing, nor does a cell that is finished.
"""

from typing import NamedTuple

import numpy as np
from numpy import uint64

from hnb_core.arrays import Array
from hnb_core.engine.jit import inline

RHO = 1.2
# The columns of a cell: its node, its bucket, the next cell in that bucket, and, for the first
# cell of a bucket, the first of the next bucket. Row 0 stands for "none".
NODE, BUCKET, NEXT, BELOW = range(4)

# A logarithm to the base ρ from two tables, since the math library's may differ between machines.
_POWERS = np.cumprod(np.r_[1.0, np.full(255, RHO)])
_SIXTEENTHS = np.ldexp(1 + np.arange(1024) % 16 / 16, np.arange(1024) // 16)
_ROUGH = (np.searchsorted(_POWERS, _SIXTEENTHS, side="right") - 1).astype(np.uint8)


class CellQueues(NamedTuple):
    cells: Array
    used: Array  # [number of rows of `cells`]
    first: Array  # for each hypothesis, a cell of its highest bucket


@inline
def bucket_of(margin: int, largest: int) -> int:
    """Return floor(log_ρ(largest / margin)): bucket 0 holds the greatest margins.

    `largest` grows with the support, which makes the buckets independent of the resolution.
    """
    ratio = largest / margin
    rough = _ROUGH[uint64((np.float64(ratio).view(np.int64) >> 48) - (1023 << 4))]
    return rough + (ratio >= _POWERS[uint64(rough + 1)])


@inline
def pop(queues: CellQueues, hypothesis: int) -> int:
    """Take a cell of nearly the greatest margin off a queue, and return its row."""
    cells = queues.cells
    cell = queues.first[hypothesis]
    successor = cells[cell, NEXT]
    if successor:
        cells[successor, BELOW] = cells[cell, BELOW]
    queues.first[hypothesis] = successor if successor else cells[cell, BELOW]
    return cell


@inline
def push(queues: CellQueues, hypothesis: int, cell: int, node: int, bucket: int) -> None:
    """Put a node on a queue, using the free row `cell`."""
    cells = queues.cells
    above, at = uint64(0), uint64(queues.first[hypothesis])
    while at and cells[at, BUCKET] < bucket:
        above, at = at, uint64(cells[at, BELOW])
    cells[cell, NODE], cells[cell, BUCKET] = node, bucket
    if at and cells[at, BUCKET] == bucket:
        cells[cell, NEXT], cells[at, NEXT] = cells[at, NEXT], cell
        return
    cells[cell, NEXT], cells[cell, BELOW] = 0, at
    if above:
        cells[above, BELOW] = cell
    else:
        queues.first[hypothesis] = cell
