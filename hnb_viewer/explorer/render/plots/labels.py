"""Many short pieces of moving text, as one matplotlib artist."""

from functools import lru_cache
from typing import Any, NamedTuple

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Affine2D, Bbox

from hnb_viewer.common.figures import printable
from hnb_viewer.explorer.render.style import FONT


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

    Text is moved sideways where it would leave the figure. With a `backing` colour it hides what
    lies behind it, so that no line can cross a minus sign.
    """

    zorder = 4

    def __init__(self, axes: Axes, backing: str | None = None) -> None:
        super().__init__()
        self._backing = None if backing is None else to_rgba(backing)
        self.labels: list[Label] = []
        self._drawn: list[tuple[str, tuple[float, ...]]] = []  # each text, and its box in pixels
        self.set_transform(axes.transData)
        axes.add_artist(self)

    def text_at(self, x: float, y: float) -> str:
        """Return the text that was last drawn at a pixel of the figure, or ""."""
        return next(
            (text for text, box in self._drawn if Bbox.from_bounds(*box).contains(x, y)), ""
        )

    def draw(self, renderer: Any) -> None:
        self._drawn = []
        if not (self.labels and self.get_visible()):
            return
        context, point = renderer.new_gc(), renderer.points_to_pixels(1.0)
        context.set_linewidth(0)
        width, height = renderer.get_canvas_width_height()
        places = self.get_transform().transform([(label.x, label.y) for label in self.labels])
        for label, (x, y) in zip(self.labels, places, strict=True):
            text = printable(label.text)
            length = text_width(text, label.size, label.bold) * point
            x = max(0, min(x + label.shift[0] * point - label.align * length, width - length))
            y += (label.shift[1] - 0.36 * label.size) * point
            self._drawn.append((text, (x, y - 2 * point, length, 1.2 * label.size * point)))
            if self._backing is not None:
                box = Affine2D().scale(length + 4 * point, 1.2 * label.size * point)
                box.translate(x - 2 * point, y - 0.24 * label.size * point)
                renderer.draw_path(context, Path.unit_rectangle(), box, self._backing)
            context.set_foreground(label.colour)
            y = height - y if renderer.flipy() else y
            renderer.draw_text(context, x, y, text, _font(label.size, label.bold), 0)
        context.restore()


@lru_cache(maxsize=2048)
def text_width(text: str, size: float = FONT, bold: bool = False) -> float:
    """Return the width of text, in points."""
    return text_to_path.get_text_width_height_descent(printable(text), _font(size, bold), False)[0]


@lru_cache(maxsize=64)
def _font(size: float, bold: bool) -> FontProperties:
    return FontProperties(size=size, weight="bold" if bold else "normal")
