"""The best hypothesis of each of the leading classes."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np

from hnb_core.problems.shapes import ShapeProblem
from hnb_core.search import Search
from hnb_core.search.ranking import Reading, ranked_classes

__all__ = ["Reading", "best_classes", "readings"]


def best_classes(problem: ShapeProblem, count: int = 4) -> list[Reading]:
    """Return the answer and the classes that come next, best first, with their exact evidence.

    Parameters
    ----------
    problem
        From `letter_problem` or `pose_problem`.
    count : int
        The most classes to return. All come from one search by class.
    """
    return list(islice(readings(problem), count))


def readings(
    problem: ShapeProblem, max_cycles: int | None = None, by: str | None = None, **settings: Any
) -> Iterator[Reading]:
    """Yield every class in order of evidence, searching only as each is asked for.

    The keywords are those of `Search`. As on the command line, `by` is "class" unless `bounds`,
    `strategy`, `m` or `max_cycles` is given. With `max_cycles` the order is only the best guess.
    """
    is_tuned = max_cycles is not None or {"bounds", "strategy", "m"} & settings.keys()
    if by == "pose" or (by is None and is_tuned):
        yield from _by_pose(problem, max_cycles, settings)
    elif max_cycles is None:
        yield from ranked_classes(Search(problem, by=by or "class", **settings))
    else:
        search = Search(problem, by=by or "class", **settings)
        search.run(max_cycles)
        state = search.state()
        for row in np.argsort(-state.lower, kind="stable").tolist():
            yield Reading(problem.classes[row], state.best(row), float(state.lower[row]))


def _by_pose(
    problem: ShapeProblem, max_cycles: int | None, settings: dict[str, Any]
) -> Iterator[Reading]:
    """Find each class by a new search, from which the classes before it are left out."""
    left, rest = np.arange(len(problem)), problem
    while True:
        best = int(left[Search(rest, **settings).run(max_cycles).best.index])
        yield Reading(problem.label(best), best, float(problem.evidence(np.array([best]))[0]))
        left = left[problem.class_of(left) != problem.class_of(best)]
        if not len(left):
            return
        rest = problem.restricted(left)
