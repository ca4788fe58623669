"""Map between the input and the upright page, on which pixels are square and lines are level."""

import math
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from PIL import Image

from hnb_core.support.arrays import Array
from hnb_core.support.boxes import Box, area, grow, intersection, shift, size_of, union, window


class _Part(NamedTuple):
    """A 3 x 3 matrix that takes (row, column, 1) in the `source` box to the `target` box."""

    source: Box
    target: Box
    matrix: Array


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
    gutter, second_skew
        If the input shows two pages that lean differently, the column between them, or the row if
        it lies on its side. What lies beyond has the second skew, and the two are set side by side.
    """

    input_shape: tuple[int, int]
    aspect: float = 1.0
    turns: int = 0
    skew: float = 0.0
    zoom: float = 1.0
    gutter: int = 0
    second_skew: float = 0.0

    @property
    def is_input(self) -> bool:
        """Whether the upright page is the input itself."""
        return (self.aspect, self.turns % 4, self.skew, self.zoom, self.gutter) == (1, 0, 0, 1, 0)

    @property
    def shape(self) -> tuple[int, int]:
        """The rows and columns of the upright page, which holds the whole input."""
        return size_of(reduce(union, (part.target for part in self._from_input)))

    def points_from_input(self, points: ArrayLike) -> Array:
        """Return where points of the input lie on the upright page."""
        return _map_points(self._from_input, points)

    def points_to_input(self, points: ArrayLike) -> Array:
        """Return where points of the upright page lie in the input."""
        return _map_points(self._to_input, points)

    def box_from_input(self, box: Box) -> Box:
        """Return the least upright box that holds a box of the input."""
        return _map_parts(self._from_input, box)

    def box_to_input(self, box: Box) -> Box:
        """Return the least box that holds an upright box, clipped to the input but not empty."""
        top, left, bottom, right = grow(_map_parts(self._to_input, box), 0, self.input_shape)
        top, left = min(top, self.input_shape[0] - 1), min(left, self.input_shape[1] - 1)
        return top, left, max(bottom, top + 1), max(right, left + 1)

    def patch_from_input(self, box: Box, values: Array) -> tuple[Box, Array]:
        """Resample uint8 or float32 `values`, which fill an input box, to the upright page."""
        if self.is_input:
            return box, values
        target = self.box_from_input(box)
        return target, _resample_parts(values, box, target, self._to_input)

    def patch_to_input(self, box: Box, values: Array) -> tuple[Box, Array]:
        """Resample uint8 or float32 `values`, which fill an upright box, to the input."""
        if self.is_input:
            return box, values
        target = self.box_to_input(box)
        return target, _resample_parts(values, box, target, self._from_input)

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
            _resample_parts(
                plane, source, box, self._to_input, np.median(plane[::3, ::3]), cubic=True
            )
            for plane in np.moveaxis(pixels, -1, 0).astype(kind)
        ]
        return np.dstack(channels) if len(channels) > 1 else channels[0]

    @cached_property
    def _from_input(self) -> list[_Part]:
        """How each page of the input is brought upright, from the left of the upright page."""
        rows, columns = self.input_shape
        pages = [((0, 0, rows, columns), self.skew)]
        if gutter := self.gutter:
            first, second = (0, 0, rows, gutter), (0, gutter, rows, columns)
            if self.turns % 2:
                first, second = (0, 0, gutter, columns), (gutter, 0, rows, columns)
            pages = [(first, self.skew), (second, self.second_skew)]
            if self.turns % 4 >= 2:
                pages.reverse()
        stretch = self.zoom * np.diag([max(self.aspect, 1), max(1 / self.aspect, 1)])
        parts: list[_Part] = []
        for box, skew in pages:
            angle = math.radians(90 * self.turns + skew)
            cos, sin = round(math.cos(angle), 12), round(math.sin(angle), 12)
            matrix = np.eye(3)
            matrix[:2, :2] = np.array([[cos, -sin], [sin, cos]]) @ stretch
            corner = 0, parts[-1].target[3] if parts else 0
            matrix[:2, 2] = np.subtract(corner, _map_box(matrix, box)[:2])
            parts.append(_Part(box, _map_box(matrix, box), matrix))
        return parts

    @cached_property
    def _to_input(self) -> list[_Part]:
        return [_Part(x.target, x.source, np.linalg.inv(x.matrix)) for x in self._from_input]


def _map_points(parts: list[_Part], points: ArrayLike) -> Array:
    """Map each point by the part that it lies in, or nearest to."""
    points = np.asarray(points, float)
    outside = [np.abs(points - points.clip(x.source[:2], x.source[2:])).sum(axis=-1) for x in parts]
    nearest = np.argmin(outside, axis=0)[..., None]
    mapped: Array = np.choose(nearest, [_apply(part.matrix, points) for part in parts])
    return mapped


def _map_parts(parts: list[_Part], box: Box) -> Box:
    """Return the least box that holds where each part takes its share of a box."""
    shares = [(part, intersection(box, part.source)) for part in parts]
    mapped = [_map_box(part.matrix, share) for part, share in shares if area(share)]
    if len(parts) > 1 and mapped:
        return reduce(union, mapped)
    return _map_box(parts[0].matrix, box)


def _resample_parts(
    values: Array,
    source: Box,
    target: Box,
    parts: list[_Part],
    fill: float = 0,
    cubic: bool = False,
) -> Array:
    """Return the pixels of `target`, given those of `source` and the `parts` that map back."""
    if len(parts) == 1:
        return _resample(values, source, target, parts[0].matrix, fill, cubic)
    result = np.full(size_of(target), fill, values.dtype)
    for part in parts:
        given, wanted = intersection(source, part.target), intersection(target, part.source)
        if area(given) and area(wanted):
            own = values[window(shift(given, -source[0], -source[1]))]
            place = window(shift(wanted, -target[0], -target[1]))
            result[place] = _resample(own, given, wanted, part.matrix, fill, cubic)
    return result


def _apply(matrix: Array, points: ArrayLike) -> Array:
    return np.asarray(points, float) @ matrix[:2, :2].T + matrix[:2, 2]


def _map_box(matrix: Array, box: Box) -> Box:
    corners = _apply(matrix, [(row, column) for row in box[::2] for column in box[1::2]]).round(6)
    (top, left), (bottom, right) = np.floor(corners.min(axis=0)), np.ceil(corners.max(axis=0))
    return int(top), int(left), int(bottom), int(right)


def _resample(
    values: Array, source: Box, target: Box, to_source: Array, fill: float, cubic: bool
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
