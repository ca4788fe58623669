"""What is on screen: a function of a run, a cycle, and what the user has picked.

A *row* is what the FoAM chooses between: a hypothesis in a search by pose, and a class in a search
by class.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from hnb_core.analysis.explain import Fate, explain, fate
from hnb_core.analysis.group_tree import GroupTree, member_fate
from hnb_core.analysis.groups import Group
from hnb_core.analysis.partition import ExactPartition, Partition
from hnb_core.support.arrays import Array, first_in_order
from hnb_viewer.explorer.model.names import hypothesis_name, row_name
from hnb_viewer.explorer.model.picks import Picks
from hnb_viewer.explorer.model.run import Run

PHASES = ("choose", "split", "bound", "raise γ", "discard")
CHOOSE, SPLIT, BOUND, RAISE, WHOLE = range(5)
MAX_ROWS_SHOWN = 8  # with no more rows than this, all are shown at once
_USUAL_ROWS_SHOWN = 6  # of more than that
_NO_PICKS = Picks()


@dataclass(frozen=True)
class Look:
    """The user's choices of what to display, which stay when another problem is opened."""

    overlay: bool = False
    splits_map: bool = False
    pose_map: str | None = None  # None: the upper bounds, and only if there are many hypotheses
    log_time: bool = False
    plain: bool = False  # only what a newcomer needs, until they ask for more
    of_lesson: bool = False  # whose text may speak of any of the usual pictures and plots
    # A step of a lesson may show only some of the pictures and plots, and highlight one of them.
    pictures: tuple[str, ...] | None = None
    plots: tuple[str, ...] | None = None
    spotlight: str | None = None
    evidence_range: tuple[float, float] | None = None  # fixes the axis of the intervals
    quiet_at: int | None = None  # a cycle with no narration, counters or pseudocode

    def without_lesson(self) -> "Look":
        """Return this look with none of what only a lesson can set."""
        return Look(self.overlay, self.splits_map, self.pose_map, self.log_time, self.plain)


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
        picks: Picks = _NO_PICKS,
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
        """Return this moment for a job to export: with caches of its own, and all its plots."""
        run, compared_run = (r and replace(r) for r in (self.run, self.compared_run))
        assert run is not None
        look = replace(self.look, plain=False)
        return Moment(run, self.cycle, self.phase, self.picks, look, compared_run)

    def at(self, cycle: int) -> "Moment":
        picks = self.picks if cycle >= self.cycle else self.picks.changed(group=None)
        return Moment(self.run, cycle, WHOLE, picks, self.look, self.compared_run)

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
        """Return a row's name for a caption, a plot or a table, with a long class shortened."""
        return " ".join(row_name(self.state.rows, row, short=True)).strip()

    def quoted(self, row: int) -> str:
        """Return a row's whole name, for a sentence."""
        return self.kind.quoted.format(" ".join(row_name(self.state.rows, row)).strip())

    def member_name(self, hypothesis: int) -> str:
        """Return one hypothesis's name for a sentence, even if the rows are classes."""
        if self.run.by_class:
            return " ".join(hypothesis_name(self.problem, hypothesis)).strip()
        return self.quoted(hypothesis)

    def pixel_name(self, pixel: ArrayLike) -> str:
        """Write a pixel of the field in the input's coordinates, as a hypothesis's place is."""
        assert self.run.shapes is not None
        place = np.floor(self.run.shapes.frame.to_input(np.add(pixel, 0.5))).astype(int)
        return f"({', '.join(map(str, place))})"

    def member(self, row: int) -> int:
        """Return the hypothesis that stands for a row.

        By class, it is the one that the user has asked about, or else the best one seen so far.
        """
        asked = self.asked_member if row == self.picks.selected else None
        return self.state.best(row) if asked is None else asked

    @property
    def asked_member(self) -> int | None:
        """By class, the hypothesis of the selected class that the user has asked about."""
        return self.picks.asked if self.run.by_class else None

    @property
    def subject(self) -> str:
        """The name of what the debugger's questions are about: the focus, or a member of it."""
        asked = self.asked_member
        return self.quoted(self.focus) if asked is None else self.member_name(asked)

    @cached_property
    def fate(self) -> Fate | None:
        """When and by whom the subject is discarded, if that is anywhere in the trace so far."""
        if self.asked_member is None:
            return fate(self.history, self.focus)
        return member_fate(self.history, self.asked_member)

    @cached_property
    def opponent(self) -> int | None:
        """The hypothesis that the subject is set against, pixel by pixel.

        The user may have picked it. One that was asked about is otherwise set against whatever
        discards it, or else against the leader.
        """
        if self.picks.versus_member is not None:
            return self.picks.versus_member
        if self.picks.versus is not None:
            return self.state.best(self.picks.versus)
        if self.picks.asked is None:
            return None
        other = self.state.best(self.state_after_discards.leader)
        if (end := self.fate) is not None:
            other = self.history.groups(end.by, end.cycle).best if self.run.by_class else end.by
        return None if other == self.picks.asked else other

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

    def shown(self, count: int = _USUAL_ROWS_SHOWN) -> list[int]:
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

    @cached_property
    def colour_numbers(self) -> dict[int, int]:
        """For each row on show, a place in the palette that no other has.

        Of many rows, each keeps its place for as long as it stays on show, so the run remembers
        the places that were last given out.
        """
        if self.few:
            return {row: row for row in range(self.count)}
        listed = dict.fromkeys([*self.shown(), self.picks.versus, self.refined])
        rows = [row for row in listed if row is not None][:MAX_ROWS_SHOWN]
        kept = {row: number for row, number in self.run.colour_numbers.items() if row in rows}
        free = (number for number in range(MAX_ROWS_SHOWN) if number not in kept.values())
        self.run.colour_numbers = {row: kept[row] if row in kept else next(free) for row in rows}
        return self.run.colour_numbers

    def partition(self, row: int) -> Partition:
        """Return a hypothesis's bounded cells, or by class the pixels of the class's member."""
        if self.asked_member is not None and row == self.picks.selected:
            return self._asked_pixels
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

        This is the first that there is of: the one picked in the tree, the one that holds the
        member asked about, the highest at the picked point, the one that this cycle splits, and
        the focus's highest.
        """
        groups = self.history.groups(self.focus, self.cycle)
        if self.picks.group is not None:
            return groups.numbered(self.picks.group)
        if self.asked_member is not None:
            return self.group_tree.path(self.asked_member)[-1].group
        if (point := self.picks.point) is not None:
            starts, stops = groups.centres[:, 0], groups.centres[:, 1]
            there = np.flatnonzero(((starts <= point) & (stops > point)).all(axis=1))
            if len(there):
                return groups.group(int(there[groups.upper[there].argmax()]))
        if self.focus == self.refined and groups.split is not None and not self.decided:
            return groups.split
        return groups.leading

    @cached_property
    def group_tree(self) -> GroupTree:
        """By class, the tree of the focus's groups."""
        return GroupTree(self.history, self.focus, self.cycle)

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
    def _asked_pixels(self) -> Partition:
        return ExactPartition(self.run.search, self.member(self.focus))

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
