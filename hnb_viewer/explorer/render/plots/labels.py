"""Many short pieces of moving text, as one matplotlib artist."""

import math
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.colors import to_rgba
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Affine2D, Bbox

from hnb_core.support.arrays import Array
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
    lies behind it, so that no line can cross a minus sign. In a window, where it is animated, the
    same texts come at step after step, so their pixels are cached.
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
            if self.get_animated():
                pixels, pad = _rendered(text, label.size, label.bold, label.colour, renderer.dpi)
                renderer.draw_image(context, round(x) - pad, round(y) - pad, pixels)
            else:
                context.set_foreground(label.colour)
                y = height - y if renderer.flipy() else y
                renderer.draw_text(context, x, y, text, _font(label.size, label.bold), 0)
        context.restore()


@lru_cache(maxsize=2048)
def text_width(text: str, size: float = FONT, bold: bool = False) -> float:
    """Return the width of text, in points."""
    return text_to_path.get_text_width_height_descent(printable(text), _font(size, bold), False)[0]


@lru_cache(maxsize=512)  # two or three names for each of the most classes that a plot shows
def _rendered(text: str, size: float, bold: bool, colour: str, dpi: float) -> tuple[Array, int]:
    """Return RGBA rows from the bottom up, and the padding left of and under the baseline."""
    em = math.ceil(size * dpi / 72)
    pad, width = em // 2, math.ceil(text_width(text, size, bold) * dpi / 72)
    renderer = RendererAgg(width + 2 * em, 2 * em, dpi)
    context = renderer.new_gc()
    context.set_foreground(colour)
    renderer.draw_text(context, pad, 2 * em - pad, text, _font(size, bold), 0)
    return np.asarray(renderer.buffer_rgba())[::-1].copy(), pad


@lru_cache(maxsize=64)
def _font(size: float, bold: bool) -> FontProperties:
    return FontProperties(size=size, weight="bold" if bold else "normal")
