"""Read only the part of a layer that is needed. Its data may be a lazy pyramid of any size."""

import math
from typing import Any

import numpy as np
from napari.layers import Layer

from hnb_core.support.arrays import Array
from hnb_core.support.memory import require_memory
from hnb_viewer.common.placement import plane_shape


def full_resolution(layer: Layer) -> Any:
    """Return a layer's data, or the largest level of its pyramid, without reading any of it."""
    return layer.data[0] if layer.multiscale else layer.data


def read_whole(data: Any, name: str) -> Array:
    """Return all of an array that may be lazy. Raises InputError if it would not fit in memory."""
    size = math.prod(data.shape) * np.dtype(data.dtype).itemsize
    require_memory(size, f"the layer {name!r}", "crop it first")
    return np.asarray(data)


class Plane:
    """The page of an image layer that is on show, at full resolution.

    Make it on the GUI thread, which reads no pixel, and read from it in a background job. It can
    be sliced by rows and columns like an array.

    Attributes
    ----------
    shape : tuple of int
        Rows and columns, followed by the channels of a colour image.
    lazy : bool
        Whether reading may have to load or compute something.
    """

    def __init__(self, viewer: Any, layer: Layer) -> None:
        self._data = full_resolution(layer)
        page = np.rint(layer.world_to_data(viewer.dims.point)[:-2]).astype(int)
        last = np.array(self._data.shape[: len(page)], int) - 1
        self._page = tuple(np.clip(page, 0, last).tolist())
        self.shape: tuple[int, ...] = (*plane_shape(layer), *self._data.shape[layer.ndim :])
        self.ndim, self.dtype = len(self.shape), np.dtype(self._data.dtype)
        self.lazy = type(self._data) is not np.ndarray

    def __getitem__(self, window: tuple[slice, slice]) -> Array:
        return np.asarray(self._data[(*self._page, *window)])
