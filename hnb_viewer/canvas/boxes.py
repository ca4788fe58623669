"""Rectangles that the user draws round letters, and the way back to the page."""

from collections.abc import Callable
from typing import Any

import numpy as np
from napari.layers import Image, Shapes

from hnb_core.arrays import Array
from hnb_viewer.canvas.inputs import image_under, to_pixels
from hnb_viewer.canvas.layers import ManagedLayers, is_ours
from hnb_viewer.canvas.pointer import CLICK
from hnb_viewer.canvas.view import CanvasView
from hnb_viewer.control.controller import Controller
from hnb_viewer.control.worker import Job

BOX = "box round a letter"


class BoxTool:
    """Hands a rectangle that is drawn over one of the user's images to `read`.

    One that is no larger than a click goes to `click`.
    """

    def __init__(
        self,
        controller: Controller,
        view: CanvasView,
        read: Callable[[Image, list[int]], None],
        click: Callable[[Array], None],
    ) -> None:
        self._view, self._viewer, self._read, self._click = view, view.viewer, read, click
        self._controller, self.layers = controller, ManagedLayers(view.viewer)
        self._compiled = self._wanted = self._drawn = False
        self._page: tuple[Any, Any, float] | None = None  # the image last read, and the camera then

    def arm(self) -> None:
        """Get ready for a rectangle. The first time, that takes a job in the background."""
        self._wanted = True
        if not self._compiled:
            self._controller.run_in_background("Loading the box tool", _rehearse, self._on_compiled)
            return
        self.layers.restore()
        if self.layers.get(BOX) is None:
            style = {"edge_color": "#ff3030", "face_color": "transparent", "edge_width": 1}
            self.layers.put(BOX, Shapes, None, ndim=2, **style)
        self.layers.raise_to_top([BOX])
        if (layer := self.layers.get(BOX)) is not None:
            self._viewer.layers.selection.active = layer
            layer.mode = "add_rectangle"

    def rest(self) -> None:
        """Hand the mouse back, and keep only the last rectangle, unless a click made it."""
        self._wanted = False
        if (layer := self.layers.get(BOX)) is not None:
            layer.mode = "pan_zoom"
            if surplus := set(range(len(layer.data) - self._drawn)):
                layer.selected_data = surplus
                layer.remove_selected()

    def show_page(self, image: Image) -> None:
        """Look at an image: as it was left, if a letter was read on it."""
        if not self._view.framed and self._page is not None and self._page[0] == image.unique_id:
            return
        self._view.look_at(image.extent.world[:, -2:] + np.outer([-0.5, 0.5], image.scale[-2:]))
        if self._page is not None and self._page[0] == image.unique_id:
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
        if is_ours(layer):
            self._drawn = bool(np.ptp(world, axis=0).max() * self._viewer.scene.camera.zoom > CLICK)
        if is_ours(layer) and not self._drawn:
            self._click(world.mean(axis=0))
        elif (image := image_under(self._viewer, world.mean(axis=0))) is not None:
            corners = to_pixels(image, world)
            shape = image.level_shapes[0][image.ndim - 2 : image.ndim]
            box = np.clip(np.rint([corners.min(axis=0), corners.max(axis=0)]), 0, shape)
            self._read(image, box.astype(int).ravel().tolist())

    def _on_compiled(self, _: None) -> None:
        self._compiled = True
        if self._wanted:
            self.arm()


def _rehearse(job: Job) -> None:
    """napari compiles for its first empty Shapes and its first rectangle, which takes seconds."""
    Shapes().add_rectangles(np.array([[0, 0], [9, 9]]))
