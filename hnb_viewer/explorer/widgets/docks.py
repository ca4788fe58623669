"""Dock the controller below the canvas, and keep it at a useful size."""

from contextlib import suppress
from typing import Any

from qtpy.QtCore import QSize, Qt
from qtpy.QtWidgets import QMainWindow

from hnb_viewer.explorer.widgets.controller_dock import ControllerDock

_HEIGHT_SHARE = 0.28  # of the window's height
_LESSON_HEIGHT_SHARE = 0.4  # which holds a presentation's plots too, so that no picture shrinks
_SMALL_SCREEN = QSize(1366, 740)


def dock_controller(viewer: Any, controls: ControllerDock) -> None:
    """Show the controller's dock, making one if it has none."""
    if controls.parent() is None:
        viewer.window.add_dock_widget(
            controls, area="bottom", name="Controller", add_vertical_stretch=False
        )
        dock, window = controls.parent(), controls.window()
        # napari's console shares this area. Side by side, neither would be wide enough to read.
        window.addDockWidget(Qt.DockWidgetArea.BottomDockWidgetArea, dock, Qt.Orientation.Vertical)
        # napari's layer controls are too tall to share a small screen with a dock below them.
        window.setCorner(Qt.Corner.BottomLeftCorner, Qt.DockWidgetArea.LeftDockWidgetArea)
    controls.parent().show()


def remove_controller(viewer: Any, controls: ControllerDock) -> None:
    """Close the controller's dock, if the user has not, and delete the controller."""
    with suppress(LookupError):
        viewer.window.remove_dock_widget(controls)
    controls.deleteLater()


def size_controller(window: QMainWindow, controls: ControllerDock) -> None:
    """Give the controller its share of the height, or without plots just what it needs."""
    if (dock := controls.parent()) is not None:
        dock.setMinimumHeight(1)  # a dock holds on to the greatest minimum that it has had
        dock.layout().activate()
        share = _HEIGHT_SHARE if controls.teacher.lesson is None else _LESSON_HEIGHT_SHARE
        height = round(share * window.height()) if controls.has_plots else 1
        window.resizeDocks([dock], [height], Qt.Orientation.Vertical)


def make_room(window: QMainWindow) -> None:
    """Enlarge napari's own first window, which is too small for both docks."""
    if not window.isMaximized():
        wanted = window.screen().availableSize().boundedTo(_SMALL_SCREEN)
        window.resize(window.size().expandedTo(wanted))
