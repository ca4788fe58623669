"""A page's letters have the print's outline, and lose no ink to a given label or box."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy import ndimage

from hnb_core import open_page, read_page
from hnb_core.pages.layout import find_layout
from hnb_core.pages.reading.whole_letters import whole_letters
from hnb_core.pages.results import Ink
from hnb_core.pages.transcriptions import Segment, Transcription
from hnb_core.support.boxes import window

TEXT = "Sixteen jugs"


@pytest.fixture(scope="module")
def printed(print_lines):
    return print_lines(TEXT)


def transcription(shape, boxes=()):
    def segment(text, box, *parts):
        top, left, bottom, right = box
        polygon = ((top, left), (top, right), (bottom, right), (bottom, left))
        return Segment(text, text, box, polygon, parts=parts)

    whole, glyphs = (10, 10, shape[0] - 10, shape[1] - 10), list(map(segment, "Sixteenjugs", boxes))
    words = [segment("Sixteen", whole, *glyphs[:7]), segment("jugs", whole, *glyphs[7:])]
    line = segment(TEXT, whole, *(words if boxes else ()))
    return Transcription(Path("a.xml"), "", shape, (replace(line, parts=(line,)),))


def test_blurred_letters_share_out_the_whole_outline(printed):
    truth = printed[0] < 128
    scan = ndimage.gaussian_filter(printed[0], 1.3)
    page, thresholded = read_page(scan, typeface="roman"), find_layout(scan).ink
    assert page.text() == TEXT
    assert (page.labels() > 0)[truth].mean() > 0.98
    assert page.ink[thresholded].all() and page.ink.sum() > 1.05 * thresholded.sum()
    assert sum(letter.ink.sum() for letter in page.letters) == page.ink.sum()
    assert not any(letter.added.any() or letter.removed.any() for letter in page.letters)


def test_glyphs_keep_the_ink_outside_their_boxes(printed):
    scan, boxes = printed
    tight = [(top + 7, left + 1, bottom - 2, right - 1) for top, left, bottom, right in boxes]
    page = read_page(scan, text=transcription(scan.shape, tight), typeface="roman")
    assert page.text() == TEXT and not page.unread().any()
    assert np.abs(np.subtract([letter.box for letter in page.letters], boxes)).max() <= 2


def test_a_labelled_letter_keeps_a_part_that_its_prior_lacks(printed):
    scan, (_, left, bottom, _) = printed[0].copy(), printed[1][4]
    mark = np.s_[bottom + 2 : bottom + 10, left + 8 : left + 13]  # as an ogonek
    scan[mark] = 40
    page = read_page(scan, text=transcription(scan.shape), typeface="roman")
    assert page.text() == TEXT and (page.labels()[mark] == 5).all()


def test_a_part_goes_to_its_letter_and_other_ink_to_none():
    line = np.zeros((40, 60), bool)
    body, tail, dot = (15, 5, 35, 15), (30, 15, 35, 19), (5, 8, 9, 12)
    comma, touching_letter, other = (30, 24, 38, 27), (15, 45, 35, 55), (15, 35, 35, 45)
    for box in (body, tail, dot, comma, touching_letter, other):
        line[window(box)] = True
    letters = [Ink.of(box, line[window(box)]) for box in (body, other)]
    whole = whole_letters(letters, [body, other], Ink.of((0, 0, 40, 60), line))
    assert [ink.box for ink in whole] == [(5, 5, 35, 19), other]
    assert whole[0].mask.sum() == line[:, :20].sum()


@pytest.mark.parametrize("is_read", [False, True])
@pytest.mark.parametrize(("index", "cut_off"), [(0, 6), (1, 10)])
def test_a_users_box_keeps_the_top_of_an_s_and_the_dot_of_an_i(printed, is_read, index, cut_off):
    scan, box = printed[0], printed[1][index]
    page = open_page(scan)
    if is_read:
        page.read(typeface="roman")
    added = page.add((box[0] + cut_off, *box[1:]), typeface="roman")
    assert page.letters[added].label.lower() == TEXT[index].lower()
    assert page.letters[added].box == pytest.approx(box, abs=2)
