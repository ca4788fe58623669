"""A search by class against exhaustive evaluation, on seeded problems of every kind."""

import numpy as np
import pytest

from hnb_core import InputError, Search, custom_problem, pose_problem
from hnb_core.engine.groups import mechanism
from hnb_core.problems.hypotheses import offset_grid
from hnb_core.problems.shapes import ShapeProblem
from tests.cases import STRATEGIES, rates


def posed_case(seed):
    """1 to 4 axes, with any of: poses, listed offsets, a sparse grid, and either kind of P(H)."""
    random = np.random.default_rng(seed)
    axes = seed % 4 + 1
    shape = random.integers(4, (150, 16, 8, 6)[axes - 1], axes)
    sizes = [random.integers(1, shape - 1) for _ in range(random.integers(1, 4))]
    priors = {f"p{i}": rates(random, tuple(size)) for i, size in enumerate(sizes)}
    if random.random() < 0.2:
        priors["twin"] = priors["p0"]
    options = {}
    if random.random() < 0.6:
        options["scales"] = [(1, 1.15), (0.9, 1, 1.08), (1, 2), (1, 1)][random.integers(4)]
        options["scales"] = options["scales"][: 2 if axes > 2 else 3]
    if 1 < axes < 4 and random.random() < 0.4:
        options["angles"] = [(0, 5, 10), (0, 90), (-40, 0, 3)][random.integers(3)]
        options["shears"] = [(0,), (0, 0.15)][random.integers(2)]
    kind = random.integers(4)
    if kind == 0:  # some lie outside the field, and some are there twice
        options["offsets"] = random.integers(-3, shape, (random.integers(1, 30), axes))
    field, epsilon = rates(random, tuple(shape)), random.choice([0.01, 0.1, 1e-6])
    problem = pose_problem(field, priors, epsilon, **options)
    if (weights := random.integers(3)) == 1:
        options["probability"] = {label: random.choice([1, 0.2]) for label in priors}
    elif weights == 2:
        options["probability"] = random.choice([1, 1, 0.5, 1e-3], len(problem))
    if kind != 1:
        return pose_problem(field, priors, epsilon, **options)
    templates = len(problem.shapes)  # priors share a label, and each template has its own grid
    grid = offset_grid(
        random.integers(-3, 4, (templates, axes)),
        random.integers(1, 4, (templates, axes)),
        int(random.integers(1, 4)),
    )
    relabelled = [prior._replace(label="ab"[i % 2]) for i, prior in enumerate(problem.priors)]
    log_prior = random.choice([0.0, -1.0], templates)
    return ShapeProblem(
        problem.field, relabelled, problem.poses, grid, problem.scale, template_log_prior=log_prior
    )


@pytest.fixture(params=["dilation", "windows"])
def kind(request, monkeypatch):
    """Use one of the two upper bounds, whatever the size of the supports."""
    monkeypatch.setattr(mechanism, "LARGEST_DILATED", np.inf if request.param == "dilation" else 0)
    return request.param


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
    problem = pose_problem(np.full((300, 300), 0.3), {"a": np.eye(9)}, scales=[1, 1.1])
    result = Search(problem, by="class").run()
    assert result.cycles < 3000  # only along the border, beyond which the field is background
    assert np.array_equal(result.indices, Search(problem).run().indices)
    assert len(result.indices) > 80_000


def test_nothing_is_listed_unless_it_is_asked_for():
    field = np.pad(np.eye(12), 30)
    problem = pose_problem(
        field, {"a": np.eye(12), "b": np.ones((5, 5))}, probability={"a": 1, "b": 2}
    )
    search = Search(problem, by="class")
    result = search.run()
    assert result.solutions[0].offset == [30, 30] and np.array_equal(result.mask, field)
    assert str(result).startswith("Proved") and search.partition(0).discrete.sum() == 12
    assert not {"hypotheses", "layout"} & vars(problem).keys()


def test_what_cannot_be_searched_by_class_is_refused():
    with pytest.raises(InputError, match="only a problem about shapes"):
        Search(custom_problem(["a"], lambda h: [(0, 0)]), by="class")
    with pytest.raises(InputError, match="by must be 'class' or 'pose'"):
        Search(posed_case(0), by="letter")
