"""Ink is told from paper under bad light, stains and show-through."""

import numpy as np
import pytest
from PIL import Image
from scipy import ndimage

from hnb_core import InputError
from hnb_core.files.pixels import grey_of
from hnb_core.pages.layout import find_layout
from hnb_core.pages.layout.coloured_ink import grey_of_page
from hnb_core.support.errors import catch_notes
from tests.core.pages.layout.sheet import INK, PAPER, TEXT


def test_blank_paper(sheet):
    with pytest.raises(InputError, match="no ink"):
        find_layout(sheet.scan())


def test_a_dark_border(sheet):
    sheet.write(*TEXT)
    sheet.transform(lambda image, _: image.crop(sheet.box(-8, -10, 20, 34)))
    sheet.check()


def test_light_text_on_a_dark_page(sheet):
    sheet.fill(0, 0, 13, 24, ink=(20, 20, 40))
    sheet.write(*TEXT, ink=(230, 230, 230))
    sheet.check("light on a dark")


def test_light_text_on_a_dark_band(sheet):
    sheet.write(*TEXT[:2])
    sheet.fill(4.3, 0, 6.2, 24, ink=(20, 40, 90))
    sheet.write(TEXT[2], at=(5.6, 2), ink=(240, 240, 240))
    sheet.write(TEXT[3], at=(7.6, 2))
    sheet.check("dark band")


def test_a_short_word_with_a_descender_in_a_dark_box(sheet):
    sheet.write(*TEXT[:2])
    sheet.fill(4.4, 1.6, 6.2, 4.2)
    sheet.write("Key", at=(5.6, 2), ink=(240, 240, 240))
    sheet.check("dark band")


def test_the_counters_of_a_heavy_paragraph_mark_are_not_light_letters(sheet):
    sheet.write(*TEXT)
    sheet.draw.ellipse(sheet.box(1.1, 0.5, 2.2, 2.2), INK)
    for column, foot in ((0.9, 1.9), (1.2, 1.9), (1.5, 1.75)):
        sheet.stroke((1.4, column + 0.15), (foot, column), width=3, ink=PAPER)
    with catch_notes() as notes:
        layout = find_layout(sheet.scan())
    assert not notes and layout.ink[sheet.within(1.2, 1.2, 1.3, 1.5)].all()


def test_a_shadow(sheet):
    sheet.write(*TEXT)
    sheet.multiply(np.interp(sheet.places()[1], (12, 15), (1, 0.35)))
    sheet.check()


def test_a_narrow_stain(sheet):
    sheet.write(*TEXT)
    sheet.multiply(np.where(sheet.within(2.7, 4, 3.4, 12), 0.45, 1))
    sheet.check()


def test_bold_type_is_no_stain(sheet):
    sheet.write("LOG", at=(4, 6), scale=3, bold=3)
    sheet.write(*TEXT, at=(6, 2))
    sheet.check()


def test_coarse_grain_does_not_fray_the_letters(sheet):
    sheet.write(*TEXT, ink=(110, 110, 105), bold=1)
    smooth, grainy = (
        sum(piece.perimeter for strip in sheet.check(grain=grain).strips for piece in strip.pieces)
        for grain in (3, 26)
    )
    assert grainy < 1.05 * smooth


def test_uneven_inking_does_not_fatten_the_darker_letters(sheet):
    sheet.write(*TEXT, *TEXT[:3], ink=(130, 130, 125), bold=1)
    sheet.write(TEXT[3], at=(11.6, 2), ink=(0, 0, 0), bold=1)
    sheet.image = Image.fromarray(ndimage.gaussian_filter(np.asarray(sheet.image), (1, 1, 0)))
    ink = find_layout(sheet.scan()).ink
    pale, dark = (ink[sheet.within(row - 0.85, 0, row + 0.35, 24)].sum() for row in (5.9, 11.6))
    assert dark < 1.1 * pale


def test_hairlines_hold_blurred_letters_together(sheet):
    sheet.write(*TEXT)
    sheet.image = Image.fromarray(ndimage.gaussian_filter(np.asarray(sheet.image), (1.1, 1.1, 0)))
    pieces = sum(len(strip.pieces) for strip in sheet.check().strips)
    text = "".join(TEXT).replace(" ", "")
    assert pieces <= 1.1 * (len(text) + text.count("i"))


def test_faded_and_coloured_ink(sheet):
    sheet.write(TEXT[0])
    sheet.write(TEXT[1], at=(3.3, 2), ink=(170, 170, 165))
    sheet.write(TEXT[2], at=(4.6, 2), ink=(220, 110, 90))
    sheet.write(TEXT[3], at=(5.9, 2))
    sheet.check()


@pytest.mark.parametrize(
    ("before", "pale", "after"), [("quay ", "a", " mill"), ("the mil", "e", "")]
)
def test_a_letter_that_took_little_ink_is_kept(sheet, before, pale, after):
    sheet.write(*TEXT[:3])
    sheet.write(before + pale + after, at=(5.9, 2), ink=(100, 100, 95))
    sheet.write(before, at=(5.9, 2), is_text=False)
    left = 2 + sheet.draw.textlength(before + pale, sheet.face()) / sheet.size
    sheet.write(after, at=(5.9, left), is_text=False)
    ink = sheet.check().ink
    assert ink[sheet.within(5.4, left - 0.4, 5.9, left)].sum() > 20


@pytest.mark.parametrize("palest_at", [2, 10, 18])
def test_words_that_fade_in_lines_of_good_print_are_kept(sheet, palest_at):
    sheet.write(*TEXT)
    strength = np.interp(abs(sheet.places()[1] - palest_at), (0, 6), (0.3, 1))[..., None]
    faded = PAPER + (np.asarray(sheet.image) - np.array(PAPER)) * strength
    sheet.image = Image.fromarray(faded.astype(np.uint8))
    assert sheet.share_kept(sheet.check().ink, 0, palest_at - 2, 13, palest_at + 2) > 0.95


def test_a_pale_word_after_a_line_is_left_out_if_the_page_has_show_through_as_dark(sheet):
    for column in range(2, 20):
        grey = (130, 190, 160)[column % 3]
        sheet.write("e", "a", at=(9, column), ink=(grey, grey, grey - 10), is_text=False)
    sheet.write(*TEXT, "and so")
    sheet.write("nooses", at=(7.2, 5.6), ink=(160, 160, 150), is_text=False)
    assert not find_layout(sheet.scan()).ink[sheet.within(6.6, 5.6, 13, 24)].any()


def show_through(sheet, ink, blur):
    sheet.write(*TEXT, at=(7.5, 2), ink=ink, bold=1, is_text=False)
    blurred = ndimage.gaussian_filter(np.asarray(sheet.image), (blur, blur, 0))
    sheet.image = Image.fromarray(blurred[:, ::-1])


def test_faint_show_through_is_left_out(sheet):
    show_through(sheet, (170, 170, 160), 2)
    sheet.write(*TEXT)
    sheet.check()


def test_strong_show_through_is_left_out_with_a_note(sheet):
    show_through(sheet, (105, 105, 100), 1.6)
    sheet.write(*TEXT)
    sheet.check("show-through")


@pytest.mark.parametrize("ink", [(220, 70, 50), (200, 105, 85), (70, 120, 200)], ids=str)
def test_coloured_print_is_kept_and_its_show_through_is_not(sheet, ink):
    sheet.write(TEXT[0], at=(12.6, 2), ink=(130, 130, 120), bold=1, is_text=False)
    show_through(sheet, tuple(np.add(ink, PAPER) // 2), 1.6)
    sheet.write("LOG", at=(3, 6), scale=3, bold=3, ink=ink)
    sheet.write(TEXT[0], at=(4.5, 2), ink=ink)
    sheet.write(TEXT[1], at=(5.8, 2))
    with catch_notes():
        found = find_layout(sheet.scan()).ink
    for line in sheet.lines:
        assert found[np.asarray(line) > 200].mean() > 0.95
    assert not found[sheet.within(6.4, 0, 13, 24)].any()


def test_brown_stains_and_paint_over_black_print_are_not_darkened(sheet):
    sheet.write(*TEXT)
    sheet.write("foxed", at=(9, 2), ink=(160, 95, 45), bold=1)
    painted = sheet.scan() * np.where(sheet.within(2.4, 4, 3.6, 14)[..., None], (1, 0.4, 0.4), 1)
    scan = painted.astype(np.uint8)
    assert np.array_equal(grey_of_page(scan), grey_of(scan))


def test_sharp_show_through_is_told_by_its_patchiness(sheet):
    for column in range(2, 20):
        grey = (150, 190, 170)[column % 3]
        sheet.write("e", "a", at=(8, column), ink=(grey, grey, grey - 10), is_text=False)
    sheet.write(*TEXT)
    sheet.check()


def test_a_page_of_noise_is_refused(sheet, monkeypatch):
    monkeypatch.setattr("hnb_core.pages.layout.text_lines._MAX_LETTERS", 50)
    sheet.write(*TEXT)
    with pytest.raises(InputError, match="noise, not text"):
        find_layout(sheet.scan())


def test_the_noise_of_a_dark_border_is_no_ink(sheet):
    sheet.write(*TEXT)
    sheet.fill(7.5, 0, 13, 24, ink=(50, 50, 50))
    sheet.write("the scanner", at=(10, 4), ink=(0, 0, 0), is_text=False)
    sheet.check()
