"""Whole searches on one thread, with all of their preparation, against the alternatives."""

from collections.abc import Iterator
from functools import partial

import cv2
import numpy as np

from benchmarks.baselines import Exhaustive
from benchmarks.measure import Row, cpu_race, memory_of
from benchmarks.problems import Prepare, capitals, translations
from hnb_core import Search
from hnb_core.experiments.synthetic import planted, planted_problem
from hnb_core.experiments.table import EXPERIMENTS
from hnb_core.search import Result

ANGLES = tuple(range(-14, 15, 2))


def rows() -> Iterator[Row]:
    yield from _capitals()
    yield from _angles()
    yield from _experiment_2()
    yield _against_poses("Experiment 3", partial(planted_problem, "scalings"))
    for name, options, _ in EXPERIMENTS[4]:
        prepare = translations(options["noise"], options["level"])
        yield _against_poses(f"Experiment 4, {name}", prepare)


def _solve(prepare: Prepare, by: str = "class") -> Result:
    result = Search(prepare(), by=by).run()
    assert len(result.indices)  # which are worked out on first use, and should count
    return result


def _capitals() -> Iterator[Row]:
    name, many = capitals(100)
    cycles = float(np.median([_solve(prepare).cycles for prepare in many]))
    yield Row(f"{name}, by class: the median", cycles, unit="cycles")

    name, letters = capitals()
    by_class, by_pose, plain, packed = np.mean([_against_loops(p) for p in letters], axis=0)
    yield Row(f"{name}, by class", by_class, "packed loop", packed)
    yield Row(f"{name}, by class", by_class, "plain loop", plain)
    yield Row(f"{name}, by class", by_class, "by pose", by_pose)


def _angles() -> Iterator[Row]:
    (name, upright), (_, turned) = capitals(), capitals(angles=ANGLES)
    work = f"{name} at {len(ANGLES)} angles, by class"
    pairs = zip(turned, upright, strict=True)
    times = [cpu_race(partial(_solve, a), partial(_solve, b), repeats=3) for a, b in pairs]
    many, one = np.mean(times, axis=0)
    yield Row(work, many, "at one angle", one)
    longest = max(turned, key=lambda prepare: _solve(prepare).cycles)
    yield Row(f"{work}: the longest's process", memory_of(partial(_solve, longest))[1], unit="MB")


def _experiment_2() -> Iterator[Row]:
    work, prepare = "Experiment 2, by class", translations()
    field, prior = (rates.astype(np.float32) for rates in planted())
    cv2.setNumThreads(1)
    ours, theirs = cpu_race(
        partial(_solve, prepare),
        lambda: cv2.matchTemplate(field, prior, cv2.TM_CCORR).argmax(),
        repeats=30,
    )
    yield Row(work, ours, "cv2.matchTemplate", theirs)
    by_class, by_pose, _, packed = _against_loops(prepare)
    yield Row(work, by_class, "packed loop", packed)
    yield Row(work, by_class, "by pose", by_pose)


def _against_poses(name: str, prepare: Prepare) -> Row:
    """Time the search by class and the search by pose, having checked that they agree."""
    sides = partial(_solve, prepare), partial(_solve, prepare, by="pose")
    np.testing.assert_array_equal(sides[0]().indices, sides[1]().indices)
    by_class, by_pose = cpu_race(*sides)
    return Row(f"{name}, by class", by_class, "by pose", by_pose)


def _against_loops(prepare: Prepare) -> list[float]:
    """Time both searches, the plain loop and the packed loop, having checked every answer."""
    problem, sides = prepare(), (partial(_solve, prepare), partial(_solve, prepare, by="pose"))
    loops, sample = Exhaustive(problem), np.arange(0, len(problem), 101)
    for scores in (loops.plain(), loops.packed()):
        np.testing.assert_allclose(scores[sample], problem.evidence(sample), rtol=1e-3, atol=2)
    np.testing.assert_array_equal(sides[0]().indices, sides[1]().indices)
    return cpu_race(*sides, loops.plain, loops.packed, repeats=3)
