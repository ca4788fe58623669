"""The layers that lie over the user's image: the field, the examples, and what was found."""

from functools import partial
from typing import Any

import numpy as np
from napari.layers import Image, Labels, Layer, Points

from hnb_core.finding.rounds import Found, Hit
from hnb_core.support.arrays import Array
from hnb_viewer.common.layers import FIELD_TINT, ManagedLayers, marks_layer
from hnb_viewer.common.placement import (
    look_at,
    outline_of,
    place_like,
    slice_through,
    transform,
    world_matrix,
)
from hnb_viewer.common.style import PAPER, PRIOR_COLOUR, SCRIBBLE_COLOURS
from hnb_viewer.finder.inputs import Contrast
from hnb_viewer.finder.plan import Plan
from hnb_viewer.finder.session import FinderSession

FIELD, SCRIBBLES, EXAMPLES, FOUND, NUMBERS = "input BF", "scribbles", "examples", "found", "numbers"
EXAMPLE, STROKE = 1, 2  # the labels of the layer of examples
_MAX_NUMBERED = 500  # of the best places. More numbers would hide the image.
_RESULT_COLOURS = tuple(map(PAPER.on_picture.colour, range(48)))  # those of hypotheses, in turn
_NUMBER_STYLE = {  # on a dark disc of one size at any zoom, so that it shows on a light image too
    "text": {"string": "{number}", "color": "white", "size": 9},
    "face_color": "#00000070",
    "border_color": "#00000070",
    "canvas_size_limits": (18, 18),
}


class Overlay:
    """Shows the results while they are current, and otherwise the preview."""

    def __init__(self, session: FinderSession) -> None:
        self._session, self._viewer = session, session.viewer
        self.layers = ManagedLayers(session.viewer)
        self.shows_field = True
        self._plan: Plan | None = None  # of which the examples are drawn
        self._found: Found | None = None  # of which the labels are drawn
        session.image_changed.connect(self._start_afresh)
        session.changed.connect(self.draw)

    def draw(self) -> None:
        """Bring the layers up to date. One that the user has deleted comes back with new data."""
        session, layers = self._session, self.layers
        plan, image, source = session.plan, session.image, session.choices.field
        if image is None or source is None or plan.rates is None:
            return
        place, previewing = place_like(image), not session.is_current
        if plan is not self._plan:
            self._plan = plan
            layers.restore()
            layers.put(FIELD, Image, plan.rates, contrast_limits=(0, 1), **FIELD_TINT, **place)
            examples = np.zeros(plan.rates.shape, np.uint8)
            for box, mask in plan.marked:
                examples[box][mask] = EXAMPLE
            self._put_marks(EXAMPLES, examples, (PRIOR_COLOUR, "white"), place)
        is_scribbled = source.contrast is Contrast.SCRIBBLED
        if is_scribbled and layers.get(SCRIBBLES) is None:
            layers.restore()
            blank = np.zeros(plan.rates.shape, np.uint8)
            scribbles = blank if source.scribbles is None else source.scribbles.copy()
            self._put_marks(SCRIBBLES, scribbles, SCRIBBLE_COLOURS, place)
        if session.found is not None and session.found is not self._found:
            self._put_results(session.found, image)
        layers.update(FIELD, visible=previewing and self.shows_field, **place)
        layers.update(EXAMPLES, visible=previewing, **place)
        layers.update(SCRIBBLES, visible=previewing and is_scribbled, **place)
        for role in (FOUND, NUMBERS):
            layers.update(role, visible=not previewing, **place)

    def show_field(self, shown: bool) -> None:
        """Tint the image where the field shows shape, or stop doing so."""
        self.shows_field = shown
        self._session.is_current &= not shown
        self._session.changed.emit()

    def fit(self) -> None:
        """Fill the canvas with the image."""
        if (image := self._session.image) is not None:
            look_at(self._viewer, outline_of(self._viewer, image))

    def is_in_slice(self) -> bool:
        """Whether napari's sliders lie within the image, which a larger layer lets them leave."""
        if (image := self._session.image) is None or image.ndim < 3:
            return True
        dims = self._viewer.dims
        if dims.ndim < image.ndim:  # while a layer is being added or removed
            return True
        pixel, shape = self.pixel_at(dims.point), image.level_shapes[0]
        sliced = [axis - dims.ndim + image.ndim for axis in dims.not_displayed]
        return all(0 <= pixel[axis] < shape[axis] for axis in sliced if axis >= 0)

    def show_pixel(self, pixel: Array | None = None) -> None:
        """Slice a volume through one of its pixels, by default the middle one."""
        if (image := self._session.image) is not None:
            middle = np.array(image.level_shapes[0][: image.ndim]) // 2
            matrix = world_matrix(self._viewer, image, image.ndim)
            slice_through(self._viewer, transform(matrix, middle if pixel is None else pixel))

    def pixel_at(self, position: Array) -> Array:
        """Return the image's pixel at a point of the world. It may lie beyond the image."""
        image = self._session.image
        assert image is not None
        inverse = np.linalg.inv(world_matrix(self._viewer, image, image.ndim))
        return np.rint(transform(inverse, np.asarray(position)[-image.ndim :])).astype(int)

    def hand_over_results(self) -> None:
        """Leave the layer of results to the user, as one of their own."""
        self.layers.release(FOUND)
        self._found = None

    def _start_afresh(self) -> None:
        self.hand_over_results()
        self.layers.clear()
        self._plan = None
        if (image := self._session.image) is not None:
            self._viewer.layers.selection.active = image
            self.fit()
            self.show_pixel()

    def _put_marks(self, role: str, data: Array, colours: Any, place: dict[str, Any]) -> None:
        def make(data: Array, **properties: Any) -> Labels:
            layer = marks_layer(data, colours, **properties)
            layer.brush_size = max(3, max(data.shape[-2:]) // 50)
            return layer

        self.layers.put(role, make, data, **place)

    def _put_results(self, found: Found, image: Layer) -> None:
        """Replace the last results, unless the user has edited them."""
        layers, labels, place = self.layers, found.labels, place_like(image)
        old, before = layers.get(FOUND), self._found
        if old is not None and before is not None and not np.array_equal(old.data, before.labels):
            old.visible = False
            self.hand_over_results()
        self._found = found
        layers.keep_only([FIELD, SCRIBBLES, EXAMPLES])
        header, rows = found.table()
        features = {name: [row[i] for row in rows] for i, name in enumerate(header)}
        features["index"] = features.pop("number")  # napari's name for the column of labels
        make = partial(marks_layer, colours=_RESULT_COLOURS)
        layers.put(FOUND, make, labels, features=features, opacity=0.55, **place)
        layers.update(FOUND, name=f"found in {image.name}")
        if listed := numbered(found)[:_MAX_NUMBERED]:
            numbers, hits = zip(*listed, strict=True)
            centres = np.rint([hit.centre for hit in hits])
            layers.put(
                NUMBERS, Points, centres, features={"number": numbers}, **_NUMBER_STYLE, **place
            )
            self.show_pixel(centres[0])


def numbered(found: Found) -> list[tuple[str, Hit]]:
    """Return the results with their numbers, and then what was passed over, with a cross."""
    results = [(str(number), hit) for number, hit in enumerate(found.solutions, 1)]
    return results + [("×", hit) for hit in found.passed_over]
