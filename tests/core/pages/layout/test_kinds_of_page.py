"""Spreads, tables of contents, marginal notes, and large or spaced-out words are read whole."""

import numpy as np
import pytest
from PIL import Image

from hnb_core import catch_notes, open_page, read_page
from hnb_core.pages.layout.upright import Upright
from hnb_core.pages.reading.spaces import word_numbers
from tests.core.pages.layout.sheet import TEXT, Sheet

TITLES = {"The pilot": "7", "Boats behind the shoal": "19", "Index": "52", "The old mill": "103"}


def lines_of(sheet):
    with catch_notes():
        return read_page(sheet.scan()).text().splitlines()


def spread(font, skews, size=30):
    pages = [Sheet(font, size, shape=(10, 19)) for _ in skews]
    for page, text, skew in zip(pages, (TEXT, TEXT[::-1]), skews, strict=True):
        page.write(*text, at=(3, 2))
        page.transform(lambda x, fill, skew=skew: x.rotate(skew, Image.BICUBIC, fillcolor=fill))
    both = Sheet(font, size, shape=(10, 38))
    for number, page in enumerate(pages):
        both.image.paste(page.image, (19 * size * number, 0))
        for line in page.lines:
            both.lines.append(Image.new("L", both.image.size))
            both.lines[-1].paste(line, (19 * size * number, 0))
    return both


def contents(font, leader, size=30):
    sheet = Sheet(font, size, shape=(8, 24))
    width = sheet.face().getlength
    for row, (title, number) in enumerate(TITLES.items()):
        baseline = 2 + 1.4 * row
        sheet.write(title, at=(baseline, 2))
        sheet.write(number, at=(baseline, 22 - width(number) / size))
        for column in np.arange(20, 2.2 + width(title) / size, -leader) if leader else ():
            sheet.write(".", at=(baseline, column))
    return sheet


def with_word(font, before, word, after, scale=1, spacing=0, size=30):
    """Return a page whose first line has a word in other type, spaced out by some ems."""
    sheet, column = Sheet(font, size, shape=(9, 28)), 2
    parts = [(x, scale, spacing) for x in f" {word} "] if spacing else [(word, scale, 0)]
    gap = "" if spacing else " "
    for text, part_scale, extra in [(before and before + gap, 1, 0), *parts, (gap + after, 1, 0)]:
        sheet.write(text, at=(3.5, column), scale=part_scale)
        column += sheet.face(part_scale).getlength(text) / size + extra
    sheet.write(*TEXT[1:], at=(5.3, 2))
    return sheet


@pytest.mark.parametrize(
    ("skews", "turn", "notes"),
    [((-4, 3), 0, ()), ((7, 0), 90, ("on its side",)), ((2, -6), 180, ("upside down",))],
)
def test_the_pages_of_a_spread_are_levelled_each_by_itself(font, skews, turn, notes):
    sheet = spread(font, skews)
    sheet.transform(lambda page, _: page.rotate(turn, expand=True))
    sheet.check(*notes)


def test_a_spread_is_read_and_reopens_with_both_skews(font, tmp_path):
    spread(font, (-4, 3)).image.save(tmp_path / "spread.png")
    page = open_page(tmp_path / "spread.png")
    page.read()
    assert page.text().splitlines() == [*TEXT, *TEXT[::-1]]
    page.save(tmp_path / "results")
    assert open_page(tmp_path / "results").state.reader.upright == page.state.reader.upright


@pytest.mark.parametrize("turns", range(4))
def test_points_of_a_spread_go_upright_and_back(turns):
    upright = Upright((200, 300), 1.5, turns, -5, 2, gutter=120, second_skew=4)
    points = np.random.default_rng(turns).uniform(0, (200, 300), (50, 2))
    moved = upright.points_from_input(points)
    assert (moved >= 0).all() and (moved <= upright.shape).all()
    assert np.allclose(upright.points_to_input(moved), points)


@pytest.mark.parametrize("leader", [0.35, 1, 0])
def test_a_title_keeps_its_page_number(font, leader):
    with catch_notes():
        page = read_page(contents(font, leader).scan())
    assert page.text().splitlines() == [" ".join(entry) for entry in TITLES.items()]
    assert {part.reason for part in page.left_out()} == ({"dot leader"} if leader else set())
    assert len(page.warnings) == bool(leader)


def test_letters_of_the_facing_page_are_no_page_numbers(sheet):
    sheet.write(*TEXT)
    sheet.write("and", "the", "but", "old", at=(2, 22.7), is_text=False)
    sheet.check()


def test_evenly_spaced_dots_among_letters_are_no_leader(sheet):
    sheet.write("n. n. n. n. n. n. n. n.", "minininininini", *TEXT[:2])
    assert not sheet.check().page.leaders


@pytest.mark.parametrize(
    ("before", "word", "scale"),
    [("", "Barley", 2.8), ("", "Barley", 1.6), ("", "Wheat", 2.2), ("and both", "corn", 1.7)],
)
def test_a_large_word_is_read_whole_in_its_place(font, before, word, scale):
    sheet = with_word(font, before, word, "that hid the quay", scale)
    assert lines_of(sheet)[:-3] == [*filter(None, [before]), word, "that hid the quay"]


def test_a_word_of_capitals_stays_in_its_line(sheet):
    sheet.write("and both HARBOUR boats slid behind", *TEXT[:2])
    sheet.check()


@pytest.mark.parametrize("spacing", [0.18, 0.35])
def test_spaced_out_words_and_plain_ones_keep_their_spaces(font, spacing):
    sheet = with_word(font, "and both", "boats behind", "the shoal", spacing=spacing)
    assert lines_of(sheet)[0] == "and both boats behind the shoal"


def test_single_letters_in_a_row_are_no_spaced_out_word():
    gaps = np.array([0, *[0.1] * 5, *[0.6] * 6, *[0.1] * 5])
    starts = np.cumsum(gaps + 1)
    assert word_numbers(np.transpose([starts, starts + 1])) == [*[0] * 6, 1, 2, 3, 4, 5, *[6] * 6]


def with_notes(font, note_font, scale, size=34):
    sheet = Sheet(font, size, shape=(8, 25))
    sheet.write(*TEXT)
    column = 2.8 + max(map(sheet.face().getlength, TEXT)) / size
    sheet.font = str(note_font)
    sheet.write("Of the hard", "winter and", "carts bore", at=(2.4, column), scale=scale)
    return sheet


@pytest.mark.parametrize("name", ["STIXGeneral.ttf", "DejaVuSans.ttf"])
def test_a_comma_after_a_y_gets_no_space_unless_it_is_printed_with_one(font, name):
    lines = ["with barley, oats and beans they, or", "the heavy. grey, slow, and a gap , here"]
    sheet = Sheet(font.with_name(name), shape=(5, 22))
    sheet.write(*lines)
    with catch_notes():
        assert read_page(sheet.scan()).text().splitlines() == lines


def test_small_italic_notes_keep_their_letters(font):
    with_notes(font, font.with_name("STIXGeneralItalic.ttf"), 0.7).check(min_f=0.7)


def test_notes_too_small_to_keep_get_a_warning(font):
    with catch_notes():
        page = read_page(with_notes(font, font.with_name("STIXGeneralItalic.ttf"), 0.5).scan())
    assert any("look like letters are left out" in warning for warning in page.warnings)


@pytest.mark.parametrize(
    ("name", "lines"),
    [
        ("spread", {7: "fields beyond the old stone bridge and ford.", 15: "The miller kept"}),
        ("contents", {0: "Of the mill and its wheel 7", 5: "Beans and barley 103"}),
        ("side-notes", {8: "Of the hard", 9: "winter and", 12: "carts bore"}),
        ("headword", {0: "Barley", 1: "is sown"}),
        ("spaced-out", {0: "The miller kept a careful book of all"}),
    ],
)
def test_reported_pages(name, lines, shared_data):
    with catch_notes():
        text = read_page(shared_data / "failing" / "reports" / f"{name}.png").text().splitlines()
    assert {number: text[number][: len(line)] for number, line in lines.items()} == lines
