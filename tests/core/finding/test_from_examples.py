"""From a few points on an image to all its shapes, with the poses that the image suggests."""

import numpy as np
import pytest
import tifffile
from scipy import ndimage

from hnb_core import InputError, field_of, find_all, find_best, marked_problem, pose_problem
from hnb_core.files.spacing import voxel_spacing
from hnb_core.support.errors import catch_notes
from tests.core.finding.test_find_all import CROSS, DISC, HOOK, assert_segments, scattered


def point_on(truth, number):
    return np.unravel_index(ndimage.distance_transform_edt(truth == number).argmax(), truth.shape)


def test_one_example_finds_the_turned_ones_and_one_that_the_border_cuts():
    hooks = [ndimage.rotate(HOOK * 1.0, angle, order=1) > 0.5 for angle in (0, 70, 200, 90)]
    truth = scattered(hooks, np.random.default_rng(0))
    truth = truth[:, : np.argwhere(truth == 4)[:, 1].max() - 7]
    field = 0.05 + 0.9 * (truth > 0)
    found = find_all(marked_problem(field, [point_on(truth, 1)]))
    assert_segments(found, truth, 0.7)
    for number, hit in enumerate(found.solutions, 1):
        pixels = np.argwhere(found.labels == number)
        assert hit.area == len(pixels) and np.allclose(hit.centre, pixels.mean(axis=0), atol=0.051)
    assert len(find_all(marked_problem(field, [point_on(truth, 1)], angles="0")).solutions) == 1


def test_strokes_as_classes_and_no_poses_that_nothing_suggests():
    truth = scattered([DISC, CROSS, CROSS, DISC], np.random.default_rng(1))
    strokes = np.zeros(truth.shape, bool)
    strokes[point_on(truth, 1)] = strokes[point_on(truth, 2)] = True
    problem = marked_problem(truth > 0, ndimage.binary_dilation(strokes), classes=True)
    assert {pose.angle for pose in problem.poses} == {0} and problem.field.shape == truth.shape
    found = find_all(problem)
    labels = [found.solutions[found.labels[point_on(truth, n)] - 1].label for n in (1, 2, 3, 4)]
    assert labels[0] == labels[3] != labels[1] == labels[2]


def test_examples_of_two_kinds_or_of_one_object_get_a_note():
    truth = scattered([HOOK, np.rot90(HOOK), DISC], np.random.default_rng(1))

    def notes_on(*numbers, **options):
        with catch_notes() as notes:
            marked_problem(truth > 0, [point_on(truth, n) for n in numbers], **options)
        return " ".join(notes)

    assert "make them classes" in notes_on(1, 2, 3)
    assert "two marks lie on one object" in notes_on(1, 1)
    assert notes_on(1, 2) == notes_on(1, 2, 3, classes=True) == ""


def test_two_that_touch_are_flagged_and_the_remedy_parts_them():
    pair = np.hstack([DISC[:, :-3], DISC[:, 3:]])
    truth = scattered([DISC, DISC, DISC, pair], np.random.default_rng(0))
    poses = {"sizes": [0.8, 1, 1.2], "scales": [1, 1.5]}
    merged, *rest = find_all(pose_problem(truth > 0, {"disc": DISC}, **poses)).solutions
    assert merged.area > 1.5 * DISC.sum() and merged.caveat.startswith("It fits much worse")
    assert len(rest) == 3 and not any("worse" in hit.caveat for hit in rest)
    narrow = pose_problem(truth > 0, {"disc": DISC})
    assert len(find_all(narrow, least_fit=0.5).solutions) == 5


@pytest.mark.parametrize(
    ("marks", "cause"),
    [([(0, 0)], "no shape"), ([(5, 99)], "outside"), ([(5,), (5, 6)], "2 coordinates")],
)
@pytest.mark.filterwarnings("ignore:the input BF shows no shape")
def test_bad_marks(marks, cause):
    with pytest.raises(InputError, match=cause):
        marked_problem(np.pad(DISC, 9), marks)


@pytest.mark.parametrize("noise", [0, 0.03])
def test_a_faint_shape_is_told_of_and_the_remedy_finds_it(noise):
    random = np.random.default_rng(2)
    truth = scattered([DISC] * 8, random)
    image = np.array([0, *[1] * 7, 0.25])[truth] + random.normal(0, noise, truth.shape)
    found = find_all(pose_problem(field_of(image), {"disc": DISC}))
    assert len(found.solutions) == 7 and found.caveat.endswith("allow faint shapes.")
    assert [truth[tuple(place)] for place in found.faint] == [8]
    found = find_all(pose_problem(field_of(image, faint=True), {"disc": DISC}))
    assert_segments(found, truth)
    assert not found.caveat


def test_of_tied_places_the_best_is_one_that_fits():
    field = np.pad(np.hstack([np.ones((30, 30)), np.pad(DISC, [(0, 9), (20, 0)])]), 6)
    found = find_best(pose_problem(field, {"disc": DISC}))
    assert found.solutions[0].offset == [6, 56] and "ties" in str(found)


@pytest.mark.parametrize(
    ("shape", "last", "has_end"), [(CROSS, 75, False), (CROSS, 60, True), (HOOK, 165, True)]
)
def test_angles_that_bring_a_shape_onto_itself_have_no_end(shape, last, has_end):
    found = find_best(pose_problem(np.pad(shape, 9), {"a": shape}, angles=f"0:{last}:15"))
    assert ("end of its range" in found.solutions[0].caveat) == has_end


def test_the_spacing_that_a_file_states(tmp_path):
    path, volume = tmp_path / "a.tif", np.zeros((5, 6, 7), np.uint8)
    imagej = {"imagej": True, "resolution": (4, 2)}
    sizes = {"PhysicalSizeZ": 1.5, "PhysicalSizeY": 0.5, "PhysicalSizeX": 0.25}
    for options, metadata, spacing in (
        (imagej, {"axes": "ZYX", "spacing": 1.5}, (6, 2, 1)),
        ({"ome": True}, {"axes": "ZYX", **sizes}, (6, 2, 1)),
        (imagej, {"axes": "ZYX", "spacing": 0}, None),
        (imagej, {"axes": "TYX", "spacing": 1.5}, None),
        ({}, {}, None),
    ):
        tifffile.imwrite(path, volume, metadata=metadata, **options)
        assert voxel_spacing(path) == spacing
    path.write_text("no image")
    assert voxel_spacing(path) is None
