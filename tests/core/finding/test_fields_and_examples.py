"""`field_of` and `prior_of`."""

import numpy as np
import pytest

from hnb_core import InputError, catch_notes, field_of, prior_of


def disc(radius, side, centre=None):
    centre = np.reshape(centre or (side // 2,) * 2, (2, 1, 1))
    return ((np.indices((side, side)) - centre) ** 2).sum(axis=0) <= radius**2


TRUTH = disc(12, 100, (30, 25)) | disc(16, 100, (65, 70))
NOISE = np.random.default_rng(0).normal(0, 0.05, TRUTH.shape)
GREY = 0.2 + 0.5 * TRUTH + NOISE


def overlap(field, truth):
    return ((field > 0.5) & truth).sum() / ((field > 0.5) | truth).sum()


IMAGES = {
    "mask": TRUTH,
    "8 bits": (255 * GREY.clip(0, 1)).astype(np.uint8),
    "12 bits": (300 + 900 * GREY).astype(np.uint16),
    "signed": (30000 * (GREY - 0.5)).astype(np.int16),
    "tiny": 1e-12 * GREY,
    "offset": 1e9 + GREY,
    "dark": 1 - GREY,
    "noisy": TRUTH + 10 * NOISE,
    "hot pixel": np.where(disc(0, 100, (5, 90)), 1e4, GREY),
    "as bright as its ground": np.dstack([GREY, 1 - GREY, 0.5 + NOISE.T]),
    "in alpha": np.dstack([0 * TRUTH] * 3 + [255 * TRUTH]).astype(np.uint8),
}


@pytest.mark.parametrize("name", IMAGES)
def test_any_image(name):
    assert overlap(field_of(IMAGES[name]), TRUTH) > 0.88


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(("radius", "side"), [(11, 26), (40, 100), (4, 400)])
def test_one_shape_of_any_size(radius, side, sign):
    noise = np.random.default_rng(0).normal(0, 0.1, (side, side))
    assert overlap(field_of(sign * disc(radius, side) + noise), disc(radius, side)) > 0.85


@pytest.mark.parametrize("sign", [1, -1])
def test_a_crowd_is_not_taken_for_holes(sign):
    crowd = np.tile(disc(11, 25), (4, 4))
    assert overlap(field_of(sign * crowd + NOISE), crowd) > 0.9


def test_invert_chooses_between_dark_and_light_shapes():
    dark, light = disc(12, 100, (30, 25)), disc(12, 100, (65, 70))
    image = NOISE + light - dark
    assert overlap(field_of(image, invert=True), dark) > 0.9
    assert overlap(field_of(image, invert=False), light) > 0.9


def test_nan_is_unknown_in_a_stack_whose_light_changes():
    stack = np.stack([GREY + 3, 0.2 + NOISE, GREY])
    stack[0, :20, 50:] = np.nan
    with catch_notes() as notes:
        field = field_of(stack)
    assert (field[0, :20, 50:] == 0.5).all() and "1,000" in notes[0]
    assert overlap(field, np.stack([TRUTH, TRUTH & False, TRUTH])) > 0.95


def test_scribbles_tell_colours_apart_in_a_volume():
    red, blue = disc(12, 100, (30, 25)), disc(12, 100, (65, 70))
    image = np.stack([4000 * np.dstack([red + NOISE, NOISE, blue + NOISE])] * 2)
    marks = np.zeros((2, 100, 100), int)
    marks[0, 30, 20:30], marks[0, 65] = 1, 2
    assert overlap(field_of(image, scribbles=marks), np.stack([red, red])) > 0.98


@pytest.mark.parametrize("image", [np.ones(5), np.full((4, 5), np.nan), np.ones((0, 3)), [["a"]]])
def test_what_is_no_image(image):
    with pytest.raises(InputError):
        field_of(image)


@pytest.mark.parametrize("shape", [(1, 1), (1, 30), (2, 2, 3), (40, 50)])
def test_a_flat_image_is_all_ground(shape):
    assert field_of(np.full(shape, 7)).max() < 0.01


def test_examples_are_aligned_at_their_median_size():
    crops = [disc(8, 40, (12, 25)), disc(10, 30), disc(15, 60, (40, 20))]
    crops[1][:3, :6] = True  # a neighbour
    with catch_notes() as notes:
        prior = prior_of(crops)
    assert prior.shape == (21, 21) and overlap(prior, disc(10, 21)) > 0.93
    assert notes == ["in example 2, specks or pieces of other shapes are left out"]


def test_each_object_of_a_label_volume_is_an_example():
    labels = np.zeros((12, 20, 30), np.uint8)
    labels[1:4, 1:6, 1:8], labels[1:6, 1:8, 8:17], labels[5:12, 10:19, 18:29] = 1, 2, 1
    assert np.array_equal(prior_of(labels), np.ones((5, 7, 9)))


@pytest.mark.parametrize(
    ("masks", "cause"),
    [
        ([IMAGES["8 bits"]], "grey crop.*\nIn Python: hnb_core.field_of"),
        (IMAGES["12 bits"], "grey crop"),
        ([], "at least one"),
        ([TRUTH, TRUTH & False], "example 2 is blank"),
        ([TRUTH, TRUTH[None]], "same number of axes"),
    ],
)
def test_what_makes_no_prior(masks, cause):
    with pytest.raises(InputError, match=cause):
        prior_of(masks)
