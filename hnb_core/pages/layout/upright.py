"""Map between the input and the upright page, on which pixels are square and lines are level."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from PIL import Image

from hnb_core.support.arrays import Array
from hnb_core.support.boxes import Box, grow, size_of, window


@dataclass(frozen=True)
class Upright:
    """How an input is brought upright. For most pages that changes nothing.

    Points are (row, column), with the corners of pixels at whole numbers.

    Attributes
    ----------
    input_shape
        The input's rows and columns.
    aspect
        The height of an input pixel over its width. The coarser axis is stretched.
    turns, skew
        The quarter turns, and the further degrees, by which the input is turned anticlockwise.
    zoom
        The factor by which very small type is enlarged.
    """

    input_shape: tuple[int, int]
    aspect: float = 1.0
    turns: int = 0
    skew: float = 0.0
    zoom: float = 1.0

    @property
    def is_input(self) -> bool:
        """Whether the upright page is the input itself."""
        return (self.aspect, self.turns % 4, self.skew, self.zoom) == (1, 0, 0, 1)

    @property
    def shape(self) -> tuple[int, int]:
        """The rows and columns of the upright page, which holds the whole input."""
        return size_of(self.box_from_input((0, 0, *self.input_shape)))

    def points_from_input(self, points: ArrayLike) -> Array:
        """Return where points of the input lie on the upright page."""
        return _apply(self._from_input, points)

    def points_to_input(self, points: ArrayLike) -> Array:
        """Return where points of the upright page lie in the input."""
        return _apply(self._to_input, points)

    def box_from_input(self, box: Box) -> Box:
        """Return the least upright box that holds a box of the input."""
        return _map_box(self._from_input, box)

    def box_to_input(self, box: Box) -> Box:
        """Return the least box that holds an upright box, clipped to the input but not empty."""
        top, left, bottom, right = grow(_map_box(self._to_input, box), 0, self.input_shape)
        top, left = min(top, self.input_shape[0] - 1), min(left, self.input_shape[1] - 1)
        return top, left, max(bottom, top + 1), max(right, left + 1)

    def patch_from_input(self, box: Box, values: Array) -> tuple[Box, Array]:
        """Resample uint8 or float32 `values`, which fill an input box, to the upright page."""
        if self.is_input:
            return box, values
        target = self.box_from_input(box)
        return target, _resample(values, box, target, self._to_input)

    def patch_to_input(self, box: Box, values: Array) -> tuple[Box, Array]:
        """Resample uint8 or float32 `values`, which fill an upright box, to the input."""
        if self.is_input:
            return box, values
        target = self.box_to_input(box)
        return target, _resample(values, box, target, self._from_input)

    def to_upright(self, scan: Array, box: Box | None = None) -> Array:
        """Return a box of the upright page, or all of it. Only that part of `scan` is read.

        Beyond its edges the input is continued in its median colour.
        """
        box = box or (0, 0, *self.shape)
        if self.is_input:
            return np.asarray(scan[window(box)])
        source = grow(self.box_to_input(box), 2, self.input_shape)
        pixels = np.atleast_3d(np.asarray(scan[window(source)]))
        kind = np.uint8 if pixels.dtype == np.uint8 else np.float32
        channels = [
            _resample(plane, source, box, self._to_input, np.median(plane[::3, ::3]), cubic=True)
            for plane in np.moveaxis(pixels, -1, 0).astype(kind)
        ]
        return np.dstack(channels) if len(channels) > 1 else channels[0]

    @cached_property
    def _from_input(self) -> Array:
        """The 3 x 3 matrix that takes (row, column, 1) of the input to the upright page."""
        angle = math.radians(90 * self.turns + self.skew)
        cos, sin = round(math.cos(angle), 12), round(math.sin(angle), 12)
        stretch = self.zoom * np.diag([max(self.aspect, 1), max(1 / self.aspect, 1)])
        matrix = np.eye(3)
        matrix[:2, :2] = np.array([[cos, -sin], [sin, cos]]) @ stretch
        matrix[:2, 2] = np.negative(_map_box(matrix, (0, 0, *self.input_shape))[:2])
        return matrix

    @cached_property
    def _to_input(self) -> Array:
        return np.linalg.inv(self._from_input)


def _apply(matrix: Array, points: ArrayLike) -> Array:
    return np.asarray(points, float) @ matrix[:2, :2].T + matrix[:2, 2]


def _map_box(matrix: Array, box: Box) -> Box:
    corners = _apply(matrix, [(row, column) for row in box[::2] for column in box[1::2]]).round(6)
    (top, left), (bottom, right) = np.floor(corners.min(axis=0)), np.ceil(corners.max(axis=0))
    return int(top), int(left), int(bottom), int(right)


def _resample(
    values: Array, source: Box, target: Box, to_source: Array, fill: float = 0, cubic: bool = False
) -> Array:
    """Return the pixels of `target`, given those of `source` and the map from one to the other."""
    (down_down, down_across), (across_down, across_across) = to_source[:2, :2]
    padded = np.pad(values, 1, constant_values=fill)
    row, column = _apply(to_source, target[:2]) - source[:2] + 1
    return np.array(
        Image.fromarray(padded).transform(
            size_of(target)[::-1],
            Image.Transform.AFFINE,
            (across_across, across_down, column, down_across, down_down, row),
            Image.Resampling.BICUBIC if cubic else Image.Resampling.BILINEAR,
            fillcolor=padded[0, 0].item(),
        )
    )
