"""The runs that the Explorer holds, and what the user has chosen to see of them."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from psygnal import Signal

from hnb_core import InputError
from hnb_core.analysis.breakpoints import Breakpoint
from hnb_viewer.common.messages import Kind, Message
from hnb_viewer.explorer.model.comparison import ListedComparison
from hnb_viewer.explorer.model.finding import Finding
from hnb_viewer.explorer.model.moment import WHOLE, Look, Moment
from hnb_viewer.explorer.model.picks import MAX_PINS, Picks
from hnb_viewer.explorer.model.run import Run


class _SetAside(NamedTuple):
    """What the user had chosen in a run by class, while its winner is searched by pose."""

    run: Run
    picks: Picks
    breakpoints: list[Breakpoint]
    compared_run: Run | None


class ExplorerState:
    """Every change takes effect at once, and gives a new `moment`."""

    opened = Signal()  # the current run, or the list of runs, changed
    changed = Signal()  # there is a new `moment`
    said = Signal(Message)

    def __init__(self) -> None:
        self.runs: list[Run] = []
        self.run: Run | None = None
        self.compared_run: Run | None = None
        self.comparison: ListedComparison | None = None  # of settings on many problems
        self.moment: Moment | None = None
        self.picks, self.look = Picks(), Look(plain=True)
        self.breakpoints: list[Breakpoint] = []
        self._phase = WHOLE  # how much of the cursor's cycle is shown
        self._set_aside: _SetAside | None = None

    def current_moment(self) -> Moment:
        """Return the moment on show. Raises InputError if there is none."""
        if self.moment is None:
            raise InputError("there is no search yet")
        return self.moment

    # Choosing a run

    def show(self, run: Run) -> None:
        """Make a run the current one. Of the others, only branches and their parents stay."""
        _ = run.search  # If replaying fails, nothing has changed.
        if self.run is None or not self.run.shares_rows(run):
            self._change_choices(run)
            if run.source.painted_on is None:  # a stroke leaves a lesson's pictures in place
                self.look = self.look.without_lesson()
        elif self.compared_run is run:
            self.compared_run = self.run
        if run is not self.run:  # each search numbers its groups in its own way
            self.picks = self.picks.changed(group=None)
        self.run, self._phase = run, WHOLE
        self._list_runs()
        self.moment = self._moment()
        self.opened.emit()
        self.changed.emit()

    def finding(self) -> Finding:
        """Return what is to be saved with the current run."""
        run = self.current_moment().run
        stops = tuple(self.breakpoints)
        return Finding(run.cycle, self.picks, stops, run.user_note, run.finding.others)

    def go_to(self, moment: Moment) -> None:
        """Take on everything that a moment of the current run has."""
        self.picks, self._phase = moment.picks, moment.phase
        self.look = replace(moment.look, plain=self.look.plain)
        self.compare_with(moment.compared_run)

    def compare_with(self, compared_run: Run | None) -> None:
        """Lay another run of the same problem over the current one, or with None stop that."""
        self.compared_run = compared_run
        self._list_runs()
        self.opened.emit()
        self.refresh()

    def list_comparison(self, comparison: ListedComparison) -> None:
        """Offer the rows of a comparison, in place of those of an earlier one."""
        self.comparison = comparison
        self.refresh()

    def close_run(self, run: Run) -> None:
        """Forget a run other than the current one."""
        if run is not self.run:
            self.runs.remove(run)
            self.compare_with(None if self.compared_run is run else self.compared_run)

    # Choosing what to see

    def pick(self, **changes: Any) -> None:
        """Change fields of `picks`."""
        self.picks = self.picks.changed(**changes)
        self.refresh()

    def toggle_pin(self, row: int) -> None:
        """Keep a hypothesis or a class in the pictures and plots, or stop keeping it."""
        others = tuple(h for h in self.picks.pinned if h != row)
        self.pick(pinned=others if others != self.picks.pinned else (*others, row)[-MAX_PINS:])

    def set_look(self, **changes: Any) -> None:
        """Change fields of `look`."""
        self.look = replace(self.look, **changes)
        self.refresh()

    def toggle_breakpoint(self, breakpoint: Breakpoint) -> None:
        """Set a breakpoint, or remove it if it is set."""
        if breakpoint in self.breakpoints:
            self.breakpoints.remove(breakpoint)
        else:
            self.breakpoints.append(breakpoint)
        self.refresh()

    def refresh(self) -> None:
        """Make a new moment of the current run, and announce it."""
        if self.run is not None:
            self.moment = self._moment()
            self.changed.emit()

    # Telling the user

    def say(self, text: str = "", kind: Kind = Kind.NOTE) -> None:
        """Tell the user something, or by default take the last message away."""
        self.said.emit(Message(text, kind))

    def attempt(self, action: Callable[[], object]) -> None:
        """Do what a user asked for, and turn bad input into a message."""
        try:
            action()
        except InputError as error:
            self.say(str(error), Kind.ERROR)

    def _change_choices(self, run: Run) -> None:
        """Drop the choices that name rows, or take up those that were made in `run` before."""
        earlier = self._set_aside
        if self.run is not None and run.parent is self.run:
            self._set_aside = _SetAside(self.run, self.picks, self.breakpoints, self.compared_run)
        elif earlier is not None and run.parent is not earlier.run:
            self._set_aside = None
        if earlier is not None and earlier.run is run:
            _, self.picks, self.breakpoints, self.compared_run = earlier
        else:
            self.picks, self.breakpoints = run.finding.picks, list(run.finding.breakpoints)
            self.compared_run = None

    def _list_runs(self) -> None:
        """Forget the runs that are not in use, and that a setting would bring back.

        The others hold the user's own choices, so they stay. Out of sight they are shelved.
        """
        shown = [run for run in (self.run, self.compared_run) if run is not None]
        needed = [*shown, *(run.parent for run in shown)]
        kept = [
            run for run in self.runs if run.kept or run in needed or run.by_hand or run.user_note
        ]
        self.runs = list(dict.fromkeys([*kept, *shown]))
        for run in {ancestor for listed in self.runs for ancestor in _lineage(listed)}:
            if run not in needed:
                run.shelve()

    def _move(self, cycle: int, phase: int = WHOLE) -> None:
        assert self.run is not None
        if cycle < self.run.cycle:  # the group that was picked may not have been made by then
            self.picks = self.picks.changed(group=None)
        self.run.move_to(cycle)
        self._phase = phase
        self.refresh()

    def _moment(self) -> Moment:
        assert self.run is not None
        return Moment(
            self.run, self.run.cycle, self._phase, self.picks, self.look, self.compared_run
        )


def _lineage(run: Run | None) -> Iterator[Run]:
    """Yield a run and those that it was made from, which it keeps alive even if they are closed."""
    while run is not None:
        yield run
        run = run.parent
