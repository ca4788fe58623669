"""Keep napari's canvas in step with a controller, and pass the mouse's clicks back."""

from collections.abc import Callable
from contextlib import ExitStack
from typing import Any

import numpy as np
from napari.layers import Layer
from qtpy.QtCore import QObject, Signal
from superqt.utils import QSignalDebouncer

from hnb_core.support.arrays import Array
from hnb_viewer.common.layers import is_ours, rest_brushes, user_layers
from hnb_viewer.common.placement import on_moved
from hnb_viewer.explorer.canvas.paint import PaintTool
from hnb_viewer.explorer.canvas.pointer import describe_point, on_click, select_point
from hnb_viewer.explorer.canvas.view import CanvasView
from hnb_viewer.explorer.widgets.link import ControllerLink

_DEBOUNCE_MS = 60


class ViewerSession(QObject):
    """Has layers in the viewer, and listens to it, only between `attach` and `detach`."""

    clicked = Signal(str)  # with the name of the tab that explains what was clicked
    hovered = Signal(str)  # with a description of what is under the mouse
    layer_added = Signal(object)  # with a new layer of the user's

    def __init__(self, parent: QObject, viewer: Any, link: ControllerLink) -> None:
        super().__init__(parent)
        self.viewer, self.controller, self.link = viewer, link.controller, link
        self.view = CanvasView(viewer)
        self.paint = PaintTool(self.controller, self.view)
        self._attached = self._resized = False
        self._position: Any = None  # the run and the cycle that were drawn last
        self._connections, self._layer_connections = ExitStack(), ExitStack()
        self._debouncer = QSignalDebouncer(parent=self)
        self._debouncer.setTimeout(_DEBOUNCE_MS)
        self._debouncer.triggered.connect(self._catch_up)
        link.changed.connect(self._draw)
        link.activity.connect(self._draw_if_blank)
        self.destroyed.connect(lambda _=None, links=self._connections: links.close())
        self.destroyed.connect(lambda _=None, links=self._layer_connections: links.close())

    def attach(self) -> None:
        """Listen to the viewer, and soon show the current moment in it."""
        viewer, self._attached = self.viewer, True
        for emitter, slot in (
            (viewer.dims.events.ndisplay, self._on_resized),
            (viewer.canvas.events.size, self._on_resized),
            (viewer.dims.events.order, self._debouncer.throttle),
            (viewer.dims.events.point, self._debouncer.throttle),
            (viewer.scene.camera.events.zoom, self._debouncer.throttle),
            (viewer.layers.events.inserted, self._on_layer_list),
            (viewer.layers.events.removed, self._on_layer_list),
        ):
            emitter.connect(slot)
            self._connections.callback(emitter.disconnect, slot)
        mouse: list[tuple[Any, Callable[..., Any]]] = [
            (viewer.mouse_drag_callbacks, on_click(viewer, self._on_click, self._on_roam)),
            (viewer.mouse_move_callbacks, self._on_hover),
            (viewer.mouse_wheel_callbacks, self._on_roam),
        ]
        for callbacks, callback in mouse:
            callbacks.append(callback)
            self._connections.callback(callbacks.remove, callback)
        self._watch_layers()
        self._debouncer.throttle()

    def detach(self) -> None:
        """Take the layers away, and let go of the viewer."""
        self._attached = False
        self._connections.close()
        self._layer_connections.close()
        self._debouncer.cancel()
        self.paint.use(0)
        self.view.clear()

    def _draw(self) -> None:
        if not self._attached or (moment := self.controller.moment) is None:
            return
        self.view.show(moment, self.link.theme)
        self.paint.follow()
        rest_brushes(self.viewer)
        position = id(moment.run), moment.cycle, moment.phase
        if position != self._position and not self.view.in_sight():  # never step out of sight
            self.view.fit()
        self._position = position

    def _draw_if_blank(self) -> None:
        """After `attach`, show the current run unless another is about to replace it."""
        if self.view.layout is None and not self.controller.preparing:
            self._draw()

    def _catch_up(self) -> None:
        """Follow the camera, the slice and the canvas's size, once they have come to rest."""
        resized, self._resized = self._resized, False
        if resized and self.view.layout is not None:
            if self.view.fitted:
                self.view.fit()
            self._draw()
        self._draw_if_blank()
        self.view.annotate()

    def _on_resized(self) -> None:
        rest_brushes(self.viewer)
        self._resized = True
        self._debouncer.throttle()

    def _on_roam(self, *_: Any) -> None:
        self.view.fitted = False

    def _on_click(self, position: Array) -> None:
        if tab := select_point(self.controller, self.view, position):
            self.clicked.emit(tab)

    def _on_hover(self, viewer: Any, event: Any) -> None:
        self.hovered.emit(
            describe_point(self.controller.moment, self.view, np.array(event.position))
        )

    def _on_layer_list(self, event: Any) -> None:
        if not is_ours(event.value):
            self._watch_layers()
            if event.type == "inserted":
                self.layer_added.emit(event.value)

    def _watch_layers(self) -> None:
        """The user's layers decide where ours lie, and in what units."""
        self._layer_connections.close()
        for layer in user_layers(self.viewer, Layer):
            self._layer_connections.callback(on_moved(layer, self._on_layer_moved))
        self._on_layer_moved()

    def _on_layer_moved(self) -> None:
        self.view.reanchor()
        self.paint.follow()
        self._on_resized()
