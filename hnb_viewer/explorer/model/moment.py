"""What is on screen: a function of a run, a cycle, and what the user has picked.

A *row* is what the FoAM chooses between: a hypothesis in a search by pose, and a class in a search
by class.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from hnb_core.analysis.explain import explain
from hnb_core.analysis.groups import Group
from hnb_core.analysis.history import SearchHistory
from hnb_core.analysis.partition import Partition
from hnb_core.support.arrays import Array, first_in_order
from hnb_viewer.explorer.model.run import Run

PHASES = ("choose", "split", "bound", "raise γ", "discard")
CHOOSE, SPLIT, BOUND, RAISE, WHOLE = range(5)
MAX_ROWS_SHOWN = 8  # with no more rows than this, all are shown at once
MAX_PINS = 6


@dataclass(frozen=True)
class Picks:
    """The user's choices that mean something only within one problem. The numbers are rows."""

    selected: int | None = None
    pinned: tuple[int, ...] = ()
    point: tuple[int, ...] | None = None  # the pixel of the field whose cell is inspected
    versus: int | None = None  # its evidence is compared with that of the focus, pixel by pixel


@dataclass(frozen=True)
class Look:
    """The user's choices of what to display, which stay when another problem is opened."""

    overlay: bool = False
    splits_map: bool = False
    pose_map: str | None = None  # None: the upper bounds, and only if there are many hypotheses
    log_time: bool = False
    # A step of a lesson may show only some of the pictures and plots, and highlight one of them.
    pictures: tuple[str, ...] | None = None
    plots: tuple[str, ...] | None = None
    spotlight: str | None = None
    evidence_range: tuple[float, float] | None = None  # fixes the axis of the intervals
    quiet_at: int | None = None  # a cycle with no narration, counters or pseudocode

    def without_lesson(self) -> "Look":
        """Return this look with none of what only a lesson can set."""
        return Look(self.overlay, self.splits_map, self.pose_map, self.log_time)


class Moment:
    """A run at a cycle, or part of the way through it.

    Before the phase WHOLE, whatever the cycle has not yet done is as it was a cycle earlier.

    Attributes
    ----------
    state : State
        Read the bounds from this. It changes in the phase BOUND.
    gamma : float
        It changes in the phase RAISE.
    state_after_discards : State
        Read from this which rows are active, and which one leads. It changes in the last phase.
    refined : int or None
        The row that the cycle refines.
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
        self.history, self.problem, self.kind = run.history, run.history.problem, run.kind
        self.state = self.history.state(self.as_of(BOUND))
        self.gamma = self.history.state(self.as_of(RAISE)).gamma
        self.state_after_discards = self.history.state(self.as_of(WHOLE))
        self.curves = self.history.curves(cycle)
        self.refined = int(run.search.trace.rows(cycle).hypothesis[-1]) if cycle else None
        self.count = len(self.state.lower)  # of the rows
        self.few = self.count <= MAX_ROWS_SHOWN
        self.all_in_sight = self.few and not run.by_class  # by class, the pictures show one row

    def detached(self) -> "Moment":
        """Return the same moment with caches of its own, for another thread to read."""
        run, compared_run = (
            r and replace(r, history=SearchHistory(r.search)) for r in (self.run, self.compared_run)
        )
        assert run is not None
        return Moment(run, self.cycle, self.phase, self.picks, self.look, compared_run)

    def at(self, cycle: int) -> "Moment":
        return Moment(self.run, cycle, WHOLE, self.picks, self.look, self.compared_run)

    def as_of(self, phase: int) -> int:
        """Return the last cycle that has been through `phase`."""
        return self.cycle - (self.phase < phase)

    @property
    def decided(self) -> bool:
        """Whether the search has ended by this moment."""
        return self.state_after_discards.status != "stopped"

    @property
    def quiet(self) -> bool:
        """Whether a lesson keeps the search out of sight, as it has not come to it yet."""
        return self.cycle == self.look.quiet_at

    def name(self, row: int) -> str:
        """Return the one name that a row has everywhere."""
        return self.state.rows.name(row)

    def quoted(self, row: int) -> str:
        """Return a row's name for a sentence."""
        return self.kind.quoted.format(self.name(row))

    def member(self, row: int) -> int:
        """Return the hypothesis that stands for a row: by class, the best one seen so far."""
        return self.state.best(row)

    @property
    def focus(self) -> int:
        """The row that the pictures are about.

        This is the selected row, if there is one. Otherwise the pictures follow the row being
        refined, except where all partitions are in sight anyway, or the search has ended: then
        they show the leader.
        """
        if self.picks.selected is not None:
            return self.picks.selected
        if self.refined is None or self.decided or self.all_in_sight:
            return self.state_after_discards.leader
        return self.refined

    @property
    def tentative(self) -> bool:
        """Whether the focus is neither the user's selection nor the answer."""
        return self.picks.selected is None and not self.decided

    def shown(self, count: int) -> list[int]:
        """Return all rows if they are few, and otherwise about `count` that matter most now.

        Those are the focus, the pinned rows, the one being refined, the leader, and then the
        nearest competitors for this cycle.
        """
        if self.few:
            return list(range(self.count))
        asked = self.focus, *self.picks.pinned, None if self.decided else self.refined
        wanted = list(dict.fromkeys(row for row in asked if row is not None))
        listed = dict.fromkeys([*wanted, self.state_after_discards.leader, *self._competitors])
        return list(listed)[: max(count, len(wanted))]

    def partition(self, row: int) -> Partition:
        """Return a hypothesis's bounded cells, or by class the pixels of the best member."""
        return self.history.partition(row, self.as_of(BOUND))

    @cached_property
    def split(self) -> Array | None:
        """The cell that this cycle splits, as a box within the support. None by class."""
        if self.refined is None or not self.run.has_cells:
            return None
        return self.history.partition(self.refined, self.cycle).last_split

    @cached_property
    def group(self) -> Group:
        """By class, the group on show.

        This is the highest one at the picked point; or else the one that this cycle splits; or
        else the focus's highest.
        """
        groups = self.history.groups(self.focus, self.cycle)
        if (point := self.picks.point) is not None:
            starts, stops = groups.centres[:, 0], groups.centres[:, 1]
            there = np.flatnonzero(((starts <= point) & (stops > point)).all(axis=1))
            if len(there):
                return groups.group(int(there[groups.upper[there].argmax()]))
        if self.focus == self.refined and groups.split is not None and not self.decided:
            return groups.split
        return groups.leading

    @cached_property
    def cell(self) -> tuple[int, Array] | None:
        """The hypothesis and the box to inspect: the picked cell, or else the one just split."""
        if not self.run.has_cells:
            return None
        if self.picks.point is None and self.refined is not None and self.split is not None:
            return self.refined, self.split
        cells = self.partition(self.focus)
        pixel = np.subtract(self.picks.point or cells.start, cells.start)
        pixel = np.clip(pixel, 0, np.subtract(cells.shape, 1))
        return self.focus, cells.boxes[cells.cells[tuple(pixel)]]

    @cached_property
    def _competitors(self) -> list[int]:
        """The rows that the strategy would have chosen next, then those of greatest upper bound."""
        queued = []
        if self.cycle and not self.decided:
            queued = [
                other.hypothesis
                for other in explain(self.history, self.cycle, MAX_ROWS_SHOWN).others
            ]
        if len(queued) < MAX_ROWS_SHOWN:
            queued += first_in_order(-self.state.upper, MAX_ROWS_SHOWN).tolist()
        return queued
