"""The base of every part of the window that shows the current moment."""

from typing import Any

from qtpy.QtWidgets import QWidget

from hnb_viewer.model.moment import Moment
from hnb_viewer.widgets.parts import column
from hnb_viewer.widgets.session import ViewerSession


class Panel(QWidget):
    """A column of widgets. It is drawn only while it can be seen, and catches up when shown."""

    def __init__(self, session: ViewerSession) -> None:
        super().__init__()
        self.session, self.controller = session, session.controller
        self.box = column(box=self).layout()
        session.changed.connect(self.redraw)

    def add(self, *widgets: Any) -> None:
        for widget in widgets:
            self.box.addWidget(widget if isinstance(widget, QWidget) else widget.native)

    def draw(self, moment: Moment) -> None:
        raise NotImplementedError

    def redraw(self) -> None:
        if self.isVisible() and self.controller.moment is not None:
            self.draw(self.controller.moment)

    def showEvent(self, event: Any) -> None:
        self.redraw()
