"""One slide of a moment: its tiles, its narration and its plots."""

import io
import textwrap
from collections.abc import Iterable

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from hnb_core.support.arrays import Array
from hnb_viewer.common.figures import printable
from hnb_viewer.common.style import PAPER
from hnb_viewer.explorer.model.moment import Moment
from hnb_viewer.explorer.model.names import unbroken
from hnb_viewer.explorer.model.views import main_pictures
from hnb_viewer.explorer.render.exports.tiles import tiles_picture
from hnb_viewer.explorer.render.plots.choice import plots_of
from hnb_viewer.explorer.render.plots.race import Race
from hnb_viewer.explorer.render.style import DPI
from hnb_viewer.explorer.render.tiles.layout import TileLayout
from hnb_viewer.explorer.render.tiles.pictures import pictures_of
from hnb_viewer.explorer.teaching.narration import counters, narrate

# In pixels: the slide, the width of the grid of pictures, and the heights of the other parts.
WIDTH, HEIGHT, _GRID_WIDTH = 1024, 576, 640
_ROW_HEIGHT, _TEXT_HEIGHT, _PLOTS_HEIGHT = 250, 78, 240
_ENLARGEMENT = 1.125  # so that text stays legible when a slide is shown small


class NotebookFigure(Figure):
    """A figure that Jupyter can show although pyplot has never been imported."""

    def _repr_png_(self) -> bytes:
        buffer = io.BytesIO()
        self.savefig(buffer, format="png")
        return buffer.getvalue()


class Slide:
    """A figure of a moment, which `show` reuses for other moments of the same run.

    The race between many classes needs the whole width, so it goes under one row of pictures.
    Other plots go beside the pictures. `sharpness` multiplies the pixels along each side. A
    `brief` slide, as for a movie, leaves the two shapes out of that one row.
    """

    def __init__(self, moment: Moment, sharpness: int = 1, brief: bool = False) -> None:
        scale, self._brief = _ENLARGEMENT * sharpness, brief
        kinds = [kind for kind, _ in plots_of(moment)]
        with_tiles = moment.run.shapes is not None
        self._one_row = with_tiles and kinds[:1] == [Race] and not moment.look.overlay
        self._height = height = HEIGHT if with_tiles else _TEXT_HEIGHT + _PLOTS_HEIGHT
        self.figure = figure = NotebookFigure((WIDTH / DPI, height / DPI), DPI * scale)
        self._canvas, self._scale = FigureCanvasAgg(figure), scale

        # Boxes are (left, top, width, height), in pixels.
        body = height - _TEXT_HEIGHT
        if self._one_row:
            self._tiles_box = 0, 4, WIDTH, _ROW_HEIGHT
            kinds, boxes = [Race], [(6, _ROW_HEIGHT + 4, WIDTH - 12, body - _ROW_HEIGHT - 4)]
        elif with_tiles:
            self._tiles_box, each = (0, 4, _GRID_WIDTH, body - 4), body // max(len(kinds), 1)
            boxes = [(_GRID_WIDTH, i * each, WIDTH - _GRID_WIDTH, each) for i in range(len(kinds))]
        else:
            each = WIDTH // len(kinds)
            boxes = [(i * each, 0, each, body) for i in range(len(kinds))]
        self._tiles = figure.add_axes((0, 0, 1, 1)) if with_tiles else None
        self._plots = [kind(figure.add_axes((0, 0, 1, 1)), PAPER) for kind in kinds]
        for plot, box in zip(self._plots, boxes, strict=True):
            plot.place(self._in_figure(box))
        self._counters, self._narration = (
            figure.text(0.012, up / height, "", va="top", size=10, parse_math=False)
            for up in (_TEXT_HEIGHT - 10, _TEXT_HEIGHT - 28)
        )
        self._counters.set_fontweight("bold")
        self.show(moment, narrate(moment, interactive=False))

    def show(self, moment: Moment, sentence: str) -> None:
        if self._tiles is not None:
            self._show_tiles(moment)
        for plot in self._plots:
            plot.show(moment)
        self._counters.set_text(" · ".join(counters(moment)))
        self._narration.set_text(textwrap.fill(printable(unbroken(sentence)), 140, max_lines=3))

    def _show_tiles(self, moment: Moment) -> None:
        assert self._tiles is not None
        layout = None
        if self._one_row:
            left_out = ("discrete", "semidiscrete") if self._brief else ()
            names = [name for name in main_pictures(moment) if name not in left_out]
            layout = TileLayout(moment, row=pictures_of(moment, names))
        box = np.rint(np.array(self._tiles_box) * self._scale).astype(int)
        pixels = tiles_picture(moment, (box[3], box[2]), layout)
        size = np.array(pixels.shape[1::-1])
        corner = box[:2] + (box[2:] - size) // 2
        self._tiles.clear()
        self._tiles.set_position(self._in_figure(np.r_[corner, size] / self._scale))
        self._tiles.imshow(pixels, interpolation="none", aspect="auto")
        self._tiles.set_axis_off()

    def _in_figure(self, box: Iterable[float]) -> tuple[float, float, float, float]:
        """Convert a box of pixels to matplotlib's shares of the figure, from the bottom left."""
        left, top, width, height = box
        tall = self._height
        return left / WIDTH, 1 - (top + height) / tall, width / WIDTH, height / tall

    def pixels(self) -> Array:
        """Return the slide as RGB."""
        self._canvas.draw()
        return np.array(self._canvas.buffer_rgba())[..., :3]
