"""What all parts share: timing, memory, and the rows of the table."""

import platform
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import contextmanager
from multiprocessing import get_context
from typing import NamedTuple

import numba
import numpy as np
import psutil

from hnb_core import Search, pose_problem

Work = Callable[[], object]

HEADER = "| Work | Measured | Against | Measured | Ratio |\n|---|--:|---|--:|--:|"


class Row(NamedTuple):
    """A measurement, and another in the same unit to set it against, if there is one."""

    work: str
    ours: float
    against: str = ""
    theirs: float | None = None
    unit: str = "s"

    def __str__(self) -> str:
        theirs, ratio = "", ""
        if self.theirs is not None:
            theirs, ratio = _amount(self.theirs, self.unit), _ratio(self.ours / self.theirs)
        cells = self.work, _amount(self.ours, self.unit), self.against, theirs, ratio
        return f"| {' | '.join(cells)} |"


def race(
    *sides: Work, repeats: int = 5, clock: Callable[[], float] = time.perf_counter
) -> list[float]:
    """Return each side's least time in seconds, after one call to warm it.

    The sides take turns, so that a busy spell of the machine slows them all.
    """
    times = np.empty((1 + repeats, len(sides)))
    for turn, side in np.ndindex(times.shape):
        start = clock()
        sides[side]()
        times[turn, side] = clock() - start
    return times[1:].min(axis=0).tolist()


def cpu_race(*sides: Work, repeats: int = 5) -> list[float]:
    """Race on one thread, in processor time, which other programs disturb less than the clock."""
    with one_thread():
        return race(*sides, repeats=repeats, clock=time.process_time)


def memory_of(work: Work) -> tuple[float, float]:
    """Return by how many MB some work makes a new process grow, and that process's peak."""
    with ProcessPoolExecutor(1, get_context("spawn")) as process:
        return process.submit(_watch, work).result()


@contextmanager
def one_thread() -> Iterator[None]:
    """Limit the engine and the exhaustive loops to one thread."""
    usual, numba.config.NUMBA_NUM_THREADS = numba.config.NUMBA_NUM_THREADS, 1
    try:
        yield
    finally:
        numba.config.NUMBA_NUM_THREADS = usual


def machine() -> str:
    """Describe the hardware and the software."""
    return (
        f"{platform.system()} on {platform.machine()}, {psutil.cpu_count()} cores, "
        f"{psutil.virtual_memory().total / 1e9:.0f} GB; Python {platform.python_version()}, "
        f"numpy {np.__version__}, numba {numba.__version__}"
    )


def _watch(work: Work) -> tuple[float, float]:
    for by in ("pose", "class"):  # loads the kernels
        Search(pose_problem(np.eye(9), {"p": np.eye(4)}), by=by).run()
    process = psutil.Process()
    before = peak = process.memory_info().rss
    with ThreadPoolExecutor(1) as thread:
        running = thread.submit(work)
        while not running.done():
            peak = max(peak, process.memory_info().rss)
            time.sleep(0.001)
    running.result()  # which still holds the search
    peak = max(peak, process.memory_info().rss)
    return (peak - before) / 1e6, peak / 1e6


def _ratio(ratio: float) -> str:
    return f"{ratio:.3g}" if ratio >= 1 else f"1/{1 / ratio:.3g}"


def _amount(value: float, unit: str) -> str:
    if unit != "s":
        return f"{value:,.0f} {unit}"
    return f"{value:.3g} s" if value >= 0.9995 else f"{value * 1000:.3g} ms"
