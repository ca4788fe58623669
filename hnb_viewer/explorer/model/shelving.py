"""A search that is out of sight, kept as its choices alone: five bytes a cycle."""

from collections.abc import Callable
from typing import NamedTuple, Self

from hnb_core import Search
from hnb_core.problems.base import Problem
from hnb_core.support.arrays import Array
from hnb_core.trace.settings import SearchSettings

_CYCLES_PER_REPORT = 10_000  # a few hundredths of a second


class ShelvedSearch(NamedTuple):
    """All that is needed to make a search again, if it calls no function of a user's."""

    problem: Problem
    settings: SearchSettings
    chosen: Array
    forced: Array
    refuted: bool

    @classmethod
    def of(cls, search: Search) -> Self:
        log, refuted = search.trace.rows(), search.rows.soundness.refuted
        return cls(
            search.problem, search.settings, log.hypothesis.copy(), log.forced.copy(), refuted
        )

    def replayed(self, progress: Callable[[float], None] = lambda share: None) -> Search:
        search = Search.from_settings(self.problem, self.settings)
        for start in range(0, len(self.chosen), _CYCLES_PER_REPORT):
            progress(start / len(self.chosen))
            batch = slice(start, start + _CYCLES_PER_REPORT)
            search.replay(self.chosen[batch], self.forced[batch])
        search.rows.soundness.refuted = self.refuted
        return search
