"""The record of a search: the first bounds of every hypothesis, and a few numbers a cycle."""

from functools import cached_property

import numpy as np

from hnb_core.arrays import Array, allocate, grown, read_only
from hnb_core.engine.bounding.loop import Log


class Trace:
    """Bounds here are in steps of the problem's `unit`, in the type that its mechanism gives.

    One thread may append while others read: a row is written before `length` admits it.
    """

    def __init__(self, lower: Array, upper: Array, refinable: Array) -> None:
        self.first_lower, self.first_upper = read_only(lower), read_only(upper)
        self.first_refinable = read_only(refinable)
        self.length = 0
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

    def rows(self, cycles: int | None = None) -> Log:
        """Return the log of the first `cycles` cycles, by default of all."""
        stop = self.length if cycles is None else cycles
        return Log(*(read_only(column[:stop]) for column in self._log))

    def room(self) -> Log:
        """Return the whole log, with at least one row free beyond `length`."""
        if self.length == len(self._log.hypothesis):
            what = f"a trace of more than {self.length:,} cycles"
            self._log = Log(*grown(self._log, self.length, what, 32 * len(self.first_lower)))
        return self._log
