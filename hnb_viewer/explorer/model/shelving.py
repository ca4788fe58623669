"""A search that is out of sight, kept as its choices alone: five bytes a cycle."""

from typing import NamedTuple, Self

from hnb_core import Search
from hnb_core.problems.base import Problem
from hnb_core.support.arrays import Array
from hnb_core.trace.settings import SearchSettings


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

    def replayed(self) -> Search:
        search = Search.from_settings(self.problem, self.settings)
        search.replay(self.chosen, self.forced)
        search.rows.soundness.refuted = self.refuted
        return search
