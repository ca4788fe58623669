"""What the mouse does on the board: a click selects, and hovering describes."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from hnb_core.arrays import Array
from hnb_viewer.canvas.view import CanvasView
from hnb_viewer.control.controller import Controller
from hnb_viewer.render.tiles.layout import Tile
from hnb_viewer.render.tiles.pictures import PARTITION, POSES
from hnb_viewer.style import number
from hnb_viewer.teaching.narration import cell_size

CLICK = 4  # pixels that the mouse may move in a click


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
        if moved > CLICK:
            dragged()
        elif viewer.dims.ndisplay == 2:
            action(position)

    return callback


class Pointer:
    def __init__(
        self, controller: Controller, view: CanvasView, inspect: Callable[[], None]
    ) -> None:
        self._controller, self._view, self._inspect = controller, view, inspect

    def click(self, position: Array) -> bool:
        """Inspect the cell at a point of the world, or select a pose. Say if either was there."""
        moment, found = self._controller.moment, self._find(position)
        if moment is None or found is None:
            return False
        tile, pixel = found
        if tile.picture.kind == POSES:
            space = moment.run.pose_space
            self._controller.pick(selected=space.hypothesis_at(moment.state, pixel - space.start))
        else:
            self._controller.pick(selected=tile.picture.hypothesis, point=tuple(pixel.tolist()))
            self._inspect()
        return True

    def describe(self, position: Array) -> str:
        """Return the bounds of the cell at a point of the world, if there is one."""
        found = self._find(position) if self._view.viewer.dims.ndisplay == 2 else None
        if found is None or (cells := found[0].picture.cells) is None:
            return ""
        cell = cells.cells[tuple(found[1] - cells.start)]
        return (
            f"{found[0].picture.title}, {cell_size(cells.boxes[cell])} cell: "
            f"lower {number(cells.lower[cell])}, upper {number(cells.upper[cell])}, "
            f"margin {number(cells.margin[cell])} nats. Click to see why."
        )

    def _find(self, position: Array) -> tuple[Tile, Array] | None:
        tiles = self._view.board.tiles if self._view.board else []
        for tile in reversed(tiles):
            layer = self._view.layers.get(tile.picture.kind)
            live = tile.picture.kind in (PARTITION, POSES) and layer is not None and layer.visible
            if live and (pixel := tile.pixel_at(position)) is not None:
                return tile, pixel
        return None
