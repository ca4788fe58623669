"""Reading letters on the user's scans: by a click, by a box, or a whole page at once."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from napari.layers import Image, Labels, Shapes
from psygnal import Signal

from hnb_core import InputError
from hnb_core.arrays import Array
from hnb_viewer.canvas import inputs
from hnb_viewer.canvas.boxes import BoxTool
from hnb_viewer.canvas.layers import ManagedLayers
from hnb_viewer.canvas.scribbles import Scribbles
from hnb_viewer.canvas.view import CanvasView
from hnb_viewer.control.controller import Controller
from hnb_viewer.control.worker import Job
from hnb_viewer.model.run import prepared_run
from hnb_viewer.model.scenes import SCENES, Settings, Source

if TYPE_CHECKING:
    from hnb_core.pages.page import Page

MASKS, READINGS = "page: letters", "page: readings"


class ReadPage(NamedTuple):
    page: "Page"
    image: Image


class LetterTool:
    """`recipe` and `priors` are for the next letter, and `read` is the page that was read last."""

    changed = Signal()

    def __init__(self, controller: Controller, view: CanvasView) -> None:
        self._controller, self._view, self._viewer = controller, view, view.viewer
        self.layers = ManagedLayers(view.viewer)
        self.boxes = BoxTool(controller, view, self.read_box, self.click)
        self.scribbles = Scribbles(controller, view.viewer)
        self.settings = Settings(alphabet="upper")
        self.priors: Path | None = None
        self.read: ReadPage | None = None
        self._image: Any = None  # the id of the layer last worked on

    @property
    def armed(self) -> bool:
        return self._image is not None

    def image(self) -> Image:
        """Return the scan to work on: the selected layer, or the last one, or the topmost."""
        images, active = (
            inputs.user_layers(self._viewer, Image),
            self._viewer.layers.selection.active,
        )
        if not images:
            raise InputError("Open a scan first: drop it on the window, or use File > Open.")
        wanted = active and active.unique_id
        return max(images, key=lambda x: (x.unique_id == wanted, x.unique_id == self._image))

    def arm(self, image: Image | None = None) -> None:
        image = self.image() if image is None else image
        self.boxes.show_page(image)
        self.boxes.arm()
        if not self.armed:  # while the user looks for a letter
            self._controller.run_in_background("Loading the priors", _warm_up)
        self._image = image.unique_id

    def change(self, **changes: Any) -> None:
        self.settings = replace(self.settings, **changes)
        self.changed.emit()

    def use_priors(self, path: Path | None) -> None:
        """Read letters with a library, or with None the shipped one."""
        from hnb_core.priors.library import load_library

        load_library(path)
        self.priors = path
        self.change(alphabet=self.settings.alphabet if path is None else "all")

    def read_box(self, image: Image, box: Any) -> None:
        """Search the letter in a box, or with None the image's only one."""
        scan = inputs.scan_of(self._viewer, image)
        self._start(image, inputs.letter_source(image, scan, box, **self._options(image)))

    def click(self, position: Array) -> None:
        """Search the letter at a point of the world, if one of the user's images is there."""
        if (image := inputs.image_under(self._viewer, position)) is None:
            return
        point = inputs.to_pixels(image, position)[0]
        if self.read is not None and self.read.image.unique_id == image.unique_id:
            boxes = np.array([letter.box for letter in self.read.page.letters])
            inside = np.flatnonzero(((boxes[:, :2] <= point) & (point < boxes[:, 2:])).all(axis=1))
            if len(inside):
                self.open_letter(int(inside[0]))
                return
        scan, options = inputs.scan_of(self._viewer, image), self._options(image)
        self._start(image, inputs.clicked_source(image, scan, point.tolist(), **options))

    def read_page(self) -> None:
        image = self.image()
        scan = inputs.scan_of(self._viewer, image)
        options: dict[str, Any] = self._options(image) | {"epsilon": self.settings.epsilon}

        def work(job: Job) -> tuple["Page", Array]:
            from hnb_core.pages.page import read_page

            page = read_page(scan, progress=job.count, cancel=lambda: job.cancelled, **options)
            return page, page.labels()

        self._controller.run_in_background(
            "Reading the page", work, lambda found: self._show(image, *found)
        )

    def open_letter(self, index: int) -> None:
        """Start the very search that read one of the page's letters."""
        assert self.read is not None
        page, image = self.read
        top, left = page.letters[index].box[:2]
        source = Source(
            f"{image.name} at ({top}, {left})",
            lambda settings: page.problem(index),
            placement=inputs.placement_of(image, 2),
        )
        self._start(image, source)

    def clear(self) -> None:
        for layers in (self.layers, self.boxes.layers, self.scribbles.layers):
            layers.keep_only([])

    def _options(self, image: Image) -> dict[str, Any]:
        return {"priors": self.priors, "field": self.scribbles.field_of(image)}

    def _start(self, image: Image, source: Source) -> None:
        self._image = image.unique_id
        self.boxes.remember_page(image)
        self._controller.start(source, self.settings)

    def _show(self, image: Image, page: "Page", labels: Array) -> None:
        self.read = ReadPage(page, image)
        scale, translate = inputs.placement_of(image, 2)
        place = {"scale": scale, "translate": translate}
        boxes = np.array([letter.box for letter in page.letters]).reshape(-1, 2, 2) - 0.5
        text = {"string": "reading", "anchor": "upper_left", "color": "#c00000", "size": 10}
        self.layers.keep_only([])
        self.layers.put(MASKS, Labels, labels, opacity=0.5, **place)
        self.layers.put(
            READINGS,
            Shapes,
            boxes,
            features={"reading": [letter.label for letter in page.letters]},
            text=text,
            opacity=1.0,
            edge_color="#0072b2",
            face_color="transparent",
            **place,
        )
        self.boxes.rest()
        self.boxes.show_page(image)
        self._controller.said.emit(f"Read {len(boxes):,} letters. Click one, or its row.", False)
        self.changed.emit()


def _warm_up(job: Job) -> None:
    """Load and compile all that a letter's search needs."""
    source = SCENES["degraded-letter"]
    prepared_run(source.search(), source, source.defaults)
