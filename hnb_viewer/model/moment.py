"""What is on screen: a function of a run, a cycle, and what the user has picked."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from hnb_core.analysis.history import History
from hnb_core.analysis.partition import Partition
from hnb_core.arrays import Array
from hnb_viewer.model.run import Run

PHASES = ("choose", "split", "bound", "raise γ", "discard")
CHOOSE, SPLIT, BOUND, RAISE, WHOLE = range(5)
FEW = 8  # with no more hypotheses than this, all are shown at once
MOST_PINS = 6


@dataclass(frozen=True)
class Picks:
    """Choices that mean something only within one problem."""

    selected: int | None = None
    pinned: tuple[int, ...] = ()
    point: tuple[int, ...] | None = None  # the pixel of the field whose cell is inspected
    versus: int | None = None  # whose evidence the focus's is set against, pixel by pixel


@dataclass(frozen=True)
class Look:
    """Choices that outlast a problem."""

    overlay: bool = False
    splits_map: bool = False
    pose_map: str | None = None
    log_time: bool = False
    # A step of a lesson may show only some of the pictures and plots, and highlight one of them.
    pictures: tuple[str, ...] | None = None
    plots: tuple[str, ...] | None = None
    spotlight: str | None = None

    def without_lesson(self) -> "Look":
        """Return this look with all pictures and plots shown, and none highlighted."""
        return replace(self, pictures=None, plots=None, spotlight=None)


class Moment:
    """A run at a cycle, or part of the way through it.

    Before the phase WHOLE, whatever the cycle has not yet done is as it was a cycle earlier.
    """

    def __init__(
        self,
        run: Run,
        cycle: int,
        phase: int = WHOLE,
        picks: Picks = Picks(),
        look: Look = Look(),
        compared_run: Run | None = None,
    ) -> None:
        self.run, self.cycle, self.phase = run, cycle, phase
        self.picks, self.look, self.compared_run = picks, look, compared_run
        self.history, self.problem = run.history, run.history.problem
        self.state = self.history.state(self.as_of(BOUND))
        self.gamma = self.history.state(self.as_of(RAISE)).gamma
        self.standing = self.history.state(self.as_of(WHOLE))  # who is active, and who leads
        self.curves = self.history.curves(cycle)
        self.refined = int(run.search.trace.rows(cycle).hypothesis[-1]) if cycle else None

    def detached(self) -> "Moment":
        """Return the same moment with caches of its own, for another thread to read."""
        run, compared_run = (
            r and replace(r, history=History(r.search)) for r in (self.run, self.compared_run)
        )
        assert run is not None
        return Moment(run, self.cycle, self.phase, self.picks, self.look, compared_run)

    def at(self, cycle: int) -> "Moment":
        return Moment(self.run, cycle, WHOLE, self.picks, self.look, self.compared_run)

    @property
    def by_class(self) -> bool:
        """Whether the rows of the search are classes, and not single hypotheses."""
        return getattr(self.run.search, "by", "pose") == "class"

    def name(self, row: int) -> str:
        """Return the one name that a row has everywhere."""
        return self.problem.classes[row] if self.by_class else self.problem.name(row)

    def member(self, row: int) -> int:
        """Return the hypothesis that stands for a row: by class, the best one seen so far."""
        return row

    def as_of(self, phase: int) -> int:
        """Return the last cycle that has been through `phase`."""
        return self.cycle - (self.phase < phase)

    @property
    def focus(self) -> int:
        """The hypothesis whose shapes are shown: the selected one, or else the leader."""
        return self.standing.leader if self.picks.selected is None else self.picks.selected

    @property
    def tentative(self) -> bool:
        """Whether the focus is merely the leader of a search that has not ended."""
        return self.picks.selected is None and self.standing.status == "stopped"

    def shown(self, count: int) -> list[int]:
        """Return all hypotheses if they are few; else about `count` that matter most now."""
        if len(self.problem) <= FEW:
            return list(range(len(self.problem)))
        asked = self.focus, *self.picks.pinned, self.refined
        wanted = list(dict.fromkeys(h for h in asked if h is not None))
        listed = dict.fromkeys([*wanted, *self._leaders])
        chosen = list(listed)[: max(count, len(wanted))]
        # The one just refined changes most often, so it goes last, where it displaces no other.
        return sorted(chosen, key=lambda h: h == self.refined and h not in self._steady[:count])

    def partition(self, hypothesis: int) -> Partition:
        return self.history.partition(hypothesis, self.as_of(SPLIT))

    @cached_property
    def split(self) -> Array | None:
        """The box, within its support, that this cycle splits."""
        if self.refined is None or self.run.shapes is None:
            return None
        return self.history.partition(self.refined, self.cycle).last_split

    @cached_property
    def cell(self) -> tuple[int, Array] | None:
        """The hypothesis and the box to inspect: the picked cell, or else the one just split."""
        if self.run.shapes is None:
            return None
        if self.picks.point is None and self.refined is not None and self.split is not None:
            return self.refined, self.split
        cells = self.partition(self.focus)
        pixel = np.subtract(self.picks.point or cells.start, cells.start)
        pixel = np.clip(pixel, 0, np.subtract(cells.shape, 1))
        return self.focus, cells.boxes[cells.cells[tuple(pixel)]]

    @cached_property
    def _leaders(self) -> list[int]:
        return self.standing.leaders(FEW)

    @property
    def _steady(self) -> list[int]:
        return [self.focus, *self.picks.pinned, *self._leaders]
