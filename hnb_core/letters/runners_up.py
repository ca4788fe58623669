"""The best hypothesis of each of the leading classes."""

from collections.abc import Iterator
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from hnb_core.arrays import Array
from hnb_core.engine.bounding.layout import Hypotheses
from hnb_core.problems.shapes import ShapeProblem
from hnb_core.search import Search


class Reading(NamedTuple):
    """A class, its best hypothesis, and that one's exact evidence in nats."""

    label: str
    hypothesis: int
    evidence: float


def best_classes(problem: ShapeProblem, count: int = 4) -> list[Reading]:
    """Return the answer and its nearest rival classes, best first.

    Each is proved by a search from which the classes before it are left out.
    """
    return list(islice(readings(problem), count))


def readings(
    problem: ShapeProblem, max_cycles: int | None = None, **settings: Any
) -> Iterator[Reading]:
    """Yield every class in order of evidence, searching only as each is asked for."""
    left, rest = np.arange(len(problem)), problem
    while True:
        best = int(left[Search(rest, **settings).run(max_cycles).solutions[0].index])
        yield Reading(problem.label(best), best, float(problem.evidence(np.array([best]))[0]))
        left = left[problem.class_of(left) != problem.class_of(best)]
        if not len(left):
            return
        rest = _restricted(problem, left)


def _restricted(problem: ShapeProblem, which: Array) -> ShapeProblem:
    log_prior = problem.layout.log_prior
    return ShapeProblem(
        problem.field,
        problem.priors,
        problem.poses,
        Hypotheses(problem.hypotheses.template[which], problem.hypotheses.offsets[which]),
        problem.scale,
        log_prior=log_prior[which] * problem.unit if len(log_prior) else None,
    )
