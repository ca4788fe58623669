"""Put the entries of a shortlist in order: by a radix sort, or in a binary heap.

The greater key comes first, and of equal keys the lower index.
"""

from typing import Any

import numpy as np
from numpy import uint64

from hnb_core.arrays import Array
from hnb_core.engine.compiler.instructions import length_in_bits
from hnb_core.engine.compiler.jit import inline

ENTRY = np.dtype([("key", np.float64), ("index", np.int64)], align=True)
_DIGIT = 11  # bits
DIGITS = 1 << _DIGIT


@inline
def precedes(entry: Any, key: float, index: int) -> bool:
    """Whether an entry comes before (key, index)."""
    return (entry.key > key) | ((entry.key == key) & (entry.index < index))


@inline
def put(entries: Array, row: int, key: float, index: int) -> None:
    entry = entries[uint64(row)]
    entry.key, entry.index = key, index


@inline
def sort_entries(entries: Array, count: int, spare: Array, places: Array) -> None:
    """Sort the first `count` entries, which are in order of index.

    The two leading digits leave little for an insertion sort to do. If they do, all are used.
    """
    least = most = _rank(entries[0].key)
    for row in range(count):
        least, most = min(least, _rank(entries[row].key)), max(most, _rank(entries[row].key))
    bits = length_in_bits(most - least)
    shift = max(bits - 2 * _DIGIT, 0)
    while True:
        while shift < bits:
            _distribute(entries, spare, count, places, least, shift)
            _distribute(spare, entries, count, places, least, min(shift + _DIGIT, 63))
            shift += 2 * _DIGIT
        if _insert_all(entries, count):
            return
        shift = 0


@inline
def _insert_all(entries: Array, count: int) -> bool:
    """Sort by insertion, unless that takes more than a few moves an entry. Return if it did."""
    moves = 8 * count
    for row in range(1, count):
        key, index, place = entries[row].key, entries[row].index, row
        if entries[uint64(row - 1)].key < key:
            while place > 0 and entries[uint64(place - 1)].key < key:
                before = entries[uint64(place - 1)]
                put(entries, place, before.key, before.index)
                place -= 1
            put(entries, place, key, index)
            moves -= row - place
            if moves < 0:
                return False
    return True


@inline
def _distribute(
    source: Array, target: Array, count: int, places: Array, least: int, shift: int
) -> None:
    """Sort by one digit of the ranks, keeping the order of equals."""
    for digit in range(DIGITS):
        places[digit] = 0
    for row in range(count):
        places[_digit(source[row].key, least, shift)] += 1
    place = 0
    for digit in range(DIGITS):
        places[digit], place = place, place + places[digit]
    for row in range(count):
        slot = _digit(source[row].key, least, shift)
        put(target, places[slot], source[row].key, source[row].index)
        places[slot] += 1


@inline
def _digit(key: float, least: int, shift: int) -> Any:
    return uint64((_rank(key) - least) >> shift & (DIGITS - 1))


@inline
def _rank(key: float) -> Any:
    """Map keys to integers, such that the greater key has the lesser rank."""
    bits = np.float64(key).view(np.int64)
    return -bits if bits >= 0 else bits & (2**63 - 1)


@inline
def sift_up(heap: Array, row: int, key: float, index: int) -> None:
    """Add an entry to a heap, starting from the free leaf `row`."""
    while row:
        parent = heap[uint64((row - 1) >> 1)]
        if precedes(parent, key, index):
            break
        put(heap, row, parent.key, parent.index)
        row = (row - 1) >> 1
    put(heap, row, key, index)


@inline
def sift_down(heap: Array, last: int) -> None:
    """Drop the first entry of a heap, and find a new place for the one in its `last` row."""
    row, child = 0, 1
    while child < last:
        left = heap[uint64(child)]
        child += precedes(heap[uint64(child + 1)], left.key, left.index)
        put(heap, row, heap[uint64(child)].key, heap[uint64(child)].index)
        row, child = child, 2 * child + 1
    if row < last:
        sift_up(heap, row, heap[uint64(last)].key, heap[uint64(last)].index)
