"""One slide: the board, the narration and the three plots of a moment."""

import textwrap

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from hnb_core.arrays import Array
from hnb_viewer.model.moment import Moment
from hnb_viewer.render.exports.tiles import board_picture
from hnb_viewer.render.plots.intervals import Intervals
from hnb_viewer.render.plots.tracks import Tracks
from hnb_viewer.render.plots.workload import Workload
from hnb_viewer.style import PAPER
from hnb_viewer.teaching.narration import counters, narrate

WIDTH, DPI = 1200, 96
_BOARD, _WORDS, _PLOTS = 430, 66, 176  # heights, in pixels
_COLUMNS = ((Intervals, 0.0, 0.37), (Tracks, 0.37, 0.35), (Workload, 0.72, 0.28))


class Sheet:
    """A figure that is reused from frame to frame. `sharpness` multiplies its pixels."""

    def __init__(self, with_board: bool, sharpness: int = 1) -> None:
        height = _BOARD * with_board + _WORDS + _PLOTS
        self.figure = figure = Figure((WIDTH / DPI, height / DPI), DPI * sharpness)
        self._canvas, self._sharpness, self._board = FigureCanvasAgg(figure), sharpness, None
        if with_board:
            self._board = figure.add_axes((0, (_WORDS + _PLOTS) / height, 1, (_BOARD - 8) / height))
        self._plots = []
        for kind, left, width in _COLUMNS:
            self._plots.append(plot := kind(figure.add_axes((0, 0, 1, 1)), PAPER))
            plot.place((left, 4 / height, width, (_PLOTS - 4) / height), np.array([WIDTH, height]))
        self._counters, self._narration = (
            figure.text(0.012, (_PLOTS + up) / height, "", va="top", size=10, parse_math=False)
            for up in (_WORDS - 4, _WORDS - 23)
        )
        self._counters.set_fontweight("bold")

    def show(self, moment: Moment) -> None:
        if self._board is not None:
            size = (_BOARD - 8) * self._sharpness, WIDTH * self._sharpness
            self._board.clear()
            self._board.imshow(board_picture(moment, PAPER, size), interpolation="none")
            self._board.set_axis_off()
        for plot in self._plots:
            plot.show(moment)
        self._counters.set_text(" · ".join(counters(moment)))
        self._narration.set_text(textwrap.fill(narrate(moment), 160, max_lines=2))

    def pixels(self) -> Array:
        self._canvas.draw()
        return np.array(self._canvas.buffer_rgba())[..., :3]
