"""A generated page that knows its true lines. Places on it are rows and columns in ems."""

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from hnb_core.pages.layout import find_layout
from hnb_core.support.boxes import bounding_box, shift, window
from hnb_core.support.errors import catch_notes

TEXT = (
    "While the light still held, the pilot",
    "took his bearings by the old tall mill,",
    "and both boats slid behind the shoal",
    "that hid the quay from the fleet.",
)
PAPER, INK = (225, 220, 205), (30, 30, 30)


class Sheet:
    """A page to draw on. `lines` has the true ink of each line, in the order of writing."""

    def __init__(self, font, size=36, shape=(13, 24)):
        self.font, self.size, self.lines = str(font), size, []
        self.image = Image.new("RGB", (shape[1] * size, shape[0] * size), PAPER)
        self.draw = ImageDraw.Draw(self.image)

    def face(self, scale=1):
        return ImageFont.truetype(self.font, round(scale * self.size))

    def write(self, *lines, at=(2, 2), leading=1.3, scale=1, ink=INK, bold=0, is_text=True):
        """Write lines, with the first baseline `at` a place."""
        face = self.face(scale)
        for number, line in enumerate(lines):
            place = at[1] * self.size, (at[0] + number * leading * scale) * self.size
            truth = Image.new("L", self.image.size)
            ImageDraw.Draw(truth).text(place, line, 255, face, "ls", stroke_width=bold)
            self.image.paste(ink, mask=truth)
            if is_text:
                self.lines.append(truth)

    def join(self, first, second):
        """Count two of the lines that were written as one."""
        self.lines[first].paste(255, mask=self.lines[second])
        del self.lines[second]

    def box(self, top, left, bottom, right):
        return [round(side * self.size) for side in (left, top, right, bottom)]

    def fill(self, *box, ink=INK):
        self.draw.rectangle(self.box(*box), ink)

    def stroke(self, *points, width=2, ink=INK):
        self.draw.line([(x * self.size, y * self.size) for y, x in points], ink, width)

    def places(self):
        """Return the row and the column of each pixel."""
        return np.indices(self.image.size[::-1]) / self.size

    def within(self, top, left, bottom, right):
        rows, columns = self.places()
        return (top <= rows) & (rows < bottom) & (left <= columns) & (columns < right)

    def share_kept(self, ink, *box):
        """Return the share of the true ink in a box that is in `ink`."""
        truth = np.any([np.asarray(line) > 200 for line in self.lines], axis=0)
        return ink[truth & self.within(*box)].mean()

    def transform(self, change):
        self.image = change(self.image, PAPER)
        self.lines = [change(line, 0) for line in self.lines]

    def rotate(self, degrees):
        self.transform(lambda page, fill: page.rotate(degrees, Image.BICUBIC, True, fillcolor=fill))

    def multiply(self, light):
        darkened = np.asarray(self.image) * light[..., None]
        self.image.paste(Image.fromarray(darkened.astype(np.uint8)))

    def scan(self, grain=3):
        noise = np.random.default_rng(0).normal(0, grain, (*self.image.size[::-1], 1))
        return (np.asarray(self.image) + noise).clip(0, 255).astype(np.uint8)

    def check(self, *notes, min_f=0.8, grain=3, **options):
        """Check that each line comes out whole, alone and in its place, with just these notes."""
        with catch_notes() as given:
            layout = find_layout(self.scan(grain), **options)
        truths = [np.asarray(line) > 127 for line in self.lines]
        assert len(layout.strips) == len(truths)
        for number, (strip, truth) in enumerate(zip(layout.strips, truths, strict=True)):
            ink = ink_of(strip, layout.upright)
            assert f_measure(ink, truth) > min_f, number
            error = np.abs(np.subtract(bounding_box(ink), bounding_box(truth))).max()
            assert error < self.size / 4, number
        assert f_measure(layout.ink, np.any(truths, axis=0)) > min_f
        assert len(given) == len(notes), given
        assert all(words in note for words, note in zip(notes, given, strict=True)), given
        return layout


def ink_of(strip, upright):
    """Return a strip's ink in the input."""
    ink, step = np.zeros(upright.input_shape, bool), int(strip.frame.step)
    for piece in strip.pieces:
        box = shift(tuple(side * step for side in piece.box), *strip.frame.origin)
        mask = piece.mask.repeat(step, 0).repeat(step, 1)
        box, share = upright.patch_to_input(box, mask * np.uint8(255))
        ink[window(box)] |= share > 127
    return ink


def f_measure(found, truth):
    return 2 * np.sum(found & truth) / (found.sum() + truth.sum())
