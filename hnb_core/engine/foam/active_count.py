"""|A|, the number of hypotheses whose upper bound is at least γ, without a pass over them all.

Each block of consecutive hypotheses knows the least upper bound of its active members. When γ
rises, only the blocks in which it passed that bound are counted again.
"""

from typing import NamedTuple

import numpy as np
from numpy import uint64

from hnb_core.engine.compiler.jit import inline
from hnb_core.support.arrays import Array, Index

_BLOCK_LENGTH = 64


class ActiveCount(NamedTuple):
    """Both arrays have one entry for each block."""

    least: Array  # the least active upper bound. If it is too low, that costs only a recount.
    active: Array  # the number of active members


def empty_active_count(hypotheses: int) -> ActiveCount:
    """Return the blocks for so many hypotheses, none of which is counted yet."""
    blocks = -(-hypotheses // _BLOCK_LENGTH)
    return ActiveCount(np.full(blocks, -np.inf), np.zeros(blocks, np.uint8))


@inline
def gamma_rose(count: ActiveCount, upper: Array, gamma: float) -> int:
    """Update the count for a new γ, and return the change in |A|."""
    change = 0
    for block in range(count.least.size):
        if count.least[block] < gamma:
            least, active = np.inf, 0
            for h in range(block * _BLOCK_LENGTH, min((block + 1) * _BLOCK_LENGTH, upper.size)):
                bound = upper[uint64(h)]
                least = min(least, bound if bound >= gamma else np.inf)
                active += bound >= gamma
            change += active - count.active[block]
            count.least[block], count.active[block] = least, active
    return change


@inline
def upper_fell(count: ActiveCount, h: Index, before: float, after: float, gamma: float) -> int:
    """Update the count for one new upper bound, and return the change in |A|."""
    block, discarded = uint64(h // uint64(_BLOCK_LENGTH)), (before >= gamma) & (after < gamma)
    count.least[block] = min(count.least[block], after if after >= gamma else np.inf)
    count.active[block] -= discarded
    return -discarded
