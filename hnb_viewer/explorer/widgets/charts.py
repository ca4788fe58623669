"""Matplotlib figures in the window. A live plot redraws only its moving artists (blitting)."""

from collections.abc import Hashable
from typing import Any

from matplotlib.backends.backend_qtagg import FigureCanvasQTAgg
from matplotlib.figure import Figure
from matplotlib.text import Text
from qtpy.QtCore import QEvent, QSize, Qt
from qtpy.QtWidgets import QSizePolicy

from hnb_viewer.common.parts import tip
from hnb_viewer.common.term_tips import show_terms
from hnb_viewer.explorer.model.moment import Moment
from hnb_viewer.explorer.render.plots.base import Plot
from hnb_viewer.explorer.render.plots.labels import Labels
from hnb_viewer.explorer.render.style import DPI
from hnb_viewer.explorer.widgets.link import ControllerLink

_TITLE_WIDTH = 310  # pixels that the longest title needs, which limits how far a figure is enlarged


class FigureWidget(FigureCanvasQTAgg):
    """A figure that fits its panel, grows with the theme's size, and takes no keys and no wheel."""

    def __init__(self, link: ControllerLink, height: int, about: str) -> None:
        super().__init__(Figure(dpi=DPI))
        self._link, self._height = link, height
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setToolTip(tip(about))
        self._restyle()
        link.restyled.connect(self._restyle)

    def draw(self) -> None:
        self._fit_figure()
        super().draw()

    def event(self, event: Any) -> bool:
        """On a label, the tooltip explains its terms. Elsewhere it says what the figure shows."""
        if event.type() == QEvent.Type.ToolTip:
            text = self._text_at(*self.mouseEventCoords(event.pos()))
            if show_terms(self, event, text):
                return True
        return bool(super().event(event))

    def sizeHint(self) -> QSize:
        return self.minimumSize()

    def wheelEvent(self, event: Any) -> None:
        event.ignore()

    def _text_at(self, x: float, y: float) -> str:
        texts = [labels.text_at(x, y) for labels in self.figure.findobj(Labels)]
        for text in self.figure.findobj(Text):
            if text.get_visible() and text.get_text() and text.get_window_extent().contains(x, y):
                texts.append(text.get_text())
        return " ".join(texts)

    def _fit_figure(self) -> None:
        """Enlarge text and lines by raising the resolution of a figure of fewer inches."""
        dpi = DPI * min(self._link.theme.size, max(self.width() / _TITLE_WIDTH, 1))
        self.figure.set_dpi(dpi * self.device_pixel_ratio)
        inches = self.width() / dpi, self.height() / dpi
        self.figure.set_size_inches(*inches, forward=False)

    def _restyle(self) -> None:
        growth = (self._link.theme.size - 1) / 3  # only the labels need more room
        self.setMinimumSize(120, round(self._height * (1 + growth)))
        self.figure.set_facecolor(self._link.theme.background)


class Chart(FigureWidget):
    """Shows one `Plot`."""

    plot: Plot

    def __init__(self, link: ControllerLink, kind: type[Plot], height: int) -> None:
        self._kind = kind
        self._background: Any = None  # the pixels of all but the plot's moving artists
        self._frame: Hashable = None  # what that background depends on
        super().__init__(link, height, kind.about)

    def show_moment(self, moment: Moment) -> None:
        """Update the plot, and draw as little of it again as will do."""
        self.plot.show(moment)
        window = self.window().windowHandle()
        if window is None or not window.isExposed():  # its size is still to be settled
            self._background = None
            self.draw_idle()
        elif self._background is None or self._frame != self._current_frame():
            self.draw()
        else:
            self.restore_region(self._background)
            self._draw_artists()

    def draw(self) -> None:
        self._fit_figure()
        self.plot.place()
        super().draw()
        self._background, self._frame = self.copy_from_bbox(self.figure.bbox), self._current_frame()
        self._draw_artists()

    def _current_frame(self) -> Hashable:
        return self.plot.frame, self.figure.bbox.bounds

    def _draw_artists(self) -> None:
        for artist in self.plot.artists:
            self.figure.draw_artist(artist)
        self.update()

    def _restyle(self) -> None:
        self.figure.clear()
        super()._restyle()
        self.plot = self._kind(self.figure.add_axes((0, 0, 1, 1)), self._link.theme)
        for artist in self.plot.artists:
            artist.set_animated(True)
        self._background = None
