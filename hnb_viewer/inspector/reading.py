"""Read a page beside the user's edits, with one progress bar for all passes over its lines."""

from pathlib import Path
from typing import Any

import numpy as np

from hnb_core.pages.state import PageState
from hnb_core.support.errors import catch_notes
from hnb_viewer.common.jobs import Job
from hnb_viewer.common.messages import sentence
from hnb_viewer.inspector.inspection import Inspection
from hnb_viewer.inspector.session import PAGE_QUEUE, READING_QUEUE, InspectorSession

Reading = tuple[PageState, list[str]]  # with its notes

# The share of the time that has gone after the first pass, the quick passes, and the last one.
_TIME_SHARES = (0.0, 0.45, 0.55, 0.99)


def read_page(session: InspectorSession, text: Path | None = None) -> None:
    """Read the current page, or align a transcription to it. The user may go on meanwhile."""
    if (inspection := session.inspection) is None:
        session.say_no_page()
        return
    if inspection.being_read:
        session.say_error("This page is being read already.")
        return
    description = "Aligning the text" if text else "Reading the page"
    options = session.options | {"text": text}

    def work(job: Job) -> Reading:
        return reading_of(inspection, options, ReadingProgress(job, aligning=text is not None))

    def take(_: Inspection, state: PageState, notes: list[str]) -> str:
        return " ".join([inspection.take_reading(state), *map(sentence, notes)])

    def done(reading: Reading) -> None:
        session.run(inspection, take, *reading, essential=True)
        session.readings += 1

    def start(_: None) -> None:
        inspection.reading_job = session.jobs.submit(description, work, done, READING_QUEUE)

    # The edits that are already under way come first, so that `work` sees them.
    inspection.reading_job = session.jobs.submit(description, lambda job: None, start, PAGE_QUEUE)
    session.say(f"{description} …")


def reading_of(page: Inspection, options: dict[str, Any], progress: "ReadingProgress") -> Reading:
    """Read a page with some keywords, without changing it."""
    callbacks = {"progress": progress.count, "cancel": progress.cancelled}
    with catch_notes() as notes:
        return page.page.reading(options | callbacks), notes


class ReadingProgress:
    """Gives `read_page` its callbacks, and a job a share that only grows.

    A reading counts the lines only in its first pass. In the later ones it polls for cancellation
    once a line. Aligning a transcription takes up to two quick passes, and reading up to one.
    The job's share is that of all `pages`, of which `page` have been read before this one.
    """

    def __init__(self, job: Job, aligning: bool, page: int = 0, pages: int = 1) -> None:
        self._page, self._pages = page, pages
        quick = 2 if aligning else 1
        self._job, self._ends = job, (0, 1, 1 + quick, 2 + quick)
        self._passes, self._lines = 0.0, 1

    def count(self, done: int, total: int) -> None:
        self._lines = max(total, 1)
        self._passes = done / self._lines

    def cancelled(self) -> bool:
        if self._passes >= 1:
            self._passes += 1 / self._lines
        share = float(np.interp(self._passes, self._ends, _TIME_SHARES))
        self._job.share = max((self._page + share) / self._pages, self._job.share or 0)
        return self._job.cancelled
