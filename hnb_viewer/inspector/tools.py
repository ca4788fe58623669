"""What the mouse does on the page."""

from collections.abc import Callable, Iterator
from enum import Enum
from functools import partial
from typing import Any

import numpy as np
from qtpy.QtWidgets import QPushButton

from hnb_core.files.rates import INK, PAPER
from hnb_core.support.arrays import Array
from hnb_viewer.common.layers import is_ours, take_brush
from hnb_viewer.common.mouse import follow_press
from hnb_viewer.common.parts import button, make_checkable
from hnb_viewer.common.placement import to_pixels
from hnb_viewer.inspector import line_actions
from hnb_viewer.inspector.inspection import Inspection
from hnb_viewer.inspector.overlay import LETTERS, SCRIBBLES
from hnb_viewer.inspector.pictures import Tint
from hnb_viewer.inspector.session import InspectorSession

_CLICK_MARK_RADIUS = 8  # pixels of the scan, on each side of a click whose letter is not known yet


class Tool(Enum):
    """The tools, each with the sentence that says how to use it."""

    SELECT = "Click a letter. Drag to move the page, and scroll to zoom."
    BOX = "Drag a box round a letter, a word or a line, to read it anew (F3)."
    OMIT = "Drag a box round what is not text, to delete all that was read there (Shift+F3)."
    CUT = "Click where a letter is to be cut in two."
    PAINT = "Paint pixels into the selected letter's mask. [ and ] size the brush, Esc ends."
    ERASE = "Erase pixels from the selected letter's mask. [ and ] size the brush, Esc ends."
    INK = "Scribble on some ink. [ and ] size the brush, Esc ends."
    PAPER = "Scribble on some paper, stains included. [ and ] size the brush, Esc ends."

    @property
    def needs_a_letter(self) -> bool:
        """Whether it works on the selected letter."""
        return self in (Tool.PAINT, Tool.ERASE)

    @property
    def draws_a_box(self) -> bool:
        return self in (Tool.BOX, Tool.OMIT)


_BRUSHES = {
    Tool.PAINT: (LETTERS, int(Tint.BRUSH)),
    Tool.ERASE: (LETTERS, 0),
    Tool.INK: (SCRIBBLES, INK),
    Tool.PAPER: (SCRIBBLES, PAPER),
}


class Tools:
    """The current tool, and the mouse callbacks. The brushes are napari's own.

    `changed` is called when the tool has changed, and `released` when the user has finished a
    click, a drag or a zoom, unless with a brush. Each of those gives the canvas the keyboard.
    """

    def __init__(
        self, session: InspectorSession, changed: Callable[[], None], released: Callable[[], None]
    ) -> None:
        self._session, self._viewer = session, session.viewer
        self._changed, self._released = changed, released
        self.current = Tool.SELECT
        self._buttons: list[tuple[Tool, QPushButton]] = []

    @property
    def is_brush(self) -> bool:
        return self.current in _BRUSHES

    def buttons(self, *tools: Tool) -> dict[Tool, QPushButton]:
        """Return a button for each of some tools, which takes it up or puts it down."""
        made = {x: button(x.name.capitalize(), x.value, partial(self.toggle, x)) for x in tools}
        for tool_button in made.values():
            make_checkable(tool_button)
        self._buttons += made.items()
        return made

    def attach(self) -> None:
        """Take the mouse."""
        self._viewer.mouse_drag_callbacks.append(self._on_drag)
        self._viewer.mouse_wheel_callbacks.append(self._on_wheel)

    def detach(self) -> None:
        """Give the mouse back."""
        self.back_to_selecting()
        self._viewer.mouse_drag_callbacks.remove(self._on_drag)
        self._viewer.mouse_wheel_callbacks.remove(self._on_wheel)

    def use(self, tool: Tool) -> None:
        """Make a tool the current one, and say how it is used."""
        session, overlay = self._session, self._session.overlay
        letter = session.snapshot.letter if session.snapshot else None
        self.back_to_selecting()
        if session.snapshot is None:
            session.say_no_page()
        elif tool.needs_a_letter and letter is None:
            session.say_error("Click a letter first.")
        else:
            role, label = _BRUSHES.get(tool, (LETTERS, None))
            if (layer := overlay.brush_layer(role)) is not None:
                self._viewer.layers.selection.active = layer
                if label is not None:
                    layer.visible = True
                    take_brush(self._viewer, layer, label)
            if tool.draws_a_box:
                self._viewer.scene.camera.mouse_pan = False
            if letter is not None and tool in (Tool.CUT, Tool.PAINT, Tool.ERASE):
                overlay.enlarge(letter.box)
                if tool.needs_a_letter:
                    overlay.bring_into_view(letter.box, margin=0)
            self.current = tool
            session.say(tool.value)
        self._show_current()

    def back_to_selecting(self) -> None:
        """Go back to selecting."""
        for role in (LETTERS, SCRIBBLES):
            if (layer := self._session.overlay.layers.get(role)) is not None:
                layer.mode = "pan_zoom"
        if self.current.draws_a_box:
            self._viewer.scene.camera.mouse_pan = True
        self.current = Tool.SELECT
        self._show_current()

    def toggle(self, tool: Tool) -> None:
        """Take a tool up, or put it down."""
        self.use(Tool.SELECT if tool is self.current else tool)

    def _show_current(self) -> None:
        for tool, tool_button in self._buttons:
            tool_button.setChecked(tool is self.current)
        self._changed()

    def _on_drag(self, _: Any, event: Any) -> Iterator[None]:
        session, active = self._session, self._viewer.layers.selection.active
        if event.button != 1 or self._viewer.dims.ndisplay != 2 or session.scans.layer is None:
            return
        if active is not None and active.mode != "pan_zoom":
            # One of napari's tools has the mouse: our brush, or one on a layer of the user's.
            with session.drawing_held(is_ours(active)):
                yield from follow_press(event)
            return
        start = self._pixel(event)

        def show_box() -> None:
            if self.current.draws_a_box:
                session.overlay.frame(_box_between(start, self._pixel(event)))

        if (yield from follow_press(event, show_box)):
            self._click(start.tolist())
        elif self.current.draws_a_box:
            box = _box_between(start, self._pixel(event))
            if self.current is Tool.BOX:
                session.edit(line_actions.read_box, box, session.options, follow=False)
            else:
                session.edit(line_actions.omit, box, follow=False)
            self.back_to_selecting()
        self._released()

    def _on_wheel(self, _: Any, event: Any) -> None:
        active = self._viewer.layers.selection.active
        if active is None or active.mode == "pan_zoom":
            self._released()

    def _click(self, point: list[float]) -> None:
        session = self._session
        if self.current is Tool.CUT:
            session.edit(Inspection.cut, point, session.options, follow=False)
        else:
            self._mark(point)
            session.look(Inspection.click, point, session.options, follow=False)
            session.clicked.emit()
        self.back_to_selecting()

    def _mark(self, point: list[float]) -> None:
        """Frame a click at once, since its answer may take a while."""
        if (snapshot := self._session.snapshot) is None:
            return
        if (index := snapshot.state.index_at(point)) is not None:
            box = snapshot.state.letters[index].box
        else:
            box = _box_between(
                np.subtract(point, _CLICK_MARK_RADIUS), np.add(point, _CLICK_MARK_RADIUS)
            )
        self._session.overlay.frame(box)

    def _pixel(self, event: Any) -> Array:
        return to_pixels(self._viewer, self._session.scans.layer, np.array(event.position))[0]


def _box_between(first: Array, second: Array) -> tuple[int, int, int, int]:
    top, left = np.floor(np.minimum(first, second)).astype(int).tolist()
    bottom, right = np.ceil(np.maximum(first, second)).astype(int).tolist()
    return top, left, bottom, right
