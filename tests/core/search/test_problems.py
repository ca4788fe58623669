"""Poses, prior probabilities and bad input."""

import numpy as np
import pytest
from scipy import ndimage

from hnb_core import InputError, Search, pose_problem
from hnb_core.experiments.figures import draw
from tests.core import oracle

RANDOM = np.random.default_rng(0)
FIELD, PRIOR = RANDOM.random((12, 14)), RANDOM.random((5, 7))


def posed(prior, **pose):
    problem = pose_problem(
        np.zeros((4,) * prior.ndim), {"p": prior}, offsets=[[0] * prior.ndim], **pose
    )
    return [problem.scale.rates(problem.patches(h)[1]) for h in range(len(problem))]


def test_each_axis_takes_each_scale():
    clipped = np.clip(PRIOR, 0.01, 0.99)
    for found, factors in zip(
        posed(PRIOR, scales=[1, 2]), [(1, 1), (1, 2), (2, 1), (2, 2)], strict=True
    ):
        assert found == pytest.approx(np.kron(clipped, np.ones(factors)), abs=1e-4)


@pytest.mark.parametrize("shape", [(5, 7), (3, 4, 6)])
def test_a_quarter_turn_is_anticlockwise_in_the_last_two_axes(shape):
    prior = np.clip(RANDOM.random(shape), 0.01, 0.99)
    assert posed(prior, angles=[90])[0] == pytest.approx(np.rot90(prior, axes=(-2, -1)), abs=1e-4)


def test_a_positive_shear_leans_right():
    (leaning,) = posed(np.ones((4, 1)), shears=[1.0])
    assert np.all(np.diff(leaning.argmax(axis=1)) == -1)


def test_a_turned_shape_is_found_at_its_angle():
    prior = draw("A", 40)
    field = np.pad(np.clip(ndimage.rotate(prior, 20, order=1), 0, 1), 5)
    best = Search(pose_problem(field, {"A": prior}, angles=[-20, 0, 10, 20, 30])).run().solutions[0]
    assert best.angle == 20 and np.abs(np.subtract(best.offset, 5)).max() <= 1


def test_outside_the_field_is_background():
    offsets = [(-3, -2), (10, 11), (40, 0)]
    expected = [oracle.evidence(FIELD, PRIOR, offset) for offset in offsets]
    problem = pose_problem(FIELD, {"p": PRIOR}, offsets=offsets)
    assert problem.evidence() == pytest.approx(expected, abs=0.035)
    result = Search(problem).run()
    assert result.solutions[0].index == np.argmax(expected) and result.mask.shape == FIELD.shape


def test_padding_a_prior_with_background_changes_nothing():
    plain = pose_problem(FIELD, {"p": PRIOR}, offsets=[(3, 4)])
    padded = pose_problem(FIELD, {"p": np.pad(PRIOR, 2)}, offsets=[(1, 2)])
    assert plain.evidence() == padded.evidence()


def test_prior_probability_adds_its_logarithm_and_breaks_a_tie():
    priors = {"a": PRIOR, "b": PRIOR}
    plain = pose_problem(FIELD, priors)
    assert Search(plain).run().status == "indistinguishable"
    weighted = pose_problem(FIELD, priors, probability={"a": 0.2, "b": 0.8})
    expected = np.log(np.repeat([0.2, 0.8], len(plain) // 2))
    assert weighted.evidence() - plain.evidence() == pytest.approx(expected, abs=0.001)
    assert [s.label for s in Search(weighted).run().solutions] == ["b"]
    each = np.r_[1e30, np.full(len(plain) - 1, 1e-30)]
    assert Search(pose_problem(FIELD, priors, probability=each)).run().indices.tolist() == [0]


@pytest.mark.parametrize("one", [True, np.uint8(1), np.uint8(255), np.int64(1), 1 + 1e-9])
def test_a_mask_means_the_same_in_any_type(one):
    prior = np.eye(5, dtype=bool)
    field = np.pad(prior, 3)
    expected = pose_problem(field * 1.0, {"p": prior * 1.0}).evidence()
    assert np.array_equal(pose_problem(field * one, {"p": prior * one}).evidence(), expected)


def test_where_a_certain_pixel_cancels_a_certain_prior_the_mask_follows_the_prior():
    prior = draw("disc", 16).round()
    field = np.where(RANDOM.random(prior.shape) < 0.1, 1 - prior, prior)
    assert np.array_equal(Search(pose_problem(field, {"p": prior})).run().mask, prior)


@pytest.mark.parametrize(
    ("field", "priors", "options", "message"),
    [
        (np.full((5, 5), np.nan), {"p": PRIOR}, {}, "the field holds nothing but NaN"),
        (FIELD * 255, {"p": PRIOR}, {}, r"lie in \[0, 1\]"),
        (FIELD, {"p": -PRIOR}, {}, "the prior 'p' holds -"),
        (PRIOR, {"p": FIELD}, {}, "larger than the image"),
        (FIELD, {"p": PRIOR[0]}, {}, "has 1 axes and the image has 2"),
        (FIELD, {}, {}, "at least one label"),
        (np.zeros((0, 3)), {"p": PRIOR}, {}, "non-empty"),
        (FIELD, {"p": PRIOR}, {"epsilon": 0.5}, "epsilon"),
        (FIELD, {"p": PRIOR}, {"scales": [0]}, "above 0"),
        (FIELD, {"p": PRIOR}, {"angles": [np.nan]}, "finite"),
        (FIELD, {"p": PRIOR}, {"probability": {"p": 0}}, "above zero"),
        (FIELD, {"p": PRIOR}, {"offsets": [(0.5, 1)]}, "whole numbers"),
    ],
)
def test_bad_input_is_named(field, priors, options, message):
    with pytest.raises(InputError, match=message):
        pose_problem(field, priors, **options)


def test_a_problem_too_large_for_memory_is_refused_with_its_size():
    with pytest.raises(InputError, match=r"hypotheses would need about [\d,.]+ GB.*use fewer"):
        pose_problem(np.zeros((2000, 2000), np.uint8), {"p": PRIOR}, scales=np.linspace(1, 2, 100))
