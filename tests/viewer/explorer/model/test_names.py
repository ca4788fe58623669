"""Names of hypotheses, and the words by which a user asks for one."""

import numpy as np
import pytest

from hnb_core import InputError, Search, pose_problem
from hnb_core.analysis.where import Where, matching
from hnb_viewer.explorer.model.names import (
    hypothesis_name,
    read_where,
    row_name,
    shortened,
    unbroken,
)

LABELS = "a", "a b", "7", "(", "near"


def problem_of(axes=2, **poses):
    random = np.random.default_rng(0)
    priors = {label: random.random((4,) * axes) for label in LABELS}
    return pose_problem(random.random((7,) * axes), priors, **poses)


@pytest.fixture(scope="module")
def problem():
    return problem_of(scales=[0.8, 1], angles=[-10, 0], shears=[0, 0.2])


@pytest.mark.parametrize("axes", [2, 3])
def test_every_name_is_different_and_finds_its_hypothesis(problem, axes):
    if axes == 3:
        problem = problem_of(3, angles=[0, 10], about=[0, 1])
    names = [" ".join(hypothesis_name(problem, h)) for h in range(len(problem))]
    assert len(set(names)) == len(names)
    for h in range(0, len(problem), 37):
        assert h in matching(problem, read_where(problem, names[h]))


def test_scripts_and_the_window_give_the_same_name(problem):
    search = Search(problem)
    result = search.run()
    name = " ".join(row_name(search.rows, result.best.index)).strip()
    assert f": {name} is " in str(result) and "#" not in f"{result} {search.explain(1)}"
    assert ": a (0, 0) ×0.8 -10° is" in str(Search(problem.restricted([0])).run())


def test_a_row_has_the_plainest_name_that_tells_it_apart(problem):
    def names(problem):
        rows = Search(problem).rows
        assert " ".join(row_name(rows, 1)).strip() == problem.name(1)
        return [row_name(rows, row)[0] for row in range(len(rows))]

    assert names(problem.restricted([0, len(problem) - 1])) == ["a", "near"]
    assert names(problem.restricted([0, 1])) == ["a (0, 0)", "a (0, 1)"]
    assert row_name(Search(problem).rows, 0) == ("a (0, 0)", "×0.8 -10°")
    assert row_name(Search(problem, by="class").rows, 1) == ("a b", "")


def test_what_matches_is_what_a_scan_of_all_poses_finds(problem):
    poses = [problem.pose(h) | {"label": problem.label(h)} for h in range(len(problem))]
    boxes = np.array([problem.support(h) for h in range(len(problem))])
    reach = np.maximum((boxes[:, 1] - boxes[:, 0]) / 4, 1)
    near = (np.abs(boxes.mean(axis=1) - (3, 4)) <= reach).all(axis=1)
    for text, test in {
        "a b": lambda h, p: p["label"] == "a b",
        "1,2": lambda h, p: p["offset"] == [1, 2],
        "7 size 0.8, angle −10": lambda h, p: (
            (p["label"], p["scale"], p["angle"]) == ("7", [0.8, 0.8], -10)
        ),
        "x1x.8 shear 0": lambda h, p: (p["scale"], p["shear"]) == ([1, 0.8], 0),
        "a near 3, 4 0°": lambda h, p: p["label"] == "a" and near[h] and not p["angle"],
    }.items():
        expected = [h for h, pose in enumerate(poses) if test(h, pose)]
        assert expected and matching(problem, read_where(problem, text)).tolist() == expected
    assert not len(matching(problem, Where(angles=(5,))))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("3,5,40", "a place has 2 numbers"),
        ("×1×1×1", "a scale has 2"),
        ("z 1,2", "'z 1,2' is no class"),
        ("", "is no class"),
        ("a 1,2 3,4", "'3,4' is no"),
        ("a nan°", "is no class"),
    ],
)
def test_words_that_cannot_be_read_are_refused(problem, text, cause):
    with pytest.raises(InputError, match=cause):
        read_where(problem, text)


def test_shortened_names_stay_different():
    names = [f"specimen {k} of the left wing" for k in (1, 2, 10)] + ["short", "short"]
    assert shortened(names, 9) == ["sp…1…", "sp…2…", "sp…10…", "short", "short"]
    random = np.random.default_rng(0)
    for most in (8, 12):
        names = list(
            {
                "".join(random.choice(["a", "b"], n, p=(0.9, 0.1)))
                for n in range(200)
                for n in [n % 30 + 1]
            }
        )
        cut = shortened(names, most)
        assert len(set(cut)) == len(names) and max(map(len, cut)) <= most


def test_a_line_breaks_around_a_name_but_never_within_it():
    for name in ("A #12", "A (254, 45)", "ring (-1, 2, 3) ×1.04×2 0°/-10°/0° shear -0.1 prior 2"):
        whole = name.replace(" ", "\xa0")
        assert unbroken(f"so {name} is 12 (or so)") == f"so {whole} is 12 (or so)"
