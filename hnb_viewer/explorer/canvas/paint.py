"""Paint on the input field."""

from dataclasses import replace
from typing import Any

import numpy as np
from napari.layers import Labels
from psygnal import Signal

from hnb_core import InputError
from hnb_core.support.arrays import Array
from hnb_viewer.common.layers import ManagedLayers, marks_layer, take_brush
from hnb_viewer.explorer.canvas.view import CanvasView
from hnb_viewer.explorer.control.controller import Controller
from hnb_viewer.explorer.model.scenes import fixed_source
from hnb_viewer.explorer.render.tiles.picture import FIELD

PAINT = "paint on the field"
SHAPE, BACKGROUND = 1, 2
_MAX_PIXELWISE_SIDE = 16  # pixels. On so small a field, the brush paints one at a time.


class PaintTool:
    """A labels layer over the input field. Each stroke starts a search on the field as painted.

    `label` is the brush in use: SHAPE, BACKGROUND, or 0 for none. With `searches_on`, each new
    search is run to its end, so that a stroke shows its effect at once.
    """

    changed = Signal()  # of the brush

    def __init__(self, controller: Controller, view: CanvasView) -> None:
        self._controller, self._view = controller, view
        self.layers = ManagedLayers(view.viewer)
        self.label, self.searches_on = 0, False

    def use(self, label: int) -> None:
        """Paint SHAPE or BACKGROUND from now on, or with 0 put the brush away."""
        self.label = label
        self.layers.restore()
        self.follow()
        if (layer := self.layers.get(PAINT)) is not None:
            take_brush(self._view.viewer, layer, label)
        else:
            self.label = 0
        self.changed.emit()
        if label != self.label:
            raise InputError("there is no picture of a field to paint on")

    def follow(self) -> None:
        """Keep the layer over the input field, wherever that is."""
        tiles = self._view.layout.tiles if self._view.layout and self.label else []
        tile = next((tile for tile in tiles if tile.picture.kind == FIELD), None)
        layer = self.layers.get(PAINT)
        if tile is None or (layer is not None and layer.data.shape != tile.picture.data.shape):
            self.layers.clear()
            layer = None
        if tile is not None:
            data = np.zeros(tile.picture.data.shape, np.uint8) if layer is None else layer.data
            place = {"scale": tile.scale, "translate": tile.corner + tile.scale / 2}
            place |= self._view.anchor.properties(data.ndim)
            self.layers.put(PAINT, self._make, data, **place)

    def _make(self, data: Array, **properties: Any) -> Labels:
        layer = marks_layer(data, ("white", "black"), **properties)
        side, layer.opacity = max(data.shape), 1.0
        layer.brush_size = max(2, side // 16) if side > _MAX_PIXELWISE_SIDE else 1
        layer.selected_label, layer.mode = self.label, "paint"
        layer.events.paint.connect(self._on_paint)
        return layer

    def _on_paint(self) -> None:
        run, layer = self._controller.run, self.layers.get(PAINT)
        if run is None or run.shapes is None or layer is None:
            return
        strokes, top = layer.data.copy(), run.shapes.scale.top
        field = np.select([strokes == SHAPE, strokes == BACKGROUND], [top, -top], run.shapes.field)
        base, problem = run.source.painted_on or run.source, run.shapes
        source = replace(
            fixed_source(f"{base.title} (painted)", problem.with_field(field.astype(np.int16))),
            about=base.about,
            layer=base.layer,
            origin=base.origin,
            painted_on=base,
        )

        def then() -> None:  # The strokes are now part of the field.
            layer.data[layer.data == strokes] = 0
            layer.refresh()
            if self.searches_on:
                self._controller.run_to_end()

        self._controller.start(source, run.settings, then)
