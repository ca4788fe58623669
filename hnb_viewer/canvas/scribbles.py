"""The paper's way to a field: scribble on ink and on paper, and learn their colours."""

from typing import Any

import numpy as np
from napari.layers import Image, Labels

from hnb_core.arrays import Array
from hnb_core.marks import INK, PAPER
from hnb_viewer.canvas.inputs import placement_of, scan_of
from hnb_viewer.canvas.layers import ManagedLayers, marks_layer, take_brush
from hnb_viewer.control.controller import Controller
from hnb_viewer.control.worker import Job

MARKS, LEARNED = "scribbles: ink and paper", "BF learned from scribbles"


class Scribbles:
    """The learned field holds for one image, and for as long as its layer is there."""

    def __init__(self, controller: Controller, viewer: Any) -> None:
        self._controller, self._viewer = controller, viewer
        self.layers = ManagedLayers(viewer)
        self._image: Any = None

    def use(self, image: Image, label: int) -> None:
        """Scribble INK or PAPER on an image from now on."""
        if self._image is None or self._image.unique_id != image.unique_id:
            self.forget()
        self._image = image
        self.layers.restore()
        if self.layers.get(MARKS) is None:
            shape = scan_of(self._viewer, image).shape[:2]
            self.layers.put(MARKS, self._make, np.zeros(shape, np.uint8), **self._place())
        if (layer := self.layers.get(MARKS)) is not None:
            take_brush(self._viewer, layer, label)

    def forget(self) -> None:
        self.layers.keep_only([])
        self._image = None

    def field_of(self, image: Image) -> Array | None:
        layer = self.layers.get(LEARNED)
        return layer.data if layer and self._image.unique_id == image.unique_id else None

    def _place(self) -> dict[str, Any]:
        return dict(zip(("scale", "translate"), placement_of(self._image, 2), strict=True))

    def _make(self, data: Array, **properties: Any) -> Labels:
        layer = marks_layer(data, ("#ff3030", "#1e90ff"), **properties)
        layer.brush_size = 2
        layer.events.paint.connect(self._learn)
        return layer

    def _learn(self) -> None:
        if (layer := self.layers.get(MARKS)) is None:
            return
        image, marks = self._image, layer.data.copy()
        if not ((marks == INK).any() and (marks == PAPER).any()):
            self._controller.said.emit("Scribble on some ink, and on some paper too.", False)
            return
        scan = scan_of(self._viewer, image)

        def work(job: Job) -> Array:
            from hnb_core.letters.scribbles import scribble_field

            return scribble_field(scan, marks)

        def done(field: Array) -> None:
            if self._image is image:
                self.layers.restore()
                self.layers.put(
                    LEARNED, Image, field, contrast_limits=(0, 1), opacity=0.6, **self._place()
                )
                self.layers.raise_to_top([MARKS])
                if (layer := self.layers.get(MARKS)) is not None:
                    self._viewer.layers.selection.active = layer
                self._controller.said.emit(
                    "The ink should now look white. If not, erase stray strokes (key E). "
                    "The next letters are read on this field.",
                    False,
                )

        self._controller.run_in_background("Learning ink and paper", work, done)
