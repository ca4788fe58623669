"""A whole search, with all of its preparation, against scoring every hypothesis."""

from collections.abc import Iterator

import cv2
import numba
import numpy as np

from benchmarks.baselines import Exhaustive
from benchmarks.measure import Row, on_threads, race
from benchmarks.problems import PAPER, TIGHT, Prepare, capitals, experiment_2
from hnb_core import Search
from hnb_core.experiments.synthetic import planted


def rows() -> Iterator[Row]:
    for threads in sorted({1, numba.config.NUMBA_NUM_THREADS}):
        cv2.setNumThreads(threads)
        with on_threads(threads):
            suffix = f"{threads} thread{'s' * (threads > 1)}"
            yield from _experiment_2(suffix)
            yield from _capitals(suffix)


def against_loops(prepare: Prepare, settings: tuple[str, str], repeats: int = 5) -> list[float]:
    """Time a search, the plain loop and the packed loop, having checked the loops' answers."""
    problem = prepare()
    rival, some = Exhaustive(problem), np.arange(0, len(problem), 101)
    for scores in (rival.plain(), rival.packed()):
        np.testing.assert_allclose(scores[some], problem.evidence(some), rtol=1e-3, atol=2)
    return race(
        lambda: Search(prepare(), *settings).run(), rival.plain, rival.packed, repeats=repeats
    )


def _experiment_2(suffix: str) -> Iterator[Row]:
    work, prepare = f"Experiment 2, tight and upper, {suffix}", experiment_2()
    ours, plain, packed = against_loops(prepare, TIGHT)
    yield Row(work, ours, "plain loop", plain, 1 / 20)
    yield Row(work, ours, "packed loop", packed, 1 / 20)
    field, prior = (rates.astype(np.float32) for rates in planted())
    ours, theirs = race(
        lambda: Search(prepare(), *TIGHT).run(),
        lambda: cv2.matchTemplate(field, prior, cv2.TM_CCORR).argmax(),
        repeats=30,
    )
    yield Row(work, ours, "cv2.matchTemplate", theirs, 6)


def _capitals(suffix: str) -> Iterator[Row]:
    name, letters = capitals()
    for settings, most, repeats in ((TIGHT, 1 / 3, 5), (PAPER, 6, 2)):
        work = f"{name}, {' and '.join(settings)}, {suffix}"
        ours, plain, packed = np.mean([against_loops(p, settings, repeats) for p in letters], 0)
        yield Row(work, ours, "plain loop", plain, most)
        yield Row(work, ours, "packed loop", packed, most)
