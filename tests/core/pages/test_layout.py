"""Generated pages of each awkward kind. Every line must come out whole, alone and in its place."""

from types import SimpleNamespace

import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageFont
from scipy import ndimage

from hnb_core import InputError
from hnb_core.files.images import read_image, read_mask
from hnb_core.pages.layout import Upright, find_layout
from hnb_core.pages.transcriptions import read_transcription
from hnb_core.support.boxes import bounding_box, shift, window
from hnb_core.support.errors import catch_notes

TEXT = (
    "While the light still held, the pilot",
    "took his bearings by the old tall mill,",
    "and both boats slid behind the shoal",
    "that hid the quay from the fleet.",
)


class Sheet:
    """A page to draw on. `lines` has the true ink of each line, in the order of writing."""

    def __init__(self, font, size, shape=(13, 24), paper=(225, 220, 205)):
        self.font, self.size, self.lines = str(font), size, []
        self.image = Image.new("RGB", (shape[1] * size, shape[0] * size), paper)
        self.draw = ImageDraw.Draw(self.image)

    def write(self, *lines, at=(2, 2), leading=1.3, scale=1, ink=(30, 30, 30)):
        """Write lines, with the first baseline at a row and a column that are given in ems."""
        face = ImageFont.truetype(self.font, round(scale * self.size))
        for number, line in enumerate(lines):
            place = at[1] * self.size, (at[0] + number * leading * scale) * self.size
            truth = Image.new("L", self.image.size)
            ImageDraw.Draw(truth).text(place, line, 255, face, "ls")
            self.image.paste(ink, mask=truth)
            self.lines.append(truth)

    def box(self, top, left, bottom, right):
        return [round(side * self.size) for side in (left, top, right, bottom)]

    def transform(self, change, paper=(225, 220, 205)):
        self.image = change(self.image, paper)
        self.lines = [change(line, 0) for line in self.lines]

    def multiply(self, light):
        self.image = Image.fromarray((np.asarray(self.image) * light[..., None]).astype(np.uint8))

    def scan(self):
        grain = np.random.default_rng(0).normal(0, 3, (*self.image.size[::-1], 1))
        return (np.asarray(self.image) + grain).clip(0, 255).astype(np.uint8)


def dark_border(sheet):
    sheet.write(*TEXT)
    sheet.transform(lambda image, _: image.crop(sheet.box(-8, -10, 20, 34)))


def light_on_dark(sheet):
    sheet.draw.rectangle(sheet.box(0, 0, 13, 24), (20, 20, 40))
    sheet.write(*TEXT, ink=(230, 230, 230))
    return "light on a dark"


def dark_band(sheet):
    sheet.write(*TEXT[:2])
    sheet.draw.rectangle(sheet.box(4.3, 0, 6.2, 24), (20, 40, 90))
    sheet.write(TEXT[2], at=(5.6, 2), ink=(240, 240, 240))
    sheet.write(TEXT[3], at=(7.6, 2))
    return "dark band"


def faded_ink(sheet):
    sheet.write(TEXT[0])
    sheet.write(TEXT[1], at=(3.3, 2), ink=(170, 170, 165))
    sheet.write(TEXT[2], at=(4.6, 2), ink=(220, 110, 90))
    sheet.write(TEXT[3], at=(5.9, 2))


def show_through(sheet):
    sheet.write(*TEXT, at=(7.5, 2), ink=(120, 120, 115))
    blurred = ndimage.gaussian_filter(np.asarray(sheet.image), (sheet.size / 25,) * 2 + (0,))
    sheet.image, sheet.lines = Image.fromarray(blurred[:, ::-1]), []
    sheet.write(*TEXT)
    return ""


def shadow(sheet):
    sheet.write(*TEXT)
    columns = np.arange(sheet.image.width) / sheet.size
    sheet.multiply(np.interp(columns, (12, 15), (1, 0.35))[None])


def halftone(sheet):
    sheet.write(*TEXT[:2])
    rows, columns = np.indices(sheet.image.size[::-1])
    screen = np.cos(rows * 0.9) + np.cos(columns * 0.9)
    tone = 1.5 * np.sin(rows / sheet.size) * np.cos(columns / sheet.size / 2)
    picture = (np.abs(rows / sheet.size - 7) < 3) & (np.abs(columns / sheet.size - 10) < 8)
    sheet.multiply(np.where(picture & (screen > tone), 0.15, 1))
    sheet.write(TEXT[2], at=(11.6, 2))
    return "picture"


def photograph(sheet):
    sheet.write(*TEXT[:2])
    light = np.ones(sheet.image.size[::-1])
    left, top, right, bottom = sheet.box(4.5, 2, 12, 18)
    noise = np.random.default_rng(1).normal(size=(bottom - top, right - left))
    detail = sum(ndimage.gaussian_filter(noise, sigma) * sigma for sigma in (2, 6, 18))
    light[top:bottom, left:right] = (0.5 + 0.3 * detail / detail.std()).clip(0.05, 1)
    sheet.multiply(light)
    return "picture"


def ruler(sheet):
    sheet.write(*TEXT)
    for tick in range(60):
        left = 2 + tick / 3
        sheet.draw.rectangle(sheet.box(9, left, 9.6 + 0.3 * (tick % 5 == 0), left + 0.06), "black")
    return ""


def ruled_frame(sheet):
    sheet.write(*TEXT)
    sheet.draw.rectangle(sheet.box(0.6, 1.3, 12, 23), outline="black", width=sheet.size // 12)
    sheet.draw.rectangle(sheet.box(3.45, 2, 3.48, 12), "black")


def skew(sheet):
    sheet.write(*TEXT)
    sheet.transform(lambda image, fill: image.rotate(-9, Image.BICUBIC, True, fillcolor=fill))


def turned(quarters):
    def draw(sheet):
        sheet.write(*TEXT)
        sheet.transform(lambda image, _: image.rotate(90 * quarters, expand=True))
        return f"turned by {360 - 90 * quarters}"

    draw.__name__ = f"turned_{quarters}"
    return draw


def touching_lines(sheet):
    sheet.write("a gypsy jig, a happy quay", *TEXT[:2], "gaily piping", TEXT[2], leading=0.9)


def columns_under_a_heading(sheet):
    sheet.write("The log of the harbour", at=(2.3, 2), scale=1.7)
    for left in (1, 12.6):
        sheet.write(
            "While the light held", "the pilot took his", "line by the mill", at=(4.5, left)
        )
        sheet.write("and both the boats", "slid on behind it.", at=(9.7, left))


def marginal_note(sheet):
    sheet.write(*TEXT, *TEXT, at=(2, 5))
    sheet.write("Of the", "pilots", at=(4.6, 1.6), scale=0.8)


def numbered_list(sheet):
    sheet.write("1.  the light", "2.  the pilot", "3.  the mill", "4.  the boats")


def short_lines(sheet):
    sheet.write("Cocoa is Still, Ill.", "VOX COW", "size 1705", "I", "end.")


def mostly_capitals(sheet):
    sheet.write("Cocoa IS STILL", "VOX POPULI 1690", "sizes 1705")


def drop_capital(sheet):
    sheet.write("W", at=(4.6, 0.5), scale=4.5)
    sheet.write(*(line[:28] for line in TEXT[:3]), at=(2, 5.5))
    sheet.write(TEXT[3], at=(5.9, 0.5))


def title_page(sheet):
    sheet.write("LOG", at=(4, 6), scale=4)
    sheet.write("of the Harbour", at=(7, 3), scale=2)
    sheet.write(*TEXT[:3], at=(9, 2))


KINDS = [
    *(dark_border, light_on_dark, dark_band, faded_ink, show_through, shadow, halftone, photograph),
    *(ruler, ruled_frame, skew, turned(1), turned(2), turned(3), touching_lines, marginal_note),
    *(columns_under_a_heading, numbered_list, short_lines, drop_capital, title_page),
    mostly_capitals,
]


def ink_of(strip, upright):
    """Return a strip's ink in the input."""
    ink, step = np.zeros(upright.input_shape, bool), int(strip.frame.step)
    for piece in strip.pieces:
        box = shift(tuple(side * step for side in piece.box), *strip.frame.origin)
        box, mask = upright.mask_to_input(box, piece.mask.repeat(step, 0).repeat(step, 1))
        ink[window(box)] |= mask
    return ink


def f_measure(found, truth):
    return 2 * np.sum(found & truth) / (found.sum() + truth.sum())


def check_lines(sheet, least=0.8, **options):
    """Check that the strips are the sheet's lines, and return the notes."""
    with catch_notes() as notes:
        layout = find_layout(sheet.scan(), **options)
    truths = [np.asarray(line) > 127 for line in sheet.lines]
    assert len(layout.strips) == len(truths)
    for number, (strip, truth) in enumerate(zip(layout.strips, truths, strict=True)):
        ink = ink_of(strip, layout.upright)
        assert f_measure(ink, truth) > least, number
        assert np.abs(np.subtract(bounding_box(ink), bounding_box(truth))).max() < sheet.size / 4
    assert f_measure(layout.ink, np.any(truths, axis=0)) > least
    return " ".join(notes)


@pytest.mark.parametrize("kind", KINDS, ids=lambda kind: kind.__name__)
def test_awkward_pages(font, kind):
    sheet = Sheet(font, 36)
    expected_note = kind(sheet)
    notes = check_lines(sheet)
    assert notes == "" if expected_note is None else expected_note in notes


def test_pixels_that_are_not_square(font):
    sheet = Sheet(font, 50)
    sheet.write(*TEXT)
    sheet.transform(lambda image, _: image.resize((image.width, image.height // 2), Image.BOX))
    assert check_lines(sheet, aspect=2) == ""


def test_a_coarse_scan_gets_a_note(font):
    sheet = Sheet(font, 13)
    sheet.write(*TEXT)
    assert "resolution is too low" in check_lines(sheet, least=0.6)


def test_given_lines_keep_their_order(font):
    sheet = Sheet(font, 36)
    touching_lines(sheet)
    sheet.lines.reverse()
    boxes = [line.getbbox() for line in sheet.lines]
    lines = [SimpleNamespace(polygon=[(t, x), (t, r), (b, r), (b, x)]) for x, t, r, b in boxes]
    check_lines(sheet, lines=lines)


def test_blank_paper(font):
    with pytest.raises(InputError, match="no ink"):
        find_layout(Sheet(font, 20).scan())


@pytest.mark.parametrize("turns", range(4))
def test_the_upright_page_maps_back(turns):
    upright = Upright((40, 60), aspect=2, turns=turns, skew=7, zoom=2)
    mask = np.zeros((40, 60), np.uint8)
    mask[10:20, 25:45] = 255
    box, back = upright.mask_to_input((0, 0, *upright.shape), upright.to_upright(mask) > 127)
    assert box == (10, 25, 20, 45) and back.mean() > 0.97
    assert np.array_equal(Upright((40, 60), turns=turns).to_upright(mask), np.rot90(mask, turns))


def test_the_ink_of_real_pages(shared_data):
    scores = []
    for truth in (shared_data / "pixel-truth").glob("*-truth.png"):
        with catch_notes():
            layout = find_layout(read_image(truth.with_name(truth.name.replace("-truth", ""))))
        scores.append(f_measure(layout.ink, ~read_mask(truth)))
    assert np.mean(scores) >= 0.867


def test_the_lines_of_a_real_page(shared_data):
    truth = read_transcription(shared_data / "books" / "black-brieetli" / "1.xml")
    with catch_notes():
        layout = find_layout(read_image(truth.find_image()))
    boxes = [bounding_box(ink_of(strip, layout.upright)) for strip in layout.strips]
    assert np.abs(np.subtract(boxes, [line.box for line in truth.lines])).max() < 30
