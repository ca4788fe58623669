"""Any moment of a search, on demand."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from hnb_core.analysis.curves import Curves
from hnb_core.analysis.groups import ClassGroups
from hnb_core.analysis.partition import ExactPartition, Partition
from hnb_core.analysis.state import State
from hnb_core.engine.bounding.loop import replay_log
from hnb_core.engine.foam.foam import FoAM
from hnb_core.support.arrays import Array
from hnb_core.support.caches import cache_by_bytes
from hnb_core.trace.trace import Traced

_MAX_CACHED_BYTES = 16 << 20  # for each kind of answer
_MIN_CACHED_ANSWERS = 8  # however large they are: more than a window shows at once
# What an answer holds once it has been drawn.
_BYTES_PER_PIXEL, _BYTES_PER_CELL, _BYTES_PER_GROUP = 8, 64, 64


class Track(NamedTuple):
    """One hypothesis's bounds, in nats, at cycle 0 and after each cycle that refined it."""

    cycles: Array
    lower: Array
    upper: Array


class SearchHistory:
    """Answers questions about a search's trace, and caches the latest answers.

    Another thread may advance the search meanwhile, but a history serves one thread only.
    """

    def __init__(self, search: Traced) -> None:
        self.search, self.problem = search, search.problem
        self._curves: Curves | None = None
        self._states: dict[int, State] = {}
        self._foam: FoAM | None = None
        trace = search.trace
        # These close over the search, not over self, so that dropping a history frees it at once.
        self._rows = _cache(lambda rows: rows.nbytes)(
            lambda h, n: np.flatnonzero(trace.rows(n).hypothesis == h)
        )
        self._partitions = _cache(_partition_bytes)(
            lambda h, split: Partition(search, h, np.frombuffer(split, np.int32))
        )
        self._exact_partitions = _cache(_partition_bytes)(lambda h: ExactPartition(search, h))
        self._groups = _cache(lambda groups: _BYTES_PER_GROUP * len(groups))(
            lambda row, split: ClassGroups(search, row, np.frombuffer(split, np.int32))
        )

    def curves(self, cycle: int | None = None) -> Curves:
        """Return curves that reach `cycle` at least, by default the end of the trace."""
        needed = self.search.cycles if cycle is None else cycle
        if self._curves is None or self._curves.length < needed:
            self._curves = Curves(self.search)
        return self._curves

    def state(self, cycle: int) -> State:
        """Return the bounds at a cycle. The last two states that were asked for are kept."""
        cycle = self.search.trace.checked_cycle(cycle)
        state = self._states.pop(cycle, None) or State(self.search, cycle)
        self._states = dict([*self._states.items()][-1:]) | {cycle: state}
        return state

    def rows(self, hypothesis: int, cycle: int) -> Array:
        """Return the rows of the log, up to `cycle`, that refined a hypothesis."""
        rows = self._rows(hypothesis, self.search.cycles)
        return rows[: rows.searchsorted(cycle)]

    def track(self, hypothesis: int, cycle: int) -> Track:
        rows, trace = self.rows(hypothesis, cycle), self.search.trace
        log, unit = trace.rows(), self.problem.unit
        return Track(
            np.append(0, rows + 1),
            np.append(trace.first_lower[hypothesis], log.lower[rows]) * unit,
            np.append(trace.first_upper[hypothesis], log.upper[rows]) * unit,
        )

    def partition(self, hypothesis: int, cycle: int) -> Partition:
        """Return a partition: the same object for as long as the hypothesis is not refined.

        By class, `hypothesis` is a class, and the partition is that of its best member so far.
        """
        if self.search.rows.evaluates_best:
            return self._exact_partitions(self.groups(hypothesis, cycle).best)
        return self._partitions(hypothesis, self._split(hypothesis, cycle))

    def groups(self, row: int, cycle: int) -> ClassGroups:
        """Return a class's groups: the same object for as long as the class is not refined."""
        return self._groups(row, self._split(row, cycle))

    def _split(self, row: int, cycle: int) -> bytes:
        """Return the cells or the groups that a row's cycles have split, as a key for a cache."""
        cycles = self.rows(row, cycle)
        return self.search.trace.rows().node[cycles].tobytes()

    def foam(self, cycle: int) -> FoAM:
        """Return the FoAM as it stood after `cycle` cycles. The next call may change it."""
        trace = self.search.trace
        if self._foam is None or self._foam.cycles > cycle:
            self._foam = self.search.settings.start_foam(trace.first)
        replay_log(self._foam, trace.rows(cycle), self._foam.cycles, cycle)
        return self._foam


def _cache(bytes_of: Callable[[Any], int]) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    return cache_by_bytes(_MAX_CACHED_BYTES, bytes_of, _MIN_CACHED_ANSWERS)


def _partition_bytes(partition: Partition) -> int:
    return _BYTES_PER_PIXEL * math.prod(partition.shape) + _BYTES_PER_CELL * len(partition.boxes)
