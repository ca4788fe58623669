"""The readable implementation: against exhaustive evaluation, and the engine against it."""

import subprocess
import sys

import numpy as np
import pytest

from hnb_core import InputError, Search, pose_problem, reference
from hnb_core.reference.bounds import paper_bounds, theorem_1, theorem_2, tight_bounds
from hnb_core.reference.fields import Scale, m_summary
from tests.core.cases import STRATEGIES, random_case, rates


def engine_steps(field, priors, epsilon=0.01, **settings):
    return list(iter(Search(pose_problem(field, priors, epsilon), **settings).step, None))


@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize("bounds", ["paper", "tight"])
def test_the_engine_makes_the_same_cycles(bounds, strategy):
    cycles_by_axes = {1: 0, 2: 0, 3: 0}
    for seed in range(42):
        field, priors, epsilon = random_case(seed)
        settings = {
            "bounds": bounds,
            "strategy": strategy,
            "m": (1, 2, 3, 6, 9, 11, None)[seed % 7],
        }
        steps = list(reference.cycles(field, priors, epsilon=epsilon, **settings))
        assert steps == engine_steps(field, priors, epsilon, **settings), f"seed {seed}"
        cycles_by_axes[field.ndim] += len(steps)
    assert min(cycles_by_axes.values()) > 10


@pytest.mark.parametrize("bounds", ["paper", "tight"])
@pytest.mark.parametrize("shape", [(200,), (23, 18), (9, 7, 8)], ids=str)
def test_the_engine_splits_the_same_cells_deep_into_a_partition(shape, bounds):
    random = np.random.default_rng(len(shape))
    field = random.integers(0, 256, np.add(shape, 1), np.uint8)
    priors = {"noise": random.random(shape)}
    settings = {"bounds": bounds, "strategy": "potential", "alpha": 0.7, "beta": 0.5}
    steps = list(reference.cycles(field, priors, **settings))
    assert len(steps) > 100 and steps == engine_steps(field, priors, **settings)


@pytest.mark.parametrize("m", [1, 2, 6, 11])
def test_the_bounds_of_a_cell_hold_and_theorem_2_is_attained(m):
    random, scale = np.random.default_rng(m), Scale(0.01)
    t = scale.thresholds(m)
    for _ in range(150):
        field, prior = (scale.logits(rates(random, (7,))) for _ in range(2))
        exact = np.maximum(field + prior, 0).sum()
        paper, tight = paper_bounds(field, prior, t), tight_bounds(field, prior, t)
        assert paper.lower <= tight.lower <= exact <= tight.upper <= paper.upper
        best_case = sum(np.sort(t[t.searchsorted(logits)]) for logits in (field, prior))
        upper, filled = theorem_2(m_summary(field, t), m_summary(prior, t), t)
        assert upper == np.maximum(best_case, 0).sum()
        assert filled == ((best_case > 0).sum(), (best_case >= 0).sum())


def test_the_theorems_on_a_cell_that_can_be_worked_by_hand():
    field, prior, t = np.array([2, 2, -2, -1]), np.array([-2, 1, 2, 0]), np.arange(-2, 3)
    assert theorem_1(field.sum(), prior.sum()) == (2, True)
    assert theorem_2(m_summary(field, t), m_summary(prior, t), t) == ((2 + 2) + (2 + 1), (2, 2))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"bounds": "loose"}, "bounds must"),
        ({"strategy": "best"}, "strategy must"),
        ({"m": 0}, "m must"),
        ({"epsilon": 0}, "epsilon must"),
        ({"field": [0.5, np.nan]}, "success rates"),
        ({"priors": {}}, "at least one"),
        ({"priors": {"long": [1, 1, 1]}}, "does not fit"),
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises(InputError, match=message):
        next(reference.cycles(**{"field": [0, 1], "priors": {"dot": [1]}} | arguments))


def test_it_runs_without_numba():
    code = (
        "import sys; from hnb_core import reference; "
        "steps = list(reference.cycles([0, 1, 0, 1], {'a': [1, 0]})); "
        "print(len(steps) > 0, 'numba' in sys.modules)"
    )
    output = subprocess.check_output([sys.executable, "-c", code], text=True)
    assert output.split() == ["True", "False"]
