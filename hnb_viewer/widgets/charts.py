"""A live plot in the window. Only its moving artists are drawn again."""

from collections.abc import Hashable, Iterator
from typing import Any

import numpy as np
from matplotlib.backends.backend_qtagg import FigureCanvasQTAgg
from matplotlib.figure import Figure
from matplotlib.text import Text
from qtpy.QtCore import QSize, Qt
from qtpy.QtWidgets import QSizePolicy

from hnb_viewer.model.moment import Moment
from hnb_viewer.render.plots.base import Plot
from hnb_viewer.style import FONT
from hnb_viewer.widgets.parts import tip
from hnb_viewer.widgets.session import ViewerSession


class Easel(FigureCanvasQTAgg):
    """A matplotlib figure that fits its panel, and leaves the keys and the wheel to others."""

    def __init__(self, height: int, about: str) -> None:
        super().__init__(Figure(dpi=96))
        self.setMinimumSize(120, height)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setToolTip(tip(about))

    def sizeHint(self) -> QSize:
        return self.minimumSize()

    def wheelEvent(self, event: Any) -> None:
        event.ignore()


class Chart(Easel):
    plot: Plot

    def __init__(self, session: ViewerSession, kind: type[Plot], height: int, about: str) -> None:
        super().__init__(height, about)
        self._session, self._kind = session, kind
        self._background: Any = None
        self._frame: Hashable = None
        self._stamps: dict[Hashable, Any] = {}
        self._restyle()
        session.restyled.connect(self._restyle)

    def show_moment(self, moment: Moment) -> None:
        self.plot.show(moment)
        if self._hint.get_visible():
            self._hint.set_visible(False)
            self._background = None
            for axes in self.figure.axes:
                axes.set_visible(True)
        if not self.window().windowHandle().isExposed():  # its size is still to be settled
            self._background = None
            self.draw_idle()
        elif self._background is None or self._frame != self._current_frame():
            self.draw()
        else:
            self.restore_region(self._background)
            self._draw_artists()

    def draw(self) -> None:
        ratio = self.device_pixel_ratio
        self.plot.place((0, 0, 1, 1), np.array(self.figure.bbox.size) / ratio)
        super().draw()
        self._stamps = {}
        self._background, self._frame = self.copy_from_bbox(self.figure.bbox), self._current_frame()
        self._draw_artists()

    def _current_frame(self) -> Hashable:
        return self.plot.frame, self.figure.bbox.bounds

    def _draw_artists(self) -> None:
        for artist in [] if self._hint.get_visible() else self.plot.artists:
            if not isinstance(artist, Text):
                self.figure.draw_artist(artist)
        self._stamps = dict(self._draw_texts())
        self.update()

    def _draw_texts(self) -> Iterator[tuple[Hashable, Any]]:
        """Text is slow to draw, so its pixels are reused. No plot puts it over what moves."""
        for text in [] if self._hint.get_visible() else self.plot.artists:
            if isinstance(text, Text) and text.get_visible() and text.get_text():
                key = text.get_text(), text.get_position(), text.get_color(), text.get_fontweight()
                if key in self._stamps:
                    self.restore_region(self._stamps[key])
                    yield key, self._stamps[key]
                else:
                    self.figure.draw_artist(text)
                    yield key, self.copy_from_bbox(text.get_window_extent().padded(0.5))

    def _restyle(self) -> None:
        self.figure.clear()
        self.figure.set_facecolor(self._session.theme.background)
        self.plot = self._kind(self.figure.add_axes((0, 0, 1, 1)), self._session.theme)
        for artist in self.plot.artists:
            artist.set_animated(True)
        for axes in self.figure.axes:
            axes.set_visible(False)
        style: dict[str, Any] = {
            "color": self._session.theme.muted,
            "fontsize": FONT,
            "ha": "center",
        }
        self._hint = self.figure.text(
            0.5, 0.5, "A plot appears here once a search starts.", **style
        )
        self._background = None
        self.draw_idle()
