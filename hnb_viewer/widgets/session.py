"""Joins a controller to a napari viewer and to Qt's event loop."""

import time
from collections.abc import Callable
from contextlib import ExitStack
from typing import Any

import numpy as np
from napari.layers import Shapes
from napari.utils.theme import get_theme
from qtpy.QtCore import QObject, Signal
from qtpy.QtWidgets import QMainWindow, QOpenGLWidget

from hnb_core.arrays import Array
from hnb_viewer.canvas.correction import Correction
from hnb_viewer.canvas.inputs import is_scan
from hnb_viewer.canvas.layers import rest_brushes
from hnb_viewer.canvas.letter_tool import LetterTool
from hnb_viewer.canvas.paint import PaintTool
from hnb_viewer.canvas.pointer import Pointer, on_click
from hnb_viewer.canvas.view import CanvasView
from hnb_viewer.control.controller import Controller
from hnb_viewer.style import Theme
from hnb_viewer.teaching.teacher import Teacher
from hnb_viewer.widgets.parts import timer

_TICK_MS, _SETTLE_MS, _STATUS_MS = 10, 60, 8000
_HURRIED_FRAME = 0.5  # seconds between frames while the search runs flat out


class ViewerSession(QObject):
    """What all panels share. Its signals are Qt's, so they let go of a deleted widget."""

    opened = Signal()
    changed = Signal()
    activity = Signal()
    said = Signal(str, bool)
    taught = Signal()
    restyled = Signal()
    layers_changed = Signal()
    desk_changed = Signal()
    tab_wanted = Signal(str)

    def __init__(self, viewer: Any, parent: QObject, controller: Controller) -> None:
        super().__init__(parent)
        self.viewer, self.controller = viewer, controller
        self.view, self.teacher = CanvasView(viewer), Teacher(self.controller)
        self.pointer = Pointer(self.controller, self.view, lambda: self.tab_wanted.emit("Cell"))
        self.paint = PaintTool(self.controller, self.view)
        self.letter_tool = LetterTool(self.controller, self.view)
        self.correction = Correction(self.view)
        self.theme = _theme(viewer)
        self.window: Callable[[], QMainWindow | None] = lambda: None  # napari's, held weakly
        self._last_frame = 0.0
        self._ticker = timer(self, _TICK_MS, self._tick)
        self._settler = timer(self, _SETTLE_MS, self._settle)
        self._greeter = timer(self, 0, self._greet)
        self._resized, self._newcomer = False, None
        self._links = links = ExitStack()
        links.callback(self.controller.worker.cancel)
        links.callback(self.controller.helper.cancel)
        self.destroyed.connect(lambda: links.close())
        self._connect()

    def act(self, action: Callable[..., object], *args: Any, **options: Any) -> Callable[..., None]:
        """Return a slot that does what a user asks for, and turns bad input into a message."""

        def slot(*_: Any) -> None:
            self.said.emit("", False)
            self.controller.attempt(lambda: action(*args, **options))

        return slot

    def offer_letters(self, image: Any = None) -> None:
        """Show a scan, and get ready for a click on a letter or a box round one."""
        self.letter_tool.arm(image)
        self.tab_wanted.emit("Letters")
        self.said.emit("Click a letter, or drag a box round it. Scroll to zoom.", False)

    def detach(self) -> None:
        """Stop all work, let go of the viewer, and take the explorer's layers away."""
        self.paint.use(0)
        self.correction.layers.keep_only([])
        self.letter_tool.clear()
        self.view.clear()
        self._links.close()
        for running in (self._ticker, self._settler, self._greeter):
            running.stop()

    def _listen(self, source: Any, slot: Callable[..., None]) -> None:
        source.connect(slot)
        self._links.callback(source.disconnect, slot)

    def _connect(self) -> None:
        viewer, controller = self.viewer, self.controller
        for source, slot in (
            (controller.opened, self._on_opened),
            (controller.changed, self._draw),
            (controller.activity, self._on_activity),
            (controller.said, lambda text, error: self.said.emit(text, error)),
            (self.teacher.moved, lambda: self.taught.emit()),
            (self.letter_tool.changed, lambda: self.desk_changed.emit()),
            (viewer.events.theme, self._on_theme),
            (viewer.dims.events.ndisplay, self._on_display),
            (viewer.dims.events.order, self._on_view),
            (viewer.dims.events.point, self._on_view),
            (viewer.scene.camera.events.zoom, self._on_view),
            (viewer.canvas.events.size, self._on_display),
            (viewer.layers.events.inserted, self._on_inserted),
            (viewer.layers.events.begin_batch, self._on_removing),
            (viewer.layers.events.removing, self._on_removing),
            (viewer.layers.events.removed, self._on_removed),
            (viewer.layers.events.renamed, self._on_renamed),
        ):
            self._listen(source, slot)
        for callbacks, callback in (
            (viewer.mouse_drag_callbacks, on_click(viewer, self._on_click, self._on_roam)),
            (viewer.mouse_move_callbacks, self._on_hover),
            (viewer.mouse_wheel_callbacks, self._on_roam),
        ):
            callbacks.append(callback)
            self._links.callback(callbacks.remove, callback)
        for layer in viewer.layers:
            self._watch(layer)
        self._links.callback(lambda: list(map(self._unwatch, viewer.layers)))

    # The controller

    def _tick(self) -> None:
        if self.controller.hurrying and time.monotonic() - self._last_frame < _HURRIED_FRAME:
            self._ticker.start()
        else:
            self.controller.attempt(self.controller.tick)

    def _on_activity(self) -> None:
        self._last_frame = time.monotonic()
        if self.controller.busy:
            self._ticker.start()
        self.activity.emit()

    def _on_opened(self) -> None:
        self.letter_tool.boxes.rest()
        self.opened.emit()

    def _draw(self) -> None:
        if self.controller.moment is not None:
            self.view.show(self.controller.moment, self.theme)
            self.paint.follow()
            self.correction.follow()
            rest_brushes(self.viewer)
            self.changed.emit()

    # The viewer

    def _on_theme(self, event: Any) -> None:
        self.theme = _theme(self.viewer)
        self.restyled.emit()
        self._draw()

    def _on_display(self, event: Any) -> None:
        rest_brushes(self.viewer)
        self._resized = True
        self._settler.start()

    def _on_view(self, event: Any) -> None:
        self._settler.start()

    def _settle(self) -> None:
        """Catch up with the camera, once it has come to rest."""
        resized, self._resized = self._resized, False
        self.view.settle(resized)

    def _on_roam(self, *_: Any) -> None:
        self.view.framed = False

    def _on_hover(self, viewer: Any, event: Any) -> None:
        if (window := self.window()) is not None:
            text = self.pointer.describe(np.array(event.position))
            window.statusBar().showMessage(text, _STATUS_MS)

    def _on_click(self, position: Array) -> None:
        if not self.pointer.click(position):
            self.act(self.letter_tool.click, position)()

    def _on_inserted(self, event: Any) -> None:
        self._watch(event.value)
        if is_scan(event.value):  # once napari has finished adding it
            self._newcomer = event.value
            self._greeter.start()
        self.layers_changed.emit()

    def _greet(self) -> None:
        image, self._newcomer = self._newcomer, None
        if image is not None and any(image.unique_id == x.unique_id for x in self.viewer.layers):
            self.offer_letters(image)

    def _on_removing(self, event: Any) -> None:
        """napari frees a layer's shaders in whichever OpenGL context happens to be current.

        It does so after a removal, and after any batch of changes. In the wrong context,
        Mesa's software renderer crashes at a later frame.
        """
        if (window := self.window()) is not None:
            window.centralWidget().findChild(QOpenGLWidget).makeCurrent()

    def _on_removed(self, event: Any) -> None:
        self._unwatch(event.value)
        self.layers_changed.emit()

    def _on_renamed(self, event: Any) -> None:
        self.layers_changed.emit()

    def _watch(self, layer: Any) -> None:
        if isinstance(layer, Shapes):
            layer.events.data.connect(self._on_shapes)

    def _unwatch(self, layer: Any) -> None:
        if isinstance(layer, Shapes):
            layer.events.data.disconnect(self._on_shapes)

    def _on_shapes(self, event: Any) -> None:
        self.controller.attempt(lambda: self.letter_tool.boxes.on_shapes(event))


def _theme(viewer: Any) -> Theme:
    theme = get_theme(viewer.theme)
    dark = sum(theme.background.as_rgb_tuple()[:3]) < 384
    return Theme(theme.background.as_hex("long"), theme.text.as_hex("long"), dark)
