"""|A|, the number of hypotheses whose upper bound is at least γ, without a pass over them all.

Each group of consecutive hypotheses knows the least upper bound of its active members. When γ
rises, only the groups in which it passed that bound are counted again.
"""

from typing import NamedTuple

import numpy as np
from numpy import uint64

from hnb_core.arrays import Array, Index
from hnb_core.engine.compiler.jit import inline

_GROUP = 64


class Census(NamedTuple):
    least: Array  # for each group. It may be too low, which costs only a recount.
    active: Array  # for each group


def empty_census(count: int) -> Census:
    """Return a census of `count` hypotheses, none of which is counted yet."""
    groups = -(-count // _GROUP)
    return Census(np.full(groups, -np.inf), np.zeros(groups, np.uint8))


@inline
def recount(census: Census, upper: Array, gamma: float) -> int:
    """Bring the census up to a new γ, and return the change in |A|."""
    change = 0
    for group in range(census.least.size):
        if census.least[group] < gamma:
            least, active = np.inf, 0
            for h in range(group * _GROUP, min((group + 1) * _GROUP, upper.size)):
                bound = upper[uint64(h)]
                least, active = (
                    min(least, bound if bound >= gamma else np.inf),
                    active + (bound >= gamma),
                )
            change += active - census.active[group]
            census.least[group], census.active[group] = least, active
    return change


@inline
def note_fall(census: Census, h: Index, before: float, after: float, gamma: float) -> int:
    """Take in that one upper bound fell, and return the change in |A|."""
    group, discarded = uint64(h // uint64(_GROUP)), (before >= gamma) & (after < gamma)
    census.least[group] = min(census.least[group], after if after >= gamma else np.inf)
    census.active[group] -= discarded
    return -discarded
