"""A search by class against exhaustive evaluation, on seeded problems of every kind."""

import numpy as np
import pytest

from hnb_core import InputError, Search, custom_problem, pose_problem
from tests.core.cases import STRATEGIES
from tests.core.engine.groups.cases import posed_case


def test_it_ends_on_the_best_and_every_bound_holds_for_every_member(kind):
    for seed in range(160):
        problem = posed_case(seed)
        search = Search(problem, strategy=STRATEGIES[seed // 4 % 4], by="class")
        result, evidence = search.run(), problem.evidence()
        best = np.flatnonzero(evidence == evidence.max())
        assert search.mechanism.kind == kind
        assert result.indices.tolist() == best.tolist(), seed
        assert result.status == ("optimal" if len(best) == 1 else "indistinguishable")
        assert result.solutions[0].lower == result.solutions[0].upper == evidence.max()

        tables = search.mechanism.tables
        groups = np.arange(tables.used[0])  # the split ones too
        members, counts = search.mechanism.members(groups)
        greatest = np.maximum.reduceat(evidence[members], counts.cumsum() - counts)
        upper, exact = tables.groups["upper"][groups] * problem.unit, tables.groups["exact"][groups]
        assert counts.all() and (greatest <= upper).all(), seed
        assert (greatest == upper)[exact].all(), seed
        unsplit = search.mechanism.members(search.mechanism.unsplit(search.trace.rows().node))[0]
        assert np.array_equal(np.sort(unsplit), np.arange(len(problem))), seed


def test_the_solutions_are_those_of_tight_by_pose():
    for seed in range(200, 240):
        problem = posed_case(seed)
        by_class, by_pose = Search(problem, by="class").run(), Search(problem).run()
        assert (by_class.status, by_class.hypotheses) == (by_pose.status, by_pose.hypotheses)
        for ours, theirs in zip(by_class.solutions[:50], by_pose.solutions[:50], strict=True):
            assert vars(ours) | {"lower": 0, "upper": 0} == vars(theirs) | {"lower": 0, "upper": 0}
            assert theirs.lower <= ours.lower <= theirs.upper
        assert np.array_equal(by_class.mask, by_pose.mask)
        assert (by_class.as_dict()["by"], by_pose.as_dict()["by"]) == ("class", "pose")


def test_a_blank_field_is_not_split_down_to_its_ties(kind):
    field = np.full((300, 300), 0.3)
    result = Search(pose_problem(field, {"a": np.eye(9)}), by="class").run()
    assert (result.cycles, len(result.indices)) == (1, result.hypotheses)
    # A group of several poses reaches beyond the field, so it is split along the border only.
    problem = pose_problem(field, {"a": np.eye(9)}, scales=[1, 1.1])
    result = Search(problem, by="class").run()
    assert np.array_equal(result.indices, Search(problem).run().indices)
    assert result.cycles < len(result.indices) / 10


def test_nothing_is_listed_unless_it_is_asked_for():
    field = np.pad(np.eye(12), 30)
    problem = pose_problem(
        field, {"a": np.eye(12), "b": np.ones((5, 5))}, probability={"a": 1, "b": 2}
    )
    search = Search(problem, by="class")
    result = search.run()
    assert result.solutions[0].offset == [30, 30] and np.array_equal(result.mask, field)
    assert str(result).startswith("Proved") and search.partition(0).discrete.sum() == 12
    assert not {"hypotheses", "flat"} & vars(problem).keys()


def test_what_cannot_be_searched_by_class_is_refused():
    with pytest.raises(InputError, match="only a problem about shapes"):
        Search(custom_problem(["a"], lambda h: [(0, 0)]), by="class")
    with pytest.raises(InputError, match="by must be 'class' or 'pose'"):
        Search(posed_case(0), by="letter")
