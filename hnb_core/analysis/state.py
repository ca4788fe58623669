"""The bounds of all rows of the FoAM at one cycle, rebuilt from the trace."""

from functools import cached_property

import numpy as np
from numpy import uint64

from hnb_core.engine.bounding.loop import Log
from hnb_core.engine.compiler.jit import kernel
from hnb_core.support.arrays import Array
from hnb_core.trace.result import Result, RowBounds
from hnb_core.trace.trace import Traced


class State:
    """A search after `cycle` cycles. The arrays have one entry for each hypothesis, or class.

    Attributes
    ----------
    lower, upper : array of float
        The bounds on the evidence, in nats.
    gamma : float
        The greatest lower bound.
    active : array of bool
        Whether the upper bound is at least γ.
    refinable : array of bool
        Whether another cycle could tighten the bounds.
    spent, last_cycle : array of int
        How many cycles the hypothesis has had, and the number of the last of them (or 0).
    refined : int or None
        The hypothesis that this cycle refined.
    """

    def __init__(self, search: Traced, cycle: int) -> None:
        trace, count = search.trace, len(search.rows)
        self.rows = search.rows
        self.problem, self.cycle, self._trace = search.problem, cycle, trace
        self._log = log = trace.rows(cycle)
        visits = np.zeros((count, 2), np.int32)
        self.lower, self.upper = np.empty(count), np.empty(count)
        self.refinable = trace.first_refinable.copy()
        first, now = (
            (trace.first_lower, trace.first_upper),
            (self.lower, self.upper, self.refinable),
        )
        _rebuild(log, first, self.problem.unit, visits, now)
        self.spent, self.last_cycle = visits.T
        self.gamma = float(self.lower.max())
        self.active = self.upper >= self.gamma
        self.active_count = int(np.count_nonzero(self.active))
        self.refined = int(log.hypothesis[-1]) if cycle else None

    def __repr__(self) -> str:
        return (
            f"<State at cycle {self.cycle:,}: γ = {self.gamma:,.3f}, "
            f"{self.active_count:,} of {len(self.active):,} active>"
        )

    @cached_property
    def status(self) -> str:
        """The status that the result would have: "stopped" until the search has ended."""
        if self.active_count > 1 and (self.active & self.refinable).any():
            return "stopped"
        return self.result().status

    def best(self, row: int) -> int:
        """Return the hypothesis that stands for a row. For a class it is the best member so far."""
        return int(self._best[row])

    @cached_property
    def _best(self) -> Array | range:
        return self.rows.mechanism.best(self._log)

    @cached_property
    def leader(self) -> int:
        """The hypothesis whose lower bound is γ. Of several, the one that got there first."""
        first = self._trace.first_leader
        if self._trace.first_lower[first] * self.problem.unit == self.gamma:
            return first
        return int(self._log.hypothesis[self._log.lower.argmax()])

    def word(self, hypothesis: int) -> str:
        """Return "best", "active", "finished" (active, but completely refined) or "discarded"."""
        if not self.active[hypothesis]:
            return "discarded"
        if self.active_count == 1:
            return "best"
        return "active" if self.refinable[hypothesis] else "finished"

    @cached_property
    def tau(self) -> float:
        """Pairs of bounds computed for each hypothesis."""
        pairs = self.rows.mechanism.first_pairs + int(self._log.pairs.sum(dtype=np.int64))
        return pairs / len(self.problem)

    def result(self) -> Result:
        """Return what the search had established by this cycle."""
        bounds = RowBounds(self.lower, self.upper, self.refinable, 1.0, np.flatnonzero(self.active))
        return self.rows.result(bounds, self._log)


@kernel
def _rebuild(
    log: Log,
    first: tuple[Array, Array],
    unit: float,
    visits: Array,
    now: tuple[Array, Array, Array],
) -> None:
    for row in range(log.hypothesis.size):
        h = uint64(log.hypothesis[row])
        visits[h, 0] += 1
        visits[h, 1] = row + 1
    lower, upper, refinable = now
    for i in range(lower.size):
        if visits[i, 0]:
            last = uint64(visits[i, 1] - 1)
            lower[i], upper[i] = log.lower[last] * unit, log.upper[last] * unit
            refinable[i] = log.refinable[last]
        else:
            lower[i], upper[i] = first[0][i] * unit, first[1][i] * unit
