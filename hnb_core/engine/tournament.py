"""A priority queue over all hypotheses, in which any key can be changed.

Keys stay in the order of the hypotheses, in groups of eight, under a binary tree whose nodes hold
the winner of their subtree. The greatest key wins, and of equal keys the lowest index.
"""

from typing import NamedTuple

import numpy as np
from numpy import uint64

from hnb_core.arrays import Array
from hnb_core.engine.jit import inline

ABSENT = -np.inf
_GROUP = 8


class Tournament(NamedTuple):
    keys: Array
    best: Array  # the root is node 1, and the leaves are the second half
    winner: Array


def empty_tournament(count: int) -> Tournament:
    """Return a tournament whose first `count` keys are still to be written and then `play`ed."""
    groups = -(-count // _GROUP)
    keys = np.empty(groups * _GROUP)
    keys[count:] = ABSENT
    size = 2 << max(groups - 1, 0).bit_length()
    return Tournament(keys, np.full(size, ABSENT), np.zeros(size, np.int32))


@inline
def play(tournament: Tournament) -> None:
    """Find all winners from the keys."""
    keys, best, winner = tournament
    leaves = best.size // 2
    for group in range(keys.size // _GROUP):
        best[leaves + group], winner[leaves + group] = _best_of_group(keys, group)
    for node in range(leaves - 1, 0, -1):
        child = 2 * node + (best[2 * node + 1] > best[2 * node])
        best[node], winner[node] = best[child], winner[child]


@inline
def set_key(tournament: Tournament, index: int, key: float) -> None:
    """Change one key, and replay its matches up to the root."""
    keys, best, winner = tournament
    keys[uint64(index)] = key
    group = index >> 3
    key, index = _best_of_group(keys, group)
    node = (best.size >> 1) + group
    while node > 1:
        best[uint64(node)], winner[uint64(node)] = key, index
        rival_key, rival = best[uint64(node ^ 1)], winner[uint64(node ^ 1)]
        beaten = (rival_key > key) | ((rival_key == key) & (node & 1 == 1))
        index += (rival - index) * beaten  # no branch: which way it goes cannot be foreseen
        key = max(key, rival_key)
        node >>= 1
    best[1], winner[1] = key, index


@inline
def _best_of_group(keys: Array, group: int) -> tuple[float, int]:
    index = group * _GROUP
    key = keys[uint64(index)]
    for i in range(group * _GROUP + 1, (group + 1) * _GROUP):
        index += (i - index) * (keys[uint64(i)] > key)
        key = max(key, keys[uint64(i)])
    return key, index
