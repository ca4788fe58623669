"""Wait for a job in a dialog, for napari's menus, which want their result at once."""

from collections.abc import Callable
from typing import Any

from qtpy.QtWidgets import QApplication, QProgressDialog

from hnb_core.support.errors import InputError, note
from hnb_viewer.common.jobs import Job, Jobs
from hnb_viewer.common.parts import timer

_UNNOTICED = 0.1  # seconds, within which a job needs no dialog
_LOOK_MS = 50


def wait_for(description: str, work: Callable[[Job], Any]) -> Any:
    """Return what `work` gives on another thread. Raises its error, or InputError if cancelled."""
    jobs, results = Jobs(note), list[Any]()
    job = jobs.submit(description, work, results.append)
    jobs.join(_UNNOTICED)
    if not job.finished and not _watch(job):
        jobs.cancel()
        raise InputError(f"{description} was cancelled.")
    jobs.poll()
    return results[0]


def _watch(job: Job) -> bool:
    """Show a job's progress, and return whether the user let it finish."""
    dialog = QProgressDialog(f"{job.description} …", "Cancel", 0, 0, QApplication.activeWindow())
    dialog.setWindowTitle("Hypothesize and Bound")
    dialog.setAutoReset(False)

    def look() -> None:
        if job.finished:
            dialog.accept()
            return
        looker.start()
        if job.share is not None:
            dialog.setMaximum(100)
            dialog.setValue(round(100 * job.share))

    looker = timer(dialog, _LOOK_MS, look)
    looker.start()
    finished = bool(dialog.exec())
    looker.stop()
    dialog.deleteLater()
    return finished
