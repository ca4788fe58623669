"""What the mouse does on the pictures: a click selects, and hovering describes."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from hnb_core.support.arrays import Array
from hnb_viewer.common.bindings import MAX_CLICK_MOVEMENT
from hnb_viewer.common.style import number, numbers
from hnb_viewer.explorer.canvas.view import CanvasView
from hnb_viewer.explorer.control.controller import Controller
from hnb_viewer.explorer.model.kinds import cell_size
from hnb_viewer.explorer.model.moment import Moment
from hnb_viewer.explorer.render.tiles.picture import GROUP, PARTITION, POSES, Picture


def on_click(
    viewer: Any, action: Callable[[Array], None], dragged: Callable[[], None]
) -> Callable[[Any, Any], Iterator[None]]:
    """Return a mouse callback that passes the world position of a plain left click to `action`."""

    def callback(_: Any, event: Any) -> Iterator[None]:
        active = viewer.layers.selection.active
        if event.button != 1 or (active is not None and active.mode != "pan_zoom"):
            return
        pressed, position, moved = np.array(event.pos), np.array(event.position), 0.0
        yield
        while event.type == "mouse_move":
            moved = max(moved, np.abs(event.pos - pressed).max())
            yield
        if moved > MAX_CLICK_MOVEMENT:
            dragged()
        elif viewer.dims.ndisplay == 2:
            action(position)

    return callback


class Pointer:
    """Finds the picture under the mouse. `inspect` is called after a click on a cell."""

    def __init__(
        self, controller: Controller, view: CanvasView, inspect: Callable[[], None]
    ) -> None:
        self._controller, self._view, self._inspect = controller, view, inspect

    def click(self, position: Array) -> None:
        """Select what the picture at a point of the world is about, and inspect a cell there."""
        moment, found = self._controller.moment, self._find(position)
        if moment is None or found is None:
            return
        picture, pixel = found
        if picture.kind == POSES:
            row, point = moment.kind.click_on_map(moment, pixel)
            self._controller.pick(selected=row, point=point)
        elif picture.kind in (PARTITION, GROUP):
            self._controller.pick(selected=picture.row, point=tuple(pixel.tolist()))
            self._inspect()
        elif picture.row is not None:
            self._controller.pick(selected=picture.row, point=None)

    def describe(self, position: Array) -> str:
        """Describe the pixel at a point of the world, if a picture is there."""
        moment = self._controller.moment
        found = self._find(position) if self._view.viewer.dims.ndisplay == 2 else None
        return "" if moment is None or found is None else _describe_pixel(moment, *found)

    def _find(self, position: Array) -> tuple[Picture, Array] | None:
        """Return the topmost visible picture at a point of the world, and the field's pixel."""
        tiles = self._view.layout.layered() if self._view.layout else []
        place = self._view.anchor.to_layout(position)
        for tile in reversed(tiles):
            layer = self._view.layers.get(tile.picture.kind)
            if layer is not None and layer.visible and (pixel := tile.pixel_at(place)) is not None:
                return tile.picture, pixel
        return None


def _describe_pixel(moment: Moment, picture: Picture, pixel: Array) -> str:
    """Describe a pixel of the field as a picture shows it, or return "" if there is no value."""
    within = tuple(pixel - picture.start)
    if (cells := picture.cells) is not None:
        cell = cells.cells[within]
        lower, upper = numbers(cells.lower[cell], cells.upper[cell])
        return (
            f"{picture.title}, {cell_size(cells.boxes[cell])} cell: lower {lower}, upper {upper}, "
            f"margin {number(cells.margin[cell])} nats. Click to see why."
        )
    if not picture.scale.title or np.isnan(value := picture.data[within]):
        return ""
    hint = f" Click to see its highest {moment.kind.map_item}." * (picture.kind == POSES)
    place = tuple(pixel.tolist())
    return f"{picture.title}, at {place}: {picture.scale.title} {number(value)}.{hint}"
