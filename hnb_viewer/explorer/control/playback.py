"""Move a run's cursor forward, and let the search run ahead of it when it must."""

import math
import time
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial

from hnb_core import Search
from hnb_core.analysis.breakpoints import Breakpoint, hits
from hnb_core.engine.compiler import interpreter
from hnb_viewer.common.jobs import Job, Jobs
from hnb_viewer.explorer.model.moment import WHOLE
from hnb_viewer.explorer.model.run import Run, is_built_in

SEARCH_QUEUE = "search"  # of the jobs that make or advance the run on show
FLAT_OUT = math.inf
SPEEDS = (1, 2, 5, 10, 30, 100, 1000, 10_000, 100_000, FLAT_OUT)  # cycles a second
_MAX_INLINE_CYCLES = 2000  # compiled cycles that take too little time to be worth a thread
_BATCH_SECONDS = 0.1


@dataclass
class Playback:
    """A move from the cycle `origin` to `limit`, or to the end, or to the first breakpoint."""

    origin: int
    limit: float = math.inf
    speed: float = FLAT_OUT
    breakpoints: Sequence[Breakpoint] = ()
    phase: int = WHOLE  # of the cycle that it arrives at
    started: float = field(default_factory=time.monotonic)
    hit: bool = False  # whether it has stopped at a breakpoint

    def proceed(self, run: Run, jobs: Jobs) -> bool:
        """Move the cursor as far as is due and possible now. Return whether it has arrived."""
        search, due = run.search, self.limit
        if self.speed < FLAT_OUT:
            due = min(due, self.origin + 1 + int(self.speed * (time.monotonic() - self.started)))
        if due > search.cycles and not search.done and jobs.idle(SEARCH_QUEUE):
            if due - search.cycles <= _MAX_INLINE_CYCLES and is_compiled(search):
                search.advance_to(int(due))
                run.known = search.cycles
            else:
                jobs.submit("Searching", partial(extend_run, run, due), queue=SEARCH_QUEUE)
        ended, length = search.done, search.cycles  # in this order, as a job may be running it
        reached = int(min(due, length))
        if self.breakpoints and reached > run.cycle:
            cycles = hits(run.history, self.breakpoints)
            ahead = cycles[(cycles > run.cycle) & (cycles <= reached)]
            if len(ahead):
                reached, self.hit = int(ahead[0]), True
        run.move_to(max(run.cycle, reached))
        return self.hit or reached >= self.limit or (ended and reached == length)


def is_compiled(search: Search) -> bool:
    """Whether a cycle is sure to be quick: it is not interpreted, and runs no code of a user's."""
    return is_built_in(search) and not interpreter.is_enabled()


def extend_run(run: Run, until: float, job: Job) -> None:
    """Extend the search of a run that is on show, without its being taken for a script's doing."""
    try:
        extend(run.search, until, job)
    finally:
        run.known = run.search.cycles


def extend(search: Search, until: float, job: Job) -> None:
    """Run a search to a cycle or its end, in batches that grow until each takes a moment."""
    batch = _MAX_INLINE_CYCLES if is_compiled(search) else 1
    while not search.done and search.cycles < until:
        job.progress()
        started = time.monotonic()
        search.advance_to(int(min(search.cycles + batch, until)))
        if time.monotonic() - started < _BATCH_SECONDS / 2:
            batch *= 3
