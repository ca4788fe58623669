"""Two impressions, or one and its sort's mean, enlarged, aligned and overlaid."""

from typing import Any

from qtpy.QtCore import QRectF, Qt
from qtpy.QtGui import QColor, QImage, QPainter
from qtpy.QtWidgets import QSizePolicy, QWidget

from hnb_core.pages.sorts.overlay import Overlay
from hnb_core.pages.sorts.sort import Sort
from hnb_viewer.common.jobs import Job
from hnb_viewer.common.parts import tip
from hnb_viewer.inspector.panel.shared import to_image
from hnb_viewer.inspector.pictures import to_bytes
from hnb_viewer.inspector.session import InspectorSession
from hnb_viewer.inspector.sorts.listing import Impression

_QUEUE = "comparing"
_HEIGHT, _CAPTION_HEIGHT = 128, 18  # pixels
_COLOURS = ("#0072b2", "#a35f00", "#1b1b1b")  # of the captions: the overlay's own, made legible
_OVERLAID = 2  # the place of the overlay among the pictures


class OverlayView(QWidget):
    """The two side by side, and their overlay. When it is `large`, it shows only the last.

    Blinking puts each of the two in turn in the overlay's place.
    """

    def __init__(self, session: InspectorSession) -> None:
        super().__init__()
        self._session = session
        self.pictures: list[QImage] = []
        self.captions: list[str] = []
        self.shown, self.large = _OVERLAID, False
        self._compared: tuple[Any, ...] = ()
        self.setToolTip(tip("Dark is the ink that both have. Space or a click blinks between them"))
        self.set_large(False)

    def set_large(self, large: bool) -> None:
        self.large, self.shown, policies = large, _OVERLAID, QSizePolicy.Policy
        self.setMinimumHeight(_HEIGHT)
        self.setSizePolicy(policies.Ignored, policies.Expanding if large else policies.Fixed)
        self.update()

    def blink(self) -> None:
        """Show the other one of the two. The overlay comes back with the next comparison."""
        self.shown = int(self.shown == 0)
        self.update()

    def compare(self, first: Impression, second: Impression | Sort, captions: list[str]) -> None:
        """Show two impressions, which may be of two books, or one and a sort of its own book."""
        compared = (first, (second.number, second.count) if isinstance(second, Sort) else second)
        if compared == self._compared:
            return

        def work(job: Job) -> Overlay:
            book = first.keeper.book
            if isinstance(second, Sort):
                return book.overlay(first.member(), second)
            return book.overlay(first.member(), second.member(), second.keeper.book)

        def done(overlay: Overlay) -> None:
            inks = [to_bytes(1 - overlay.first), to_bytes(1 - overlay.second)]
            self.pictures = [to_image(pixels) for pixels in (*inks, overlay.picture())]
            self.captions = [*captions, f"{overlay.difference:.0%} differs"]
            self.update()

        self.clear()
        self._compared = compared
        self._session.jobs.submit("Comparing", work, done, queue=_QUEUE)

    def clear(self) -> None:
        self._session.jobs.cancel(_QUEUE)
        self._compared, self.pictures, self.captions, self.shown = (), [], [], _OVERLAID
        self.update()

    def mousePressEvent(self, event: Any) -> None:
        self.blink()

    def paintEvent(self, event: Any) -> None:
        painter = QPainter(self)
        painter.fillRect(self.rect(), Qt.GlobalColor.white)
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
        if not self.pictures:
            return
        width, height = self.width() / len(self.pictures), self.height() - _CAPTION_HEIGHT
        places = [0, 1, self.shown]
        for column, place in enumerate(places):
            if not self.large:
                self._draw(painter, place, QRectF(column * width, 0, width, height))
            is_meant = not self.large or self.shown in (column, _OVERLAID)
            place = column if self.large else place
            painter.setPen(QColor(_COLOURS[place] if is_meant else "#c8c8c8"))
            room = QRectF(column * width, height, width, _CAPTION_HEIGHT)
            painter.drawText(room, Qt.AlignmentFlag.AlignCenter, self.captions[place])
        if self.large:
            self._draw(painter, self.shown, QRectF(0, 0, self.width(), height))

    def _draw(self, painter: QPainter, place: int, room: QRectF) -> None:
        picture = self.pictures[place]
        scale = min(room.width() / picture.width(), room.height() / picture.height())
        target = QRectF(0, 0, scale * picture.width(), scale * picture.height())
        target.moveCenter(room.center())
        painter.drawImage(target, picture)
