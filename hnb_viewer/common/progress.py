"""Show the progress of jobs: in napari's activity dock, or in a dialog while the user waits."""

import threading
import time
from collections.abc import Callable
from typing import Any

from napari.utils import cancelable_progress, progress
from qtpy.QtCore import QObject
from qtpy.QtWidgets import QApplication, QProgressDialog

from hnb_core.support.errors import InputError, note
from hnb_viewer.common.jobs import Job, Jobs
from hnb_viewer.common.parts import timer

_BAR_UPDATE_MS, _DIALOG_UPDATE_MS = 150, 50
_BAR_DELAY, _DIALOG_DELAY = 0.3, 0.1  # seconds: a shorter job would only make them flash
_STEPS = 100  # of a progress bar


class ActivityBars(QObject):
    """Shows a progress bar in napari's activity dock for each job that takes long.

    Its owner calls `watch` after submitting a job. A bar's Cancel button calls `cancel`.
    """

    def __init__(self, parent: QObject, jobs: Jobs, cancel: Callable[[Job], None]) -> None:
        super().__init__(parent)
        self._jobs, self._cancel = jobs, cancel
        self._bars: dict[Job, progress] = {}
        self._timer = timer(self, _BAR_UPDATE_MS, self._update)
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
            if time.monotonic() - job.started > _BAR_DELAY:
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


def wait_for(description: str, work: Callable[[Job], Any]) -> Any:
    """Return what `work` gives on another thread, for napari's menus, which cannot be called back.

    Raises its error, or InputError if the user cancels it.
    """
    jobs, results = Jobs(note), list[Any]()
    job = jobs.submit(description, work, results.append)
    jobs.join(_DIALOG_DELAY)
    if not job.finished and not _show_dialog(job):
        jobs.cancel()
        raise InputError(f"{description} was cancelled.")
    jobs.poll()
    return results[0]


def _show_dialog(job: Job) -> bool:
    """Show a job's progress, and return whether the user let it finish."""
    dialog = QProgressDialog(f"{job.description} …", "Cancel", 0, 0, QApplication.activeWindow())
    dialog.setWindowTitle("Hypothesize and Bound")
    dialog.setAutoReset(False)

    def update() -> None:
        if job.finished:
            dialog.accept()
            return
        update_timer.start()
        dialog.setLabelText(f"{job.status} …")
        if job.share is not None:
            dialog.setMaximum(_STEPS)
            dialog.setValue(round(_STEPS * job.share))

    update_timer = timer(dialog, _DIALOG_UPDATE_MS, update)
    update_timer.start()
    finished = bool(dialog.exec())
    update_timer.stop()
    dialog.deleteLater()
    return finished
