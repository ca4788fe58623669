"""The selected letter, large within its word."""

import time
from typing import Any

import numpy as np
from qtpy.QtCore import QLineF, QRectF, QSize, Qt, Signal
from qtpy.QtGui import QColor, QPainter, QPen
from qtpy.QtWidgets import QSizePolicy, QWidget

from hnb_core.support.boxes import Mask
from hnb_core.support.compiling import is_compiling
from hnb_viewer.common.jobs import COMPILING
from hnb_viewer.common.style import INPUT_COLOUR, PRIOR_COLOUR, SELECTED
from hnb_viewer.inspector.inspection import Inspection
from hnb_viewer.inspector.panel.shared import reading_font, to_image
from hnb_viewer.inspector.pictures import CloseUp
from hnb_viewer.inspector.session import InspectorSession

# As in the classes' pictures: what only the prior has is added, and what only the ink has, removed.
OUTLINE, ADDED, REMOVED = SELECTED, PRIOR_COLOUR, INPUT_COLOUR
_CAPTION_HEIGHT = 24  # pixels of height, under the scan
_PLACEHOLDER = "The letter that you click appears here."
_READING = "Reading the letter …"
_COMPILING = f"{COMPILING}, which can take a minute. Your clicks are answered after that."
_FADE_AFTER_SECONDS = 0.15  # If an answer takes longer, the last one fades.


class CloseUpView(QWidget):
    """Shows the mask's outline on the scan, and each letter's reading below the print."""

    clicked = Signal()
    outdated = Signal(bool)  # whether the user is waiting for another answer than the one on show

    def __init__(self, session: InspectorSession) -> None:
        super().__init__()
        self._session = session
        self.notice = ""  # why there is no answer yet
        self.close_up: CloseUp | None = None
        self._selected: int | None = None
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setMinimumHeight(90)
        session.changed.connect(self._show_letter)
        session.jobs.changed.connect(self._show_waiting)

    def sizeHint(self) -> QSize:
        return QSize(300, 150)

    def paintEvent(self, event: Any) -> None:
        painter = QPainter(self)
        painter.setPen(self.palette().windowText().color())
        if self.close_up is not None:
            painter.save()
            painter.setOpacity(0.15 if self.notice else 1)
            self._paint_letter(painter, self.close_up)
            painter.restore()
        if self.notice or self.close_up is None:
            flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
            painter.drawText(self.rect(), flags, self.notice or _PLACEHOLDER)

    def mousePressEvent(self, event: Any) -> None:
        if (shown := self.close_up) is not None and shown.captions and not self.notice:
            area, scale = self._area(shown)
            column = (event.pos().x() - area.left()) / scale
            index = min(shown.captions, key=lambda caption: abs(caption[0] - column))[2]
            self._session.look(Inspection.select, index)
        self.clicked.emit()

    def _show_letter(self) -> None:
        snapshot = self._session.snapshot
        self.close_up = snapshot.close_up if snapshot else None
        self._selected = snapshot.selected if snapshot else None
        self.update()

    def _show_waiting(self) -> None:
        session, job = self._session, self._session.awaited
        waiting = job and (self.notice or time.monotonic() - job.started > _FADE_AFTER_SECONDS)
        notice = _READING if waiting else ""
        if is_compiling() and session.jobs.busy and (waiting or self.close_up is None):
            notice = _COMPILING
        if notice != self.notice:
            self.notice = notice
            self.outdated.emit(bool(notice))
            self.update()

    def _paint_letter(self, painter: QPainter, shown: CloseUp) -> None:
        area, scale = self._area(shown)
        self._paint_captions(painter, shown, area, scale)
        painter.drawImage(area, to_image(shown.scan))
        changes = np.zeros((*shown.mask.shape, 4), np.uint8)
        changes[shown.added], changes[shown.removed] = (
            QColor(c).getRgb() for c in (ADDED, REMOVED)
        )
        painter.drawImage(area, to_image(changes))
        # Without an edge, grey pixels could be taken for those of the scan.
        for mask, colour, width in ((shown.removed, "white", 1), (shown.mask, OUTLINE, 2)):
            painter.setPen(QPen(QColor(colour), width))
            for edge in (_edges(mask) * scale + [area.left(), area.top()] * 2).tolist():
                painter.drawLine(QLineF(*edge))

    def _area(self, shown: CloseUp) -> tuple[QRectF, float]:
        """Return where the scan is drawn, and how much it is magnified."""
        rows, columns = shown.mask.shape
        room = self.height() - _CAPTION_HEIGHT
        scale = min(self.width() / columns, room / rows)
        width, height = columns * scale, rows * scale
        return QRectF((self.width() - width) / 2, room - height, width, height), scale

    def _paint_captions(
        self, painter: QPainter, shown: CloseUp, area: QRectF, scale: float
    ) -> None:
        font = reading_font(_CAPTION_HEIGHT - 4)
        for column, label, index in shown.captions:
            font.setBold(index == self._selected)
            font.setUnderline(index == self._selected)
            painter.setFont(font)
            place = QRectF(area.left() + column * scale - 50, area.bottom(), 100, _CAPTION_HEIGHT)
            painter.drawText(place, Qt.AlignmentFlag.AlignCenter, label)


def _edges(mask: Mask) -> np.ndarray:
    """Return (x1, y1, x2, y2) for each side of a pixel that lies between a mask and the rest."""
    above = np.argwhere(np.diff(np.pad(mask, ((1, 1), (0, 0))), axis=0))[:, ::-1]
    beside = np.argwhere(np.diff(np.pad(mask, ((0, 0), (1, 1))), axis=1))[:, ::-1]
    return np.r_[np.c_[above, np.add(above, (1, 0))], np.c_[beside, np.add(beside, (0, 1))]]
