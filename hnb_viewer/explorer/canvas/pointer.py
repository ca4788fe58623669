"""What the mouse does on the pictures: a click selects, and hovering describes."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from hnb_core.support.arrays import Array
from hnb_viewer.common.mouse import follow_press
from hnb_viewer.common.style import number, numbers
from hnb_viewer.explorer.canvas.view import CanvasView
from hnb_viewer.explorer.control.controller import Controller
from hnb_viewer.explorer.control.questions import ask_near
from hnb_viewer.explorer.model.kinds import cell_size
from hnb_viewer.explorer.model.moment import Moment
from hnb_viewer.explorer.render.tiles.picture import (
    FIELD,
    GROUP,
    PARTITION,
    POSES,
    SCAN,
    SPLITS,
    VERSUS,
    Picture,
)


def on_click(
    viewer: Any, action: Callable[[Array], None], dragged: Callable[[], None]
) -> Callable[[Any, Any], Iterator[None]]:
    """Return a mouse callback that passes the world position of a plain left click to `action`."""

    def callback(_: Any, event: Any) -> Iterator[None]:
        active = viewer.layers.selection.active
        if event.button != 1 or (active is not None and active.mode != "pan_zoom"):
            return
        position = np.array(event.position)
        if not (yield from follow_press(event)):
            dragged()
        elif viewer.dims.ndisplay == 2:
            action(position)

    return callback


def select_point(controller: Controller, view: CanvasView, position: Array) -> str:
    """Select what the picture at a point of the world is about. Name the tab that explains it."""
    moment, found = controller.moment, _find(view, position)
    if moment is None or found is None:
        return ""
    picture, pixel = found
    is_overlay = view.layout is not None and view.layout.overlay
    is_input = picture.kind in (FIELD, SCAN) or (is_overlay and picture.kind in (VERSUS, SPLITS))
    if is_input and moment.look.pictures is None:  # a lesson keeps its own
        controller.say()
        ask_near(controller, pixel)
        return "Why"
    on_cell = picture.kind in (PARTITION, GROUP)
    if picture.kind == POSES:
        row, point = moment.kind.click_on_map(moment, pixel)
        controller.pick(selected=row, point=point)
    elif picture.row is not None:
        controller.pick(selected=picture.row, point=tuple(pixel.tolist()) if on_cell else None)
    return "Cell" if on_cell else ""


def describe_point(moment: Moment | None, view: CanvasView, position: Array) -> str:
    """Describe the pixel at a point of the world, or return "" if no picture has a value there."""
    found = _find(view, position) if view.viewer.dims.ndisplay == 2 else None
    if moment is None or found is None:
        return ""
    picture, pixel = found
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
    if picture.kind == FIELD and moment.look.pictures is None:
        hint = " Click to ask: why not here?"
    place = moment.pixel_name(pixel)
    return f"{picture.title}, at {place}: {picture.scale.title} {number(value)}.{hint}"


def _find(view: CanvasView, position: Array) -> tuple[Picture, Array] | None:
    """Return the topmost visible picture at a point of the world, and the field's pixel."""
    place = view.anchor.to_layout(position)
    for tile in reversed(view.layout.layered() if view.layout else []):
        layer = view.layers.get(tile.picture.kind)
        if layer is not None and layer.visible and (pixel := tile.pixel_at(place)) is not None:
            return tile.picture, pixel
    return None
