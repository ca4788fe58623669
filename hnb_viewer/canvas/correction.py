"""Correcting a letter's segmentation by hand."""

from typing import Any

import numpy as np
from napari.layers import Labels

from hnb_core import InputError
from hnb_core.arrays import Array
from hnb_viewer.canvas.layers import ManagedLayers, take_brush
from hnb_viewer.canvas.view import CanvasView
from hnb_viewer.render.tiles.layout import Tile
from hnb_viewer.render.tiles.pictures import MASK, SCAN

CORRECTED = "corrected letter"


class Correction:
    """A labels layer over the scan's picture, which lasts as long as its problem is shown."""

    def __init__(self, view: CanvasView) -> None:
        self._view = view
        self.layers = ManagedLayers(view.viewer)
        self._scan: Any = None

    def edit(self) -> None:
        mask, self._scan = self.mask(), self._tile(SCAN).picture.data
        self.layers.restore()
        self.layers.put(CORRECTED, Labels, mask.astype(np.uint8), **self._place())
        if (layer := self.layers.get(CORRECTED)) is not None:
            take_brush(self._view.viewer, layer, 1)
            layer.brush_size = max(1, len(mask) // 25)
            self._view.look_at(layer.extent.world)

    def mask(self) -> Array:
        """Return the letter as corrected, or else as it was segmented."""
        layer = self.layers.get(CORRECTED)
        if layer is None and not self._tile(MASK).picture.data.any():
            raise InputError("there is no segmentation yet: first run the search to its end")
        return (self._tile(MASK).picture.data if layer is None else layer.data) > 0

    def follow(self) -> None:
        if (layer := self.layers.get(CORRECTED)) is not None:
            tiles = self._view.board.tiles if self._view.board else []
            if any(tile.picture.data is self._scan for tile in tiles):
                self.layers.put(CORRECTED, Labels, layer.data, **self._place())
            else:
                self.layers.keep_only([])

    def _tile(self, kind: str) -> Tile:
        for tile in self._view.board.tiles if self._view.board else []:
            if tile.picture.kind == kind:
                return tile
        raise InputError("first search for a letter")

    def _place(self) -> dict[str, Array]:
        tile = self._tile(SCAN)
        scale = tile.scale * tile.picture.size / tile.picture.data.shape[:2]
        return {"scale": scale, "translate": tile.corner + scale / 2}
