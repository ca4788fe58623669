from concurrent.futures import CancelledError

import numpy as np
import pytest
from scipy import ndimage

from hnb_core import InputError, Search
from hnb_core.files.images import read_image
from hnb_core.files.index import read_index
from hnb_core.letters.mask import mended
from hnb_core.pages.books.editable import EditablePage
from hnb_core.pages.page import find_box, read_near, read_page
from hnb_core.pages.state import text_of
from hnb_core.pages.storage.scans import PageScan
from hnb_core.priors.shipped import shipped_library
from hnb_core.search.ranking import best_classes
from hnb_core.support.boxes import window
from hnb_core.support.errors import catch_notes

LINES = ("Cocoa is Still, Ill.", "VOX COW", "size 1705")


def text(page):
    return [text_of(line) for line in page.lines()]


@pytest.fixture(scope="module")
def printed(print_lines):
    return print_lines(*LINES)


@pytest.fixture(scope="module")
def page(printed):
    return read_page(printed[0])


def test_the_line_tells_c_from_capital_c_and_l_from_capital_i(page, printed):
    assert text(page) == list(LINES)
    boxes = [x.box for x in page.letters if x.label.isalnum()]
    assert np.abs(np.subtract(boxes, printed[1])).max() <= 2
    assert page.typeface == "roman" and not page.warnings


@pytest.mark.parametrize(("index", "by"), [(0, "class"), (3, "pose"), (9, "class"), (21, "class")])
def test_a_letter_opens_the_search_that_read_it(page, index, by):
    letter, problem = page.letters[index], page.problem(index)
    result = Search(problem, by=by).run()
    assert result.solutions[0].label == letter.label
    assert np.array_equal(result.mask, page.labels() == index + 1)
    assert letter.fit == pytest.approx(problem.fit(result.solutions[0].index))
    best, *others = best_classes(problem, 5)
    assert (letter.rival, letter.gap) == (others[0].label, best.evidence - others[0].evidence)
    assert letter.runners_up == tuple((x.label, x.evidence) for x in others)


def test_a_reading_has_lists_which_an_editable_page_does_not_share(print_lines):
    image, _ = print_lines("hand")
    reading, scan = read_page(image, "lower"), PageScan(image)
    given, taken = EditablePage(scan, reading), EditablePage(scan)
    taken.take_reading(reading)
    reading.letters.sort(key=lambda letter: letter.label)
    assert [x.label for x in reading.letters + reading.letters[:1]] == list("adhna")
    reading.text_lines.clear()
    for editable in (given, taken):
        assert editable.text() == "hand" and len(editable.state.text_lines) == 1
        assert type(editable.letters) is type(editable.state.text_lines) is tuple


def test_search_settings_give_the_same_reading(print_lines):
    image, _ = print_lines("hand")
    usual, searched = (read_page(image, "lower", **x) for x in ({}, {"strategy": "margin"}))
    assert [(x.label, x.gap) for x in searched.letters] == [(x.label, x.gap) for x in usual.letters]
    assert searched.reader.settings == {"strategy": "margin"}


def test_touching_letters_are_cut_apart(print_lines):
    image, _ = print_lines("a hand made", spacing=-3)
    assert ndimage.label(image < 128, np.ones((3, 3)))[1] < 9
    assert text(read_page(image, "lower")) == ["a hand made"]


def test_a_dot_keeps_an_i_from_joining_its_neighbour(print_lines):
    image, _ = print_lines("qui minime", spacing=-2)
    assert text(read_page(image, "lower")) == ["qui minime"]


def test_an_underline_joins_no_letters(print_lines):
    image, boxes = print_lines("underhand")
    image[boxes[0][2] - 1 : boxes[0][2] + 2, 30:-30] = 50
    assert text(read_page(image)) == ["underhand"]


def test_large_light_type_on_dark(print_lines):
    image, boxes = print_lines("Bold", size=260)
    page = read_page(255 - image)
    assert text(page) == ["Bold"]
    assert np.abs(np.subtract([x.box for x in page.letters], boxes)).max() <= 5


@pytest.mark.parametrize("index", [0, 1, 5, 16])
def test_a_click_finds_the_box(printed, index):
    image, boxes = printed
    middle = np.reshape(boxes[index], (2, 2)).mean(axis=0)
    assert np.abs(np.subtract(find_box(image, middle), boxes[index])).max() <= 2


def test_a_click_on_a_huge_letter(print_lines):
    image, boxes = print_lines("H", size=600)
    middle = np.reshape(boxes[0], (2, 2)).mean(axis=0)
    assert np.abs(np.subtract(find_box(image, middle), boxes[0])).max() <= 12


def test_nothing_to_read(printed):
    with pytest.raises(InputError, match="no letter"):
        find_box(printed[0], (3, 3))
    with pytest.raises(InputError, match="point"):
        find_box(printed[0], (-3, 3))
    with pytest.raises(InputError, match="no ink"):
        read_page(np.random.default_rng(0).normal(200, 6, (300, 300)))


def test_progress_and_cancel(printed):
    seen = []
    with pytest.raises(CancelledError):
        read_page(
            printed[0], progress=lambda *step: seen.append(step), cancel=lambda: len(seen) > 1
        )
    assert seen == [(0, 3), (1, 3)]


@pytest.mark.parametrize("removed", [0, 5, 10])
def test_thin_spaces_still_part_words(print_lines, removed):
    line = "then made human hand mended under them"
    words, (image, boxes) = line.split(), print_lines(line)
    ends = np.cumsum([len(word) for word in words[:-1]])
    columns = [boxes[end - 1][3] + 3 + i for end in ends for i in range(removed)]
    page = read_page(np.delete(image, columns, axis=1))
    assert [len(word) for word in text(page)[0].split()] == [len(word) for word in words]


def test_a_word_in_another_type_is_found(print_lines):
    image, _ = print_lines("the old maxim            holds")
    column = 378
    for label in "nomen":
        prior = next(p for p in shipped_library("blackletter").priors if p.label == label)
        letter = ndimage.zoom(prior.rates[3:-3, 3:-3], (23 / 48, 23 * prior.aspect / 48), order=1)
        image[50:73, column : column + letter.shape[1]][letter > 127] = 40
        column += letter.shape[1] + 3
    page = read_page(image)
    assert text(page) == ["the old maxim nomen holds"] and page.typeface == "roman"
    assert {(x.word == 3, x.typeface) for x in page.letters} == {
        (False, "roman"),
        (True, "blackletter"),
    }


def test_a_page_teaches_priors_from_its_own_ink(print_lines):
    page = read_page(print_lines("seven green trees here", "were seen ever greener")[0])
    learned = min(
        (p for p in page.self_trained_priors if p.label == "e"), key=lambda prior: prior.cost
    )
    e = next(x for x in page.letters if x.label == "e")
    own = ndimage.zoom(e.coverage, np.divide(48, e.coverage.shape), order=1)
    assert np.corrcoef(own.ravel(), learned.rates[3:-3, 3:-3].ravel())[0, 1] > 0.9
    by_fonts = read_near(page.reader.scan, e.box[:2])
    assert e.fit > by_fonts.letters[by_fonts.index_at(np.add(e.box[:2], 8))].fit


def test_ink_that_is_no_letter_is_doubted_or_unread_and_never_redrawn(print_lines):
    image, _ = print_lines("a long      hand made")
    blot = (40, 190, 74, 222)
    rows, columns = np.indices((34, 32))
    image[window(blot)][(rows // 7 + columns // 7) % 2 == 0] = 40
    page = read_page(image)
    on_blot = [x for x in page.letters if blot[1] <= x.box[1] < blot[3]]
    largest = max(on_blot, key=lambda x: x.ink.sum())
    assert largest.doubt > 10 * max(x.doubt for x in page.letters if x not in on_blot)
    assert (largest.mask == largest.ink).all()
    shown = (page.labels() > 0) | page.unread()
    assert (shown[window(blot)] == (image[window(blot)] < 128)).mean() > 0.9


def test_another_script_gets_a_warning(print_lines):
    image, _ = print_lines("ξζψ ⊕⊗∞ φξδ ∴≡∇ ζψξ ⊗∞⊕", "∇≡∴ δξφ ∞⊗⊕ ψζξ ≡∇∴ ξψζ")
    with catch_notes() as notes:
        page = read_page(image)
    assert any("no prior fits" in warning for warning in page.warnings)
    assert list(page.warnings) == notes


def test_a_cluster_reads_the_same(page, printed):
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        n_workers=1, processes=False, protocol="tcp", host="127.0.0.1", dashboard_address=None
    ) as cluster:
        remote = read_page(printed[0], scheduler=cluster.scheduler_address)
    assert [(x.label, x.box, x.gap) for x in remote.letters] == [
        (x.label, x.box, x.gap) for x in page.letters
    ]


def test_real_lines(shared_data):
    image = read_image(shared_data / "pages" / "browned.tif")[:300]
    listed = [r for r in read_index(shared_data / "pages" / "browned.csv") if r.box[2] < 245]
    letters = read_page(image).letters
    nearest = [min(letters, key=lambda x: np.abs(np.subtract(x.box, r.box)).sum()) for r in listed]
    assert np.mean([x.label == r.label for x, r in zip(nearest, listed, strict=True)]) > 0.9


def test_a_mask_fills_a_break_in_a_stem(print_lines):
    image, boxes = print_lines("the old hound had held the bone", size=64)
    top, left, _, _ = boxes[1]
    broken = (top + 30, left, top + 35, left + 16)
    was_ink = image < 128
    image[window(broken)] = 215
    page = read_page(image)
    masks = page.labels() > 0
    assert masks[window(broken)][was_ink[window(broken)]].mean() > 0.5
    assert [i for i, x in enumerate(page.letters) if (x.mask != x.ink).any()] == [1]


def test_a_mask_leaves_out_a_blot_if_the_prior_fits():
    stem = np.pad(np.ones((40, 8), bool), 16)
    blotted = stem.copy()
    blotted[20:24, 24:36] = True
    assert not mended(blotted, stem.astype(np.float32), 40, fit=0.9)[:, 27:].any()
    assert np.array_equal(mended(blotted, stem.astype(np.float32), 40, fit=0.6), blotted)


def test_masks_of_real_print_are_mended_only_a_little(shared_data):
    with catch_notes():
        page = read_page(read_image(shared_data / "pages" / "show-through.tif")[:900])
    assert 0 < np.mean([(x.mask != x.ink).sum() / x.ink.sum() for x in page.letters]) < 0.02
