"""Jobs whose results arrive through Qt's event loop."""

from typing import Any

from qtpy.QtCore import QObject, Signal

from hnb_core import InputError
from hnb_viewer.common.jobs import Job, Jobs
from hnb_viewer.common.parts import timer

_POLL_MS = 15  # about one frame of the screen


class BackgroundJobs(QObject):
    """`Jobs` whose results arrive by themselves, on the GUI thread."""

    failed = Signal(str)  # with the text of a job's InputError
    noted = Signal(str)  # with what a job left out or guessed, after its result
    changed = Signal()  # a job began, progressed or ended

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._jobs = jobs = Jobs(lambda text: self.noted.emit(text))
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

    def _poll(self) -> None:
        try:
            self._jobs.poll()
        except InputError as error:
            self.failed.emit(str(error))
        finally:
            if self.busy:
                self._timer.start()
            self.changed.emit()
