"""The selected letter, large within its word."""

from typing import Any

import numpy as np
from qtpy.QtCore import QLineF, QRectF, QSize, Qt, Signal
from qtpy.QtGui import QColor, QPainter, QPen
from qtpy.QtWidgets import QSizePolicy, QWidget

from hnb_core.boxes import Mask
from hnb_viewer.inspector.panel.images import to_image
from hnb_viewer.inspector.pictures import CloseUp

# Apart in lightness as well as in hue, and on any paper.
OUTLINE, ADDED, REMOVED = "#b400e6", "#35b8ff", "#ff9d00"
_CAPTIONS = 22  # pixels of height, under the scan
_PLACEHOLDER = "The letter that you click appears here."


class CloseUpView(QWidget):
    """Shows the mask's outline on the scan, and each letter's reading below the print."""

    chosen = Signal(int)  # the index of a letter of the word that was clicked

    def __init__(self) -> None:
        super().__init__()
        self.close_up: CloseUp | None = None
        self._selected: int | None = None
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setMinimumHeight(90)

    def sizeHint(self) -> QSize:
        return QSize(300, 150)

    def show_letter(self, close_up: CloseUp | None, selected: int | None) -> None:
        self.close_up, self._selected = close_up, selected
        self.update()

    def paintEvent(self, event: Any) -> None:
        painter, shown = QPainter(self), self.close_up
        painter.setPen(self.palette().windowText().color())
        if shown is None:
            painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, _PLACEHOLDER)
            return
        area, scale = self._area(shown)
        self._paint_captions(painter, shown, area, scale)
        painter.drawImage(area, to_image(shown.scan))
        changes = np.zeros((*shown.mask.shape, 4), np.uint8)
        changes[shown.added], changes[shown.removed] = (
            QColor(c).getRgb() for c in (ADDED, REMOVED)
        )
        painter.drawImage(area, to_image(changes))
        edges = _edges(shown.mask) * scale + [area.left(), area.top()] * 2
        painter.setPen(QPen(QColor(OUTLINE), 2))
        for edge in edges.tolist():
            painter.drawLine(QLineF(*edge))

    def mousePressEvent(self, event: Any) -> None:
        if (shown := self.close_up) is not None:
            area, scale = self._area(shown)
            column = (event.pos().x() - area.left()) / scale
            self.chosen.emit(min(shown.captions, key=lambda caption: abs(caption[0] - column))[2])

    def _area(self, shown: CloseUp) -> tuple[QRectF, float]:
        """Return where the scan is drawn, and how much it is magnified."""
        rows, columns = shown.mask.shape
        room = self.height() - _CAPTIONS
        scale = min(self.width() / columns, room / rows)
        width, height = columns * scale, rows * scale
        return QRectF((self.width() - width) / 2, room - height, width, height), scale

    def _paint_captions(
        self, painter: QPainter, shown: CloseUp, area: QRectF, scale: float
    ) -> None:
        font = painter.font()
        font.setPixelSize(_CAPTIONS - 6)
        for column, label, index in shown.captions:
            font.setBold(index == self._selected)
            font.setUnderline(index == self._selected)
            painter.setFont(font)
            place = QRectF(area.left() + column * scale - 50, area.bottom(), 100, _CAPTIONS)
            painter.drawText(place, Qt.AlignmentFlag.AlignCenter, label)


def _edges(mask: Mask) -> np.ndarray:
    """Return (x1, y1, x2, y2) for each side of a pixel that lies between a mask and the rest."""
    above = np.argwhere(np.diff(np.pad(mask, ((1, 1), (0, 0))), axis=0))[:, ::-1]
    beside = np.argwhere(np.diff(np.pad(mask, ((0, 0), (1, 1))), axis=1))[:, ::-1]
    return np.r_[np.c_[above, np.add(above, (1, 0))], np.c_[beside, np.add(beside, (0, 1))]]
