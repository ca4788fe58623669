"""Everything that takes time: making runs, playing them, and work in the background."""

import math
from collections.abc import Callable
from typing import Any, TypeVar

from psygnal import Signal

from hnb_core import InputError
from hnb_core.analysis.breakpoints import hits
from hnb_core.support.memory import LowMemoryError
from hnb_viewer.common.jobs import Job, Jobs
from hnb_viewer.common.messages import Kind
from hnb_viewer.explorer.control.playback import FLAT_OUT, SEARCH_QUEUE, Playback
from hnb_viewer.explorer.control.state import ExplorerState
from hnb_viewer.explorer.model.moment import CHOOSE, WHOLE
from hnb_viewer.explorer.model.run import Run, prepared_run, problem_for
from hnb_viewer.explorer.model.scenes import Source
from hnb_viewer.explorer.model.settings import RunSettings

T = TypeVar("T")


def _nothing() -> None:
    pass


class Controller(ExplorerState):
    """Opens runs and moves their cursors. Its owner calls `tick` often while it is `busy`.

    Jobs that make or advance the current run wait in one queue. All others run side by side.
    """

    activity = Signal()  # playing or background work started or stopped

    def __init__(self) -> None:
        super().__init__()
        self.jobs = Jobs(self.say)
        self.speed: float = 5
        self._playback: Playback | None = None
        self._deferred: Callable[[], None] = _nothing  # a move that waits for a new run

    # Opening runs

    def start(
        self,
        source: Source,
        settings: RunSettings | None = None,
        then: Callable[[], None] = _nothing,
    ) -> None:
        """Build a problem and its search in the background, show it, and call `then`."""
        chosen, current = settings or source.defaults, self.run

        def make(job: Job) -> Run:
            run = prepared_run(chosen.search(problem_for(source, chosen, current)), source, chosen)
            if current is not None and current.source is source and current.branched_at is None:
                run.parent = current.parent  # other settings keep the way back to all classes
            return run

        self.prepare(make, then)

    def prepare(self, make: Callable[[Job], Run], then: Callable[[], None] = _nothing) -> None:
        """Make a run in the background, show it, and call `then`."""

        def done(run: Run) -> None:
            self.show(run)
            then()

        self.replace_run(make, done)

    def replace_run(self, work: Callable[[Job], T], done: Callable[[T], None]) -> Job:
        """Start a job whose `done` shows another run. If it fails, the current one stays."""

        def finish(result: T) -> None:
            done(result)
            self._deferred()

        self._deferred = _nothing
        self.pause()
        self.jobs.cancel(SEARCH_QUEUE)
        return self.run_in_background("Preparing the search", work, finish, SEARCH_QUEUE)

    def return_to(self, run: Run, then: Callable[[], None] = _nothing) -> None:
        """Show an earlier run, and call `then`. One that is shelved is replayed in a job."""
        if run.shelved:
            self.prepare(lambda job: run.unshelve(job.progress), then)
        else:
            self.show(run)
            then()

    def show(self, run: Run) -> None:
        self.pause()
        super().show(run)

    # Moving

    @property
    def playing(self) -> bool:
        return self._playback is not None

    @property
    def preparing(self) -> bool:
        """Whether a run is being made that will replace the current one."""
        return self.jobs.first(SEARCH_QUEUE) is not None and not self.playing

    @property
    def flat_out(self) -> bool:
        """Whether a job is searching at full speed, with no breakpoint to stop at."""
        playback, job = self._playback, self.jobs.first(SEARCH_QUEUE)
        if playback is None or job is None or job.finished:
            return False
        return playback.speed == FLAT_OUT and not playback.breakpoints

    def seek(self, cycle: float) -> None:
        """Go to a cycle, searching on if the trace does not reach it yet."""
        if self.run is None:
            return
        if cycle > self.run.search.cycles:
            self._start_playback(limit=cycle)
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
            self._start_playback(limit=self.run.cycle + 1, phase=CHOOSE)

    def play(self) -> None:
        """Play at `speed` until a breakpoint or the end. At the end, start over."""
        if self.run is not None and self.run.ended and not self.preparing:
            self._move(0)
        self._start_playback(speed=self.speed, breakpoints=self.breakpoints)

    def set_speed(self, speed: float) -> None:
        """Set the cycles a second, at once if the run is playing."""
        self.speed = speed
        if self._playback is not None and self._playback.breakpoints is self.breakpoints:
            self._start_playback(speed=speed, breakpoints=self.breakpoints)

    def run_to_end(self) -> None:
        self._start_playback()

    def next_breakpoint(self) -> None:
        """Run on to the next breakpoint, or else to the end."""
        self._start_playback(breakpoints=list(self.breakpoints))

    def previous_breakpoint(self) -> None:
        """Go back to the last breakpoint before the cursor, or else to cycle 0."""
        if self.run is not None:
            cycles = hits(self.run.history, self.breakpoints)
            self.seek(cycles[cycles < self.run.cycle].max(initial=0))

    def pause(self) -> None:
        if self._playback is not None:
            self._playback = None
            self.jobs.cancel(SEARCH_QUEUE)
            self.activity.emit()

    def stop(self) -> None:
        """Stop playing, and all background work except saving."""
        self._playback = None
        self.jobs.cancel()
        self.activity.emit()

    def follow_search(self) -> None:
        """Go to the end of the trace, if a script has added to it since the last look."""
        run = self.run
        if run is None or self.playing or not self.jobs.idle(SEARCH_QUEUE):
            return
        if (cycles := run.search.cycles) != run.known:
            run.known, run.scores = cycles, None
            self._move(cycles)

    # Background work

    @property
    def busy(self) -> bool:
        return self.playing or bool(self.jobs.pending)

    def run_in_background(
        self,
        description: str,
        work: Callable[[Job], T],
        done: Callable[[T], None],
        queue: str | None = None,
        essential: bool = False,
    ) -> Job:
        """Start a job, as `Jobs.submit` does, and announce it."""
        job = self.jobs.submit(description, work, done, queue, essential)
        self.activity.emit()
        return job

    def tick(self) -> None:
        """Take in finished work, and move the cursor if it is on its way. Raises a job's error."""
        try:
            self.jobs.poll()
            self._proceed()
        except Exception as error:
            if isinstance(error, LowMemoryError) and self.run is not None and self.playing:
                self._move(self.run.search.cycles)  # to the cycle that the message names
            self.pause()
            raise
        finally:
            self.activity.emit()

    def wait(self) -> None:
        """Block until nothing is left to do but, perhaps, to play at a set speed."""
        while self.jobs.pending or (self._playback and self._playback.speed == FLAT_OUT):
            self.jobs.join()
            self.tick()
        self.follow_search()

    def _start_playback(self, limit: float = math.inf, **how: Any) -> None:
        if self.preparing:
            if limit == math.inf:  # it is meant for the run that is about to open
                self._deferred = self.play if "speed" in how else self.run_to_end
            return
        if self.run is None:
            return
        if self.run.game and not self.run.search.done:
            if self.run.cycle == self.run.search.cycles:
                raise InputError("You are the FoAM: click a bar to spend the next cycle on it.")
            limit = min(limit, self.run.search.cycles)
        self._playback = Playback(self.run.cycle, limit, **how)
        self.tick()

    def _proceed(self) -> None:
        run, playback = self.run, self._playback
        if run is None or playback is None:
            return
        before = run.cycle
        if playback.proceed(run, self.jobs):
            self.pause()
        if run.cycle != before or (self._phase != WHOLE and not self.playing):
            self._move(run.cycle, playback.phase if run.cycle != before else WHOLE)
        if playback.hit:
            self.say("At a breakpoint.", Kind.LEAD_IN)
