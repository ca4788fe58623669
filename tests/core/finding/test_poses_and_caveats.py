"""Ranges of poses, overhang, rotations of volumes, and what a verdict says of its winner."""

import numpy as np
import pytest
from scipy import ndimage

from hnb_core import InputError, Search, catch_notes, load, pose_problem, problem_size
from hnb_core.experiments.figures import FIGURES, draw
from hnb_core.experiments.synthetic import NOISES, planted_problem
from hnb_core.support.ranges import parse_numbers

ELL = np.zeros((20, 14))
ELL[:, :5] = ELL[-5:] = 1
SOLID = np.random.default_rng(0).random((4, 6, 8)) > 0.4


def result_of(field, prior=ELL, **options):
    return Search(pose_problem(field, {"p": prior}, **options), by="class").run()


def test_ranges():
    assert parse_numbers("0.8:1.1:0.1, 2,10:-10:-10") == [0.8, 0.9, 1, 1.1, 2, 10, 0, -10]
    assert parse_numbers("0:1:0.4") == [0, 0.4, 0.8]
    for text in ("1:2", "1:2:0", "2:1:1", "0:inf:1", "0:1:1e-9", "a", ""):
        with pytest.raises(InputError):
            parse_numbers(text)


@pytest.mark.parametrize(
    ("field", "prior", "ranges"),
    [
        ((30, 40), (20, 14), {"sizes": "0.5:2:0.5", "scales": [1, 1.1], "angles": [0, 30]}),
        ((3, 30, 40), (20, 14), {"sizes": [1, 2], "overhang": 0.5}),
        ((9, 12, 12), (4, 6, 8), {"angles": [0, 40], "about": [0, 2], "spacing": (2, 1, 1)}),
    ],
)
def test_the_size_is_known_beforehand(field, prior, ranges):
    problem = pose_problem(np.zeros(field), {"p": np.ones(prior)}, **ranges)
    assert problem_size(field, [prior], **ranges).hypotheses == len(problem)


def test_what_overhangs_is_unknown():
    problem = pose_problem(np.ones((3, 3)), {"p": np.ones((2, 2))}, overhang=0.5)
    assert [problem.pose(h)["offset"] for h in (0, 15)] == [[-1, -1], [2, 2]]
    inside = np.outer([1, 2, 2, 1], [1, 2, 2, 1]).ravel()
    assert np.allclose(problem.evidence(), inside * np.log(99))


@pytest.mark.parametrize(("axis", "plane"), [(0, (1, 2)), (1, (0, 2)), (2, (0, 1))])
def test_rotation_about_each_axis(axis, plane, tmp_path):
    field = np.pad(np.rot90(SOLID, axes=plane), 2)
    problem = pose_problem(field, {"p": SOLID}, angles="0:270:90", about=[0, 1, 2], overhang=0.2)
    search = Search(problem, by="class")
    search.run()
    search.save(tmp_path / "run.hnb")
    result = load(tmp_path / "run.hnb").run()
    assert [90 * (a == axis) for a in range(3)] in [s.angles for s in result.solutions]
    assert (result.mask == field).all() and result.best.offset == [2, 2, 2]


def test_rotation_is_rigid_in_tall_voxels():
    problem = pose_problem(
        np.ones((9, 9, 14)), {"p": np.ones((6, 3, 4))}, angles=[90], about=[1], spacing=(2, 1, 1)
    )
    assert problem.shapes.tolist() == [[2, 3, 12]] and (problem.patches(0)[1] > 0).all()


@pytest.mark.parametrize(
    ("field", "options", "said"),
    [
        (1 - np.pad(ELL, 0), {}, "nothing there"),
        (np.pad(np.ones((50, 50)), 5), {}, "fit is poor"),
        (np.pad(ndimage.zoom(ELL, 1.3, order=0), 9), {"sizes": "0.9:1.2:0.1"}, "size, 1.2, is at"),
        (np.pad(ndimage.rotate(ELL, 25, order=0), 9), {"angles": "-20:20:10"}, "angle, 20, is at"),
        (np.pad(ELL, 9)[:, 10:], {}, "allow more overhang."),
        (np.pad(ELL, 9), {"coloured": ["p"]}, "colour"),
    ],
)
def test_a_doubtful_winner_is_never_just_proved(field, options, said, tmp_path):
    search = Search(pose_problem(field, {"p": ELL}, **options))
    result = search.run()
    assert said in result.caveat and str(result).startswith(result.caveat)
    assert (result.as_dict()["fit"], result.as_dict()["caveat"]) == (result.fit, result.caveat)
    search.save(tmp_path / "run.hnb")
    assert load(tmp_path / "run.hnb").run().caveat == result.caveat


def test_a_grey_crop_is_named_and_a_soft_prior_is_not():
    noise = np.random.default_rng(0).normal(0, 0.03, ELL.shape)
    assert "grey crop" in result_of(np.pad(ELL, 9), 0.2 + 0.6 * ELL + noise).caveat
    assert not result_of(np.pad(ELL, 9), ndimage.gaussian_filter(ELL, 1).clip(0, 1)).caveat
    for figure in (draw(name, size) for name in FIGURES for size in (10, 12)):
        assert "grey crop" not in pose_problem(np.pad(figure, 2), {"p": figure}).caveat(0)


def test_no_alarm_for_a_full_circle_a_first_plane_or_a_small_p():
    stack = np.stack([np.pad(ELL, 9), np.zeros((38, 32))])
    result = result_of(stack, angles="0:270:90", probability={"p": 1e-200})
    assert result.best.offset == [0, 9, 9] and result.fit > 0.99 and not result.caveat


def test_nan_is_unknown():
    field = np.pad(ELL, 9)
    field[:12] = np.nan
    with catch_notes() as notes:
        assert result_of(field).best.offset == [9, 9] and "unknown" in notes[0]


@pytest.mark.parametrize("noise", NOISES)
def test_noise_alone_is_no_poor_fit(noise):
    result = Search(planted_problem("four", noise=noise, level=0.25)).run()
    assert result.fit > 0.85 and not result.caveat
