"""Many short pieces of moving text, as one matplotlib artist."""

from functools import lru_cache
from typing import Any, NamedTuple

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Transform

from hnb_viewer.style import FONT


class Label(NamedTuple):
    """Text that is centred vertically on a point."""

    text: str
    x: float
    y: float
    colour: str
    align: float = 0.5  # the share of its width that lies left of the point
    shift: tuple[float, float] = (0, 0)  # rightwards and upwards, in points
    size: float = FONT
    bold: bool = False


class Labels(Artist):
    """Draws `labels`, as plain text. It skips matplotlib's layout, which is several times slower.

    Text is moved sideways where it would leave the figure.
    """

    zorder = 4

    def __init__(self, axes: Axes, transform: Transform | None = None) -> None:
        super().__init__()
        self.labels: list[Label] = []
        self.set_transform(transform or axes.transData)
        axes.add_artist(self)

    def draw(self, renderer: Any) -> None:
        if not (self.labels and self.get_visible()):
            return
        context, point = renderer.new_gc(), renderer.points_to_pixels(1.0)
        width, height = renderer.get_canvas_width_height()
        places = self.get_transform().transform([(label.x, label.y) for label in self.labels])
        for label, (x, y) in zip(self.labels, places, strict=True):
            text = printable(label.text)
            length = text_width(text, label.size, label.bold) * point
            x = max(0, min(x + label.shift[0] * point - label.align * length, width - length))
            y += (label.shift[1] - 0.36 * label.size) * point
            context.set_foreground(label.colour)
            y = height - y if renderer.flipy() else y
            renderer.draw_text(context, x, y, text, _font(label.size, label.bold), 0)
        context.restore()


@lru_cache(maxsize=2048)
def text_width(text: str, size: float = FONT, bold: bool = False) -> float:
    """Return the width of text, in points."""
    return text_to_path.get_text_width_height_descent(printable(text), _font(size, bold), False)[0]


@lru_cache(maxsize=2048)
def printable(text: str) -> str:
    """Spell out, as code points, the characters that the font lacks."""
    font = get_font(findfont(FontProperties()))
    return "".join(c if font.get_char_index(ord(c)) else f"U+{ord(c):04X}" for c in text) or " "


def shortened(name: str, most: int) -> str:
    """Leave out the middle of a name that has more than `most` characters."""
    head = (most - 1) // 2
    return name if len(name) <= most else f"{name[:head]}…{name[head + 1 - most :]}"


@lru_cache(maxsize=64)
def _font(size: float, bold: bool) -> FontProperties:
    return FontProperties(size=size, weight="bold" if bold else "normal")
