"""The size of the type and the direction of the lines are found."""

import numpy as np
import pytest
from PIL import Image

from hnb_core.pages.layout import find_layout
from hnb_core.pages.layout.upright import Upright
from tests.core.pages.layout.sheet import TEXT, Sheet


def test_a_skewed_page(sheet):
    sheet.write(*TEXT)
    sheet.rotate(-9)
    assert sheet.check().upright.skew == pytest.approx(9, abs=0.3)


def test_one_word_is_not_taken_for_skewed(sheet):
    sheet.write("Philippy")
    assert sheet.check().upright.is_input


@pytest.mark.parametrize("turns", [1, 2, 3])
def test_a_turned_page(sheet, turns):
    sheet.write(*TEXT)
    sheet.rotate(90 * turns)
    sheet.check(f"turned by {360 - 90 * turns}")


def test_few_ascenders_tell_the_top_of_a_page_on_its_side(sheet):
    sheet.write("a summer sea near our shore", "some more men saw land")
    sheet.rotate(90)
    sheet.check("turned by 270")


def test_close_lines_of_touching_letters_are_not_sideways(sheet):
    sheet.write(*["manner hummer"] * 8, leading=1, bold=2)
    assert find_layout(sheet.scan()).upright.is_input


def test_pixels_that_are_not_square(font):
    sheet = Sheet(font, 50)
    sheet.write(*TEXT)
    sheet.transform(lambda image, _: image.resize((image.width, image.height // 2), Image.BOX))
    assert sheet.check(aspect=2).upright.shape == (650, 1200)


def test_a_coarse_scan_is_enlarged_with_a_note(font):
    sheet = Sheet(font, 13)
    sheet.write(*TEXT)
    assert sheet.check("resolution is too low", min_f=0.6).upright.zoom > 1


def test_very_large_type_is_reduced(font):
    sheet = Sheet(font, 160, (2, 5))
    sheet.write("a summer", at=(1.3, 0.5))
    assert sheet.check().strips[0].frame.step == 2


def test_dot_leaders_do_not_set_the_size_of_the_type(sheet):
    sheet.write(*(f"{word} {'.' * 60}" for word in ("summer", "harbour", "ocean")), bold=1)
    assert find_layout(sheet.scan()).upright.is_input


@pytest.mark.parametrize("turns", range(4))
def test_the_upright_page_maps_back(turns):
    upright = Upright((40, 60), aspect=2, turns=turns, skew=7, zoom=2)
    mask = np.zeros((40, 60), np.uint8)
    mask[10:20, 25:45] = 255
    box, back = upright.patch_to_input((0, 0, *upright.shape), upright.to_upright(mask))
    assert box == (0, 0, 40, 60) and np.sum((back > 127) != (mask > 127)) < 6
    assert np.array_equal(Upright((40, 60), turns=turns).to_upright(mask), np.rot90(mask, turns))


def test_a_coarse_halftone_does_not_set_the_size_of_the_type(sheet):
    sheet.write(*TEXT[:2])
    rows, columns = sheet.places()
    tone = np.sin(rows) * np.cos(columns / 2) / 2 - 0.1
    is_dark = np.cos(22 * rows) + np.cos(22 * columns) > tone
    sheet.multiply(np.where(sheet.within(4, 2, 12.5, 22) & is_dark, 0.15, 1))
    assert find_layout(sheet.scan()).upright.is_input
