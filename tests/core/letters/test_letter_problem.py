import numpy as np
import pytest
from scipy import ndimage
from skimage import data

import hnb_core
from hnb_core import InputError, Search, letter_problem
from hnb_core.files.pixels import grey_of
from hnb_core.letters.ink import otsu
from hnb_core.letters.scribbles import INK, PAPER, scribble_field
from hnb_core.search.ranking import best_classes
from hnb_core.support.boxes import grow, shift, window
from hnb_core.support.data import data_path
from sample_data.letters.synthetic import damage, generate_letter, loosen_box


def f_measure(found, true):
    return 2 * (found & true).sum() / (found.sum() + true.sum())


def test_capitals_have_the_papers_hypotheses(letter):
    assert len(letter_problem(letter.image, letter.box, "upper")) == 471_900


def test_answer_and_rivals_agree_with_exhaustive_evaluation(letter):
    problem = letter_problem(letter.image, letter.box, "upper")
    evidence, classes = problem.evidence(), problem.class_of(slice(None))
    best = {name: evidence[classes == k].max() for k, name in enumerate(problem.classes)}
    found = best_classes(problem, 3)
    assert [r.label for r in found] == sorted(best, key=best.get, reverse=True)[:3]
    assert [r.evidence for r in found] == [best[r.label] for r in found]
    assert (found[0].label, found[0].hypothesis) == ("R", evidence.argmax())


@pytest.mark.parametrize(
    ("character", "alphabet"), [("g", "lower"), ("i", "lower"), ("7", "digits"), ("Q", "all")]
)
def test_other_alphabets_without_a_box(font, read, character, alphabet):
    assert read(generate_letter(character, font, seed=2).image, None, alphabet)[0] == character


CHANGES = {
    "light on dark": lambda image: 255 - image,
    "float": lambda image: image / 255,
    "float levels": lambda image: image.astype(float),
    "16 bits": lambda image: image.astype(np.uint16) * 257,
    "12 bits": lambda image: image.astype(np.uint16) * 16,
    "bilevel": lambda image: grey_of(image) > 128,
    "faint": lambda image: (190 + image * 0.2).astype(np.uint8),
    "in shadow": lambda image: grey_of(image) * np.linspace(0.35, 1, image.shape[1]),
    "noisy": lambda image: image + np.random.default_rng(0).normal(0, 30, image.shape),
}


@pytest.mark.parametrize("change", CHANGES)
@pytest.mark.parametrize("boxed", [True, False])
def test_the_same_letter_in_other_guises(letter, read, change, boxed):
    label, mask = read(CHANGES[change](letter.image), letter.box if boxed else None)
    assert label == "R"
    assert f_measure(mask, letter.mask) > 0.9


@pytest.mark.parametrize("character", "HEBM")
def test_a_crop_with_no_margin(font, read, character):
    bold = generate_letter(character, font.with_name("STIXGeneralBol.ttf"), seed=0)
    assert read(bold.image[window(bold.box)])[0] == character


def test_a_huge_letter_has_a_field_of_the_usual_size(font, read, letter):
    huge = generate_letter("R", font, seed=1, height=600)
    sizes = [letter_problem(x.image, x.box).field.size for x in (letter, huge)]
    assert sizes[1] < 1.2 * sizes[0]
    label, mask = read(huge.image)
    assert label == "R"
    assert f_measure(mask, huge.mask) > 0.97


@pytest.mark.parametrize("boxed", [True, False])
def test_offset_and_mask_are_in_the_input(letter, boxed):
    room = ((700, 300), (400, 900))
    page = np.pad(grey_of(letter.image), room, constant_values=208)
    box = shift(letter.box, 700, 400)
    result = Search(letter_problem(page, box if boxed else None, "upper")).run()
    assert np.abs(np.subtract(result.solutions[0].offset, box[:2])).max() <= 5
    assert f_measure(result.mask, np.pad(letter.mask, room)) > 0.97


def test_only_the_neighbourhood_is_looked_at(letter, read):
    page = np.pad(letter.image / 255, ((0, 50), (0, 50), (0, 0)), constant_values=np.nan)
    assert read(page, letter.box)[0] == "R"


def test_loose_boxes_leave_the_neighbours_out(print_lines, read):
    page, boxes = print_lines("HFPCI", spacing=1)
    for seed, (character, box) in enumerate(zip("HFPCI", boxes, strict=True)):
        label, mask = read(page, loosen_box(box, page.shape, seed=seed))
        assert label == character
        assert mask[window(grow(box, 1, page.shape))].sum() == mask.sum()


def test_masks_match_otsu_when_clean_and_beat_it_when_damaged(font, read):
    gains = []
    for seed, character in enumerate("ADGKMSUX"):
        clean = generate_letter(character, font, seed=seed)
        for image in (clean.image, damage(clean.image, clean.box, seed=seed)):
            label, mask = read(image, clean.box)
            grey, box = grey_of(image), window(grow(clean.box, 2, image.shape))
            plain = np.zeros_like(mask)
            plain[box] = grey[box] <= otsu(grey[box])
            assert label == character
            gains.append(f_measure(mask, clean.mask) - f_measure(plain, clean.mask))
    assert np.mean(gains[::2]) >= 0
    assert np.mean(gains[1::2]) >= 0.05


@pytest.mark.parametrize("box", [None, (20, 20, 60, 55)])
@pytest.mark.parametrize(("grain", "blur"), [(0, 0), (3, 0), (20, 0), (30, 1), (40, 2)])
def test_blank_paper_has_no_ink(box, grain, blur):
    noise = ndimage.gaussian_filter(np.random.default_rng(5).normal(0, grain, (80, 80)), blur)
    paper = (np.linspace(170, 210, 80) + noise).clip(0, 255).astype(np.uint8)
    with pytest.raises(InputError, match="no ink"):
        letter_problem(paper, box)


def test_fibres_are_not_ink_but_a_letter_as_faint_is(letter, read):
    paper = np.random.default_rng(0).normal(200, 8, letter.mask.shape)
    fibres = np.zeros_like(letter.mask)
    fibres[22:25, 20:30] = fibres[36:47, 40:43] = fibres[48:52, 24:31] = True
    with pytest.raises(InputError, match="no ink"):
        letter_problem((paper - 40 * fibres).astype(np.uint8), letter.box)
    assert read((paper - 40 * letter.mask).astype(np.uint8), letter.box)[0] == "R"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"box": (500, 500, 540, 540)}, "outside the image"),
        ({"box": (30, 30, 10, 10)}, "empty"),
        ({"box": (1, 2, 3)}, "four numbers"),
        ({"box": (1, 2, 30, np.nan)}, "four numbers"),
        ({"alphabet": "greek"}, "unknown alphabet"),
        ({"angles": ()}, "angles"),
        ({"epsilon": 0.7}, "epsilon"),
        ({"field": np.zeros((3, 3))}, "shape"),
        ({"image": np.full((40, 40), np.nan)}, "NaN"),
        ({"image": np.zeros((9, 40, 40))}, "channels"),
        ({"image": np.zeros((0, 4))}, "empty"),
        ({"image": np.zeros((1, 1))}, "no ink"),
        ({"image": "missing.png"}, "missing.png"),
    ],
)
def test_bad_input(letter, options, message):
    with pytest.raises(InputError, match=message):
        letter_problem(**{"image": letter.image} | options)


def test_scribbles_tell_ink_from_a_stain_of_the_same_grey(letter, read):
    image = np.where(letter.mask[..., None], [190, 40, 40], [220, 210, 190]).astype(np.uint8)
    stain = ~letter.mask & (np.arange(len(image)) > len(image) // 2)[:, None]
    image[stain] = [40, 100, 140]
    scribbles = np.zeros(letter.mask.shape, np.uint8)
    scribbles[:, 30] = np.where(letter.mask[:, 30], INK, PAPER)
    rates = scribble_field(image, scribbles)
    assert np.array_equal(rates > 0.5, letter.mask)
    label, mask = read(image, letter.box, field=rates)
    assert label == "R"
    assert f_measure(mask, letter.mask) > 0.99
    with pytest.raises(InputError, match="scribble on"):
        scribble_field(image, scribbles == INK)


def test_a_saved_run_needs_no_image(letter, tmp_path):
    search = Search(letter_problem(letter.image, letter.box, "upper"))
    search.run(100)
    search.save(tmp_path / "run.hnb")
    loaded = hnb_core.load(tmp_path / "run.hnb")
    assert loaded.problem.box == search.problem.box
    assert np.array_equal(loaded.problem.scan, search.problem.scan)
    assert np.array_equal(loaded.run().mask, search.run().mask)


def test_the_generated_samples(read):
    assert read(data_path("letters/degraded-letter.png"))[0] == "R"
    tilted = data_path("letters/tilted-letter.png")
    assert read(tilted)[0] != "N"
    assert read(tilted, angles=(-20, 0, 20))[0] == "N"


def test_the_real_scan_of_scikit_image(read):
    assert read(data.page(), (12, 5, 31, 20))[0] == "R"
