"""Which docks are in sight in a lesson and in presentation mode, and how large they are."""

from qtpy.QtCore import Qt
from qtpy.QtWidgets import QDockWidget, QMainWindow, QWidget

from hnb_viewer.common.workspace import Workspace
from hnb_viewer.explorer.teaching.teacher import Teacher
from hnb_viewer.explorer.widgets.side_panel import SidePanel

SIZE = 1.4  # by which text and lines grow in presentation mode
WIDTH = 350  # pixels, of the tabs
# A lesson's text and the tabs beside it each take this share of the window's width. It is the same
# in presentation mode, so that no picture shrinks there.
_LESSON_SHARE = 0.29


class Arrangement:
    """In a lesson or a presentation, napari's own docks make way. They come back afterwards.

    Attributes
    ----------
    presenting : bool
    lesson_has_tabs : bool
        Whether the tabs are in sight during a lesson. `apply` puts it into effect.
    """

    def __init__(
        self,
        explorer: Workspace,
        tabs: SidePanel,
        controls: QWidget,
        lesson: QWidget,
        teacher: Teacher,
    ) -> None:
        self.presenting = self.lesson_has_tabs = False
        self._explorer, self._tabs, self._controls = explorer, tabs, controls
        self._teacher = teacher
        self._hidden: dict[QWidget, int] | None = None  # the docks that made way, and their widths
        # This is no dock of napari's: it cannot be closed or moved, and goes with the lesson.
        self._lesson_dock = dock = QDockWidget("Lesson", explorer)
        dock.setObjectName("hnb lesson")  # or Qt warns when napari saves the window's state
        dock.setFeatures(QDockWidget.DockWidgetFeature.NoDockWidgetFeatures)
        dock.setTitleBarWidget(QWidget(dock))
        dock.setWidget(lesson)
        dock.hide()

    def present(self, on: bool) -> None:
        """Enlarge the text and put napari's status bar away, or undo that."""
        self.presenting = on
        if (window := self._explorer.main_window()) is not None:
            window.statusBar().clearMessage()  # which would lie over its widgets when they return
            window.statusBar().setHidden(on)
            style = f"QWidget {{ font-size: {round(window.font().pointSizeF() * SIZE)}pt }}"
            for widget in (self._explorer, self._controls, self._lesson_dock.widget()):
                widget.setStyleSheet(style * on)
        self.apply()

    def apply(self) -> None:
        """Show, hide and size the docks. A suspended Explorer leaves the window as it found it."""
        if (window := self._explorer.main_window()) is None:
            return
        teaching = self._explorer.active and self._teacher.lesson is not None
        if not teaching:
            self._lesson_dock.hide()
        self._make_way(window, teaching or self.presenting)
        if not self._explorer.active or (side := self._explorer.parent()) is None:
            return
        docks, width = [side], round(WIDTH * (SIZE if self.presenting else 1))
        if teaching:
            if self._lesson_dock.parent() is not window:
                window.addDockWidget(Qt.DockWidgetArea.LeftDockWidgetArea, self._lesson_dock)
            side.setVisible(self.lesson_has_tabs)
            self._lesson_dock.show()
            docks, width = [side, self._lesson_dock], round(_LESSON_SHARE * window.width())
        else:
            side.setHidden(self.presenting and self._tabs.current in ("Start", "Problem"))
        window.resizeDocks(docks, [width] * len(docks), Qt.Orientation.Horizontal)

    def close(self) -> None:
        """Delete the lesson's dock."""
        self._lesson_dock.deleteLater()

    def _make_way(self, window: QMainWindow, wanted: bool) -> None:
        docks = window.findChildren(QDockWidget)
        if wanted and self._hidden is None:
            ours = self._explorer.parent(), self._controls.parent(), self._lesson_dock
            self._hidden = {d: d.width() for d in docks if d not in ours and not d.isHidden()}
            for dock in self._hidden:
                dock.hide()
        elif not wanted and self._hidden is not None:
            for dock in docks:
                if dock in self._hidden:
                    dock.show()
                    window.resizeDocks([dock], [self._hidden[dock]], Qt.Orientation.Horizontal)
            self._hidden = None
