"""Run long jobs off the GUI thread, and hand their results back to it."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import CancelledError
from dataclasses import dataclass, field
from typing import Any

from hnb_core.support.compiling import is_compiling
from hnb_core.support.errors import catch_notes
from hnb_core.support.memory import release_freed_memory
from hnb_viewer.common.messages import sentence

COMPILING = "Compiling the engine, only this once"
_LARGE_JOB_SECONDS = 0.3  # A shorter job frees too little to be worth a pass over the heap.
_PERCENT_SECONDS = 0.5  # Each change on screen costs 0.05 s of software OpenGL, at 1366x768.


def _ignore(result: Any) -> None:
    pass


@dataclass(eq=False)
class Job:
    """What a job's function is given, to report progress and to notice that it should stop."""

    description: str
    done: Callable[[Any], object] = _ignore
    queue: str | None = None
    essential: bool = False
    started: float = field(default_factory=time.monotonic)
    share: float | None = None  # how much of it is done, from 0 to 1, if that is known
    cancelled: bool = False
    finished: bool = False
    result: Any = None
    error: Exception | None = None
    notes: list[str] = field(default_factory=list)  # on what it left out or guessed
    _shown: tuple[float, int] | None = None  # when `percent` was last worked out, and its value

    @property
    def status(self) -> str:
        """What the user is waiting for: the job's own work, or the compiler."""
        return COMPILING if is_compiling() else self.description

    @property
    def percent(self) -> int | None:
        """The `share` to put on screen. It changes seldom, so that drawing leaves the job time."""
        if (share := self.share) is None:
            return None
        if self._shown is None or time.monotonic() - self._shown[0] > _PERCENT_SECONDS:
            self._shown = time.monotonic(), round(100 * share)
        return self._shown[1]

    def progress(self, share: float | None = None) -> None:
        """Report the share that is done, if known. Raises CancelledError once cancelled."""
        self.share = share
        if self.cancelled:
            raise CancelledError

    def count(self, done: int, total: int) -> None:
        """Report progress as a number of items."""
        self.progress(done / max(total, 1))


class Jobs:
    """Runs each job on a thread of its own.

    Results are handed over only by `poll`, on its caller's thread, and never for a cancelled job.
    `pending` lists the jobs whose results are still to be handed over, the oldest first.
    `noted` is given a job's notes as one text, just after its result has been handed over.
    """

    def __init__(self, noted: Callable[[str], None]) -> None:
        self._noted = noted
        self.pending: list[Job] = []
        self._threads: list[tuple[str | None, threading.Thread]] = []

    def submit(
        self,
        description: str,
        work: Callable[[Job], Any],
        done: Callable[[Any], object] = _ignore,
        queue: str | None = None,
        essential: bool = False,
    ) -> Job:
        """Start a job.

        Parameters
        ----------
        description : str
            What the user is told while it runs.
        work : function
            Is given the job, on another thread.
        done : function, optional
            Is given what `work` returns, by `poll`.
        queue : str, optional
            Jobs that name the same queue run one after another. All others run side by side.
        essential : bool
            Whether it must finish, as a save must. Then `cancel` spares it, and Python waits for
            it before quitting.
        """
        job = Job(description, done, queue, essential)
        self._threads = [entry for entry in self._threads if entry[1].is_alive()]
        earlier = [] if queue is None else self._running(queue)

        def run() -> None:
            for thread in earlier:
                thread.join()
            try:
                job.progress()
                with catch_notes(job.notes.append):
                    job.result = work(job)
            except Exception as error:  # `poll` raises it again
                job.error = error
            job.finished = True
            if time.monotonic() - job.started > _LARGE_JOB_SECONDS:
                release_freed_memory()

        thread = threading.Thread(target=run, name=f"hnb: {description}", daemon=not essential)
        self.pending.append(job)
        self._threads.append((queue, thread))
        thread.start()
        return job

    def first(self, queue: str) -> Job | None:
        """Return the oldest pending job of a queue."""
        return next((job for job in self.pending if job.queue == queue), None)

    def idle(self, queue: str) -> bool:
        """Whether a queue has no pending job, nor a cancelled one that has yet to notice."""
        return self.first(queue) is None and not self._running(queue)

    def cancel(self, queue: str | None = None) -> None:
        """Cancel the jobs of a queue, or by default all, except the essential ones."""
        for job in self.pending:
            if queue in (None, job.queue) and not job.essential:
                job.cancelled = True
        self.pending = [job for job in self.pending if not job.cancelled]

    def poll(self) -> None:
        """Hand over the results that are ready, or raise a job's error."""
        while job := next((job for job in self.pending if job.finished or job.cancelled), None):
            self.pending.remove(job)
            if job.cancelled:
                continue
            if job.error is not None:
                raise job.error
            job.done(job.result)
            if job.notes:
                self._noted(" ".join(map(sentence, job.notes)))

    def join(self, seconds: float | None = None) -> None:
        """Wait for each thread to end: at most `seconds` for each."""
        for _, thread in self._threads:
            thread.join(seconds)

    def _running(self, queue: str) -> list[threading.Thread]:
        return [thread for name, thread in self._threads if name == queue and thread.is_alive()]
