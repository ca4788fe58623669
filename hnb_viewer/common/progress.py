"""Show a job's progress in a dialog, while the user waits.

The widgets show their own jobs in their panels. None uses napari's activity dock, whose spinner
has Qt compose the whole window 33 times a second: without a graphics card, that starves the job.
"""

from collections.abc import Callable
from typing import Any

from qtpy.QtWidgets import QApplication, QProgressDialog

from hnb_core.support.errors import InputError, note
from hnb_viewer.common.jobs import Job, Jobs
from hnb_viewer.common.parts import timer

_UPDATE_MS = 50
_DIALOG_DELAY = 0.1  # seconds: a shorter job would only make the dialog flash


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
        if (percent := job.percent) is not None:
            dialog.setMaximum(100)
            dialog.setValue(percent)

    update_timer = timer(dialog, _UPDATE_MS, update)
    update_timer.start()
    finished = bool(dialog.exec())
    update_timer.stop()
    dialog.deleteLater()
    return finished
