"""Draw text and simple marks on a transparent image."""

from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import matplotlib
import numpy as np
from PIL import Image, ImageDraw, ImageFont

from hnb_core.support.arrays import Array
from hnb_viewer.common.figures import printable

STRIPE = (120, 124, 132)
Corners = tuple[int, int, int, int]  # left, top, right, bottom, all included


class TextRun(NamedTuple):
    """A line of text as it is placed in a picture. Lengths are in pixels."""

    text: str
    x: float  # of the start of its baseline
    y: float
    width: float
    size: float
    colour: str
    bold: bool = False
    angle: float = 0.0  # anticlockwise, in degrees

    def covers(self, x: float, y: float) -> bool:
        """Return whether a pixel lies on this text, taken to be level."""
        return 0 <= x - self.x <= self.width and -0.3 <= (self.y - y) / self.size <= 1


class Pen:
    """Draws on `image`, and lists all text in `texts`.

    `em` is the usual size of text. Without `paint_text`, text is only listed, for a web page to
    set as real text.
    """

    def __init__(self, pixels: Array, em: int, paint_text: bool) -> None:
        self.image, self.em, self._paint_text = Image.fromarray(pixels).copy(), em, paint_text
        self.draw = ImageDraw.Draw(self.image)
        self.texts: list[TextRun] = []

    def thickness(self, usual: int) -> int:
        """Return a line's width, which grows with the text."""
        return max(usual, round(usual * self.em / 13))

    def measure(self, text: str) -> int:
        return _width(text, self.em, False)

    def text(self, x: int, y: int, text: str, colour: str, room: float, bold: bool = False) -> None:
        """Write from a top left corner. Text wider than `room` is made smaller, then cut short."""
        size, text = self.em, printable(" ".join(text.split())[:200])
        while _width(text, size, bold) > room and len(text) > 3:
            size, text = (size - 1, text) if size > 0.8 * self.em else (size, text[:-2] + "…")
        self._put(x, y + self.em - size, text, colour, size, bold)

    def centred(self, corners: Corners, text: str, colour: str, longest: str) -> None:
        """Write in the middle of a box, at a size at which the text `longest` would fit it."""
        left, top, right, bottom = corners
        fitting = 0.88 * (right - left) * self.em / self.measure(longest)
        if (size := int(min(fitting, 1.7 * self.em, 0.8 * (bottom - top)))) >= 6:
            x = (left + right - _width(text, size, False)) // 2
            self._put(x, round((top + bottom) / 2 - 0.58 * size), text, colour, size, False)

    def frame(self, corners: Corners, colour: str, width: int, edged: bool = False) -> None:
        """Outline a box. If `edged`, black on both sides makes the line show on any colour."""
        if edged:
            self.draw.rectangle(grown(corners, 1), outline="black", width=width + 2)
        self.draw.rectangle(corners, outline=colour, width=width)

    def ring(self, corners: Corners, colour: str, width: int) -> None:
        self.draw.ellipse(grown(corners, 1), outline="black", width=width + 2)
        self.draw.ellipse(corners, outline=colour, width=width)

    def cross(self, corners: Corners, colour: str, width: int) -> None:
        left, top, right, bottom = corners
        self.draw.line((left, top, right, bottom), colour, width)
        self.draw.line((left, bottom, right, top), colour, width)

    def _put(self, x: int, y: int, text: str, colour: str, size: int, bold: bool) -> None:
        if not text:
            return
        image, baseline = _rendered(text, size, bold, colour), y + _font(size, bold).getmetrics()[0]
        self.texts.append(TextRun(text, x, baseline, image.width - 1, size, colour, bold))
        if self._paint_text:
            self.image.alpha_composite(image, (max(x, 0), max(y, 0)))


def stripes(shape: tuple[int, ...], width: int) -> Array:
    """Return the diagonal lines of a hatching, which tells a region apart without colour."""
    return np.add.outer(np.arange(shape[0]), np.arange(shape[1])) % (6 * width) < width


def grown(corners: Corners, by: int) -> Corners:
    left, top, right, bottom = corners
    return left - by, top - by, right + by, bottom + by


def readable_on(colour: Array) -> str:
    """Return black or white, whichever stands out from an RGB colour given in bytes."""
    return "#000000" if np.dot(colour[:3], (0.3, 0.59, 0.11)) > 125 else "#ffffff"


@lru_cache(maxsize=512)
def _width(text: str, size: int, bold: bool) -> int:
    return round(_font(size, bold).getlength(text)) + 1


@lru_cache(maxsize=256)
def _rendered(text: str, size: int, bold: bool, colour: str) -> Image.Image:
    image = Image.new("RGBA", (_width(text, size, bold), round(1.25 * size)))
    ImageDraw.Draw(image).text((0, 0), text, colour, _font(size, bold))
    return image


@lru_cache(maxsize=32)
def _font(size: int, bold: bool) -> ImageFont.FreeTypeFont:
    name = "DejaVuSans-Bold.ttf" if bold else "DejaVuSans.ttf"
    return ImageFont.truetype(Path(matplotlib.get_data_path(), "fonts", "ttf", name), size)
