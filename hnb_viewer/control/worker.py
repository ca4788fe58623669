"""Run long jobs off the GUI thread, one after another."""

import threading
from collections.abc import Callable
from concurrent.futures import CancelledError
from typing import Any


class Job:
    """What a job's function is given, to report progress and to notice that it should stop."""

    def __init__(self, description: str, done: Callable[[Any], None]) -> None:
        self.description, self.done = description, done
        self.share: float | None = None
        self.cancelled = False
        self.finished = False
        self.result: Any = None
        self.error: Exception | None = None

    def progress(self, share: float | None = None) -> None:
        """Report the share that is done, if known. Raises CancelledError once cancelled."""
        self.share = share
        if self.cancelled:
            raise CancelledError

    def count(self, done: int, total: int) -> None:
        self.progress(done / max(total, 1))


class Worker:
    """Results are handed over only by `poll`, on its caller's thread, and never once cancelled.

    Threads are daemons, so quitting never waits for one.
    """

    def __init__(self) -> None:
        self._jobs: list[Job] = []
        self._thread: threading.Thread | None = None

    @property
    def job(self) -> Job | None:
        """The oldest job whose result is still to be handed over."""
        return self._jobs[0] if self._jobs else None

    @property
    def idle(self) -> bool:
        """Whether nothing is running, not even a cancelled job that has yet to notice."""
        return self._thread is None or not self._thread.is_alive()

    def submit(
        self,
        description: str,
        work: Callable[[Job], Any],
        done: Callable[[Any], None] = lambda result: None,
    ) -> None:
        job, before = Job(description, done), self._thread

        def run() -> None:
            if before is not None:
                before.join()
            try:
                job.progress()
                job.result = work(job)
            except Exception as error:  # raised again by poll
                job.error = error
            job.finished = True

        self._jobs.append(job)
        self._thread = threading.Thread(target=run, name=f"hnb: {description}", daemon=True)
        self._thread.start()

    def cancel(self) -> None:
        for job in self._jobs:
            job.cancelled = True
        self._jobs = []

    def poll(self) -> None:
        """Hand over the results that are ready, or raise a job's error."""
        while self._jobs and self._jobs[0].finished:
            job = self._jobs.pop(0)
            if job.error is not None:
                raise job.error
            job.done(job.result)

    def join(self, seconds: float | None = None) -> None:
        if self._thread is not None:
            self._thread.join(seconds)
