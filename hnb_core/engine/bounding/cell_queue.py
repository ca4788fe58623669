"""The untidy priority queue of a hypothesis's cells (section 6.3).

Cells whose margins are within a factor ρ share a bucket, and are not sorted further, so a push
and a pop take constant time. One queue serves all hypotheses in turn.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy import uint64
from numpy.typing import DTypeLike

from hnb_core.arrays import Array
from hnb_core.engine.compiler.instructions import lowest_bit
from hnb_core.engine.compiler.jit import inline
from hnb_core.engine.compiler.lanes import lane, maximum, splat

RHO = 1.2
_BUCKETS = 256

# A logarithm to the base ρ from two tables, since the math library's may differ between machines.
_POWERS = np.cumprod(np.r_[1.0, np.full(_BUCKETS - 1, RHO)])
_SIXTEENTHS = np.ldexp(1 + np.arange(1024) % 16 / 16, np.arange(1024) // 16)
_ROUGH = (np.searchsorted(_POWERS, _SIXTEENTHS, side="right") - 1).astype(np.uint8)


class CellQueue(NamedTuple):
    cells: Array  # a node, its bounds, and the row of the next cell in its bucket. 0 is "none".
    buckets: Array  # of each that is occupied: its head, and the first of the others
    occupied: Array  # one bit a bucket


def cell_queue(pixels: int, sums: DTypeLike) -> CellQueue:
    """Return a queue with a row for every node of a support of this many pixels."""
    cell = np.dtype([("lower", sums), ("upper", sums), ("node", "u4"), ("next", "u4")], align=True)
    bucket = np.dtype([("head", "u4"), ("rest", "u4")], align=True)
    cells = np.zeros(4 * pixels + 2, cell)
    return CellQueue(cells, np.zeros(_BUCKETS, bucket), np.zeros(_BUCKETS // 64, np.int64))


@inline
def clear(queue: CellQueue) -> None:
    for word in range(_BUCKETS // 64):
        queue.occupied[word] = 0


@inline
def push_four(queue: CellQueue, row: int, node: int, bounds: Any, largest: int) -> None:
    """Queue four consecutive nodes, in the rows from `row` on. `bounds` is from `cell_bounds`.

    Those that cannot be refined go to a bucket that is never reached, which spares a branch.
    """
    lower, upper, refinable = bounds
    margins = maximum(upper - lower, splat(lower, 1))
    buckets = (  # all before any is written, as a processor may not read past a pending write
        _bucket_of(lane(margins, 0), largest) | ~lane(refinable, 0),
        _bucket_of(lane(margins, 1), largest) | ~lane(refinable, 1),
        _bucket_of(lane(margins, 2), largest) | ~lane(refinable, 2),
        _bucket_of(lane(margins, 3), largest) | ~lane(refinable, 3),
    )
    for i in range(4):
        cell = queue.cells[uint64(row + i)]
        cell.node, cell.lower, cell.upper = node + i, lane(lower, i), lane(upper, i)
        cell.next = _enter(queue, buckets[i] & (_BUCKETS - 1), row + i)


@inline
def _enter(queue: CellQueue, number: int, row: int) -> int:
    """Put a row behind the head of a bucket, or make it the head. Return the row that follows."""
    word, bit, bucket = uint64(number >> 6), number & 63, queue.buckets[uint64(number)]
    taken = -(queue.occupied[word] >> bit & 1)
    following = bucket.rest
    bucket.head, bucket.rest = (bucket.head & taken) | (row & ~taken), row & taken
    queue.occupied[word] |= 1 << bit
    return following


@inline
def pop(queue: CellQueue) -> Any:
    """Take a cell of nearly the greatest margin off the queue."""
    cells, buckets, occupied = queue
    word = 0
    while not occupied[uint64(word)]:
        word += 1
    bit = lowest_bit(occupied[uint64(word)])
    bucket = buckets[uint64(64 * word + bit)]
    head, rest = bucket.head, bucket.rest
    bucket.head, bucket.rest = rest, cells[uint64(rest)].next
    occupied[uint64(word)] ^= (rest == 0) << bit
    return cells[uint64(head)]


@inline
def _bucket_of(margin: int, largest: int) -> int:
    """Return floor(log_ρ(largest / margin)): bucket 0 holds the greatest margins.

    `largest` grows with the support, which makes the buckets independent of the resolution.
    """
    ratio = largest / margin
    rough = _ROUGH[uint64((np.float64(ratio).view(np.int64) >> 48) - (1023 << 4))]
    return rough + (ratio >= _POWERS[uint64(rough + 1)])
