"""What the mouse does on the image: mark examples, scribble, or open a result."""

from collections.abc import Iterator
from enum import Enum
from typing import Any

import numpy as np
from napari.layers import Vectors
from qtpy.QtCore import QObject, Signal

from hnb_core.finding.marks import Mark, Region
from hnb_core.support.arrays import Array
from hnb_viewer.common.layers import ManagedLayers, take_brush
from hnb_viewer.common.placement import corners_of, placement_of, plane_shape
from hnb_viewer.explorer.canvas.pointer import on_click
from hnb_viewer.finder.inputs import Contrast
from hnb_viewer.finder.overlay import EXAMPLE_COLOUR, EXAMPLES, FOUND, SCRIBBLES, STROKE, Overlay
from hnb_viewer.finder.session import FinderSession

_BOX_EDGE = 2  # pixels of the screen


class Tool(Enum):
    """The values are tooltips."""

    DAB = "Click or brush on an object. Its whole shape is taken from the field"
    BOX = "Drag a box round an object. This also cuts it from a neighbour that it touches"
    PAINT = "Paint an example's exact shape, whatever the field shows. [ and ] size the brush"
    SHAPE = "Scribble on some shapes, to learn their colours"
    GROUND = "Scribble on the ground, to learn its colours"


_BRUSHES = {
    Tool.DAB: (EXAMPLES, STROKE),
    Tool.PAINT: (EXAMPLES, STROKE),
    Tool.SHAPE: (SCRIBBLES, 1),
    Tool.GROUND: (SCRIBBLES, 2),
}


class Tools(QObject):
    """`current` is the tool in hand. Without one, a drag pans and a click opens a result."""

    changed = Signal()
    result_clicked = Signal(object)  # with its Hit

    def __init__(self, session: FinderSession, overlay: Overlay) -> None:
        super().__init__(session)
        self._session, self._overlay, self._viewer = session, overlay, session.viewer
        self.current: Tool | None = Tool.DAB
        self._attached = False
        self._applied: Any = None  # the tool, and the id of the layer that was given it
        self._box = ManagedLayers(self._viewer)
        self._callbacks = [self._drag_box, on_click(self._viewer, self._on_click, lambda: None)]
        session.image_changed.connect(self._take_first_tool)
        session.changed.connect(self._apply)

    def attach(self) -> None:
        """Take the mouse."""
        self._attached, self._applied = True, None
        self._viewer.mouse_drag_callbacks.extend(self._callbacks)
        self._viewer.dims.events.point.connect(self._on_slice)
        self._apply()

    def detach(self) -> None:
        """Give the mouse back."""
        self._attached = False
        self._viewer.dims.events.point.disconnect(self._on_slice)
        for callback in self._callbacks:
            self._viewer.mouse_drag_callbacks.remove(callback)
        self._viewer.scene.camera.mouse_pan = True

    def use(self, tool: Tool | None) -> None:
        """Take a tool, which brings the preview back, or with None put it away."""
        session, field = self._session, self._session.choices.field
        self.current, self._applied = tool, None
        if tool is not None:
            self._viewer.dims.ndisplay = 2
            session.is_current = False
            if not self._overlay.is_in_slice():
                self._overlay.show_pixel()
        if tool in (Tool.SHAPE, Tool.GROUND) and field and field.contrast is not Contrast.SCRIBBLED:
            session.change_field(contrast=Contrast.SCRIBBLED)
        elif tool is not None and self._overlay.layers.missing():
            session.choose()
        else:
            session.changed.emit()

    def toggle(self, tool: Tool) -> None:
        """Put a tool away if it works at present, and otherwise take it."""
        self.use(None if tool is self.current and self._has_the_mouse() else tool)

    def _has_the_mouse(self) -> bool:
        """Whether the tool's layer is still the selected one, and the view is flat."""
        active = self._viewer.layers.selection.active
        is_selected = active is not None and self._applied == (self.current, active.unique_id)
        return is_selected and self._viewer.dims.ndisplay == 2

    def _on_slice(self) -> None:
        """Put the tool away outside the image, where napari's brush would raise an error."""
        if self.current is not None and not self._overlay.is_in_slice():
            self.use(None)

    def _take_first_tool(self) -> None:
        self.current = Tool.DAB if self._viewer.dims.ndisplay == 2 else None

    def _apply(self) -> None:
        """Give the tool to its layer, once there is one. Results take the tool away."""
        layers, is_current = self._overlay.layers, self._session.is_current
        if is_current:
            self.current = None
        idle = FOUND if is_current else EXAMPLES, 0
        role, label = idle if self.current is None else _BRUSHES.get(self.current, idle)
        layer = layers.get(role)
        if (
            self._attached
            and layer is not None
            and (self.current, layer.unique_id) != self._applied
        ):
            self._applied = self.current, layer.unique_id
            for other in (EXAMPLES, SCRIBBLES):  # or a brush's outline would stay on the canvas
                if (resting := layers.get(other)) is not None:
                    resting.mode = "pan_zoom"
            self._viewer.layers.selection.active = layer
            if label and self._viewer.dims.ndisplay == 2:
                layer.events.paint.connect(self._on_paint)  # napari connects a slot only once
                take_brush(self._viewer, layer, label)
            else:
                self._viewer.scene.camera.mouse_pan = self.current is not Tool.BOX
        self.changed.emit()

    def _on_paint(self, event: Any) -> None:
        scribbles, examples = map(self._overlay.layers.get, (SCRIBBLES, EXAMPLES))
        if scribbles is not None and scribbles.unique_id == event.source.unique_id:
            self._session.change_field(contrast=Contrast.SCRIBBLED, scribbles=scribbles.data.copy())
        elif examples is not None and (stroke := examples.data == STROKE).any():
            examples.data[stroke] = 0  # or it would be part of the next one too
            region = Region.of(stroke)
            if self.current is Tool.PAINT:
                self._session.add_mark(Mark("paint", region))
            elif all(side == 1 for side in region.mask.shape[:-2]):
                self._session.add_mark(Mark("dab", region))
            else:
                self._session.choose()
                self._session.say("Dab in a plane of the last two axes, with a flat brush.")

    def _on_click(self, position: Array) -> None:
        found = self._session.found if self._session.is_current else None
        if found is not None and (hit := found.hit_at(self._overlay.pixel_at(position))):
            self.result_clicked.emit(hit)

    def _drag_box(self, viewer: Any, event: Any) -> Iterator[None]:
        image = self._session.image
        if self.current is not Tool.BOX or event.button != 1 or image is None:
            return
        if not self._has_the_mouse():
            return
        first = last = self._overlay.pixel_at(event.position)
        yield
        while event.type == "mouse_move":
            last = self._overlay.pixel_at(event.position)
            corners = corners_of(np.array([first[-2:], last[-2:]]))[[0, 1, 3, 2]]
            edges = np.stack([corners, np.roll(corners, -1, axis=0) - corners], axis=1)
            width = _BOX_EDGE * max(plane_shape(image)) / max(self._viewer.canvas.size)
            style = {"edge_color": EXAMPLE_COLOUR, "edge_width": width, "vector_style": "line"}
            self._box.put("box", Vectors, edges, **style, **placement_of(image))
            yield
        self._box.clear()
        shape = image.level_shapes[0][: image.ndim]
        low, high = np.sort([first, last], axis=0) + np.array([[0], [1]])
        low, high = low.clip(0, shape), high.clip(0, shape)
        self._applied = None  # The box's layer took the selection.
        if (high > low).all() and (high - low)[:-2].prod() == 1:
            box = tuple(map(slice, low.tolist(), high.tolist()))
            self._session.add_mark(Mark("box", Region(box, np.ones(high - low, bool))))
        self._apply()
