"""The explorer's state, and everything that a user can do to it."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from psygnal import Signal

from hnb_core import InputError
from hnb_core.analysis.breakpoints import Breakpoint, hits
from hnb_viewer.control.playback import FLAT_OUT, Playback
from hnb_viewer.control.worker import Job, Worker
from hnb_viewer.model.moment import CHOOSE, MOST_PINS, WHOLE, Look, Moment, Picks
from hnb_viewer.model.run import Run, prepared_run, problem_for
from hnb_viewer.model.scenes import Settings, Source


class Controller:
    """Holds the runs and the cursor. Its owner calls `tick` often while it is `busy`.

    Only `worker` ever advances a search in the background. `helper` takes jobs that just read.
    """

    opened = Signal()  # the current run, or the list of runs, changed
    changed = Signal()  # there is a new `moment`
    activity = Signal()  # playing or background work started or stopped
    said = Signal(str, bool)  # a message for the user, and whether it is an error

    def __init__(self) -> None:
        self.worker, self.helper = Worker(), Worker()
        self.runs: list[Run] = []
        self.run: Run | None = None
        self.compared_run: Run | None = None
        self.moment: Moment | None = None
        self.picks, self.look = Picks(), Look()
        self.breakpoints: list[Breakpoint] = []
        self.speed: float = 5
        self._playback: Playback | None = None
        self._deferred: Callable[[], None] | None = None  # asked for while a run is made
        self._phase = self._arrival = WHOLE  # now, and at the end of the journey

    # Opening runs

    def start(
        self,
        source: Source,
        settings: Settings | None = None,
        then: Callable[[], None] | None = None,
    ) -> None:
        """Build a problem and its search in the background, show it, and call `then`."""
        chosen, current = settings or source.defaults, self.run

        def make(job: Job) -> Run:
            return prepared_run(chosen.search(problem_for(source, chosen, current)), source, chosen)

        self.prepare(make, then)

    def prepare(self, make: Callable[[Job], Run], then: Callable[[], None] | None = None) -> None:
        """Make a run in the background. If that fails, the current one stays."""

        def done(run: Run) -> None:
            self.show(run)
            if then is not None:
                then()
            if self._deferred is not None:
                self._deferred()

        self._deferred = None
        self.pause()
        self.worker.cancel()
        self.worker.submit("Preparing the search", make, done)
        self.activity.emit()

    def show(self, run: Run) -> None:
        """Make a run the current one. Of the others, only branches and their parents stay."""
        self.pause()
        same = self.run is not None and self.run.history.problem is run.history.problem
        if not same:
            self.picks, self.breakpoints, self.compared_run = Picks(), [], None
        elif self.compared_run is run:
            self.compared_run = self.run
        self.run, self._phase = run, WHOLE
        self._list_runs()
        self.moment = self._moment()
        self.opened.emit()
        self.changed.emit()

    def go_to(self, moment: Moment) -> None:
        """Take on everything that a moment of the current run has."""
        self.picks, self.look, self._phase = moment.picks, moment.look, moment.phase
        self.compare_with(moment.compared_run)

    def compare_with(self, compared_run: Run | None) -> None:
        self.compared_run = compared_run
        self._list_runs()
        self.opened.emit()
        self.refresh()

    def close_run(self, run: Run) -> None:
        """Forget a run other than the current one."""
        if run is not self.run:
            self.runs.remove(run)
            self.compare_with(None if self.compared_run is run else self.compared_run)

    # Moving

    @property
    def playing(self) -> bool:
        return self._playback is not None

    @property
    def hurrying(self) -> bool:
        """Whether the search runs flat out, with nothing to stop for."""
        playback, job = self._playback, self.worker.job
        if playback is None or job is None or job.finished:
            return False
        return playback.speed == FLAT_OUT and not playback.breakpoints

    def seek(self, cycle: float) -> None:
        """Go to a cycle, searching on if the trace does not reach it yet."""
        if self.run is None:
            return
        if cycle > self.run.search.cycles:
            self._travel(limit=cycle)
            return
        self.pause()
        self._move(max(0, int(cycle)))

    def step(self) -> None:
        """Finish the cycle that is under way, or go one cycle on."""
        if self.run is not None:
            self.seek(self.run.cycle + (self._phase == WHOLE))

    def step_back(self) -> None:
        if self.run is not None:
            self.seek(self.run.cycle - 1)

    def fine_step(self) -> None:
        """Go one phase on: choose, split, bound, raise γ, discard."""
        if self.run is None:
            return
        self.pause()
        if self._phase < WHOLE:
            self._move(self.run.cycle, self._phase + 1)
        else:
            self._travel(limit=self.run.cycle + 1, phase=CHOOSE)

    def play(self) -> None:
        """Play at `speed` until a breakpoint or the end. At the end, start over."""
        if self.run is not None and self.run.ended and self.worker.job is None:
            self._move(0)
        self._travel(speed=self.speed, breakpoints=self.breakpoints)

    def set_speed(self, speed: float) -> None:
        self.speed = speed
        if self._playback is not None and self._playback.breakpoints is self.breakpoints:
            self._travel(speed=speed, breakpoints=self.breakpoints)

    def run_to_end(self) -> None:
        self._travel()

    def next_breakpoint(self) -> None:
        self._travel(breakpoints=list(self.breakpoints))

    def previous_breakpoint(self) -> None:
        if self.run is not None:
            cycles = hits(self.run.history, self.breakpoints)
            self.seek(cycles[cycles < self.run.cycle].max(initial=0))

    def pause(self) -> None:
        if self._playback is not None:
            self._playback = None
            self.worker.cancel()
            self.activity.emit()

    def stop(self) -> None:
        """Stop playing, and all background work."""
        self._playback = None
        self.worker.cancel()
        self.helper.cancel()
        self.activity.emit()

    # Choosing what to see

    def pick(self, **changes: Any) -> None:
        self.picks = replace(self.picks, **changes)
        self.refresh()

    def toggle_pin(self, hypothesis: int) -> None:
        others = tuple(h for h in self.picks.pinned if h != hypothesis)
        self.pick(
            pinned=others if others != self.picks.pinned else (*others, hypothesis)[-MOST_PINS:]
        )

    def set_look(self, **changes: Any) -> None:
        self.look = replace(self.look, **changes)
        self.refresh()

    def toggle_breakpoint(self, breakpoint: Breakpoint) -> None:
        if breakpoint in self.breakpoints:
            self.breakpoints.remove(breakpoint)
        else:
            self.breakpoints.append(breakpoint)
        self.refresh()

    def refresh(self) -> None:
        if self.run is not None:
            self.moment = self._moment()
            self.changed.emit()

    # Background work

    @property
    def job(self) -> Job | None:
        return self.worker.job or self.helper.job

    @property
    def busy(self) -> bool:
        return self.playing or self.job is not None

    def run_in_background(
        self,
        description: str,
        work: Callable[[Job], Any],
        done: Callable[[Any], None] = lambda result: None,
    ) -> None:
        """Run a job that advances none of the shown searches, and pass its result to `done`."""
        self.helper.submit(description, work, done)
        self.activity.emit()

    def tick(self) -> None:
        """Take in finished work, and move the cursor if it is on its way. Raises a job's error."""
        try:
            self.helper.poll()
            self.worker.poll()
            self._proceed()
        except Exception:
            self._playback = None
            raise
        finally:
            self.activity.emit()

    def wait(self) -> None:
        """Block until nothing is left to do but, perhaps, to play at a set speed."""
        while self.job is not None or (self._playback and self._playback.speed == FLAT_OUT):
            self.worker.join()
            self.helper.join()
            self.tick()

    def attempt(self, action: Callable[[], object]) -> None:
        """Do what a user asked for, and turn bad input into a message."""
        try:
            action()
        except InputError as error:
            self.said.emit(str(error), True)

    def _list_runs(self) -> None:
        shown = [run for run in (self.run, self.compared_run) if run is not None]
        kept = [run for run in self.runs if run.kept or run in shown or _by_hand(run)]
        self.runs = list(dict.fromkeys([*kept, *shown]))

    def _travel(self, limit: float = math.inf, phase: int = WHOLE, **how: Any) -> None:
        if self.worker.job is not None and not self.playing:
            if limit == math.inf:  # it is meant for the run that is about to open
                self._deferred = self.play if "speed" in how else self.run_to_end
            return
        if self.run is None:
            return
        if self.run.game and not self.run.search.done:
            if self.run.cycle == self.run.search.cycles:
                raise InputError("You are the FoAM: click an interval to refine that hypothesis.")
            limit = min(limit, self.run.search.cycles)
        self._playback, self._arrival = Playback(self.run.cycle, limit, **how), phase
        self.tick()

    def _proceed(self) -> None:
        run, playback = self.run, self._playback
        if run is None or playback is None:
            return
        before = run.cycle
        if playback.proceed(run, self.worker):
            self.worker.poll()
            self.pause()
        if run.cycle != before or (self._phase != WHOLE and not self.playing):
            self._move(run.cycle, self._arrival if run.cycle != before else WHOLE)
        if playback.hit:
            self.said.emit("At a breakpoint:", False)

    def _move(self, cycle: int, phase: int = WHOLE) -> None:
        assert self.run is not None
        self.run.cycle, self._phase = cycle, phase
        self.refresh()

    def _moment(self) -> Moment:
        assert self.run is not None
        return Moment(
            self.run, self.run.cycle, self._phase, self.picks, self.look, self.compared_run
        )


def _by_hand(run: Run) -> bool:
    """Whether a run holds choices that no setting would bring back."""
    return bool(run.search.trace.rows().forced.any())
