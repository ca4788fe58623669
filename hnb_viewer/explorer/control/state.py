"""The runs that the Explorer holds, and what the user has chosen to see of them."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from psygnal import Signal

from hnb_core import InputError
from hnb_core.analysis.breakpoints import Breakpoint
from hnb_viewer.common.messages import Kind, Message
from hnb_viewer.explorer.model.comparison import ListedComparison
from hnb_viewer.explorer.model.finding import Finding
from hnb_viewer.explorer.model.moment import WHOLE, Look, Moment
from hnb_viewer.explorer.model.picks import MAX_PINS, Picks
from hnb_viewer.explorer.model.run import Run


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

    def current_moment(self) -> Moment:
        """Return the moment on show. Raises InputError if there is none."""
        if self.moment is None:
            raise InputError("there is no search yet")
        return self.moment

    def current_run(self) -> Run:
        """Return the run on show. Raises InputError if there is none."""
        return self.current_moment().run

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
        run, stops = self.current_run(), tuple(self.breakpoints)
        return Finding(run.cycle, self.picks, stops, run.user_note, run.finding.others)

    def go_to(self, moment: Moment) -> None:
        """Show a moment's run, with its phase, picks, look and compared run."""
        if moment.run is not self.run:
            self.show(moment.run)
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
        """Leave the choices that name rows with the current run, and take up those of another."""
        if self.run is not None:
            stops = tuple(self.breakpoints)
            self.run.finding = replace(self.run.finding, picks=self.picks, breakpoints=stops)
            self.run.compared_when_left = self.compared_run
        self.picks, self.breakpoints = run.finding.picks, list(run.finding.breakpoints)
        self.compared_run, run.compared_when_left = run.compared_when_left, None

    def _list_runs(self) -> None:
        """Forget the runs that are neither in use nor `kept`, and shelve those not in use."""
        shown = [run for run in (self.run, self.compared_run) if run is not None]
        parents = [run.parent for run in shown if run.parent is not None]
        in_use = {*shown, *parents, *(parent.compared_when_left for parent in parents)}
        staying = [run for run in self.runs if run.kept or run in (*shown, *parents)]
        self.runs = list(dict.fromkeys([*staying, *shown]))
        for run in {ancestor for listed in self.runs for ancestor in listed.lineage} - in_use:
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
