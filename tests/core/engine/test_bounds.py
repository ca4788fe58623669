"""The bounding mechanism against the reference's formulas and exhaustive evaluation."""

import numpy as np
import pytest

from hnb_core import Search, pose_problem
from hnb_core.analysis.history import SearchHistory
from hnb_core.analysis.partition import measures
from hnb_core.engine.bounding.cell_queue import RHO
from hnb_core.reference.bounds import BOUNDS, theorem_1, theorem_2
from hnb_core.reference.fields import m_summary
from tests.core import oracle
from tests.core.cases import exhaust, random_case, random_search

SEEDS = range(90)


@pytest.mark.parametrize("seed", SEEDS)
def test_evidence_is_the_papers_within_the_fixed_point_error(seed):
    field, priors, epsilon = random_case(seed)
    problem = pose_problem(field, priors, epsilon)
    listed = [(k, at) for k, prior in priors.items() for at in oracle.all_offsets(field, prior)]
    assert len(problem) == len(listed)
    for h, ((label, offset), found) in enumerate(zip(listed, problem.evidence(), strict=True)):
        assert (problem.label(h), problem.pose(h)["offset"]) == (label, list(offset))
        expected = oracle.evidence(field, priors[label], offset, epsilon)
        assert abs(found - expected) <= 0.001 * priors[label].size


@pytest.mark.parametrize("bounds", ["paper", "tight"])
@pytest.mark.parametrize("seed", SEEDS)
def test_bounds_bracket_tighten_and_keep_the_best(seed, bounds):
    search = random_search(seed, bounds)
    result, history = search.run(), SearchHistory(search)
    exact = search.problem.evidence()
    best = np.flatnonzero(exact == exact.max())
    for h in range(len(exact)):
        _, lower, upper = history.track(h, search.cycles)
        assert np.all(lower <= exact[h]) and np.all(exact[h] <= upper)
        assert np.all(np.diff(lower) >= 0) and np.all(np.diff(upper) <= 0)
    assert set(best) <= set(result.indices)
    assert result.status == ("optimal" if len(result.indices) == 1 else "indistinguishable")
    if bounds == "tight":
        assert result.indices.tolist() == best.tolist()


@pytest.mark.parametrize("bounds", ["paper", "tight"])
@pytest.mark.parametrize("seed", SEEDS[:45])
def test_cells_tile_the_support_and_obey_the_theorems(seed, bounds):
    search = random_search(seed, bounds)
    problem, m, history = search.problem, search.settings.m, SearchHistory(search)
    h, t = seed % len(problem), problem.scale.thresholds(m)
    assert exhaust(search, h, 1000)
    patches = problem.patches(h)
    for cycle in range(search.cycles + 1):
        cells, covered = history.partition(h, cycle), np.zeros(patches[0].shape, int)
        for i, box in enumerate(cells.boxes):
            where = tuple(map(slice, *box))
            covered[where] += 1
            assert np.all(cells.cells[where] == i)
            field, prior = (patch[where].astype(int) for patch in patches)
            lower, upper, refinable = BOUNDS[bounds](field, prior, t)
            assert (cells.lower[i], cells.upper[i]) == (lower * problem.unit, upper * problem.unit)
            assert cells.refinable[i] == refinable
            assert cells.discrete[i] == theorem_1(field.sum(), prior.sum())[1]
            if bounds == "paper":
                _, interval = theorem_2(m_summary(field, t), m_summary(prior, t), t)
                assert cells.semidiscrete[i] * field.size == pytest.approx(np.mean(interval))
        assert np.all(covered == 1)
        track = history.track(h, cycle)
        assert cells.margin.sum() == pytest.approx(track.upper[-1] - track.lower[-1], abs=1e-9)
    assert not cells.refinable.any()


@pytest.mark.parametrize("bounds", ["paper", "tight"])
def test_the_cell_that_is_split_has_nearly_the_greatest_margin(bounds):
    random = np.random.default_rng(0)
    search = Search(pose_problem(random.random((23, 30)), {"p": random.random((23, 30))}), bounds)
    exhaust(search, 0, 10_000)
    history, untidy = SearchHistory(search), 0
    for cycle in range(search.cycles):
        cells, split = history.partition(0, cycle), history.partition(0, cycle + 1).last_split
        margin, greatest = (
            cells.margin[cells.cells[tuple(split[0])]],
            cells.margin[cells.refinable].max(),
        )
        assert margin * RHO >= greatest
        untidy += margin < greatest
    assert search.cycles > 200 and untidy


def test_both_ends_of_the_semidiscrete_interval_are_theorem_2s():
    scale = pose_problem([0.5], {"p": [0.5]}).scale
    random = np.random.default_rng(1)
    for _ in range(200):
        field, prior = scale.logits(random.choice([0, 0.1, 0.5, 0.7, 1], (2, 9)))
        ends = measures(scale.rounded_up(field, 3), scale.rounded_up(prior, 3), np.zeros(9, int))
        t = scale.thresholds(3)
        _, expected = theorem_2(m_summary(field, t), m_summary(prior, t), t)
        assert tuple(ends[:, 0]) == expected


@pytest.mark.parametrize("bounds", ["paper", "tight"])
@pytest.mark.parametrize("side", [326, 400])
def test_sums_at_and_beyond_the_limit_of_32_bits(side, bounds):
    field = np.ones((700, 700))
    field[100:140, 200:260] = 0.2
    prior = np.ones((side, side))
    prior[:9] = 0.4
    problem = pose_problem(field, {"p": prior}, offsets=[(0, 0), (300, 300), (120, 0)])
    search = Search(problem, bounds)
    result, exact = search.run(), problem.evidence()
    assert exact[1] == pytest.approx(
        side * (side - 9) * np.log(99) + side * 9 * np.log(40), rel=1e-4
    )
    state = SearchHistory(search).state(search.cycles)
    assert np.all(state.lower <= exact) and np.all(exact <= state.upper)
    assert result.solutions[0].index == 1


@pytest.mark.parametrize("bounds", ["paper", "tight"])
@pytest.mark.parametrize("probability", [1e300, 1e-300])
def test_a_prior_probability_may_carry_sums_past_32_bits(probability, bounds):
    field, prior = np.ones((327, 326)), np.ones((326, 326))
    field[0, :9] = 0
    problem = pose_problem(field, {"p": prior}, probability=[probability, probability / 1e5])
    search = Search(problem, bounds)
    result, exact = search.run(), problem.evidence()
    assert exact[1] == pytest.approx(326**2 * np.log(99) + np.log(probability / 1e5), rel=1e-4)
    state = SearchHistory(search).state(search.cycles)
    assert np.all(state.lower <= exact) and np.all(exact <= state.upper)
    assert result.solutions[0].index == 1


def test_tables_grow_without_changing_the_answer():
    random = np.random.default_rng(2)
    problem = pose_problem(random.random((131, 130)), {"p": random.random((129, 129))})
    search = Search(problem, strategy="round-robin")
    result = search.run()
    assert result.cycles > 10_000
    assert result.indices.tolist() == [problem.evidence().argmax()]
