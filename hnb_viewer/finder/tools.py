"""What the mouse does on the image: mark examples, scribble, or open a result."""

from collections.abc import Callable, Iterator
from enum import Enum
from functools import partial
from typing import Any

import numpy as np
from napari.layers import Layer, Vectors
from qtpy.QtCore import QObject, Signal

from hnb_core.finding.marks import Mark, Region
from hnb_core.support.arrays import Array
from hnb_viewer.common.layers import ManagedLayers, take_brush
from hnb_viewer.common.mouse import follow_press
from hnb_viewer.common.placement import corners_of, placement_of, plane_shape
from hnb_viewer.common.style import PRIOR_COLOUR
from hnb_viewer.finder.inputs import Contrast
from hnb_viewer.finder.overlay import EXAMPLES, FOUND, SCRIBBLES, STROKE, Overlay
from hnb_viewer.finder.session import FinderSession

_BOX_EDGE = 2  # pixels of the screen


class Tool(Enum):
    """The values are tooltips."""

    DAB = "Click an object, or brush over it. All of its blue tint becomes an example"
    BOX = "Drag a box round an object, which also cuts it from a neighbour that it touches (F3)"
    PAINT = "Paint an example's exact shape, whatever the tint shows. [ and ] size the brush"
    SHAPE = "Scribble on some shapes, to learn their colours. [ and ] size the brush"
    GROUND = "Scribble on the ground, to learn its colours. [ and ] size the brush"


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
        session.image_changed.connect(self._take_first_tool)
        session.changed.connect(self._apply)

    @property
    def is_scribbling(self) -> bool:
        return self.current in (Tool.SHAPE, Tool.GROUND)

    def attach(self) -> None:
        """Take the mouse."""
        self._attached, self._applied = True, None
        self._viewer.mouse_drag_callbacks.append(self._on_press)
        self._viewer.dims.events.point.connect(self._on_slice)
        self._apply()

    def detach(self) -> None:
        """Give the mouse back."""
        self._attached = False
        self._viewer.dims.events.point.disconnect(self._on_slice)
        self._viewer.mouse_drag_callbacks.remove(self._on_press)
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
        if self.is_scribbling and field and field.contrast is not Contrast.SCRIBBLED:
            session.change_field(contrast=Contrast.SCRIBBLED)
        elif tool is not None and self._overlay.layers.missing():
            session.choose()
        else:
            session.changed.emit()

    def toggle(self, tool: Tool) -> None:
        """Put a tool away if it works at present, and otherwise take it."""
        self.use(None if tool is self.current and self._has_the_mouse() else tool)

    def undo(self) -> None:
        """Take back the last scribble while the user scribbles, and otherwise the last mark."""
        marks, scribbles = self._session.choices.marks, self._overlay.layers.get(SCRIBBLES)
        if scribbles is not None and self.is_scribbling:
            self._step_scribbles(scribbles.undo)
        elif marks:
            self._session.choose(marks=marks[:-1])

    def _step_scribbles(self, step: Callable[[], None]) -> None:
        """Undo or redo a stroke, which napari does without a paint event."""
        step()
        self._read_scribbles()

    def _read_scribbles(self) -> None:
        if (layer := self._overlay.layers.get(SCRIBBLES)) is not None:
            self._session.change_field(contrast=Contrast.SCRIBBLED, scribbles=layer.data.copy())

    def _take_keys(self, role: str, layer: Layer) -> None:
        """A labels layer keeps Esc to itself, and its own undo would leave the choices behind."""
        actions: dict[str, Callable[[], None]] = {"Escape": partial(self.use, None)}
        if role == SCRIBBLES:
            actions["Control-Z"] = partial(self._step_scribbles, layer.undo)
            actions["Control-Shift-Z"] = partial(self._step_scribbles, layer.redo)
        else:
            actions["Control-Z"] = self.undo
        for key, action in actions.items():
            layer.bind_key(key, lambda _, action=action: action(), overwrite=True)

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
            if role != FOUND:  # which is the user's to edit
                self._take_keys(role, layer)
            if label and self._viewer.dims.ndisplay == 2:
                layer.events.paint.connect(self._on_paint)  # napari connects a slot only once
                take_brush(self._viewer, layer, label)
            else:
                self._viewer.scene.camera.mouse_pan = self.current is not Tool.BOX
        self.changed.emit()

    def _on_paint(self, event: Any) -> None:
        scribbles, examples = map(self._overlay.layers.get, (SCRIBBLES, EXAMPLES))
        if scribbles is not None and scribbles.unique_id == event.source.unique_id:
            self._read_scribbles()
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

    def _on_press(self, viewer: Any, event: Any) -> Iterator[None]:
        session, active = self._session, self._viewer.layers.selection.active
        if event.button != 1 or self._viewer.dims.ndisplay != 2 or (image := session.image) is None:
            return
        if active is not None and active.mode != "pan_zoom":  # One of napari's tools has the mouse.
            return
        first = self._overlay.pixel_at(event.position)

        def box() -> Array:
            return np.sort([first, self._overlay.pixel_at(event.position)], axis=0)

        if self.current is Tool.BOX and self._has_the_mouse():
            yield from follow_press(event, lambda: self._draw_box(image, box()))
            self._mark_box(image, box())
        elif (yield from follow_press(event)):
            found = session.found if session.is_current else None
            if found is not None and (hit := found.hit_at(first)):
                self.result_clicked.emit(hit)

    def _draw_box(self, image: Layer, box: Array) -> None:
        corners = corners_of(box[:, -2:])[[0, 1, 3, 2]]
        edges = np.stack([corners, np.roll(corners, -1, axis=0) - corners], axis=1)
        width = _BOX_EDGE * max(plane_shape(image)) / max(self._viewer.canvas.size)
        style = {"edge_color": PRIOR_COLOUR, "edge_width": width, "vector_style": "line"}
        self._box.put("box", Vectors, edges, **style, **placement_of(image))

    def _mark_box(self, image: Layer, box: Array) -> None:
        """Mark the pixels from the box's first corner to its last, as far as the image has them."""
        self._box.clear()
        self._applied = None  # The box's layer took the selection.
        low, high = (box + np.array([[0], [1]])).clip(0, image.level_shapes[0][: image.ndim])
        if (high > low).all() and (high - low)[:-2].prod() == 1:
            slices = tuple(map(slice, low.tolist(), high.tolist()))
            self._session.add_mark(Mark("box", Region(slices, np.ones(high - low, bool))))
        self._apply()
