"""What all parts share: timing, and the rows of the table."""

import platform
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

import numba
import numpy as np
import psutil

HEADER = (
    "| Work | Measured | Against | Measured | Ratio | Target | Met |\n|---|--:|---|--:|--:|---|---|"
)


class Row(NamedTuple):
    """Two measurements, in seconds or in MB, and the most that the first may be of the second."""

    work: str
    ours: float
    against: str
    theirs: float
    most: float | None = None  # 1 / 20 for "20 times faster", 6 for "within 6 times"
    unit: str = "s"

    def __str__(self) -> str:
        ratio, target, met = self.ours / self.theirs, "", ""
        if self.most is not None:
            target, met = f"≤ {_ratio(self.most)}", "yes" if ratio <= self.most else "**no**"
        ours, theirs = (_amount(value, self.unit) for value in (self.ours, self.theirs))
        cells = self.work, ours, self.against, theirs, _ratio(ratio), target, met
        return f"| {' | '.join(cells)} |"


def race(*sides: Callable[[], object], repeats: int = 5) -> list[float]:
    """Return each side's least time in seconds, after one call to warm it.

    The sides take turns, so that a busy spell of the machine slows them all.
    """
    times = np.empty((1 + repeats, len(sides)))
    for turn, side in np.ndindex(times.shape):
        start = time.perf_counter()
        sides[side]()
        times[turn, side] = time.perf_counter() - start
    return times[1:].min(axis=0).tolist()


@contextmanager
def on_threads(count: int) -> Iterator[None]:
    """Limit the engine, and the rivals that share its threads, to `count` of them."""
    usual, numba.config.NUMBA_NUM_THREADS = numba.config.NUMBA_NUM_THREADS, count
    try:
        yield
    finally:
        numba.config.NUMBA_NUM_THREADS = usual


def machine() -> str:
    """Describe the hardware and the software."""
    return (
        f"{platform.system()} on {platform.machine()}, {numba.config.NUMBA_NUM_THREADS} threads, "
        f"{psutil.virtual_memory().total / 1e9:.0f} GB; Python {platform.python_version()}, "
        f"numpy {np.__version__}, numba {numba.__version__}"
    )


def _ratio(ratio: float) -> str:
    return f"{ratio:.3g}" if ratio >= 1 else f"1/{1 / ratio:.3g}"


def _amount(value: float, unit: str) -> str:
    if unit != "s":
        return f"{value:,.0f} {unit}"
    return f"{value:.3g} s" if value >= 0.9995 else f"{value * 1000:.3g} ms"
