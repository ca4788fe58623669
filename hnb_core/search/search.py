"""A search: a FoAM, a bounding mechanism, and the trace of what they did."""

import operator
import os
import sys
from typing import Any, NamedTuple

import numpy as np

from hnb_core.arrays import Array
from hnb_core.engine.foam.foam import ALPHA, BETA, active_set, choose, start_foam
from hnb_core.errors import InputError
from hnb_core.problems.base import Problem
from hnb_core.trace.result import Result
from hnb_core.trace.settings import DEFAULT_M, Choice, Settings, Strategy
from hnb_core.trace.trace import Trace

_BATCH = 1 << 18  # cycles between chances for Ctrl+C


class Step(NamedTuple):
    """One cycle: its number, the hypothesis that it refined, and that one's new bounds."""

    cycle: int
    hypothesis: int
    lower: float
    upper: float


class Search:
    """Hypothesize and Bound on one problem. Creating it bounds every hypothesis once.

    Parameters
    ----------
    problem
        From `pose_problem`, `letter_problem` or `custom_problem`.
    bounds : {"tight", "paper"}
        `paper` is Theorems 1 and 2. `tight` is never looser, and ends on exactly the best.
    strategy : {"upper", "potential", "margin", "round-robin"} or function
        Which hypothesis to refine next: that of greatest upper bound, of greatest predicted drop
        in the potential, of widest margin, or of fewest cycles. Ties go to the lowest index.
        A function is given a `Choice` and returns one of its candidates.
    m : int, optional
        Summaries have 2m + 1 thresholds. By default 2 for `tight` and 6 for `paper`.
    alpha, beta : float
        The memory and the start of the potential heuristic's moving average.
    """

    def __init__(
        self,
        problem: Problem,
        bounds: str = "tight",
        strategy: Strategy = "upper",
        m: int | None = None,
        *,
        alpha: float = ALPHA,
        beta: float = BETA,
    ) -> None:
        if not isinstance(problem, Problem):
            raise InputError(f"a search needs a problem, not a {type(problem).__name__}")
        self.problem = problem
        m = DEFAULT_M.get(bounds, 1) if m is None else m
        self.settings = Settings(bounds, strategy, m, alpha, beta)
        self.mechanism = problem.mechanism(bounds, int(m))
        self.trace = Trace(*self.mechanism.start())
        self._foam = start_foam(*self.trace.first, self.settings.queue_order, alpha, beta)
        self._done = False
        self._spend(0, None, False)  # so that no later step has to wait for the compiler

    @property
    def cycles(self) -> int:
        """How many cycles have been spent."""
        return self.trace.length

    @property
    def done(self) -> bool:
        """Whether a termination condition holds."""
        return self._done

    def step(self, hypothesis: int | None = None) -> Step | None:
        """Spend one cycle, and return it; or return None if the search has ended.

        With `hypothesis`, the cycle goes there, even if it is discarded or the search has ended.
        Only a completely refined hypothesis is refused.
        """
        if hypothesis is not None:
            self.replay(np.array([self._index(hypothesis)]), np.array([True]))
        elif not self.advance(1):
            return None
        log, unit = self.trace.rows(), self.problem.unit
        lower, upper = float(log.lower[-1] * unit), float(log.upper[-1] * unit)
        return Step(self.cycles, int(log.hypothesis[-1]), lower, upper)

    def run(self, max_cycles: int | None = None) -> Result:
        """Run to the end, or until `max_cycles` cycles have been spent in all."""
        if max_cycles is not None and max_cycles < 0:
            raise InputError(f"max_cycles cannot be negative: {max_cycles}")
        self.advance(sys.maxsize if max_cycles is None else int(max_cycles) - self.cycles)
        foam = self._foam
        bounds = foam.lower, foam.upper, foam.refinable
        pairs = self.trace.rows().pairs
        return Result(self.problem, bounds, self.problem.unit, pairs, active_set(foam))

    def branch(self, cycle: int, **settings: Any) -> "Search":
        """Return a new search that has made this one's first `cycle` choices.

        Keywords change its settings. This search is left as it is.
        """
        if not 0 <= cycle <= self.cycles:
            raise InputError(f"cycle {cycle} is not in this run of {self.cycles:,} cycles")
        search = Search(self.problem, **(vars(self.settings) | settings))
        log = self.trace.rows(cycle)
        search.replay(log.hypothesis, log.forced | (search.settings != self.settings))
        return search

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the problem, the settings and the trace to a ``.hnb`` file, atomically."""
        from hnb_core.search.run_files import save_run  # which needs this module, to load

        save_run(self, path)

    def advance(self, cycles: int) -> int:
        """Let the strategy spend up to `cycles` cycles, and return how many it did."""
        start, strategy = self.cycles, self.settings.strategy
        while not self._done and (left := cycles - (self.cycles - start)) > 0:
            if callable(strategy):
                self.replay(np.array([self._ask(strategy)]), np.array([False]))
            else:
                self._spend(min(left, _BATCH), None, False)
        return self.cycles - start

    def replay(self, hypotheses: Array, forced: Array) -> None:
        """Spend one cycle on each of these hypotheses in turn."""
        start = self.cycles
        while (done := self.cycles - start) < len(hypotheses):
            if not self._foam.refinable[hypotheses[done]]:
                name = self.problem.name(int(hypotheses[done]))
                raise InputError(f"hypothesis {name} is completely refined")
            self._spend(min(len(hypotheses) - done, _BATCH), hypotheses[done:], forced[done:])

    def exhaust(self, hypothesis: int, most: int) -> bool:
        """Refine one hypothesis completely, or for `most` cycles. Return whether it is complete."""
        stop = self.cycles + most
        while self._foam.refinable[hypothesis] and (left := stop - self.cycles) > 0:
            self._spend(min(left, 4096), np.full(min(left, 4096), hypothesis), True)
        return not self._foam.refinable[hypothesis]

    def _spend(self, cycles: int, script: Array | None, forced: Array | bool) -> None:
        log, row = self.trace.room(), self.trace.length
        stop = min(row + cycles, len(log.hypothesis))
        if script is not None:
            log.hypothesis[row:stop] = script[: stop - row]
        reached = self.mechanism.advance(self._foam, log, row, stop, script is not None)
        log.forced[row:reached] = forced if isinstance(forced, bool) else forced[: reached - row]
        self.trace.length = reached
        self._done = choose(self._foam) < 0

    def _ask(self, strategy: Any) -> int:
        foam, unit = self._foam, self.problem.unit
        open_ = (foam.upper >= foam.gamma[0]) & foam.refinable
        gamma = float(foam.gamma[0] * unit)
        choice = Choice(
            np.flatnonzero(open_), foam.lower * unit, foam.upper * unit, gamma, self.cycles
        )
        hypothesis = self._index(strategy(choice))
        if not open_[hypothesis]:
            raise InputError(
                f"at cycle {self.cycles + 1} the strategy chose {self.problem.name(hypothesis)}, "
                "which is discarded or completely refined"
            )
        return hypothesis

    def _index(self, hypothesis: Any) -> int:
        try:
            if 0 <= operator.index(hypothesis) < len(self.problem):
                return operator.index(hypothesis)
        except TypeError:
            pass
        raise InputError(
            f"there is no hypothesis {hypothesis!r}: they run from 0 to {len(self.problem) - 1}"
        )
