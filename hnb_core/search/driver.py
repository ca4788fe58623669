"""Spend cycles, and keep the trace in step with the FoAM whatever interrupts them."""

import operator
import threading
from collections.abc import Callable
from functools import cached_property, partial
from typing import Any

import numpy as np

from hnb_core.engine.foam.foam import active_set
from hnb_core.engine.groups.mechanism import GroupMechanism
from hnb_core.support.arrays import Array, read_only
from hnb_core.support.errors import InputError
from hnb_core.support.memory import LowMemoryError
from hnb_core.trace.choice import Choice, Chooser, leading_keys
from hnb_core.trace.result import Result, RowBounds
from hnb_core.trace.rows import Rows
from hnb_core.trace.settings import SearchSettings
from hnb_core.trace.trace import Trace

_CYCLES_PER_CALL = 1 << 18  # Ctrl+C and other threads get their turn between compiled calls.


class Driver:
    """The part of a search that changes: its FoAM, its bounding mechanism and its trace.

    A cycle counts from the moment at which the FoAM is told of it. By then its row of the log is
    written, or will be before Python runs again. So after any exception, the trace is made whole by
    taking its length from the FoAM.

    Callers hold `lock` while they call a method.
    """

    def __init__(self, rows: Rows, settings: SearchSettings) -> None:
        self._rows, self._problem, self._strategy = rows, rows.problem, settings.strategy
        self.lock = threading.RLock()
        self._mechanism = rows.mechanism
        self.trace = Trace(*self._mechanism.start())
        self._foam = settings.start_foam(self.trace.first)
        self.done = False
        self._spend(0)  # so that no later step has to wait for the compiler

    def spend_by_strategy(self, most: float) -> int:
        """Spend one batch of at most `most` cycles as the strategy chooses, and return its size."""
        if not callable(self._strategy):
            return self._spend(int(min(most, _CYCLES_PER_CALL)))
        self._catch_up()
        return 0 if self.done else self.spend_on(np.array([self._ask(self._strategy)]), False)

    def spend_on(self, hypotheses: Array, forced: Array | bool) -> int:
        """Spend a cycle on each of the first few of these hypotheses, and return on how many."""
        if not self.is_refinable(hypotheses[0]):
            name = self._rows.name(int(hypotheses[0]))
            raise InputError(f"{self._rows.noun} {name} is completely refined")
        return self._spend(min(len(hypotheses), _CYCLES_PER_CALL), hypotheses, forced)

    def prove_best(self, mechanism: GroupMechanism, left_out: Array) -> Array:
        """In a search by class, prove the best of the classes that `left_out` does not mark.

        The cycles count as forced. Return every class's lower bound, in fixed point.
        """
        while mechanism.choose(self._foam, left_out) >= 0:
            self._spend(_CYCLES_PER_CALL, None, True, partial(mechanism.advance, left_out=left_out))
        return self._foam.lower.copy()

    def is_refinable(self, hypothesis: int) -> bool:
        return bool(self._foam.refinable[hypothesis])

    def result(self) -> Result:
        """Return what the cycles so far have established."""
        self._catch_up()
        foam, unit = self._foam, self._problem.unit
        bounds = RowBounds(foam.lower, foam.upper, foam.refinable, unit, active_set(foam))
        return self._rows.result(bounds, self.trace.rows())

    def checked_row(self, hypothesis: Any) -> int:
        """Return a user's number for a row as an int, if the FoAM has such a row."""
        count = len(self.trace.first_lower)
        try:
            if 0 <= operator.index(hypothesis) < count:
                return operator.index(hypothesis)
        except TypeError:
            pass
        noun = self._rows.noun
        raise InputError(f"there is no {noun} {hypothesis!r}: they run from 0 to {count - 1}")

    def _spend(
        self,
        cycles: int,
        script: Array | None = None,
        forced: Array | bool = False,
        advance: Callable[..., int] | None = None,
    ) -> int:
        """Let the mechanism run up to `cycles` cycles, on the `script`'s hypotheses if given."""
        if self.trace.length != self._foam.cycles:  # a second Ctrl+C cut the handler below short
            self._catch_up()
        row = self.trace.length
        try:
            log = self.trace.room()
            stop = min(row + cycles, len(log.hypothesis))
            if script is not None:
                log.hypothesis[row:stop] = script[: stop - row]
            log.forced[row:stop] = forced if isinstance(forced, bool) else forced[: stop - row]
            (advance or self._mechanism.advance)(self._foam, log, row, stop, script is not None)
            self._catch_up()
        except LowMemoryError as error:
            self._catch_up()
            raise LowMemoryError(
                f"the search has paused at cycle {self.trace.length:,}, because {error}"
            ) from None
        except BaseException:
            self._catch_up()
            raise
        return self.trace.length - row

    def _catch_up(self) -> None:
        """Publish the cycles that the FoAM has been told of, and whether the search has ended."""
        self.trace.length = self._foam.cycles
        self.done = self._mechanism.choose(self._foam) < 0

    def _ask(self, strategy: Chooser) -> int:
        """Return a user's strategy's next choice, and record its keys if it gives any."""
        foam, unit, cycle = self._foam, self._problem.unit, self.trace.length + 1
        is_candidate = (foam.upper >= foam.gamma[0]) & foam.refinable
        gamma = float(foam.gamma[0] * unit)
        choice = Choice(
            np.flatnonzero(is_candidate), foam.lower * unit, foam.upper * unit, gamma, cycle - 1
        )
        choice.labels, choice.spent = self._labels, foam.spent.copy()
        answer = strategy(choice)
        chosen, keys = answer if isinstance(answer, tuple) and len(answer) == 2 else (answer, None)
        hypothesis = self.checked_row(chosen)
        if not is_candidate[hypothesis]:
            raise InputError(
                f"at cycle {cycle} the strategy chose {self._rows.name(hypothesis)}, "
                "which is discarded or completely refined"
            )
        self.trace.keys.pop(cycle, None)  # left by an earlier attempt at this cycle
        if keys is not None:
            candidates = np.flatnonzero(is_candidate)  # the strategy may have reordered its own
            self.trace.keys[cycle] = leading_keys(keys, hypothesis, candidates, len(is_candidate))
        return hypothesis

    @cached_property
    def _labels(self) -> Array:
        return read_only(np.array(self._problem.classes, object)[self._rows.class_of(slice(None))])
