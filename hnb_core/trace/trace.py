"""The record of a search: the first bounds of every hypothesis, and a few numbers a cycle."""

import operator
from functools import cached_property
from typing import Protocol

import numpy as np

from hnb_core.engine.bounding.loop import Log
from hnb_core.problems.base import Mechanism, Problem
from hnb_core.support.arrays import Array, allocate, grown, read_only
from hnb_core.support.errors import InputError
from hnb_core.trace.choice import Keys
from hnb_core.trace.rows import Rows
from hnb_core.trace.settings import SearchSettings


class Trace:
    """Bounds here are in steps of the problem's `unit`, in the type that its mechanism gives.

    One thread may append while others read, because a row is written before `length` counts it.
    `keys` maps a cycle to the keys that a user's strategy gave for it, if it gave any.
    """

    def __init__(self, lower: Array, upper: Array, refinable: Array) -> None:
        self.first_lower, self.first_upper = read_only(lower), read_only(upper)
        self.first_refinable = read_only(refinable)
        self.length = 0
        self.keys: dict[int, Keys] = {}
        columns = np.int32, lower.dtype, upper.dtype, np.bool_, np.int32, np.uint8, np.bool_
        self._log = Log(*(allocate(4096, column) for column in columns))

    @property
    def first(self) -> tuple[Array, Array, Array]:
        return self.first_lower, self.first_upper, self.first_refinable

    @cached_property
    def first_leader(self) -> int:
        """Of the hypotheses of greatest first lower bound, the one of greatest upper bound."""
        holders = np.flatnonzero(self.first_lower == self.first_lower.max())
        return int(holders[self.first_upper[holders].argmax()])

    def checked_cycle(self, cycle: int | None) -> int:
        """Return `cycle` if the trace reaches it, or the latest cycle for None."""
        length = self.length
        try:
            number = length if cycle is None else operator.index(cycle)
        except TypeError:
            raise InputError(f"a cycle must be a whole number, not {cycle!r}") from None
        if not 0 <= number <= length:
            raise InputError(f"cycle {cycle} is not in this run of {length:,} cycles")
        return number

    def rows(self, cycles: int | None = None) -> Log:
        """Return the log of the first `cycles` cycles, by default of all."""
        stop = self.length if cycles is None else cycles
        return Log(*(read_only(column[:stop]) for column in self._log))

    def keys_until(self, cycle: int) -> dict[int, Keys]:
        """Return the keys that a user's strategy gave in the first `cycle` cycles."""
        return {at: keys for at, keys in self.keys.copy().items() if at <= cycle}

    def room(self) -> Log:
        """Return the whole log, with at least one row free beyond `length`."""
        if self.length == len(self._log.hypothesis):
            self._log = Log(*grown(self._log, self.length, 32 * len(self.first_lower)))
        return self._log


class Traced(Protocol):
    """A trace, and what produced it: the part of a `Search` that can be read without running it."""

    problem: Problem
    rows: Rows
    settings: SearchSettings
    mechanism: Mechanism
    trace: Trace

    @property
    def cycles(self) -> int:
        """How many cycles have been spent."""
