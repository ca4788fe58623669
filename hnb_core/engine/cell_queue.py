"""The untidy priority queue of a hypothesis's cells (section 6.3).

Cells whose margins are within a factor ρ share a bucket, and are not sorted further, so a push
and a pop take constant time. One queue serves all hypotheses in turn.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy import uint64
from numpy.typing import DTypeLike

from hnb_core.arrays import Array
from hnb_core.engine.instructions import lowest_bit
from hnb_core.engine.jit import inline

RHO = 1.2
_BUCKETS = 256

# A logarithm to the base ρ from two tables, since the math library's may differ between machines.
_POWERS = np.cumprod(np.r_[1.0, np.full(_BUCKETS - 1, RHO)])
_SIXTEENTHS = np.ldexp(1 + np.arange(1024) % 16 / 16, np.arange(1024) // 16)
_ROUGH = (np.searchsorted(_POWERS, _SIXTEENTHS, side="right") - 1).astype(np.uint8)


class CellQueue(NamedTuple):
    cells: Array  # a node, its bounds, and the row of the next cell in its bucket. 0 is "none".
    heads: Array  # the first cell of each bucket that is occupied
    occupied: Array  # one bit a bucket


def cell_queue(pixels: int, sums: DTypeLike) -> CellQueue:
    """Return a queue with a row for every cell of a support of this many pixels."""
    cell = np.dtype([("lower", sums), ("upper", sums), ("node", "u4"), ("next", "u4")], align=True)
    cells = np.zeros(2 * pixels + 1, cell)
    return CellQueue(cells, np.zeros(_BUCKETS, np.int64), np.zeros(_BUCKETS // 64, np.int64))


@inline
def clear(queue: CellQueue) -> None:
    for word in range(_BUCKETS // 64):
        queue.occupied[word] = 0


@inline
def push(queue: CellQueue, row: int, largest: int) -> None:
    """Put a row of `cells` behind the head of its bucket, or make it the head."""
    cells, heads, occupied = queue
    cell = cells[uint64(row)]
    bucket = _bucket_of(cell.upper - cell.lower, largest)
    word, bit = uint64(bucket >> 6), bucket & 63
    head = heads[uint64(bucket)] * (occupied[word] >> bit & 1)
    cell.next, cells[uint64(head)].next = cells[uint64(head)].next, row
    cells[0].next = 0  # quicker than a branch for an empty bucket
    heads[uint64(bucket)] = head if head else row
    occupied[word] |= 1 << bit


@inline
def pop(queue: CellQueue) -> Any:
    """Take a cell of nearly the greatest margin off the queue."""
    cells, heads, occupied = queue
    word = 0
    while not occupied[uint64(word)]:
        word += 1
    bit = lowest_bit(occupied[uint64(word)])
    bucket = uint64(64 * word + bit)
    cell = cells[uint64(heads[bucket])]
    heads[bucket] = cell.next
    occupied[uint64(word)] ^= (cell.next == 0) << bit
    return cell


@inline
def _bucket_of(margin: int, largest: int) -> int:
    """Return floor(log_ρ(largest / margin)): bucket 0 holds the greatest margins.

    `largest` grows with the support, which makes the buckets independent of the resolution.
    """
    ratio = largest / margin
    rough = _ROUGH[uint64((np.float64(ratio).view(np.int64) >> 48) - (1023 << 4))]
    return rough + (ratio >= _POWERS[uint64(rough + 1)])
