"""The untidy priority queue of a hypothesis's cells (section 6.3).

Cells whose margins are within a factor ρ share a bucket, which is a linked list and is not sorted.
So Insert and GetMax take constant time. Bucket 0 holds the greatest margins.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy import uint64
from numpy.typing import DTypeLike

from hnb_core.engine.compiler.jit import inline
from hnb_core.support.arrays import Array

RHO = 1.2
_BUCKETS = 192  # enough for ratios of margins up to 2^50
_NONE = 0  # the row of `cells` that ends a list

_POWERS = np.cumprod(np.r_[1.0, np.full(_BUCKETS, RHO)])
# For each value of a float's exponent and four leading bits, the bucket of the least such float.
_LEADING = np.ldexp(1 + np.arange(1024) % 16 / 16, np.arange(1024) // 16)
_BUCKET_OF_LEADING = (np.searchsorted(_POWERS, _LEADING, side="right") - 1).astype(np.uint8)

_STATE = np.dtype(
    [
        ("size", np.int64),  # the number of cells in the queue
        ("inserted", np.int64),  # the last row of `cells` that is taken
        ("linked", np.int64),  # the last row that has been put in its bucket
        ("first", np.int64),  # no bucket before this is occupied: the paper's j_max
        ("greatest_margin", np.int64),  # that any cell could have
    ]
)


class CellQueue(NamedTuple):
    cells: Array  # records of a node, its bounds, and the row of the next cell in its bucket
    heads: Array  # the row of the first cell in each bucket
    state: Array  # one record


def cell_queue(pixels: int, sums: DTypeLike) -> CellQueue:
    """Return a queue with a row for every cell that can be split in a support of this size."""
    cell = np.dtype([("lower", sums), ("upper", sums), ("node", "i4"), ("next", "u4")], align=True)
    return CellQueue(np.zeros(pixels + 1, cell), np.zeros(_BUCKETS, np.uint32), np.zeros(1, _STATE))


@inline
def clear(queue: CellQueue, greatest_margin: int) -> None:
    """Empty the queue. Buckets are relative to `greatest_margin`, so resolution does not matter."""
    for bucket in range(_BUCKETS):
        queue.heads[bucket] = _NONE
    state = queue.state[0]
    state.size, state.inserted, state.linked = 0, 0, 0
    state.first, state.greatest_margin = _BUCKETS, greatest_margin


@inline
def is_empty(queue: CellQueue) -> bool:
    return queue.state[0].size == 0


@inline
def insert(queue: CellQueue, node: int, lower: int, upper: int) -> None:
    """Insert. The cell is put in its bucket only by the next GetMax, which often never comes."""
    state = queue.state[0]
    state.size, state.inserted = state.size + 1, state.inserted + 1
    cell = queue.cells[uint64(state.inserted)]
    cell.node, cell.lower, cell.upper = node, lower, upper


@inline
def get_max(queue: CellQueue) -> Any:
    """GetMax: remove and return the head of the first bucket that is not empty."""
    heads, state = queue.heads, queue.state[0]
    bucket = _link_new_cells(queue)
    while heads[uint64(bucket)] == _NONE:
        bucket += 1
    cell = queue.cells[heads[uint64(bucket)]]
    heads[uint64(bucket)], state.first, state.size = cell.next, bucket, state.size - 1
    return cell


@inline
def _link_new_cells(queue: CellQueue) -> int:
    """Put each new cell behind the head of its bucket. Return the first that may be occupied.

    The paper allows any order within a bucket, but saved runs depend on this one.
    """
    cells, heads, state = queue.cells, queue.heads, queue.state[0]
    first, row, last = state.first, state.linked, state.inserted
    while row < last:
        row += 1
        cell = cells[uint64(row)]
        bucket = _logarithm(state.greatest_margin / (cell.upper - cell.lower))
        head, first = heads[uint64(bucket)], min(first, bucket)
        if head == _NONE:
            cell.next, heads[uint64(bucket)] = _NONE, row
        else:
            cell.next, cells[head].next = cells[head].next, row
    state.linked = last
    return first


@inline
def _logarithm(ratio: float) -> int:
    """Return floor(log_ρ(ratio)), from tables: the math library's differs between machines."""
    leading = (np.float64(ratio).view(np.int64) >> 48) - (1023 << 4)  # 0 for 1.0, 16 for 2.0
    bucket = _BUCKET_OF_LEADING[uint64(leading)]  # right, or one too low
    return np.int64(bucket) + (ratio >= _POWERS[uint64(bucket + 1)])
