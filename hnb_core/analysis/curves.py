"""γ, |A| and the potential at every cycle, and the cycle at which each hypothesis was discarded.

The FoAM discards lazily, so none of these is in the trace. All follow from it, because upper
bounds only fall and γ only rises.
"""

from typing import NamedTuple

import numpy as np
from numpy import uint64

from hnb_core.engine.bounding.loop import Log
from hnb_core.engine.compiler.jit import inline, kernel
from hnb_core.support.arrays import Array
from hnb_core.trace.trace import Traced

NEVER = np.iinfo(np.int32).max


class CycleCurves(NamedTuple):
    """Three arrays with one entry for each cycle, from cycle 0."""

    gamma: Array  # the greatest lower bound, in nats
    active: Array  # |A|, the number of active hypotheses
    potential: Array  # the sum of upper - γ over A, in nats


class Curves:
    """Covers the cycles 0 to `length`. Values are in nats.

    Attributes
    ----------
    rises, gammas, leaders : array
        Cycle 0 and each cycle at which γ rose; its new value; and whose lower bound that was.
    active, potential, ceiling : array
        For each cycle: |A|, the sum of upper - γ over A, and the greatest upper bound.
    discarded_at : array
        For each hypothesis, the first cycle at which its upper bound was below γ, or NEVER.
    """

    def __init__(self, search: Traced) -> None:
        trace, unit = search.trace, search.problem.unit
        log = trace.rows()
        self.length = length = len(log.hypothesis)
        leader = trace.first_leader
        gamma = np.maximum.accumulate(np.append(trace.first_lower[leader], log.lower))
        self.rises = np.append(0, np.flatnonzero(gamma[1:] > gamma[:-1]) + 1)
        gammas = gamma[self.rises]
        self.leaders = np.r_[leader, log.hypothesis[self.rises[1:] - 1]]
        self.gammas = gammas * unit
        self.discarded_at = np.full(len(trace.first_upper), NEVER, np.int32)
        self.active, self.potential = np.zeros(length + 1, np.int32), np.zeros(length + 1)
        self.ceiling = np.empty(length + 1)
        out = self.discarded_at, self.active, self.potential, self.ceiling
        _accumulate(log, trace.first_upper.copy(), self.rises, gammas, unit, out)

    def by_cycle(self) -> CycleCurves:
        """Return γ, |A| and the potential at every cycle."""
        return CycleCurves(self.gamma(np.arange(self.length + 1)), self.active, self.potential)

    def gamma(self, cycles: int | Array) -> Array:
        return self.gammas[self.rises.searchsorted(cycles, "right") - 1]

    def leader(self, cycle: int) -> int:
        return int(self.leaders[self.rises.searchsorted(cycle, "right") - 1])


@inline
def _overtaken(upper: float, rises: Array, gammas: Array) -> int:
    """Return the first cycle at which γ exceeds `upper`, given that it does at last."""
    first, count = 0, gammas.size
    while count > 1:
        half = count >> 1
        first += half * (gammas[uint64(first + half - 1)] <= upper)
        count -= half
    return rises[uint64(first)]


@kernel
def _accumulate(
    log: Log,
    upper: Array,
    rises: Array,
    gammas: Array,
    unit: float,
    out: tuple[Array, Array, Array, Array],
) -> None:
    """First note each cycle's change in |A| and in the sum of A's upper bounds; then add up."""
    discarded_at, active, total, ceiling = out
    active[0], rise, highest = upper.size, 0, -np.inf
    for i in range(upper.size):
        total[0] += upper[i]
    for row in range(log.hypothesis.size):
        h, cycle = uint64(log.hypothesis[row]), row + 1
        before, after = upper[h], log.upper[row]
        was_active = before >= gammas[rise]
        rise += rise + 1 < rises.size and rises[rise + 1] == cycle
        if was_active:
            total[cycle] += after - before
        if after < gammas[rise] and discarded_at[h] == NEVER:
            discarded_at[h] = left = cycle if was_active else _overtaken(before, rises, gammas)
            active[left] -= 1
            total[left] -= after if was_active else before
        upper[h], ceiling[row] = after, before
    for i in range(upper.size):
        highest = max(highest, upper[i])
        if upper[i] < gammas[-1] and discarded_at[i] == NEVER:
            discarded_at[i] = left = _overtaken(upper[i], rises, gammas)
            active[left] -= 1
            total[left] -= upper[i]

    ceiling[-1] = highest
    for cycle in range(ceiling.size - 1, -1, -1):  # backwards, upper bounds only rise
        highest = max(highest, ceiling[cycle])
        ceiling[cycle] = highest * unit
    count, uppers, rise = 0, 0.0, 0
    for cycle in range(active.size):
        rise += rise + 1 < rises.size and rises[rise + 1] == cycle
        count, uppers = count + active[cycle], uppers + total[cycle]
        active[cycle], total[cycle] = count, max(uppers - count * gammas[rise], 0.0) * unit
