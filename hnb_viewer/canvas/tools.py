"""Drawing on the canvas: a rectangle round a letter, and paint on the input BF."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from napari.layers import Image, Labels, Shapes
from napari.utils.colormaps import DirectLabelColormap

from hnb_core import InputError
from hnb_core.arrays import Array
from hnb_viewer.board.pictures import FIELD
from hnb_viewer.canvas.inputs import image_under, own_layers, to_pixels
from hnb_viewer.canvas.layers import OwnLayers, is_ours
from hnb_viewer.canvas.view import CanvasView
from hnb_viewer.control.controller import Controller
from hnb_viewer.control.scenes import fixed_source

BOX, PAINT = "box round a letter", "paint on the field"
SHAPE, BACKGROUND = 1, 2
_PAINTED = " (painted)"


class BoxTool:
    """Hands a rectangle that is drawn over one of the user's images to `read`."""

    def __init__(self, view: CanvasView, read: Callable[[Image, list[int]], None]) -> None:
        self._view, self._viewer, self._read = view, view.viewer, read
        self.layers = OwnLayers(view.viewer)
        self._page: tuple[Any, Any, float] | None = None  # the image last read, and the camera then

    def arm(self, image: Image | None = None) -> None:
        """Show an image, and get ready for a rectangle on it."""
        self.show_page(image)
        self.layers.restore()
        if self.layers.get(BOX) is None:
            style = {"edge_color": "#ff3030", "face_color": "transparent", "edge_width": 1.5}
            self.layers.put(BOX, Shapes, None, ndim=2, **style)
        self.layers.raise_to_top([BOX])
        if (layer := self.layers.get(BOX)) is not None:
            self._viewer.layers.selection.active = layer
            layer.mode = "add_rectangle"

    def show_page(self, image: Image | None = None) -> None:
        """Look at an image, by default the topmost; as it was left, if a letter was read on it."""
        images = own_layers(self._viewer, Image) if image is None else [image]
        if not images:
            raise InputError("Open an image first: drop it on the window, or use File > Open.")
        self._view.look_at(images[0].extent.world[:, -2:])
        if self._page is not None and self._page[0] == images[0].unique_id:
            camera = self._viewer.scene.camera
            camera.center, camera.zoom = self._page[1:]

    def remember_page(self, image: Image) -> None:
        """Note the camera, before a search takes it to the board."""
        camera = self._viewer.scene.camera
        if not self._view.framed:
            self._page = image.unique_id, camera.center, camera.zoom

    def on_shapes(self, event: Any) -> None:
        layer = event.source
        if event.action != "added" or not len(layer.data) or layer.shape_type[-1] != "rectangle":
            return
        world = np.array([layer.data_to_world(corner) for corner in layer.data[-1]])
        if (image := image_under(self._viewer, world.mean(axis=0))) is None:
            return
        corners = to_pixels(image, world)
        shape = image.level_shapes[0][image.ndim - 2 : image.ndim]
        box = np.clip(np.rint([corners.min(axis=0), corners.max(axis=0)]), 0, shape)
        self.remember_page(image)
        self._read(image, box.astype(int).ravel().tolist())

    def rest(self) -> None:
        """Hand the mouse back, and keep only the last rectangle."""
        if (layer := self.layers.get(BOX)) is not None and is_ours(layer):
            layer.mode = "pan_zoom"
            if len(layer.data) > 1:
                layer.selected_data = set(range(len(layer.data) - 1))
                layer.remove_selected()


class PaintTool:
    """A labels layer over the input BF. Each stroke starts a search on the field as painted."""

    def __init__(self, controller: Controller, view: CanvasView) -> None:
        self._controller, self._view = controller, view
        self.layers = OwnLayers(view.viewer)
        self._label = 0

    def use(self, label: int) -> None:
        """Paint SHAPE or BACKGROUND from now on, or with 0 put the brush away."""
        self._label = label
        self.layers.restore()
        self.follow()
        if (layer := self.layers.get(PAINT)) is not None:
            self._view.viewer.layers.selection.active = layer
            layer.selected_label, layer.mode = label, "paint"
        elif label:
            raise InputError("This problem has no field to paint on.")

    def follow(self) -> None:
        """Keep the layer over the input BF, wherever that is."""
        tiles = self._view.board.tiles if self._view.board and self._label else []
        tile = next((tile for tile in tiles if tile.picture.kind == FIELD), None)
        layer = self.layers.get(PAINT)
        if tile is None or (layer is not None and layer.data.shape != tile.picture.data.shape):
            self.layers.keep_only([])
            layer = None
        if tile is not None:
            data = np.zeros(tile.picture.data.shape, np.uint8) if layer is None else layer.data
            place = {"scale": tile.scale, "translate": tile.corner + tile.scale / 2}
            self.layers.put(PAINT, self._make, data, **place)

    def _make(self, data: Array, **properties: Any) -> Labels:
        colours = {None: "transparent", SHAPE: "white", BACKGROUND: "black"}
        layer = Labels(data, colormap=DirectLabelColormap(color_dict=colours), **properties)
        layer.brush_size, layer.opacity = max(2, max(data.shape) // 16), 1.0
        layer.selected_label, layer.mode = self._label, "paint"
        layer.events.paint.connect(self._on_paint)
        return layer

    def _on_paint(self) -> None:
        run, layer = self._controller.run, self.layers.get(PAINT)
        if run is None or run.shapes is None or layer is None:
            return
        strokes, top = layer.data.copy(), run.shapes.scale.top
        field = np.select([strokes == SHAPE, strokes == BACKGROUND], [top, -top], run.shapes.field)
        title = run.source.title.removesuffix(_PAINTED) + _PAINTED
        source = fixed_source(title, run.shapes.with_field(field.astype(np.int16)))

        def wipe() -> None:  # the strokes are part of the field now
            layer.data[layer.data == strokes] = 0
            layer.refresh()

        self._controller.start(replace(source, placement=run.source.placement), run.recipe, wipe)
