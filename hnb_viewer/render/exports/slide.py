"""One slide of a moment: its tiles, its narration and its plots."""

import io
import textwrap

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from hnb_core.arrays import Array
from hnb_viewer.model.moment import Moment
from hnb_viewer.render.exports.tiles import tiles_picture
from hnb_viewer.render.plots.choice import plots_of
from hnb_viewer.style import DPI, PAPER
from hnb_viewer.teaching.narration import counters, narrate

WIDTH = 1200
_TILES, _WORDS, _PLOTS = 430, 66, 176  # heights, in pixels


class NotebookFigure(Figure):
    """A figure that Jupyter can show although pyplot has never been imported."""

    def _repr_png_(self) -> bytes:
        buffer = io.BytesIO()
        self.savefig(buffer, format="png")
        return buffer.getvalue()


class Slide:
    """A figure of a moment, which `show` reuses for other moments of the same run.

    `sharpness` multiplies the number of pixels along each side.
    """

    def __init__(self, moment: Moment, sharpness: int = 1) -> None:
        with_tiles = moment.run.shapes is not None
        height = _TILES * with_tiles + _WORDS + _PLOTS
        self.figure = figure = NotebookFigure((WIDTH / DPI, height / DPI), DPI * sharpness)
        self._canvas, self._sharpness, self._tiles = FigureCanvasAgg(figure), sharpness, None
        if with_tiles:
            self._tiles = figure.add_axes((0, (_WORDS + _PLOTS) / height, 1, (_TILES - 8) / height))
        self._plots, left, kinds = [], 0.0, plots_of(moment)
        for kind, stretch in kinds:
            width = stretch / sum(stretch for _, stretch in kinds)
            self._plots.append(plot := kind(figure.add_axes((0, 0, 1, 1)), PAPER))
            plot.place((left, 4 / height, width, (_PLOTS - 4) / height))
            left += width
        self._counters, self._narration = (
            figure.text(0.012, (_PLOTS + up) / height, "", va="top", size=10, parse_math=False)
            for up in (_WORDS - 4, _WORDS - 23)
        )
        self._counters.set_fontweight("bold")
        self.show(moment, narrate(moment))

    def show(self, moment: Moment, sentence: str) -> None:
        if self._tiles is not None:
            size = (_TILES - 8) * self._sharpness, WIDTH * self._sharpness
            self._tiles.clear()
            self._tiles.imshow(tiles_picture(moment, PAPER, size), interpolation="none")
            self._tiles.set_axis_off()
        for plot in self._plots:
            plot.show(moment)
        self._counters.set_text(" · ".join(counters(moment)))
        self._narration.set_text(textwrap.fill(sentence, 160, max_lines=2))

    def pixels(self) -> Array:
        """Return the slide as RGB."""
        self._canvas.draw()
        return np.array(self._canvas.buffer_rgba())[..., :3]
