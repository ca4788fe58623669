"""What is not text is left out: pictures, rules, dirt and the edges of the book."""

import numpy as np
import pytest
from scipy import ndimage

from hnb_core.pages.layout.clutter import Clutter
from tests.core.pages.layout.sheet import INK, PAPER, TEXT, Sheet

ROWS = (2, 3.3, 4.6, 5.9)  # the baselines of TEXT


@pytest.fixture
def page(sheet):
    sheet.write(*TEXT)
    return sheet


def test_a_halftone(sheet):
    sheet.write(*TEXT[:2])
    rows, columns = sheet.places()
    screen = np.cos(rows * 32.4) + np.cos(columns * 32.4)
    is_dark = screen > 1.5 * np.sin(rows) * np.cos(columns / 2)
    sheet.multiply(np.where(sheet.within(4, 2, 10, 18) & is_dark, 0.15, 1))
    sheet.write(TEXT[2], at=(11.6, 2))
    sheet.check("picture")


def test_a_stippled_picture(page):
    dots = np.random.default_rng(0).random(page.places()[0].shape) < 0.012
    page.multiply(np.where(ndimage.maximum_filter(dots, 3) & page.within(7, 3, 12, 15), 0.15, 1))
    page.check("picture")


def test_a_photograph(sheet):
    sheet.write(*TEXT[:2])
    light = np.ones(sheet.image.size[::-1])
    left, top, right, bottom = sheet.box(4.5, 2, 12, 18)
    noise = np.random.default_rng(1).normal(size=(bottom - top, right - left))
    detail = sum(ndimage.gaussian_filter(noise, sigma) * sigma for sigma in (2, 6, 18))
    light[top:bottom, left:right] = (0.5 + 0.3 * detail / detail.std()).clip(0.05, 1)
    sheet.multiply(light)
    sheet.check("picture")


def woodcut(page, top, left, bottom, right):
    rows, columns = page.places()
    lattice = (np.cos(9 * (rows + columns)) > 0.85) | (np.cos(9 * (rows - columns)) > 0.85)
    page.multiply(np.where(lattice & page.within(top, left, bottom, right), 0.15, 1))


def test_a_woodcut(page):
    woodcut(page, 7.5, 4, 12, 12)
    page.check("picture")


def test_lettering_in_a_woodcut_is_part_of_the_picture(sheet):
    sheet.write(TEXT[0], at=(10, 7))
    sheet.write("the pilot", at=(3.3, 11.5))
    sheet.lines.reverse()
    woodcut(sheet, 1, 15.5, 8, 23)
    for row, words in ((3.3, "ox"), (6, "a summer")):
        sheet.fill(row - 0.8, 15.4, row + 0.3, 20.5, ink=PAPER)
        sheet.write(words, at=(row, 15.9), is_text=False)
    sheet.check("picture")


def test_text_in_an_ornamental_frame(sheet):
    woodcut(sheet, 1, 1, 12, 23)
    sheet.fill(3.5, 3.5, 9.5, 20.5, ink=PAPER)
    sheet.write(*TEXT[1:3], at=(5.3, 4.3))
    sheet.check("picture")


def test_music(page):
    for row in np.arange(8, 9.1, 0.25):
        page.stroke((row, 2), (row, 20))
        page.stroke((row + 1.8, 2), (row + 1.8, 20))
    for number, column in enumerate(range(3, 19)):
        page.write("d", at=(8.7 + 0.15 * (number % 3), column), is_text=False)
    page.check("picture")


def test_the_clef_of_a_stave(page):
    for row in np.arange(8, 9.5, 0.3):
        page.stroke((row, 5), (row, 20))
    page.write("&", at=(9.4, 2.3), scale=2.2, is_text=False)
    page.check("picture")


def test_a_ruler(page):
    for tick in range(60):
        left = 2 + tick / 3
        page.fill(9, left, 9.6 + 0.3 * (tick % 5 == 0), left + 0.09)
    page.check()


@pytest.mark.parametrize("width", [0.05, 0.22], ids=["thin", "thick"])
def test_an_underline_is_taken_off_the_letters_that_it_touches(sheet, width):
    sheet.write(*TEXT, leading=1.6)
    sheet.fill(6.9, 2, 6.9 + width, 14)
    ink = sheet.check().ink
    assert ink[sheet.within(6.9, 2, 6.9 + width, 14)].mean() < 0.2
    assert sheet.share_kept(ink, 6.3, 0, 6.8, 24) > 0.97


def test_serifs_that_touch_are_no_underline(sheet):
    sheet.write(*TEXT[:2], "minimum illumination", bold=1)
    assert sheet.share_kept(sheet.check().ink, 4.5, 0, 4.6, 24) > 0.9


def test_a_ruled_frame_that_touches_the_text(page):
    page.draw.rectangle(page.box(0.6, 1.98, 12, 23), outline=INK, width=3)
    assert page.check().ink[page.within(1, 1.98, 6, 2.04)].mean() < 0.3


def test_a_thick_rule(page):
    page.fill(5.55, 15.4, 5.85, 18.4)
    page.check()


def test_dust(sheet):
    sheet.write(*TEXT, scale=1.4, at=(2, 1.5))
    sheet.fill(1.7, 1, 1.73, 1.03, ink=(0, 0, 0))
    sheet.check()


def test_letters_of_the_facing_page(page):
    page.write("e", "n", "o", "a", at=(2, 0.1), is_text=False)
    page.check()


@pytest.mark.parametrize("side", ["left", "right"])
def test_words_of_the_facing_page_that_its_curve_squeezes(font, side):
    page, facing = Sheet(font, size=72, shape=(8, 19)), Sheet(font, size=72, shape=(8, 4))
    page.write(*TEXT)
    facing.write("a e o n a e", "o u e n c o", "e a o u a n", "n o a u e a", at=(2, 0.1))
    strip = facing.image.resize((page.size, page.image.height))
    page.image.paste(strip, (0 if side == "left" else page.image.width - strip.width, 0))
    page.check()


def test_a_crease_that_breaks_up_beside_the_text(page):
    column = 0.9
    page.stroke((6.5, column), (9.8, column), width=3)
    for row in ROWS:
        page.stroke((row - 0.5, column), (row, column), width=3)
    page.check()


@pytest.mark.parametrize(
    ("level", "upright"),
    [(np.s_[5:15, 300:400], np.s_[5:600, 396:400]), (np.s_[:20, 50:400], np.s_[:110, 396:400])],
    ids=["a crease", "the scanner's bed"],
)
def test_an_edge_that_turns_a_corner_does_not_cover_the_text_within(level, upright):
    ink = np.zeros((800, 450), bool)
    ink[level] = ink[upright] = True
    clutter = Clutter(ink, np.ones_like(ink), [], size=20)
    assert clutter.touches((70, 392, 90, 395))
    assert not clutter.touches((70, 320, 90, 340))


def test_a_scratch_under_the_text_is_no_crease(page):
    page.write("I", at=(7.2, 6))
    page.stroke((8.5, 6.15), (12, 6.15), width=4)
    page.check()


def test_a_page_number_and_a_catchword_are_kept(page):
    page.write("17", at=(8, 9))
    page.write("sea", at=(10, 19.5))
    page.check()


def test_a_hair_is_too_thin_to_be_a_letter(sheet):
    sheet.write(*TEXT, bold=1)
    sheet.draw.arc(sheet.box(8, 8, 8.6, 8.6), 30, 330, (0, 0, 0), 2)
    sheet.check()


def test_a_blot(page):
    page.draw.ellipse(page.box(8, 8, 8.45, 8.45), INK)
    page.check()


def test_a_lone_mark_that_is_smaller_than_a_letter(page):
    page.write("x", at=(8, 8), scale=0.45, bold=1, is_text=False)
    page.check()


def test_a_line_that_the_edge_of_the_scan_cuts_off(page):
    page.write("SO", at=(0.39, 6), is_text=False)
    page.check()


@pytest.mark.parametrize("place", [(4, 21), (9, 17.5)], ids=["far beside", "in the corner"])
def test_a_lone_mark_outside_the_text(page, place):
    page.write("S", at=place, is_text=False)
    page.check()


def test_marks_along_the_edge_of_the_paper(page):
    page.fill(10, 0, 13, 24, ink=(10, 10, 10))
    page.write("S", at=(9.85, 8), is_text=False)
    page.check()


def test_a_mark_at_the_side_of_a_narrow_margin(page):
    page.write("S", at=(4, 0.1), is_text=False)
    page.check()


def test_marks_by_the_binding_do_not_join_the_lines(sheet):
    sheet.write(*TEXT, at=(2, 5))
    sheet.fill(0, 0, 13, 3, ink=(10, 10, 10))
    sheet.write("e", "n", "o", "a", at=(2, 3.15), is_text=False)
    sheet.check()


def test_a_spaced_word_within_the_text_is_kept_at_the_side_of_the_scan(sheet):
    sheet.write(*TEXT, "a     summer sea", at=(2, 0.2))
    sheet.check()


def test_a_bar_code(page):
    for number in range(30):
        left = 3 + number * 0.3
        page.fill(9, left, 9.8, left + (0.03, 0.06)[number % 2])
    page.check()


def test_specks_in_a_crease_do_not_join_the_lines(page):
    page.stroke((6.5, 1.5), (9.8, 1.5), width=3)
    for row in ROWS:
        page.stroke((row - 0.2, 1.5), (row - 0.1, 1.5), width=3)
    page.check()


def test_a_crease_close_to_short_lines(sheet):
    sheet.write("a summer", "our ocean", "no manner", "near some")
    sheet.stroke((6.5, 1.6), (9.8, 1.6), width=3)
    for row in ROWS:
        sheet.stroke((row - 0.5, 1.6), (row, 1.6), width=3)
    sheet.check()


def test_widely_spaced_words_at_the_side_of_the_scan_are_kept(sheet):
    sheet.write("a    summer    on    our    ocean    as    ever", at=(2, 0.2))
    sheet.write("summer manner", at=(3.3, 5))
    sheet.check()
