"""The inspector's layers over the scan: the tinted letters, the scribbles, and a frame."""

from collections.abc import Callable, Mapping
from itertools import takewhile
from typing import Any

import numpy as np
from napari.layers import Image, Labels, Vectors
from napari.utils.colormaps import CyclicLabelColormap

from hnb_core.pages.geometry import middle_of
from hnb_core.pages.left_out import Reason
from hnb_core.support.arrays import Array
from hnb_core.support.boxes import Box, size_of
from hnb_viewer.common.layers import ManagedLayers, marks_layer
from hnb_viewer.common.placement import (
    corners_of,
    look_at,
    placement_of,
    to_pixels,
    to_world,
    world_matrix,
)
from hnb_viewer.common.style import SCRIBBLE_COLOURS, SELECTED
from hnb_viewer.inspector.book import PAGE
from hnb_viewer.inspector.inspection import Snapshot
from hnb_viewer.inspector.pictures import LEFT_OUT_COLOUR, TINT_COLOURS, Tint

LETTERS, SCRIBBLES, FRAME = "letters by doubt", "scribbles: ink and paper", "selected letter"
LEFT_OUT = "left-out ink"
_FRAME_WIDTH, _FRAME_GAP = 2.5, 3.0  # in pixels of the screen
_CANVAS_MARGIN = 0.08  # of the canvas, on each side: the camera follows a letter that lies there
_MIN_WORKING_SIZE, _WORKING_SIZE = 24, 90  # pixels of the screen, of a letter to paint or cut


class Overlay:
    """Draws snapshots on a scan's layer, and reports what the user paints.

    Parameters
    ----------
    painted : function
        Is given the pixels that a stroke painted and those that it erased, and their origin.
    scribbled : function
        Is given all the scribbles after a stroke.
    keys : dict
        Actions for the keys that napari's labels layers would otherwise take, such as undo.
    """

    def __init__(
        self,
        viewer: Any,
        painted: Callable[[Array, Array, tuple[int, int]], None],
        scribbled: Callable[[Array], None],
        keys: Mapping[str, Callable[[], object]],
    ) -> None:
        self._viewer, self._painted, self._scribbled, self._keys = viewer, painted, scribbled, keys
        self.layers = ManagedLayers(viewer)
        self._scan: Image | None = None
        self._shown: Snapshot | None = None
        self._tints = self._before_stroke = np.zeros((1, 1), np.uint8)
        self._marks: Array | None = None
        self._framed: Box | None = None
        self.outlines_only = False

    @property
    def masks_hidden(self) -> bool:
        """Whether the letters' layer is out of sight, by our key or by napari's own controls."""
        return (letters := self.layers.get(LETTERS)) is not None and not letters.visible

    def toggle_masks(self) -> None:
        """Hide the masks, or show them again."""
        if (letters := self.layers.get(LETTERS)) is not None:
            letters.visible = not letters.visible

    def toggle_outlines(self) -> None:
        """Draw only the masks' outlines, or fill them again. Hidden masks come back as outlines."""
        self.outlines_only = self.masks_hidden or not self.outlines_only
        self.place()
        if self.masks_hidden:
            self.toggle_masks()

    def show(self, scan: Image, snapshot: Snapshot) -> None:
        """Draw a snapshot. This brings back any of the layers that the user has deleted."""
        last, self._scan, self._shown = self._shown, scan, snapshot
        stroked = self._before_stroke is not (last and last.tints)
        if last is None or snapshot.tints is not last.tints or stroked:
            self._tints, self._before_stroke = snapshot.tints.copy(), snapshot.tints
        if last is None or snapshot.scan is not last.scan:
            self._marks = None
        scribbles = snapshot.state.scribbles
        if self._marks is None or last is None or scribbles is not last.state.scribbles:
            self._marks = snapshot.state.marks() if scribbles or self._marks is not None else None
        self._framed = snapshot.box
        self.layers.restore()
        self.place()

    def place(self) -> None:
        """Lay the layers on the scan, wherever that is."""
        scan, shown = self._scan, self._shown
        if scan is None or shown is None:
            return
        placement = placement_of(scan)
        roles = [LETTERS, FRAME] + [SCRIBBLES] * (self._marks is not None)
        roles += [LEFT_OUT] * (shown.left_out is not None)
        self.layers.keep_only(roles)
        with self.layers.putting(roles):
            corner = shown.region[:2]
            self.layers.put(LETTERS, self._new_letters, self._tints, translate=corner, **placement)
            self.layers.update(LETTERS, contour=int(self.outlines_only))
            if shown.left_out is not None:
                self.layers.put(
                    LEFT_OUT, _new_left_out, shown.left_out, translate=corner, **placement
                )
            if self._marks is not None:
                self.layers.put(SCRIBBLES, self._new_scribbles, self._marks, **placement)
            self.frame(self._framed)
        if (letters := self.layers.get(LETTERS)) is not None:
            letters.metadata[PAGE] = shown  # for napari's Save
            order = [layer.unique_id for layer in self._viewer.layers]
            if letters.unique_id in takewhile(lambda other: other != scan.unique_id, order):
                self.layers.raise_to_top(roles)  # They lay under the scan.

    def frame(self, box: Box | None) -> None:
        """Draw a frame round a box of the page, or none."""
        if self._scan is None:
            return
        self._framed, pixel = box, 1 / self._magnification()
        # No frame is one edge of no length, as napari fails on an empty flat Vectors layer in 3-D.
        edges = np.zeros((1, 2, 2))
        if box is not None:
            gap = np.array([-1, -1, 1, 1]) * _FRAME_GAP * pixel
            corners = corners_of(np.add(box, gap) - 0.5)[[0, 1, 3, 2]]
            edges = np.stack([corners, np.roll(corners, -1, axis=0) - corners], axis=1)
        width = _FRAME_WIDTH * pixel
        self.layers.put(FRAME, _new_frame, edges, edge_width=width, **placement_of(self._scan))

    def follow_zoom(self) -> None:
        """Keep the frame as thick on the screen as it was."""
        if self._framed is not None and self.layers.get(FRAME) is not None:
            self.frame(self._framed)

    def clear(self) -> None:
        """Take the layers away, as there is no page."""
        self._scan = self._shown = self._marks = self._framed = None
        self.layers.clear()

    def blank(self) -> None:
        """Show nothing until the next snapshot, but keep the layers, which are slow to make."""
        self._shown = self._marks = None
        self.layers.keep_only([LETTERS, FRAME])
        if (letters := self.layers.get(LETTERS)) is not None:
            letters.metadata.pop(PAGE, None)
            self.layers.put(LETTERS, self._new_letters, np.zeros_like(self._tints))
            self.frame(None)

    def camera(self) -> tuple[float, ...]:
        """Return the row and the column at the canvas's centre, and the magnification."""
        if self._scan is None:
            return ()
        centre = to_pixels(self._viewer, self._scan, np.array(self._viewer.scene.camera.center))
        return (*centre[0].tolist(), self._magnification())

    def set_camera(self, view: tuple[float, ...]) -> None:
        """Undo `camera`."""
        camera, (*centre, magnification) = self._viewer.scene.camera, view
        camera.center = (camera.center[0], *to_world(self._viewer, self._scan, np.array(centre))[0])
        camera.zoom *= max(magnification, 1e-3) / self._magnification()

    def brush_layer(self, role: str) -> Labels | None:
        """Return the layer of the letters or of the scribbles, making the latter if need be."""
        if role == SCRIBBLES and self._marks is None and self._shown is not None:
            self._marks = self._shown.state.marks()
        self.layers.restore()
        self.place()
        return self.layers.get(role)

    def fit(self) -> None:
        """Fill the canvas with the page."""
        if self._shown is not None:
            look_at(self._viewer, self._in_world(self._shown.state.whole), fill=0.99)

    def bring_into_view(self, box: Box, margin: float = _CANVAS_MARGIN) -> None:
        """Centre on a box, unless it is in sight with a `margin`, as a share of the canvas.

        A page that is wholly in sight stays where it is.
        """
        if self._scan is None or self._shown is None:
            return
        camera = self._viewer.scene.camera

        def in_sight(box: Box, margin: float) -> bool:
            reach = np.array(self._viewer.canvas.size) * (0.5 - margin) / camera.zoom
            return bool((np.abs(self._in_world(box) - camera.center[-2:]) <= reach).all())

        if not (in_sight(box, margin) or in_sight(self._shown.state.whole, 0)):
            camera.center = (camera.center[0], *self._in_world(box).mean(axis=0))

    def enlarge(self, box: Box) -> None:
        """Zoom in on a box if it is too small to aim at."""
        size = max(size_of(box))
        if self._scan is not None and size * self._magnification() < _MIN_WORKING_SIZE:
            self.set_camera((*middle_of(box), _WORKING_SIZE / size))

    def _in_world(self, box: Box) -> Array:
        return to_world(self._viewer, self._scan, corners_of(np.array(box)))

    def _magnification(self) -> float:
        """Return how many pixels of the screen one pixel of the scan takes."""
        scale = abs(np.linalg.det(world_matrix(self._viewer, self._scan))) ** 0.5
        return float(self._viewer.scene.camera.zoom * scale)

    def _new_letters(self, data: Array, **properties: Any) -> Labels:
        colours = CyclicLabelColormap(["transparent", *(TINT_COLOURS[tint] for tint in Tint)])
        layer = Labels(data, colormap=colours, opacity=0.7, **properties)
        layer.selected_label = int(Tint.BRUSH)
        return self._connected(layer, self._on_painted)

    def _new_scribbles(self, data: Array, **properties: Any) -> Labels:
        return self._connected(
            marks_layer(data, SCRIBBLE_COLOURS, **properties), self._on_scribbled
        )

    def _connected(self, layer: Labels, on_stroke: Callable[[], None]) -> Labels:
        layer.brush_size = 3
        layer.events.paint.connect(on_stroke)
        for key, action in self._keys.items():
            layer.bind_key(key, lambda _, action=action: action())
        return layer

    def _on_painted(self) -> None:
        if self._shown is None:
            return
        before, after = self._before_stroke, self._tints
        changed, self._before_stroke = before != after, after.copy()
        erased = changed & (after == 0) & (before != Tint.BEHIND_DOUBTFUL)
        self._painted(changed & (after != 0), erased, self._shown.region[:2])

    def _on_scribbled(self) -> None:
        if self._marks is not None:
            self._scribbled(self._marks.copy())


def _new_left_out(data: Array, **properties: Any) -> Labels:
    colours = CyclicLabelColormap(["transparent", *[LEFT_OUT_COLOUR] * len(Reason)])
    layer = Labels(data, colormap=colours, opacity=0.9, **properties)
    layer.editable = False
    return layer


def _new_frame(data: Array, **properties: Any) -> Vectors:
    style = {"edge_color": SELECTED, "vector_style": "line", "opacity": 1.0}
    return Vectors(data, ndim=2, **style, **properties)
