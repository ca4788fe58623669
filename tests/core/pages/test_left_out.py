"""All ink is a letter, unread, or left out with a reason. The oracle is the ink that was drawn."""

from dataclasses import replace

import numpy as np
import pytest
from PIL import ImageFilter
from scipy import ndimage

from hnb_core import InputError, catch_notes, open_page, read_page
from hnb_core.pages.books.editable import EditablePage
from hnb_core.pages.layout import find_layout, text_lines
from hnb_core.pages.layout.remainder import _note_letters
from hnb_core.pages.pieces import find_pieces
from hnb_core.pages.storage.scans import PageScan
from hnb_core.support.boxes import window
from tests.core.pages.layout.sheet import PAPER, TEXT, Sheet

FAINT = (160, 156, 146)


def read(sheet):
    page = EditablePage(PageScan(sheet.scan()))
    with catch_notes():
        page.read()
    return page


def part_at(page, sheet, row, column):
    """Return the left-out part that is nearest a place in ems."""
    place = np.multiply((row, column), sheet.size)
    return min(
        page.left_out(), key=lambda x: np.hypot(*(np.argwhere(x.mask) + x.box[:2] - place).T).min()
    )


def cluttered(font, seed):
    """Return a page of text, with marks of every kind at random places round it."""
    rng = np.random.default_rng(seed)
    sheet = Sheet(font, size=int(rng.integers(28, 40)), shape=(16, 28))
    sheet.write(*TEXT[:3])
    sheet.stroke((2.15, 2), (2.15, rng.uniform(6, 12)))
    sheet.fill(6, 2, 6 + rng.uniform(0.05, 0.3), rng.uniform(8, 20))
    sheet.write("pale words", at=(8, rng.uniform(6, 9)), ink=FAINT)
    pale = sheet.box(7, 5, 9, 16)
    sheet.image.paste(sheet.image.crop(pale).filter(ImageFilter.GaussianBlur(1.2)), pale)
    sheet.write(". " * 9, at=(8, 17))
    sheet.write(str(rng.integers(1, 99)), at=(rng.uniform(11, 15), 24))
    sheet.write("cut", at=(rng.uniform(2, 6), 26.9))
    for _ in range(60):
        sheet.stroke(*rng.uniform((10, 2), (14.5, 9), (2, 2)))
    for row, column, side in rng.uniform((10, 11, 0.1), (15, 22, 0.6), (8, 3)):
        sheet.draw.ellipse(sheet.box(row, column, row + side, column + side), (30, 30, 30))
    return sheet


def assert_accounted_for(state, sheet):
    letters = state.labels() > 0
    for letter in state.letters:
        letters[window(letter.box)] |= letter.ink
    claims = letters.astype(int) + state.unread()
    left_out = np.zeros_like(letters)
    for part in state.left_out():
        assert part.reason and part.mask.any()
        claims[window(part.box)] += part.mask
        left_out[window(part.box)] |= part.mask
    assert claims.max() == 1
    darkness = PAPER[0] - np.asarray(sheet.image)[..., 0].astype(int)
    pieces, count = ndimage.label(darkness > 40, np.ones((3, 3)))
    near_a_claim = ndimage.maximum_filter(claims, 3)
    assert ndimage.mean(near_a_claim, pieces, np.arange(1, count + 1)).min() > 0.8
    assert ndimage.maximum_filter(darkness > 10, 5)[left_out].mean() > 0.99


@pytest.mark.parametrize(("seed", "degrees"), [(0, 0), (1, 6), (2, 90)])
def test_all_ink_is_accounted_for_through_corrections_and_saving(font, seed, degrees, tmp_path):
    sheet, rng = cluttered(font, seed), np.random.default_rng(seed)
    sheet.rotate(degrees)
    page = read(sheet)
    assert_accounted_for(page.state, sheet)

    def any_letter():
        return int(rng.integers(len(page.letters) - 1))

    def any_part():
        return rng.choice(page.left_out())

    for correct in rng.permutation(
        [
            lambda: page.delete([any_letter(), any_letter()]),
            lambda: page.merge([index := any_letter(), index + 1]),
            lambda: page.erase(np.ones((15, 40)), page.letters[any_letter()].box[:2]),
            lambda: page.bring_back(any_part()),
            lambda: page.bring_back(any_part(), line=True),
            lambda: page.bring_back(max(page.left_out(), key=lambda part: part.mask.shape[1])),
        ]
    ):
        correct()
        assert_accounted_for(page.state, sheet)
    page.save(tmp_path / "page")
    reopened = open_page(tmp_path / "page")
    assert np.array_equal(reopened.state.left_out_reasons(), page.state.left_out_reasons())
    assert_accounted_for(reopened.state, sheet)


def test_each_part_has_its_reason(font):
    sheet = cluttered(font, 0)
    sheet.fill(0.5, 20, 0.6, 20.1)
    sheet.write("x", at=(15.3, 26))
    page = read(sheet)
    page.delete(0)
    reasons = {
        (6, 4): "rule",
        (7.8, 9.2): "show-through",
        (8, 19): "dot leader",
        (12, 5): "picture",
        (0.55, 20): "speck",
        (15.1, 26.2): "on no line",
        (4, 27.9): "edge of the book",
        (1.6, 2.3): "deleted",
    }
    assert {place: part_at(page, sheet, *place).reason for place in reasons} == reasons


def test_only_marks_that_lie_as_letters_do_get_a_note(font):
    sheet = Sheet(font, shape=(11, 22))
    sheet.write(*TEXT[:2], at=(3, 3))
    for row in np.arange(7, 8.1, 0.25):  # a stave
        sheet.stroke((row, 14), (row, 20))
    with catch_notes():
        layout = find_layout(sheet.scan())

    def notes_on(word, at, in_picture=False):
        marked = Sheet(font, shape=(11, 22))
        marked.write(word, at=at)
        return notes_on_ink(np.asarray(marked.lines[0]) > 127, in_picture)

    def notes_on_ink(ink, in_picture):
        pieces = find_pieces(ink)
        with catch_notes() as notes:
            _note_letters(*(([], pieces) if in_picture else (pieces, [])), [], layout)
        return notes

    assert notes_on("x", (8, 9)) and notes_on("some", (8, 9)) and not notes_on("x", (0.6, 0.1))
    assert notes_on("some", (7.8, 12.2)) and not notes_on("G", (7.8, 13.3))
    assert notes_on("some", (8, 3), in_picture=True)
    assert not notes_on("o     o     o", (8, 3), in_picture=True)
    rings = Sheet(font, shape=(11, 22))
    for radius in (0.3, 0.45, 0.6):
        rings.draw.ellipse(rings.box(8 - radius, 4 - radius, 8 + radius, 4 + radius), None, 0, 2)
    assert not notes_on_ink(np.asarray(rings.image)[..., 0] == 0, in_picture=True)
    layout.page.grey[8 * sheet.size :] = 70
    assert notes_on("some", (7.5, 9)) and not notes_on("some", (8, 9))
    assert not notes_on("some", (10, 9))


def test_a_clean_page_leaves_nothing_out(print_lines):
    page = read_page(print_lines(*TEXT)[0])
    assert page.left_out() == [] and not page.warnings


@pytest.fixture
def lost_line(font, monkeypatch):
    """A page whose layout drops the second line, as any of its rules might."""
    order = text_lines.reading_order
    monkeypatch.setattr(
        text_lines,
        "reading_order",
        lambda lines, *more: order([x for x in lines if not 100 < x.box[2] < 140], *more),
    )
    sheet = Sheet(font, shape=(7, 20))
    sheet.write(*TEXT[:3])
    return sheet, read(sheet)


def test_a_lost_line_gets_a_note_and_comes_back_in_one_step(lost_line):
    sheet, page = lost_line
    (warning,) = page.state.warnings
    assert "look like letters are left out. The first is at row 9" in warning
    before = page.state
    indices = page.bring_back(part_at(page, sheet, 3.1, 8), line=True)
    assert page.text().splitlines() == list(TEXT[:3]) and not page.left_out()
    assert "".join(page.letters[i].label for i in indices) == TEXT[1].replace(" ", "")
    with catch_notes():
        page.read()
    assert page.text().splitlines() == list(TEXT[:3])
    assert page.undo() and page.undo() and page.state is before


@pytest.mark.parametrize(("baseline", "degrees"), [(0.1, 0), (7.5, 0), (0.1, 90)])
def test_a_line_that_the_edge_of_the_image_cuts_comes_back_whole(font, baseline, degrees):
    sheet = Sheet(font, shape=(7, 20))
    sheet.write(*TEXT[1:], at=(2.2, 2))
    sheet.write(TEXT[0], at=(baseline, 2))
    sheet.rotate(degrees)
    page = read(sheet)
    is_cut = np.asarray(sheet.lines[-1]) > 200
    is_cut[1:-1, 1:-1] = False
    parts = [x for x in page.left_out() if is_cut[window(x.box)].any()]
    assert len(parts) > 5
    page.bring_back(min(parts, key=lambda part: part.mask.sum()), line=True)
    assert (page.state.left_out_reasons()[is_cut] == 0).mean() > 0.9


def test_deleted_letters_come_back_to_their_places(font):
    sheet = Sheet(font, shape=(5, 20))
    sheet.write(*TEXT[1:3])
    page = read(sheet)
    text = page.text()
    page.delete(range(2, 12))
    part = part_at(page, sheet, 1.8, 3.05)
    assert page.bring_back(part) == [2] and page.text().startswith("too ")
    with pytest.raises(InputError, match="no longer"):
        page.bring_back(part)
    page.bring_back(part_at(page, sheet, 1.8, 6), line=True)
    assert page.text() == text and not page.left_out()


def test_a_page_saved_with_no_remainder_opens(lost_line, tmp_path):
    _, page = lost_line
    EditablePage(page.scan, replace(page.state, remainder=None)).save(tmp_path / "page")
    reopened = open_page(tmp_path / "page")
    assert reopened.text() == page.text() and reopened.left_out() == []
