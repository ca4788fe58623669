"""By pose: what ten times the work costs, and the memory of the largest searches."""

import time
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from benchmarks.measure import Row, Work, cpu_race, memory_of
from benchmarks.problems import PAPER, TIGHT, Prepare, capitals
from hnb_core import Search, pose_problem
from hnb_core.experiments.synthetic import add_noise, planted, planted_problem

LONG_RUN = 2_000_000


def rows() -> Iterator[Row]:
    for what, small, large in (
        ("hypotheses (3 million)", _priors(2), _priors(20)),
        ("pixels (1.6 million)", _resolution(100), _resolution(316)),
        ("cycles (2 million)", _noise(LONG_RUN // 10), _noise(LONG_RUN)),
    ):
        work, against = f"Ten times the {what}", "a tenth of them"
        more, less = cpu_race(large, small, repeats=3)
        yield Row(work, more, against, less)
        yield Row(work, memory_of(large)[0], against, memory_of(small)[0], "MB")

    name, letters = capitals()
    costs = {s: np.array([_cost(prepare, s) for prepare in letters]) for s in (TIGHT, PAPER)}
    for unit, paper, tight in zip(("s", "cycles"), costs[PAPER].T, costs[TIGHT].T, strict=True):
        work = f"{name}, paper and potential: the mean"
        yield Row(work, paper.mean(), "tight and upper", tight.mean(), unit=unit)
    for settings in (TIGHT, PAPER):
        work = f"{name}, {' and '.join(settings)}"
        longest = letters[costs[settings][:, 1].argmax()]
        added, peak = memory_of(partial(_search, longest, settings))
        yield Row(f"{work}: the longest search", added, unit="MB")
        yield Row(f"{work}: its whole process", peak, unit="MB")
        peak = memory_of(partial(_search, partial(planted_problem, "scalings"), settings))[1]
        yield Row(f"Experiment 3, {' and '.join(settings)}: its whole process", peak, unit="MB")
    trace = _noise(LONG_RUN)().trace.rows()
    assert len(trace.hypothesis) == LONG_RUN
    yield Row("The trace of two million cycles", sum(c.nbytes for c in trace) / 1e6, unit="MB")


def _search(prepare: Prepare, settings: tuple[str, str], cycles: int | None = None) -> Search:
    search = Search(prepare(), *settings)
    search.run(cycles)
    return search


def _cost(prepare: Prepare, settings: tuple[str, str]) -> tuple[float, int]:
    """Return the processor time and the cycles of one search."""
    start = time.process_time()
    cycles = _search(prepare, settings).cycles
    return time.process_time() - start, cycles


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
