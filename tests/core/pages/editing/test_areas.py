"""Boxes that overrule the layout, on a generated title page that lies upright or on its side."""

import numpy as np
import pytest

from hnb_core import InputError, catch_notes, open_page
from hnb_core.pages.books.editable import EditablePage
from hnb_core.pages.storage.scans import PageScan
from hnb_core.support.boxes import bounding_box, grow, window
from tests.core.pages.layout.sheet import TEXT, Sheet, f_measure

RIGHT = ["HERBAL", *TEXT[:3]]


@pytest.fixture(scope="module", params=[0, 90])
def title(font, request):
    """A fresh reading, and the true ink of its title, of three lines, and of an ornament."""
    sheet = Sheet(font, size=28, shape=(13, 24))
    sheet.write("HERBAL", at=(5, 2), scale=4.6, ink=(190, 80, 60))
    sheet.write(*TEXT[:3], at=(7, 2))
    sheet.write("oOoOoOo", at=(11.5, 8))
    sheet.rotate(request.param)
    page = EditablePage(PageScan(sheet.scan()))
    with catch_notes():
        page.read(typeface="roman")
    inks = [np.asarray(line) > 127 for line in sheet.lines]
    return lambda: (EditablePage(page.scan, page.state), inks)


def round_(ink):
    return grow(bounding_box(ink), 3, ink.shape)


def test_a_title_page_is_finished_with_two_boxes_and_stays_so(title, tmp_path):
    page, inks = title()
    page.omit(round_(inks[-1]))
    assert page.add_line(round_(inks[0])) == [*range(6)]
    assert page.text().splitlines() == RIGHT
    masks = page.state.labels()
    assert f_measure((masks > 0) & (masks <= 6), inks[0]) > 0.95
    assert not page.state.unread(round_(inks[-1])).any()
    page.save(tmp_path)
    page = open_page(tmp_path)
    with catch_notes():
        page.read(typeface="roman")
    assert page.text().splitlines() == RIGHT


def test_a_boxed_line_returns_to_its_place_and_leaves_its_neighbours_whole(title):
    page, inks = title()
    text, before = page.text(), page.state.labels() > 0
    page.omit(round_(inks[2]))
    assert TEXT[1] not in page.text()
    page.add_line(round_(inks[2]))
    assert page.text() == text and f_measure(page.state.labels() > 0, before) > 0.98
    assert np.mean(page.state.left_out_reasons()[inks[2]] > 0) < 0.01


def test_a_boxed_letter_takes_nothing_from_its_neighbours(title):
    page, _ = title()
    for letter in page.state.lines()[-2][:8]:
        index = page.add(grow(letter.box, 1, page.state.shape))
        assert np.abs(np.subtract(page.letters[index].box, letter.box)).max() <= 2


def test_a_box_round_paper_is_refused(title):
    page, inks = title()
    corner = (0, 0, 20, 45)
    assert not np.any(inks, axis=0)[window(corner)].any()
    for correct in (page.add_line, page.omit):
        with pytest.raises(InputError, match="holds no"):
            correct(corner)


def test_a_new_line_stays_in_its_own_column(font):
    sheet = Sheet(font, size=24, shape=(10, 42))
    sheet.write(*TEXT)
    sheet.write(*TEXT, at=(2, 22))
    page = EditablePage(PageScan(sheet.scan()))
    page.read(typeface="roman")
    tops = [line.box[0] for line in page.state.text_lines]
    boxes = [round_(np.asarray(sheet.lines[number]) > 127) for number in (2, 5)]
    for correct in (page.omit, page.add_line):
        for box in boxes:
            correct(box)
    assert np.allclose([line.box[0] for line in page.state.text_lines], tops, atol=2)
    assert [line.block for line in page.state.text_lines] == [0] * 4 + [1] * 4
