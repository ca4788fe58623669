"""Between a layer's pixels and napari's world, under any scale, rotation, affine and units."""

import itertools
from collections.abc import Callable
from typing import Any

import numpy as np
from napari.layers import Layer

from hnb_core.support.arrays import Array

_TRANSFORM_EVENTS = ("scale", "translate", "rotate", "shear", "affine", "units")


def placement_of(layer: Layer, axes: int = 2) -> dict[str, Any]:
    """Return the properties that lay another layer on the last `axes` axes of this one.

    The other layer's own scale and translation are then measured in this layer's pixels.
    """
    origin = np.array(layer.data_to_world(np.zeros(layer.ndim)))
    steps = [np.array(layer.data_to_world(step)) - origin for step in np.eye(layer.ndim)[-axes:]]
    affine = np.eye(axes + 1)
    affine[:axes] = np.column_stack([*steps, origin])[-axes:]
    return {"affine": affine, "units": tuple(str(unit) for unit in layer.units[-axes:])}


def place_like(layer: Layer) -> dict[str, Any]:
    """Return the properties that lay a layer of the same shape on this one, scale and all."""
    names = "scale", "translate", "rotate", "shear"
    place: dict[str, Any] = {name: np.array(getattr(layer, name)) for name in names}
    place["affine"] = np.array(layer.affine.affine_matrix)
    return place | {"units": tuple(str(unit) for unit in layer.units)}


def on_moved(layer: Layer, callback: Callable[[], object], *others: str) -> Callable[[], None]:
    """Call back when a layer moves, and on its `others` events. Returns a function that ends it."""
    emitters = [getattr(layer.events, name) for name in (*_TRANSFORM_EVENTS, *others)]

    def slot(event: Any) -> None:
        callback()

    def disconnect() -> None:
        for emitter in emitters:
            emitter.disconnect(slot)

    for emitter in emitters:
        emitter.connect(slot)
    return disconnect


def world_matrix(viewer: Any, layer: Layer, axes: int = 2) -> Array:
    """Return the affine matrix from a layer's pixels to the world of the camera and the mouse.

    That world is measured in the smallest of all layers' units, which need not be this layer's.
    """
    factors, units = np.ones(axes + 1), viewer.layers.units
    if units is not None and len(units) >= axes:
        pairs = zip(layer.units[-axes:], units[-axes:], strict=True)
        factors[:axes] = [(1.0 * own).to(str(unit)).magnitude for own, unit in pairs]
    return factors[:, None] * placement_of(layer, axes)["affine"]


def transform(matrix: Array, points: Array) -> Array:
    """Apply an affine matrix to a point, or to an array with a point in each row."""
    return np.asarray(points) @ matrix[:-1, :-1].T + matrix[:-1, -1]


def to_pixels(viewer: Any, layer: Layer, world: Array) -> Array:
    """Return where points of the world lie in a layer's plane, with pixel corners at integers."""
    inverse = np.linalg.inv(world_matrix(viewer, layer))
    return transform(inverse, np.atleast_2d(world)[:, -2:]) + 0.5


def to_world(viewer: Any, layer: Layer, pixels: Array) -> Array:
    """Return the inverse of `to_pixels`."""
    return transform(world_matrix(viewer, layer), np.atleast_2d(pixels) - 0.5)


def corners_of(box: Array) -> Array:
    """Return the four corners of a rectangle that is given by two opposite ones."""
    return np.array(list(itertools.product(*np.reshape(box, (2, 2)).T)), float)


def plane_shape(layer: Layer) -> tuple[int, int]:
    """Return the rows and columns of an image or labels layer, at full resolution."""
    rows, columns = layer.level_shapes[0][layer.ndim - 2 : layer.ndim]
    return int(rows), int(columns)


def outline_of(viewer: Any, layer: Layer) -> Array:
    """Return the four corners of an image or labels layer's plane, in the world."""
    return to_world(viewer, layer, corners_of(np.array([(0, 0), plane_shape(layer)])))


def slice_through(viewer: Any, point: Array) -> None:
    """Move napari's sliders so that a volume is sliced through a point of the world."""
    for axis, place in enumerate(point, viewer.dims.ndim - len(point)):
        if axis in viewer.dims.not_displayed or 0 <= axis < viewer.dims.ndim - 2:
            viewer.dims.set_point(axis, place)


def look_at(viewer: Any, points: Array, fill: float = 0.98) -> None:
    """Move the camera so that some points of the world span a share of the canvas."""
    low, high = np.min(points, axis=0)[-2:], np.max(points, axis=0)[-2:]
    camera, size, dims = viewer.scene.camera, np.array(viewer.canvas.size), viewer.dims
    camera.zoom = zoom = fill * float((size / np.maximum(high - low, 1e-12)).min())
    depth = np.mean(dims.range[-3][:2]) if dims.ndim > 2 else 0
    # The first corner lands on a whole pixel of the screen, which keeps captions sharp.
    margin = np.rint((size - (high - low) * zoom) / 2)
    camera.center = (float(depth), *low + (size / 2 - margin) / zoom)
