"""A priority queue over all hypotheses, in which any key can be changed.

The greatest key wins, and of equal keys the lowest index. Only the keys that reach a bar are kept
in order. When none is left, the bar is lowered and the best few per cent are sorted into a new
list. A key that is set to reach the bar meanwhile joins a heap of latecomers. An entry whose key
has changed is stale, and is dropped when its turn comes.

Unlike one large heap, the list tells who is likely to come next.
"""

from typing import NamedTuple

import numpy as np
from numpy import uint64

from hnb_core.arrays import Array, allocate
from hnb_core.engine.compiler.instructions import WORD, lowest_bit, reaching
from hnb_core.engine.compiler.jit import inline
from hnb_core.engine.foam.entries import (
    DIGITS,
    ENTRY,
    precedes,
    put,
    sift_down,
    sift_up,
    sort_entries,
)

ABSENT = -np.inf
# The marks: where the rest of the list starts and stops, and the number of latecomers.
START, STOP, LATE = range(3)
_ANY = float(np.finfo(float).min)  # the bar that every key reaches, unless it is ABSENT
_STRIDE = 251  # between the keys from which the bar is estimated
_SHARE = 28  # the list takes one key in so many, to pay for the pass over them all


class Shortlist(NamedTuple):
    keys: Array
    bar: Array  # [the least key that is listed]
    marks: Array
    listed: Array
    late: Array
    places: Array  # room for the sort


def shortlist(keys: Array) -> Shortlist:
    """Return a queue whose keys are still to be written, before it is first asked."""
    listed, late = allocate((2, len(keys) + 1), ENTRY)
    marks, places = np.zeros(3, np.int64), np.empty(DIGITS, np.int32)
    return Shortlist(keys, np.array([np.inf]), marks, listed, late, places)


@inline
def ahead(queue: Shortlist, places: int) -> int:
    """Return the hypothesis some places down the list, or the last on it."""
    place = min(queue.marks[START] + places, queue.marks[STOP] - 1)
    return queue.listed[uint64(place)].index if place >= 0 else 0


@inline
def set_key(queue: Shortlist, index: int, key: float) -> None:
    keys, bar, marks, _, late, _ = queue
    joins = (key >= bar[0]) & (key != keys[uint64(index)])
    keys[uint64(index)] = key
    if joins and marks[LATE] == len(late):  # full of stale entries: start afresh
        marks[START], marks[LATE], bar[0] = marks[STOP], 0, np.inf
    elif joins:
        sift_up(late, marks[LATE], key, index)
        marks[LATE] += 1


@inline
def winner(queue: Shortlist) -> int:
    """Return the index of the greatest key. There must be one that is not ABSENT."""
    keys, _, marks, listed, late, _ = queue
    while True:
        if marks[START] == marks[STOP] and marks[LATE] == 0:
            _lower_bar(queue)
        first = listed[uint64(marks[START])]
        is_late = marks[LATE] > 0 and (
            marks[START] == marks[STOP] or precedes(late[0], first.key, first.index)
        )
        if is_late:
            first = late[0]
        if first.key == keys[uint64(first.index)]:
            return first.index
        if is_late:
            marks[LATE] -= 1
            sift_down(late, marks[LATE])
        else:
            marks[START] += 1


@inline
def _lower_bar(queue: Shortlist) -> None:
    """Sort a sample of the keys to set the bar, and then all the keys that reach it."""
    keys, bar, marks, listed, late, places = queue
    least, rank = _ANY, keys.size // (_STRIDE * _SHARE) + 8
    for stride in (_STRIDE, 1):
        count = first = 0
        while stride == 1 and first + WORD <= keys.size:
            word = reaching(keys, first, least)
            while word:
                index = first + lowest_bit(word)
                put(listed, count, keys[uint64(index)], index)
                count, word = count + 1, word & (word - 1)
            first += WORD
        for index in range(first, keys.size, stride):
            key = keys[uint64(index)]
            put(listed, count, key, index)
            count += key >= least
        sort_entries(listed, count, late, places)
        bar[0], marks[START], marks[STOP] = least, 0, count
        if rank < count:
            least = listed[rank].key
