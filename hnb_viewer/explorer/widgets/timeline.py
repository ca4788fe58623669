"""The timeline: where the cursor is, how far the trace reaches, and what happens when."""

from typing import Any

import numpy as np
from qtpy.QtCore import QLine, QPoint, QSize, Qt
from qtpy.QtGui import QColor, QPainter
from qtpy.QtWidgets import QSizePolicy, QWidget

from hnb_core.analysis.breakpoints import Breakpoint, Event, hits
from hnb_core.support.arrays import Array
from hnb_viewer.common.parts import tip
from hnb_viewer.common.style import ACCENT
from hnb_viewer.explorer.model.moment import Moment
from hnb_viewer.explorer.render.plots.base import time_span
from hnb_viewer.explorer.widgets.link import ControllerLink

_MARGIN = 8  # pixels
_ABOUT = (
    "Click or drag to go to any cycle. The thick part has been searched already. Ticks above: "
    "γ rises. Ticks below: hypotheses are discarded. Tall ticks: breakpoints."
)


class Timeline(QWidget):
    """A slider over the cycles, with ticks at the events of the run."""

    def __init__(self, link: ControllerLink) -> None:
        super().__init__()
        self._link = link
        self._span, self._dragging = (10.0, False), False
        self._cycle = self._length = 0
        self._marked: Any = None
        self.marks: list[Array] = []  # the columns of γ's rises, of discards, and of breakpoints
        self.setToolTip(tip(_ABOUT))
        self.setMinimumSize(100, 24)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.setCursor(Qt.CursorShape.PointingHandCursor)

    def sizeHint(self) -> QSize:
        return self.minimumSize()

    def show_moment(self, moment: Moment) -> None:
        """Move the cursor, and find the ticks again if the trace or the axis has changed."""
        if not self._dragging:  # or a drag to the end would push the end away
            self._span = time_span(moment)
        self._cycle, self._length = moment.cycle, moment.run.search.cycles
        breakpoints = list(self._link.controller.breakpoints)
        marked = moment.history.curves(), breakpoints, self._span, self.width()
        if marked != self._marked:
            self._marked = marked
            kinds = [Breakpoint(Event.GAMMA_RISES)], [Breakpoint(Event.ANY_DISCARDED)], breakpoints
            self.marks = [self._columns(hits(moment.history, kind)) for kind in kinds]
        self.update()

    def x_of(self, cycle: float) -> int:
        """Return the column of pixels that stands for a cycle."""
        last, log = self._span
        share = np.log1p(cycle) / np.log1p(last) if log else cycle / last
        return _MARGIN + round(min(share, 1) * (self.width() - 2 * _MARGIN))

    def cycle_at(self, x: Any) -> Any:
        """Return the inverse of `x_of`, for one column or an array of them."""
        last, log = self._span
        share = np.clip((x - _MARGIN) / (self.width() - 2 * _MARGIN), 0, 1)
        return np.expm1(share * np.log1p(last)) if log else share * last

    def _columns(self, cycles: Array) -> Array:
        """Return the columns of pixels that hold any of these cycles, which are sorted."""
        ends = np.floor(self.cycle_at(np.arange(_MARGIN, self.width() - _MARGIN + 1) + 0.5) + 1e-6)
        counts = cycles.searchsorted(ends.astype(np.int64), "right")
        return _MARGIN + np.flatnonzero(np.diff(counts, prepend=0))

    def paintEvent(self, event: Any) -> None:
        painter, theme, middle = QPainter(self), self._link.theme, self.height() // 2
        muted, accent = QColor(theme.muted), QColor(ACCENT)
        painter.fillRect(_MARGIN, middle, self.width() - 2 * _MARGIN, 1, muted)
        painter.fillRect(_MARGIN, middle - 2, self.x_of(self._length) - _MARGIN, 5, muted)
        painter.fillRect(_MARGIN, middle - 2, self.x_of(self._cycle) - _MARGIN, 5, accent)
        looks = ((theme.text, -9, -4), (theme.muted, 4, 9), (theme.warning, -11, 11))
        for columns, (colour, top, bottom) in zip(self.marks, looks, strict=False):
            painter.setPen(QColor(colour))
            for x in columns.tolist():
                painter.drawLine(QLine(x, middle + top, x, middle + bottom))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QColor(theme.text))
        painter.setBrush(accent)
        painter.drawEllipse(QPoint(self.x_of(self._cycle), middle), 6, 6)
        painter.end()

    def resizeEvent(self, event: Any) -> None:
        if (moment := self._link.controller.moment) is not None:
            self.show_moment(moment)

    def mousePressEvent(self, event: Any) -> None:
        self._dragging = True
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: Any) -> None:
        cycle = round(float(self.cycle_at(event.position().x())))
        if self._dragging and cycle != self._cycle:
            self._link.act(self._link.controller.seek, cycle)()

    def mouseReleaseEvent(self, event: Any) -> None:
        self._dragging = False
        self.resizeEvent(event)
