"""A search: a FoAM, a bounding mechanism, and the trace of what they did."""

import math
import os
from collections.abc import Mapping
from html import escape
from importlib.metadata import entry_points
from typing import Any, NamedTuple, Self

import numpy as np

from hnb_core.analysis.curves import Curves, CycleCurves
from hnb_core.analysis.explain import Explanation, explain
from hnb_core.analysis.groups import ClassGroups, groups_of
from hnb_core.analysis.history import SearchHistory
from hnb_core.analysis.partition import Partition
from hnb_core.analysis.state import State
from hnb_core.engine.foam.strategies import ALPHA, BETA
from hnb_core.problems.base import Problem
from hnb_core.search.driver import Driver
from hnb_core.search.run_files import write_run
from hnb_core.support.arrays import Array
from hnb_core.support.errors import InputError, note
from hnb_core.trace.result import Result
from hnb_core.trace.rows import ROWS
from hnb_core.trace.settings import Bounds, SearchSettings, Strategy, checked_settings


class Step(NamedTuple):
    """One cycle: its number, the hypothesis (or class) that it refined, and its new bounds."""

    cycle: int
    hypothesis: int
    lower: float
    upper: float


class Search:
    """Hypothesize and Bound on one problem. Creating it bounds every hypothesis, or class, once.

    After Ctrl+C or any other exception, a search is as if it had paused: it can go on and be saved.
    Several threads may share it.

    Parameters
    ----------
    problem
        From `pose_problem`, `letter_problem` or `custom_problem`.
    bounds : {"tight", "paper"} or function
        `paper` is Theorems 1 and 2. `tight`, the default, is never looser, and ends on exactly the
        best. A function is given the field's and the prior's logits over one cell, as arrays, and
        returns a lower and an upper bound on ``np.maximum(field + prior, 0).sum()``. It needs a
        problem about shapes, by pose. See `check_bounds` and `audit`.
    strategy : {"upper", "potential", "margin", "round-robin"} or function
        Which hypothesis to refine next: that of greatest upper bound, of greatest predicted drop
        in the potential, of widest margin, or of fewest cycles. Ties go to the lowest index.
        A function is given a `Choice` and returns one of its candidates, with or without its keys.
        The default is `upper` by pose, and `potential` by class.
    m : int, optional
        Summaries have 2m + 1 thresholds. By default 2 for `tight` and 6 for `paper`.
    alpha, beta : float
        The memory and the start of the potential heuristic's moving average.
    by : {"pose", "class"}
        By pose the FoAM has a row for each hypothesis, and a cycle splits one of its cells. By
        class it has a row for each of ``problem.classes``, and a cycle splits a group of that
        class's hypotheses. Every method and strategy then takes the numbers of classes, and
        the solutions are those of `tight` by pose. `bounds` and `m` have no effect, and a note says
        so if they are given.

    Attributes
    ----------
    finding : JSON value or None
        Whatever is to be kept with the run, such as a note. `save` writes it and `load` gives it
        back. The search never reads it, and a branch starts without one.
    """

    finding: Any = None

    def __init__(
        self,
        problem: Problem,
        bounds: Bounds | None = None,
        strategy: Strategy | None = None,
        m: int | None = None,
        *,
        alpha: float = ALPHA,
        beta: float = BETA,
        by: str = "pose",
    ) -> None:
        self._start(problem, checked_settings(bounds, strategy, m, alpha, beta, by))
        self._note_unused({"bounds": bounds, "m": m})

    @classmethod
    def from_settings(cls, problem: Problem, settings: SearchSettings) -> Self:
        """Start a search with a whole record of settings, making no note of the unused ones."""
        search = cls.__new__(cls)
        search._start(problem, settings)
        return search

    def _start(self, problem: Problem, settings: SearchSettings) -> None:
        if not isinstance(problem, Problem):
            raise InputError(f"a search needs a problem, not a {type(problem).__name__}")
        self.problem, self.settings = problem, settings
        self.rows = ROWS[settings.by](problem, settings.bounds, settings.m)
        self._driver = Driver(self.rows, settings)
        self.mechanism, self.trace = self.rows.mechanism, self._driver.trace

    def _note_unused(self, given: Mapping[str, Any]) -> None:
        if unused := [name for name in self.rows.unused_settings if given.get(name) is not None]:
            note(
                f"A search by {self.rows.by} ignores {' and '.join(unused)}, "
                "which only a search by pose uses."
            )
        if callable(self.settings.bounds) and given.get("m") is not None:
            note("A function for the bounds ignores m, which only the built-in bounds use.")

    @property
    def cycles(self) -> int:
        """How many cycles have been spent. Reading it never waits for another thread."""
        return self.trace.length

    @property
    def done(self) -> bool:
        """Whether a termination condition holds."""
        return self._driver.done

    def step(self, hypothesis: int | None = None) -> Step | None:
        """Spend one cycle, and return it; or return None if the search has ended.

        With `hypothesis`, the cycle goes there, even if it is discarded or the search has ended.
        Only a completely refined hypothesis is refused.
        """
        with self._driver.lock:
            if hypothesis is not None:
                self.replay(np.array([self._driver.checked_row(hypothesis)]), np.array([True]))
            elif not self.advance(1):
                return None
            log, unit = self.trace.rows(), self.problem.unit
        lower, upper = float(log.lower[-1] * unit), float(log.upper[-1] * unit)
        return Step(len(log.hypothesis), int(log.hypothesis[-1]), lower, upper)

    def run(self, max_cycles: int | None = None) -> Result:
        """Run to the end, or until `max_cycles` cycles have been spent in all.

        Raises InputError before memory runs out. The search keeps its cycles, as if it had paused.
        """
        if max_cycles is not None and not max_cycles >= 0:
            raise InputError(f"max_cycles cannot be negative: {max_cycles}")
        self.advance_to(math.inf if max_cycles is None else max_cycles)
        with self._driver.lock:
            return self._driver.result()

    def state(self, cycle: int | None = None) -> State:
        """Return every hypothesis's bounds after `cycle` cycles, by default the latest."""
        return State(self, self.trace.checked_cycle(cycle))

    def partition(self, hypothesis: int, cycle: int | None = None) -> Partition:
        """Return a hypothesis's cells, with their bounds and shapes, after `cycle` cycles."""
        row, cycle = self._driver.checked_row(hypothesis), self.trace.checked_cycle(cycle)
        return SearchHistory(self).partition(row, cycle)

    def groups(self, row: int, cycle: int | None = None) -> ClassGroups:
        """Return a class's groups after `cycle` cycles of a search by class."""
        row, cycle = self._driver.checked_row(row), self.trace.checked_cycle(cycle)
        return SearchHistory(self).groups(row, cycle)

    def curves(self) -> CycleCurves:
        """Return γ, the size of the active set and the potential at every cycle, from cycle 0."""
        return Curves(self).by_cycle()

    def explain(self, cycle: int | None = None) -> Explanation:
        """Say which hypothesis a cycle refined and why, by default for the latest cycle."""
        return explain(SearchHistory(self), self.trace.checked_cycle(cycle))

    def branch(self, cycle: int, **settings: Any) -> "Search":
        """Return a new search that has made this one's first `cycle` choices.

        Keywords change its settings. This search is left as it is.
        """
        cycle = self.trace.checked_cycle(cycle)
        if cycle and settings.get("by", self.rows.by) != self.rows.by:
            raise InputError("a branch can change between by pose and by class only at cycle 0")
        search = self.from_settings(
            self.problem, checked_settings(**vars(self.settings) | settings)
        )
        search._note_unused(settings)
        if (search.settings.bounds, search.rows.by) == (self.settings.bounds, self.rows.by):
            search.rows.soundness.refuted = self.rows.soundness.refuted
        log, changed = self.trace.rows(cycle), search.settings != self.settings
        search.replay(log.hypothesis, log.forced | changed)
        if not changed:
            search.trace.keys.update(self.trace.keys_until(cycle))
        return search

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the problem, settings, trace and finding to a ``.hnb`` file, atomically."""
        write_run(self, path, self.finding)

    def advance(self, cycles: float) -> int:
        """Let the strategy spend up to `cycles` more cycles. Return how many the trace gained."""
        before = self.cycles
        self.advance_to(before + cycles)
        return self.cycles - before

    def advance_to(self, cycle: float) -> None:
        """Let the strategy go on until `cycle` cycles have been spent in all, or to the end."""
        while True:
            with self._driver.lock:
                if self.done or cycle - self.cycles < 1:
                    return
                self._driver.spend_by_strategy(cycle - self.cycles)

    def replay(self, hypotheses: Array, forced: Array) -> None:
        """Spend one cycle on each of these hypotheses in turn, marked as `forced` or not."""
        spent = 0
        with self._driver.lock:
            while spent < len(hypotheses):
                spent += self._driver.spend_on(hypotheses[spent:], forced[spent:])

    def is_refinable(self, hypothesis: int) -> bool:
        """Whether another cycle could tighten a hypothesis's bounds."""
        with self._driver.lock:
            return self._driver.is_refinable(hypothesis)

    def prove_best(self, left_out: Array) -> Array:
        """By class, spend forced cycles to prove the best class that `left_out` does not mark.

        Return every class's lower bound in fixed point. The greatest of the unmarked is exact.
        """
        with self._driver.lock:
            return self._driver.prove_best(groups_of(self)[1], left_out)

    def __repr__(self) -> str:
        return f"<{self._summary()}>"

    def _repr_html_(self) -> str:
        """The settings and what has been established so far, for Jupyter.

        An installed viewer adds its own HTML through an entry point, so that the core imports none.
        """
        views = "".join(view.load()(self) for view in entry_points(group="hnb_core.search_html"))
        result = self.state().result()._repr_html_()
        return f"<p><b>{escape(self._summary())}</b></p>{result}{views}"

    def _summary(self) -> str:
        progress = "ended" if self.done else "paused"
        return (
            f"Search of {len(self.problem):,} hypotheses ({self.settings}), "
            f"{progress} at cycle {self.cycles:,}"
        )
