"""`find_all`, against exhaustive rounds, on the coins, and on generated images and volumes."""

import csv
from concurrent.futures import CancelledError

import numpy as np
import pytest
import tifffile
from scipy import ndimage
from skimage import data, draw

from hnb_core import InputError, field_of, find_all, pose_problem, prior_of

HOOK = np.zeros((26, 18), bool)
HOOK[:, :5] = HOOK[-5:] = HOOK[14:, -5:] = True
DISC = ((np.indices((21, 21)) - 10) ** 2).sum(axis=0) <= 105
CROSS = np.pad(np.ones((7, 23), bool), [(8, 8), (0, 0)])
CROSS |= CROSS.T


def scattered(shapes, random, side=60, columns=4):
    """Return a label image with each shape somewhere in a cell of its own."""
    truth = np.zeros((side * -(-len(shapes) // columns), side * columns), int)
    for i, shape in enumerate(shapes):
        corner = side * np.array(divmod(i, columns))
        corner += random.integers(3, side - 2 - np.array(shape.shape))
        truth[tuple(map(slice, corner, corner + shape.shape))][shape] = i + 1
    return truth


def assert_segments(found, truth, least_overlap=0.8):
    labels = found.labels
    assert labels.shape == truth.shape and len(found.solutions) == truth.max(), found
    for number in range(1, truth.max() + 1):
        own = truth == number
        hit = labels == np.bincount(labels[own]).argmax()
        assert (hit & own).sum() / (hit | own).sum() > least_overlap


@pytest.mark.parametrize("seed", range(4))
def test_each_round_is_the_exhaustive_best(seed):
    random = np.random.default_rng(seed)
    truth = scattered([HOOK, DISC, np.rot90(HOOK), DISC], random, 34, 2)[4:] > 0
    rates = (0.15 + 0.7 * truth + random.normal(0, 0.2, truth.shape)).clip(0, 1)
    priors = {"hook": 0.05 + 0.9 * HOOK, "disc": DISC}
    problem = pose_problem(rates, priors, sizes=[0.9, 1], angles=[0, 90], overhang=0.3 * (seed % 2))
    found, field = find_all(problem, least_fit=0), problem.field.copy()
    assert len(found.solutions) >= 4
    for hit in found.solutions:
        evidence = problem.with_field(field).evidence()
        assert (hit.index, hit.evidence) == (evidence.argmax(), evidence.max())
        search = found.search(hit.round)
        assert search.cycles == 0 and (search.problem.field == field).all()
        under, prior = problem.with_field(field).patches(hit.index)
        total = under.astype(int) + prior
        box = tuple(map(slice, *problem.support(hit.index)))
        field[box][(total > 0) | ((total == 0) & (prior > 0))] = -problem.scale.top
    assert problem.with_field(field).evidence().max() <= 0


@pytest.mark.parametrize("overhang", [0, 0.5])
def test_the_coins(overhang):
    painted = np.zeros(data.coins().shape, np.uint8)
    for centre, radius in (((54, 44), 22), ((124, 205), 19), ((260, 172), 26)):
        painted[draw.disk(centre, radius)] = 1
    priors = {"coin": prior_of(painted)}
    found = find_all(
        pose_problem(field_of(data.coins()), priors, sizes="0.7:1.6:0.1", overhang=overhang)
    )
    # The centres of the coins, row by row, model-labelled to within a few pixels
    columns = [[44, 100, 155, 215, 276, 335], [45, 102, 153, 205, 271, 336]]
    columns += [[44, 102, 154, 212, 274, 347], [46, 114, 172, 244, 301, 358]]
    rows = np.array([[52], [124], [194], [263]])
    assert sorted(found.labels[rows, columns].ravel()) == list(range(1, 25))
    assert len(found.solutions) == 24 and not found.caveat
    assert min(hit.fit for hit in found.solutions) > 0.75


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("light", ["ramp", "vignette", "waves"])
@pytest.mark.parametrize("contrast", [-0.4, 0.5])
def test_turned_hooks_in_dim_uneven_light(contrast, light, seed):
    random = np.random.default_rng(seed)
    angles = 30 * random.integers(12, size=11)
    truth = scattered([ndimage.rotate(HOOK * 1.0, a, order=1) > 0.5 for a in angles], random)
    y, x = np.indices(truth.shape) / np.array(truth.shape)[:, None, None]
    light = {
        "ramp": 0.35 + 0.65 * x,
        "vignette": 1 - (x - 0.5) ** 2 - (y - 0.5) ** 2,
        "waves": 0.75 + 0.25 * np.sin(7 * x + 4 * y),
    }[light]
    image = random.poisson(600 * light * (1 + contrast * (truth > 0))).astype(np.uint16)
    problem = pose_problem(field_of(image), {"hook": HOOK}, angles="0:330:30")
    assert_segments(find_all(problem), truth, 0.7)


def test_classes_and_shapes_that_the_border_cuts():
    random = np.random.default_rng(0)
    truth = np.zeros((100, 140), int)
    for i, corner in enumerate([(12, 50), (45, 12), (45, 60), (66, 90), (40, 105)]):
        shape = (DISC, CROSS)[i % 2]
        truth[tuple(map(slice, corner, np.add(corner, shape.shape)))][shape] = i + 1
    truth = truth[20:80, 20:120]
    field = field_of(-3.5 - 2 * (truth > 0) + random.normal(0, 0.4, truth.shape))
    found = find_all(pose_problem(field, {"disc": DISC, "cross": CROSS}, overhang=0.5))
    assert_segments(found, truth)
    places = {(hit.label, *hit.offset) for hit in found.solutions}
    assert {("disc", -8, 30), ("cross", 25, -8), ("cross", 46, 70)} <= places


def test_rods_in_a_volume_of_tall_voxels():
    z, y, x = (np.indices((24, 48, 90)).T * (2, 1, 1)).T

    def rod(centre, degrees):
        c, s = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
        dz, dy, dx = z - centre[0], y - centre[1], x - centre[2]
        return (abs(c * dx - s * dz) < 14) & ((s * dx + c * dz) ** 2 + dy**2 < 30)

    truth = rod((24, 12, 22), 0) + 2 * rod((24, 34, 45), 45) + 3 * rod((22, 14, 72), 90)
    image = 100 + x + 60 * (truth > 0) + np.random.default_rng(1).normal(0, 12, truth.shape)
    poses = {"angles": "0:135:45", "about": [1], "spacing": (2, 1, 1)}
    found = find_all(pose_problem(field_of(image), {"rod": prior_of([truth == 1])}, **poses))
    assert_segments(found, truth, 0.7)
    assert sorted(hit.angles[1] for hit in found.solutions) == [0, 45, 90]


@pytest.mark.parametrize("noise", [0, 0.01, 1])
def test_nothing_there(noise):
    image = np.linspace(0, 3, 150) + np.random.default_rng(0).normal(0, noise, (120, 150))
    found = find_all(pose_problem(field_of(image), {"disc": DISC}, sizes=[0.5, 1], overhang=0.5))
    assert not found.solutions and not found.labels.any() and "nothing there" in found.caveat


def test_a_blot_is_passed_over_and_never_cut_down_to_a_fit():
    field = np.pad(np.hstack([np.ones((50, 50)), np.pad(DISC, [(0, 29), (20, 0)])]), 6)
    found = find_all(pose_problem(field, {"disc": DISC}))
    assert [hit.offset for hit in found.solutions] == [[6, 76]]
    assert found.passed_over and "passed over" in str(found)
    assert found.hit_at(np.array([16, 86])) is found.solutions[0]
    assert found.hit_at(np.array([0, 0])) is None


def test_most_progress_cancel_and_files(tmp_path):
    truth = scattered([DISC] * 4, np.random.default_rng(0))
    problem, steps = pose_problem(truth > 0, {"=disc": DISC}), []
    before = problem.field.copy()
    found = find_all(problem, most=3, progress=lambda *step: steps.append(step))
    assert steps == [(1, 4), (2, 4), (3, 4), (3, 3)] and "may be more" in found.caveat
    assert (problem.field == before).all()
    found.save(tmp_path)
    assert (tifffile.imread(tmp_path / "labels.tif") == found.labels).all()
    rows = list(csv.DictReader((tmp_path / "found.csv").read_text().splitlines()))
    assert [(row["class"], row["fit"]) for row in rows] == [("'=disc", "1.0")] * 3
    (tmp_path / "found.csv").unlink()
    (tmp_path / "found.csv").mkdir()
    with pytest.raises(InputError, match="not a regular file"):
        find_all(problem, most=1).save(tmp_path)
    assert (tifffile.imread(tmp_path / "labels.tif") == found.labels).all()
    with pytest.raises(CancelledError):
        find_all(problem, cancel=lambda: True)
    for wrong in ({"most": 0}, {"least_fit": np.nan}):
        with pytest.raises(InputError):
            find_all(problem, **wrong)
