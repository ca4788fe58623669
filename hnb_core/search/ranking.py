"""The best hypothesis of each of the leading classes: the answer, and its runners-up."""

from collections.abc import Iterator, Mapping
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from hnb_core.analysis.groups import groups_of
from hnb_core.problems.shapes import ShapeProblem
from hnb_core.search.search import Search
from hnb_core.trace.class_result import members_reaching

_POSE_SETTINGS = ("bounds", "strategy", "m", "max_cycles")


class Reading(NamedTuple):
    """A class, its best hypothesis, and that one's exact evidence in nats."""

    label: str
    hypothesis: int
    evidence: float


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


def default_by(given: Mapping[str, Any]) -> str:
    """Return how to search if nobody says: by class, unless a search by pose is being tuned."""
    return "pose" if any(given.get(name) is not None for name in _POSE_SETTINGS) else "class"


def readings(
    problem: ShapeProblem, max_cycles: int | None = None, by: str | None = None, **settings: Any
) -> Iterator[Reading]:
    """Yield every class in order of evidence, searching only as each is asked for.

    The keywords are those of `Search`, but `by` is `default_by` if it is left out. With
    `max_cycles` the order is only the best guess.
    """
    by = by or default_by(settings | {"max_cycles": max_cycles})
    if by == "pose":
        yield from _by_pose(problem, max_cycles, settings)
    elif max_cycles is None:
        yield from ranked_classes(Search(problem, by=by, **settings))
    else:
        search = Search(problem, by=by, **settings)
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
        yield Reading(problem.label(best), best, problem.evidence_of(best))
        left = left[problem.class_of(left) != problem.class_of(best)]
        if not len(left):
            return
        rest = problem.restricted(left)


def ranked_classes(search: Search) -> Iterator[Reading]:
    """Yield every class in order of evidence, spending cycles only as each is asked for.

    The search, which must be by class, is first run to its end. The cycles that prove the later
    classes are added to its trace as forced ones. Of hypotheses that tie, the first is taken.
    """
    problem, mechanism = groups_of(search)
    search.advance_to(np.inf)
    ranked = np.zeros(len(problem.classes), bool)
    while not ranked.all():
        evidence = int(search.prove_best(ranked)[~ranked].max())
        groups = mechanism.unsplit(search.trace.rows().node)
        table = mechanism.tables.groups
        groups = groups[table["upper"][groups] == evidence]
        groups = groups[~ranked[problem.class_of_prior[table["prior"][groups]]]]
        best = int(members_reaching(problem, mechanism, groups, evidence)[0].min())
        row = int(problem.class_of(best))
        ranked[row] = True
        yield Reading(problem.classes[row], best, evidence * problem.unit)


def against_runners_up(search: Search, count: int = 4) -> ShapeProblem:
    """Pose the winner of a search by class against its runners-up, for a search by pose.

    The new problem has at most `count` hypotheses, best first: the best of each leading class. If
    there are fewer classes than that, the best of the other hypotheses fill the places.
    `search` is left as it is, and need not have ended.
    """
    problem, _ = groups_of(search)
    finished = search.branch(0, strategy="upper")
    best = [reading.hypothesis for reading in islice(ranked_classes(finished), count)]
    while len(best) < min(count, len(problem)):
        others = np.delete(np.arange(len(problem)), best)
        best.append(int(others[Search(problem.restricted(others), by="class").run().indices[0]]))
    chosen = np.array(best)
    return problem.restricted(chosen[np.argsort(-problem.evidence(chosen), kind="stable")])
