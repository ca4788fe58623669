"""The FoAM's priority queue: a binary heap with lazy deletion, of only the best few per cent.

The greatest key wins, and of equal keys the lowest index. `keys` has every hypothesis's key. The
heap holds just those that reach a cutoff, so that it fits in the processor's cache, and when it
runs empty the cutoff is lowered. An entry whose key has since changed is dropped at its turn.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy import uint64

from hnb_core.engine.compiler.jit import inline
from hnb_core.support.arrays import Array, allocate

ABSENT = -np.inf  # the key of a hypothesis that is not in the queue
_MIN_KEY = float(np.finfo(float).min)  # every key but ABSENT is at least this
_SAMPLE_STRIDE = 251  # the cutoff is estimated from one key in so many
# The heap takes about one key in so many, which pays for the pass over them all.
_KEYS_PER_ENTRY = 24
_ENTRY = np.dtype([("key", np.float64), ("index", np.int64)], align=True)


class PriorityQueue(NamedTuple):
    keys: Array
    heap: Array
    size: Array  # [entries in the heap]
    cutoff: Array  # [the first entry that is too low for the heap]


def priority_queue(count: int) -> PriorityQueue:
    """Return a queue for `count` hypotheses. Write its `keys` before it is first asked."""
    heap, cutoff = allocate(2 * count, _ENTRY), np.array([(np.inf, 0)], _ENTRY)
    return PriorityQueue(allocate(count, float), heap, np.zeros(1, np.int64), cutoff)


@inline
def get_max(queue: PriorityQueue) -> int:
    """Return the index of the greatest key, and leave it queued. Not all keys may be ABSENT."""
    while True:
        if queue.size[0] == 0:
            _refill(queue)
        first = queue.heap[0]
        if first.key == queue.keys[uint64(first.index)]:
            return first.index
        _pop(queue)


@inline
def set_key(queue: PriorityQueue, index: int, key: float) -> None:
    """Give a hypothesis a new key, which may be ABSENT."""
    needs_entry = _precedes(key, index, queue.cutoff[0]) & (key != queue.keys[uint64(index)])
    queue.keys[uint64(index)] = key
    if needs_entry and queue.size[0] == len(queue.heap):  # it is full of outdated entries
        queue.size[0], queue.cutoff[0].key = 0, np.inf
    elif needs_entry:
        _push(queue, key, index)


@inline
def _refill(queue: PriorityQueue) -> None:
    """Choose a cutoff from a sample of the keys, and put all that precede it in the heap."""
    keys, cutoff = queue.keys, queue.cutoff[0]
    for index in range(0, keys.size, _SAMPLE_STRIDE):
        if keys[index] >= _MIN_KEY:
            _push(queue, keys[index], index)
    for _ in range(min(keys.size // (_SAMPLE_STRIDE * _KEYS_PER_ENTRY) + 8, queue.size[0])):
        _pop(queue)
    cutoff.key = queue.heap[0].key if queue.size[0] else _MIN_KEY
    cutoff.index = queue.heap[0].index if queue.size[0] else keys.size
    queue.size[0], least = 0, cutoff.key
    for index in range(keys.size):
        key = keys[uint64(index)]
        if key >= least and _precedes(key, index, cutoff):
            _push(queue, key, index)


@inline
def _precedes(key: float, index: int, entry: Any) -> bool:
    return (key > entry.key) | ((key >= entry.key) & (index < entry.index))


@inline
def _push(queue: PriorityQueue, key: float, index: int) -> None:
    queue.size[0] += 1
    _sift_up(queue.heap, queue.size[0] - 1, key, index)


@inline
def _pop(queue: PriorityQueue) -> None:
    """Drop the first entry. As in heapq, the gap sinks to a leaf, and the last entry fills it."""
    heap, last = queue.heap, queue.size[0] - 1
    queue.size[0], row, child = last, 0, 1
    while child < last:
        right = heap[uint64(child + 1)]
        child += _precedes(right.key, right.index, heap[uint64(child)])
        _write(heap, row, heap[uint64(child)].key, heap[uint64(child)].index)
        row, child = child, 2 * child + 1
    if row < last:
        _sift_up(heap, row, heap[uint64(last)].key, heap[uint64(last)].index)


@inline
def _sift_up(heap: Array, row: int, key: float, index: int) -> None:
    """Add an entry to a heap, starting from the free leaf `row`."""
    while row:
        parent = heap[uint64((row - 1) >> 1)]
        if not _precedes(key, index, parent):
            break
        _write(heap, row, parent.key, parent.index)
        row = (row - 1) >> 1
    _write(heap, row, key, index)


@inline
def _write(heap: Array, row: int, key: float, index: int) -> None:
    entry = heap[uint64(row)]
    entry.key, entry.index = key, index
