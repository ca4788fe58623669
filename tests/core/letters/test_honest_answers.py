import numpy as np
import pytest
from scipy import ndimage

import hnb_core
from hnb_core import InputError, Search, letter_problem
from hnb_core.files.pixels import grey_of
from hnb_core.letters.coverage import without_show_through
from hnb_core.letters.doubt import doubt
from hnb_core.letters.ink import otsu
from hnb_core.letters.mask import GOOD_FIT, mended
from hnb_core.problems.fit import POOR_FIT
from hnb_core.support.boxes import size_of
from sample_data.letters.synthetic import generate_letter


def solve(image, box=None, alphabet="upper", **options):
    problem = letter_problem(image, box, alphabet, **options)
    result = Search(problem, by="class").run()
    return problem, result, result.solutions[0].index


def test_a_poor_fit_is_said_and_leaves_the_ink_alone(font):
    sign = generate_letter("#", font, seed=0)
    problem, result, best = solve(sign.image, sign.box)
    assert problem.fit(best) < POOR_FIT
    assert str(result).startswith("No prior fits")
    assert not result.added.any()
    assert not result.removed.any()
    assert np.mean(result.mask != sign.mask) < 0.01
    assert problem.doubt(best) > 0.1


def test_a_gap_and_a_pen_stroke_are_reported(letter, tmp_path):
    top, left, bottom, _ = letter.box
    grey, row = grey_of(letter.image), (top + 3 * bottom) // 4
    gap, pen = np.zeros((2, *grey.shape), bool)
    gap[row - 2 : row + 3, left : left + 14] = True
    pen[top + 9 : top + 11] = True
    problem, result, best = solve(np.where(pen, 40, np.where(gap, 208, grey)), letter.box)
    assert str(result).startswith("Proved")
    assert result.added[gap & letter.mask].mean() > 0.7
    assert result.added[~gap].sum() < 5
    assert result.removed[pen & ~letter.mask].sum() > 30
    assert not result.removed[~ndimage.binary_dilation(pen)].any()
    details = result.as_dict()
    assert (details["added"], details["removed"]) == (result.added.sum(), result.removed.sum())
    assert details["doubt"] < 0.1

    search = Search(problem, by="class")
    search.save(tmp_path / "run.hnb")
    loaded = hnb_core.load(tmp_path / "run.hnb").problem
    assert loaded.details(best) == problem.details(best)


@pytest.mark.parametrize(("fit", "is_filled"), [(0.6, False), (0.67, False), (GOOD_FIT, True)])
def test_a_gap_is_filled_only_as_far_as_the_fit_warrants(fit, is_filled):
    stem = np.pad(np.ones((40, 8), bool), 6)
    broken = stem.copy()
    broken[24:29] = False
    mask = mended(broken, stem.astype(np.float32), 40, fit)
    assert mask[26, 10] == is_filled
    assert not (mask & ~stem).any()


def test_a_thinner_stroke_of_small_type_is_no_gap():
    stem = np.pad(np.ones((20, 5), bool), 4)
    notched = stem.copy()
    notched[10:14, 4] = False
    assert np.array_equal(mended(notched, stem.astype(np.float32), 20, 0.9), notched)


def test_doubt_counts_a_poor_fit_and_a_close_runner_up():
    sure = doubt(0.85, 0.6)
    assert 0 < sure < doubt(0.85, 0.84) < 1
    assert sure < doubt(0.5, -np.inf) < 1


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("has_pen", [True, False])
def test_a_faint_letter_on_mottled_paper_is_read(font, seed, has_pen):
    e = generate_letter("e", font, seed=seed, height=36)
    mottle = ndimage.gaussian_filter(np.random.default_rng(seed).normal(size=e.mask.shape), 2)
    grey = 200 - 36 * ndimage.gaussian_filter(e.mask * 1.0, 0.6) + 7 * mottle / mottle.std()
    rows, columns = np.indices(grey.shape) - np.reshape(grey.shape, (2, 1, 1)) / 2
    grey[has_pen & (abs(rows - 1.4 * columns) < 2.2)] = 50
    assert solve(grey.astype(np.uint8), e.box, "lower")[1].solutions[0].label == "e"


def test_mottled_paper_alone_is_not_read():
    for seed in range(10):
        mottle = ndimage.gaussian_filter(np.random.default_rng(seed).normal(size=(70, 70)), 2)
        with pytest.raises(InputError, match="no ink"):
            letter_problem((200 + 7 * mottle / mottle.std()).astype(np.uint8), (15, 18, 55, 52))


def test_show_through_is_taken_off_and_a_hairline_is_kept():
    coverage = np.zeros((50, 50), np.float32)
    coverage[5:45, 5:12], coverage[5:45, 22:30], coverage[5:45, 42:44] = 1, 0.55, 0.55
    cleared = without_show_through(coverage, 40)
    assert cleared[25, [8, 22, 26, 42]] == pytest.approx([1, 0, 0, 0.55])


def test_otsu_is_that_of_scikit_image():
    from skimage.filters import threshold_otsu

    rng = np.random.default_rng(0)
    for _ in range(20):
        values = np.concatenate([rng.normal(0, 1, 300), rng.normal(rng.uniform(2, 6), 1, 100)])
        assert otsu(values) == pytest.approx(threshold_otsu(values, nbins=64))


@pytest.mark.parametrize(
    ("file", "character", "typeface"),
    [("STIXGeneral.ttf", "R", "roman"), ("STIXGeneralItalic.ttf", "k", "italic")],
)
def test_the_typeface_is_found_by_evidence(font, file, character, typeface):
    printed = generate_letter(character, font.with_name(file), seed=0)
    problem, result, _ = solve(printed.image, printed.box, "all")
    assert (problem.typeface, result.solutions[0].label) == (typeface, character)
    assert size_of(problem.box) == pytest.approx(size_of(printed.box), abs=2)
    named = letter_problem(printed.image, printed.box, "lower", typeface="blackletter")
    assert "ch" in named.classes
