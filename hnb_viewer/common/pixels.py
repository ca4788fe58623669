"""Read only the part of a layer that is needed. Its data may be a lazy pyramid of any size."""

import math
from collections.abc import Sequence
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
        self._data, self._name = full_resolution(layer), layer.name
        page = np.rint(layer.world_to_data(viewer.dims.point)[:-2]).astype(int)
        last = np.array(self._data.shape[: len(page)], int) - 1
        self._page = tuple(np.clip(page, 0, last).tolist())
        self.shape: tuple[int, ...] = (*plane_shape(layer), *self._data.shape[layer.ndim :])
        self.ndim, self.dtype = len(self.shape), np.dtype(self._data.dtype)
        self.lazy = type(self._data) is not np.ndarray

    def __getitem__(self, window: tuple[slice, slice]) -> Array:
        return np.asarray(self._data[(*self._page, *window)])

    def read(self, box: Sequence[float] | None = None) -> Array:
        """Return the pixels of a box (top, left, bottom, right), by default of the whole page.

        Raises InputError if they would not fit in memory.
        """
        top, left, bottom, right = self._clip((0, 0, *self.shape[:2]) if box is None else box)
        if self.lazy:
            size = (bottom - top) * (right - left) * math.prod(self.shape[2:]) * self.dtype.itemsize
            require_memory(size, f"the layer {self._name!r}", "work on a part of it")
        return self[top:bottom, left:right]

    def around(self, box: Sequence[float], margin: float) -> tuple[Array, tuple[int, int]]:
        """Return the pixels of a box with a margin round it, and where on the page they start."""
        wider = self._clip(np.add(box, [-margin, -margin, margin, margin]).tolist())
        return self.read(wider), (wider[0], wider[1])

    def _clip(self, box: Sequence[float]) -> list[int]:
        whole = np.r_[np.floor(box[:2]), np.ceil(box[2:])]
        return np.clip(whole, 0, self.shape[:2] * 2).astype(int).tolist()
