"""Pieces of ink are joined into lines, and the lines are put in reading order."""

from types import SimpleNamespace

import numpy as np
import pytest

from hnb_core.pages.layout import find_layout
from hnb_core.pages.layout.lines import chain_lines
from hnb_core.pages.pieces import Piece, find_pieces
from hnb_core.support.boxes import size_of
from tests.core.pages.layout.sheet import TEXT, Sheet

TOUCHING = ("a gypsy jig, a happy quay", *TEXT[:2], "gaily piping", TEXT[2])
COLUMN = ("While the light held", "the pilot took his", "line by the mill")


@pytest.mark.parametrize(
    "lines",
    [
        ("1.     the light", "2.     the pilot", "3.     the mill", "4.     the boats"),
        ("Cocoa is Still, Ill.", "VOX COW", "size 1705", "I", "end."),
        (
            "Cocoa IS STILL",
            "VOX POPULI 1690",
            "sizes 1705",
            "THE LOG OF THE BOAT",
            "Hill summer sea",
        ),
    ],
    ids=["a numbered list", "short lines", "mostly capitals"],
)
def test_plain_lines(sheet, lines):
    sheet.write(*lines)
    sheet.check()


def test_lines_that_touch(sheet):
    sheet.write(*TOUCHING, leading=0.8)
    sheet.check()


def test_a_line_with_a_step_in_it_stays_one(sheet):
    sheet.write(*TEXT[:2], "a summer sea")
    sheet.write("near our ocean", at=(4.32, 7.7))
    sheet.join(2, 3)
    sheet.check()


def test_a_few_large_accents_are_no_line_of_their_own():
    letters = [(20, left, 40, left + 15) for left in range(0, 400, 20)]
    accents = [(8, left, 24, left + 15) for left in (101, 161, 221)]
    pieces = [Piece(box, np.ones(size_of(box), bool)) for box in letters + accents]
    assert len(chain_lines(pieces, 20)) == 1


def test_a_letter_that_a_pen_stroke_touches_stays_in_its_line(sheet):
    sheet.write(*TEXT)
    sheet.stroke((5.7, 5.5), (8.5, 7))
    ink = find_layout(sheet.scan()).ink
    assert sheet.share_kept(ink, 5, 5, 6, 6) > 0.98
    assert not ink[sheet.within(6.6, 0, 13, 24)].any()


def test_a_drop_capital(sheet):
    sheet.write("W", at=(4.6, 0.5), scale=4.5)
    sheet.write(*(line[:28] for line in TEXT[:3]), at=(2, 5))
    sheet.write(TEXT[3], at=(5.9, 0.5))
    assert [strip.initial for strip in sheet.check().strips] == [True] + 4 * [False]


def test_a_title_page(sheet):
    sheet.write("LOG", at=(4, 6), scale=4)
    sheet.write("of the Harbour", at=(7, 3), scale=2)
    sheet.write(*TEXT[:3], at=(9, 2))
    sheet.check()


def test_columns_under_a_heading(sheet):
    sheet.write("The log of the harbour", at=(2.3, 2), scale=1.7)
    for left in (1, 12.6):
        sheet.write(*COLUMN, at=(4.5, left))
        sheet.write("and both the boats", "slid on behind it.", at=(9.7, left))
    sheet.check()


@pytest.mark.parametrize(("gutter", "lines"), [(1.3, 3), (0.8, 6), (0.55, 8)])
def test_a_narrow_gutter_takes_more_lines(sheet, gutter, lines):
    sheet.write(*[COLUMN[0]] * lines, at=(2, 1))
    width = sheet.draw.textlength(COLUMN[0], sheet.face()) / sheet.size
    sheet.write(*(COLUMN * 3)[:lines], at=(2, 1 + width + gutter))
    sheet.check()


def test_a_narrow_gutter_on_a_page_that_is_slightly_skewed(font):
    sheet = Sheet(font, shape=(20, 19))
    for left in (1, 9.45):
        sheet.write(*[COLUMN[0]] * 7, at=(2, left), leading=2)
    sheet.rotate(1.8)
    sheet.check()


def test_a_heading_parts_the_column_above_it_from_that_below(font):
    sheet = Sheet(font, shape=(16, 22))
    sheet.write(*COLUMN[:2], at=(1.2, 13))
    sheet.write(TEXT[1], at=(5.5, 3))
    for row in (9, 14):
        sheet.write(*COLUMN[:2], at=(row, 1))
    sheet.check()


def test_a_date_at_the_top_right_comes_first(sheet):
    sheet.write("the tenth of March", at=(2, 14))
    sheet.write(*COLUMN, at=(5, 2))
    sheet.check()


def test_a_marginal_note_follows_its_column(sheet):
    sheet.write(*TEXT, *TEXT, at=(2, 5))
    sheet.write("Of the", "pilots", at=(4.6, 1.6), scale=0.8)
    sheet.check()


def test_a_note_close_to_the_right_margin(sheet):
    sheet.write(*[TEXT[2]] * 5, at=(2, 1))
    width = sheet.draw.textlength(TEXT[2], sheet.face()) / sheet.size
    sheet.write("our summer", at=(4.6, 1.3 + width))
    sheet.check()


def test_given_lines_keep_their_order(sheet):
    sheet.write(*TOUCHING, leading=0.9)
    sheet.lines.reverse()
    boxes = [line.getbbox() for line in sheet.lines]
    lines = [
        SimpleNamespace(polygon=[(t, x), (t, r), (b, r), (b, x)], baseline=())
        for x, t, r, b in boxes
    ]
    sheet.check(lines=lines)


def test_the_band_of_touching_letters_is_that_of_the_small_ones(sheet):
    sheet.write("harbour plummet hamper jumble", bold=2)
    (line,) = chain_lines(find_pieces(np.asarray(sheet.lines[0]) > 127), 20)
    _, top, _, bottom = sheet.face().getbbox("x", stroke_width=2)
    assert line.height == pytest.approx(bottom - top, abs=2)


def test_first_letters_that_touch_are_no_drop_capital(sheet):
    sheet.write("plain old boats were", "held in the harbour", leading=0.85)
    sheet.check()
