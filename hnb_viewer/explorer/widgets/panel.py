"""The base of every part of the window that shows the current moment."""

from typing import Any

from qtpy.QtWidgets import QScrollArea, QWidget

from hnb_viewer.common.parts import column, timer
from hnb_viewer.explorer.model.moment import Moment
from hnb_viewer.explorer.widgets.link import ControllerLink

LAYOUT_MS = 120  # for the docks and the sections to take their sizes


class Panel(QWidget):
    """A column of widgets. It is drawn only while it can be seen, and again whenever it appears."""

    def __init__(self, link: ControllerLink) -> None:
        super().__init__()
        self.link, self.controller, self.teacher = link, link.controller, link.teacher
        self.box = column(box=self).layout()
        link.changed.connect(self.redraw)

    def add(self, *widgets: Any) -> None:
        """Put Qt or magicgui widgets at the bottom of the column."""
        for widget in widgets:
            self.box.addWidget(widget if isinstance(widget, QWidget) else widget.native)

    def draw(self, moment: Moment) -> None:
        """Show a moment."""
        raise NotImplementedError

    def redraw(self) -> None:
        """Show the current moment, if this panel can be seen."""
        if self.isVisible() and self.controller.moment is not None:
            self.draw(self.controller.moment)

    def showEvent(self, event: Any) -> None:
        self.redraw()


def reveal_soon(widget: QWidget) -> None:
    """`reveal` a widget, once it and its neighbours have taken their sizes."""
    delay = timer(widget, LAYOUT_MS, lambda: reveal(widget))
    delay.timeout.connect(delay.deleteLater)
    delay.start()


def reveal(widget: QWidget) -> None:
    """Scroll a tab so that one of its widgets is in sight."""
    page = widget.parent()
    while page is not None and not isinstance(page, QScrollArea):
        page = page.parent()
    if page is not None and widget.isVisible():
        page.ensureWidgetVisible(widget, 0, 0)
