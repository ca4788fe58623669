"""Background jobs in Qt's event loop, and their progress in napari's activity dock."""

import threading
import time
from collections.abc import Callable
from typing import Any

from napari.utils import cancelable_progress, progress
from qtpy.QtCore import QObject, Signal

from hnb_core import InputError
from hnb_viewer.common.jobs import Job, Jobs
from hnb_viewer.common.parts import timer

_POLL_MS, _BARS_MS = 15, 150
_LONG = 0.3  # seconds, after which a job gets a progress bar
_STEPS = 100  # of a progress bar


class ActivityBars(QObject):
    """Shows a progress bar in napari's activity dock for each job that takes long.

    Its owner calls `watch` after submitting a job. A bar's Cancel button calls `cancel`.
    """

    def __init__(self, parent: QObject, jobs: Jobs, cancel: Callable[[Job], None]) -> None:
        super().__init__(parent)
        self._jobs, self._cancel = jobs, cancel
        self._bars: dict[Job, progress] = {}
        self._timer = timer(self, _BARS_MS, self._update)
        self._updating = False
        # These outlive the QObject, which may be deleted while `_update` is running.
        bars, closed = self._bars, threading.Event()
        self._closed = closed

        def on_destroyed() -> None:
            closed.set()
            _close_all(bars)

        self.destroyed.connect(on_destroyed)

    def watch(self) -> None:
        """Keep the bars up to date until no job is left."""
        idle = not (self._closed.is_set() or self._updating or self._timer.isActive())
        if self._jobs.pending and idle:
            self._timer.start()

    def close(self) -> None:
        """Take all bars away, for good."""
        self._closed.set()
        self._timer.stop()
        _close_all(self._bars)

    def _update(self) -> None:
        # napari processes events whenever a bar changes, so anything may happen in this loop.
        self._updating = True
        for job in dict.fromkeys([*self._bars, *self._jobs.pending]):
            if not self._closed.is_set():
                self._update_bar(job)
        self._updating = False
        if self._closed.is_set():
            _close_all(self._bars)
        elif self._bars or self._jobs.pending:
            self._timer.start()

    def _update_bar(self, job: Job) -> None:
        bar = self._bars.get(job)
        if job not in self._jobs.pending:
            if bar is not None:
                self._bars.pop(job).close()
        elif bar is None:
            if time.monotonic() - job.started > _LONG:
                kind = progress if job.essential else cancelable_progress
                # napari's label would take a file name such as <b>.png for markup.
                self._bars[job] = kind(desc=job.description.replace("<", "‹"), total=0)
        elif getattr(bar, "is_canceled", False):
            self._cancel(job)
        elif job.share is not None:
            if bar.total != _STEPS:
                bar.total = _STEPS
            if steps := round(_STEPS * job.share) - bar.n:
                bar.update(steps)


def _close_all(bars: dict[Job, progress]) -> None:
    while bars:
        bars.popitem()[1].close()


class BackgroundJobs(QObject):
    """`Jobs` whose results arrive by themselves, on the GUI thread."""

    failed = Signal(str)  # with the text of a job's InputError
    noted = Signal(str)  # with what a job left out or guessed, after its result
    changed = Signal()  # a job began, progressed or ended

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._jobs = jobs = Jobs(lambda text: self.noted.emit(text))
        self._bars = ActivityBars(self, jobs, lambda job: setattr(job, "cancelled", True))
        self._timer = timer(self, _POLL_MS, self._poll)
        self.destroyed.connect(lambda: jobs.cancel())

    @property
    def pending(self) -> list[Job]:
        """The jobs whose results are still to arrive, the oldest first."""
        return self._jobs.pending

    @property
    def busy(self) -> bool:
        return bool(self._jobs.pending)

    def submit(self, *arguments: Any, **options: Any) -> Job:
        """Start a job, as `Jobs.submit` does."""
        job = self._jobs.submit(*arguments, **options)
        self._timer.start()
        self._bars.watch()
        self.changed.emit()
        return job

    def cancel(self, queue: str | None = None) -> None:
        """Cancel the jobs of a queue, or by default all, except the essential ones."""
        self._jobs.cancel(queue)
        self.changed.emit()

    def wait(self) -> None:
        """Block until every job has ended, and its result has been handed over."""
        self._jobs.join()
        while self.busy:
            self._jobs.join()
            self._poll()

    def close(self) -> None:
        """Cancel what can be cancelled, and hand over no more results."""
        self._jobs.cancel()
        self._timer.stop()
        self._bars.close()

    def _poll(self) -> None:
        try:
            self._jobs.poll()
        except InputError as error:
            self.failed.emit(str(error))
        finally:
            if self.busy:
                self._timer.start()
            self.changed.emit()
