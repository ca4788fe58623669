"""Which docks are in sight, and how large: as usual, in a lesson, and in presentation mode."""

from contextlib import suppress

from qtpy.QtCore import QSize, Qt
from qtpy.QtWidgets import QDockWidget, QMainWindow, QWidget

from hnb_viewer.common.parts import timer
from hnb_viewer.common.workspace import Workspace
from hnb_viewer.explorer.widgets.controller_dock import ControllerDock
from hnb_viewer.explorer.widgets.side_panel import SidePanel

SIZE = 1.4  # by which text and lines grow in presentation mode
WIDTH = 350  # pixels, of the tabs
# A lesson's text and the tabs beside it each take this share of the window's width. It is the same
# in presentation mode, so that no picture shrinks there.
_LESSON_SHARE = 0.29
_HEIGHT_SHARE = 0.28  # of the window's height, for the controller
_LESSON_HEIGHT_SHARE = 0.4  # which holds a presentation's plots too, so that no picture shrinks
_SMALL_SCREEN = QSize(1366, 740)


class Arrangement:
    """In a lesson or a presentation, napari's own docks make way. They come back afterwards.

    Attributes
    ----------
    presenting : bool
    lesson_has_tabs : bool
        Whether the tabs are in sight during a lesson. `apply` puts it into effect.
    """

    def __init__(
        self, explorer: Workspace, tabs: SidePanel, controls: ControllerDock, lesson: QWidget
    ) -> None:
        self.presenting = self.lesson_has_tabs = False
        self._explorer, self._tabs, self._controls = explorer, tabs, controls
        self._teacher = controls.teacher
        self._hidden: dict[QWidget, int] | None = None  # the docks that made way, and their widths
        # This is no dock of napari's: it cannot be closed or moved, and goes with the lesson.
        self._lesson_dock = dock = QDockWidget("Lesson", explorer)
        dock.setObjectName("hnb lesson")  # or Qt warns when napari saves the window's state
        dock.setFeatures(QDockWidget.DockWidgetFeature.NoDockWidgetFeatures)
        dock.setTitleBarWidget(QWidget(dock))
        dock.setWidget(lesson)
        dock.hide()
        self._sizer = timer(explorer, 50, self._size_controller)  # once Qt's layouts have caught up
        controls.reshaped.connect(self._sizer.start)
        controls.teacher.moved.connect(self._size_soon)

    def dock_controller(self) -> None:
        """Show the controller's dock, making one if it has none."""
        controls, areas = self._controls, Qt.DockWidgetArea
        if controls.parent() is None:
            self._explorer.viewer.window.add_dock_widget(
                controls, area="bottom", name="Controller", add_vertical_stretch=False
            )
            dock, window = controls.parent(), controls.window()
            # napari's console shares this area. Side by side, neither would be wide enough to read.
            window.addDockWidget(areas.BottomDockWidgetArea, dock, Qt.Orientation.Vertical)
            # napari's layer controls are too tall to share a small screen with a dock below them.
            window.setCorner(Qt.Corner.BottomLeftCorner, areas.LeftDockWidgetArea)
        controls.parent().show()
        self._size_soon()

    def make_room(self) -> None:
        """Enlarge napari's own first window, which is too small for both docks."""
        if (window := self._explorer.main_window()) is not None and not window.isMaximized():
            wanted = window.screen().availableSize().boundedTo(_SMALL_SCREEN)
            window.resize(window.size().expandedTo(wanted))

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
        self._size_soon()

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
        """Delete the lesson's dock and the controller's."""
        self._lesson_dock.deleteLater()
        with suppress(LookupError):  # The user may have closed it.
            self._explorer.viewer.window.remove_dock_widget(self._controls)
        self._controls.deleteLater()

    def _size_soon(self) -> None:
        self._sizer.start()

    def _size_controller(self) -> None:
        """Give the controller its share of the height, or without plots just what it needs."""
        window, dock = self._explorer.main_window(), self._controls.parent()
        if self._explorer.active and window is not None and dock is not None:
            dock.setMinimumHeight(1)  # a dock holds on to the greatest minimum that it has had
            dock.layout().activate()
            share = _HEIGHT_SHARE if self._teacher.lesson is None else _LESSON_HEIGHT_SHARE
            height = round(share * window.height()) if self._controls.has_plots else 1
            window.resizeDocks([dock], [height], Qt.Orientation.Vertical)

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
