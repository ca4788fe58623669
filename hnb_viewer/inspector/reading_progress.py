"""One progress bar for all the passes that a reading makes over a page's lines."""

import numpy as np

from hnb_viewer.common.jobs import Job

# The share of the time that has gone after the first pass, the quick passes, and the last one.
_TIME_SHARES = (0.0, 0.45, 0.55, 0.99)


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
