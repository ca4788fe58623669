"""What ten times the work costs, and the memory of the largest searches."""

import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial
from multiprocessing import get_context

import numpy as np
import psutil

from benchmarks.measure import Row, race
from benchmarks.problems import PAPER, TIGHT, Prepare, capitals
from hnb_core import Search, pose_problem
from hnb_core.experiments.synthetic import add_noise, planted, planted_problem

ABOUT_TEN = 12
LONG_RUN = 2_000_000

Work = Callable[[], object]


def rows() -> Iterator[Row]:
    for what, small, large in (
        ("hypotheses (3 million)", _priors(2), _priors(20)),
        ("pixels (1.6 million)", _resolution(100), _resolution(316)),
        ("cycles (2 million)", _noise(LONG_RUN // 10), _noise(LONG_RUN)),
    ):
        work, against = f"Ten times the {what}", "a tenth of them"
        more, less = race(large, small, repeats=3)
        yield Row(work, more, against, less, ABOUT_TEN)
        yield Row(work, _memory(large)[0], against, _memory(small)[0], ABOUT_TEN, "MB")

    name, letters = capitals()
    for settings in (TIGHT, PAPER):
        work = f"{name}, {' and '.join(settings)}"
        added, peak = np.max([_memory(partial(_search, p, settings)) for p in letters], axis=0)
        yield _limited(f"{work}: the largest search", added, 500)
        yield _limited(f"{work}: its whole process", peak, 500)
        peak = _memory(partial(_search, partial(planted_problem, "scalings"), settings))[1]
        yield _limited(f"Experiment 3, {' and '.join(settings)}: its whole process", peak, 1000)
    trace = _noise(LONG_RUN)().trace.rows()
    assert len(trace.hypothesis) == LONG_RUN
    yield _limited("The trace of two million cycles", sum(c.nbytes for c in trace) / 1e6, 200)


def _search(prepare: Prepare, settings: tuple[str, str], cycles: int | None = None) -> Search:
    search = Search(prepare(), *settings)
    search.run(cycles)
    return search


def _priors(count: int) -> Work:
    """Experiment 2 under heavy noise, with its prior at several strengths."""
    field, prior = planted()
    priors = {f"{k:.2f}": k * prior for k in np.linspace(0.9, 0.98, count)}
    prepare = partial(pose_problem, add_noise(field, "salt and pepper", 0.25, 0), priors)
    return partial(_search, prepare, TIGHT)


def _resolution(size: int) -> Work:
    """The same 97² poses of a prior of this side, in a noisy field four times as wide."""
    field, prior = planted(size=size)
    offsets = np.indices((97, 97)).reshape(2, -1).T * size // 32
    noisy = add_noise(field, "gaussian", 0.3, 0)
    return partial(_search, partial(pose_problem, noisy, {"A": prior}, offsets=offsets), TIGHT)


def _noise(cycles: int) -> Callable[[], Search]:
    """Noise in noise, where nothing is discarded for millions of cycles."""
    random = np.random.default_rng(0)
    prepare = partial(pose_problem, random.random((160, 160)), {"p": random.random((128, 128))})
    return partial(_search, prepare, PAPER, cycles)


def _limited(work: str, megabytes: float, limit: int) -> Row:
    return Row(work, megabytes, "the limit", limit, 1, "MB")


def _memory(work: Work) -> tuple[float, float]:
    """Return by how many MB some work makes a new process grow, and that process's peak."""
    with ProcessPoolExecutor(1, get_context("spawn")) as process:
        return process.submit(_watch, work).result()


def _watch(work: Work) -> tuple[float, float]:
    Search(pose_problem(np.eye(9), {"p": np.eye(4)})).run()  # loads the kernels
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
