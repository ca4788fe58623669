"""Where each picture lies in napari's world: side by side, or laid over the input."""

import math
from typing import NamedTuple

import numpy as np

from hnb_core.arrays import Array
from hnb_core.problems.shapes import ShapeProblem
from hnb_viewer.model.moment import Moment
from hnb_viewer.render.tiles.pictures import (
    DISCRETE,
    FIELD,
    MASK,
    PARTITION,
    PRIOR,
    SCAN,
    SEMIDISCRETE,
    Picture,
    pictures_of,
)

# As shares of a slot's side.
CAPTION, GAP, LEGEND = 0.26, 0.07, 0.24
TRANSLUCENT = 0.65
_CANVAS_ASPECT = 1.7
_MOSAIC_PIXELS = 48  # along a slot at least, so that a partition lands close to its slot


class Tile(NamedTuple):
    picture: Picture
    corner: Array  # of the picture's box, in the world
    scale: Array  # world units to a pixel of the field
    slot: Array | None  # the top left corner of its square, if it has one to itself

    def to_world(self, points: Array) -> Array:
        return self.corner + (points - self.picture.start) * self.scale

    def pixel_at(self, position: Array) -> Array | None:
        """Return the pixel of the field at a point of the world, if this picture covers it."""
        within = (position[-len(self.corner) :] - self.corner) / self.scale
        inside = np.all((within >= 0) & (within < self.picture.size))
        return self.picture.start + within.astype(int) if inside else None


class TileLayout:
    """The tiles of a moment. `bounds` holds the top left and the bottom right corner of it all.

    Side by side, the layout lies to the left of the origin, where it covers no one's image.
    """

    def __init__(self, moment: Moment, size: float = 1.0) -> None:
        pictures, problem = pictures_of(moment), moment.run.shapes
        self.overlay = moment.look.overlay and problem is not None
        self.side = float(max(problem.field.shape[-2:])) if problem else 100.0
        self.repeat = 1  # pixels of the partitions' mosaic to a pixel of the field
        self.tiles: list[Tile] = []
        if problem is None:
            self.bounds = np.array([[0, -4.4], [1.5, -0.2]]) * self.side
        elif self.overlay:
            self._lay_over(pictures, problem, moment.run.source.placement)
        else:
            self._lay_out(pictures, problem)

    def layered(self) -> list[Tile]:
        """Return the tiles from the bottom up."""
        return sorted(self.tiles, key=lambda tile: tile.picture.kind == PARTITION)

    def opacity(self, kind: str) -> float:
        """Return how strongly a kind of picture shows, or 0 if it would hide what matters."""
        if not self.overlay or kind == SCAN:
            return 1.0
        if kind == FIELD:
            return float(self.tiles[0].picture.kind != SCAN)
        return 0.0 if kind in (PRIOR, DISCRETE, SEMIDISCRETE, MASK) else TRANSLUCENT

    def middle(self, moment: Moment) -> Array:
        """Return the point of the world at the middle of the field."""
        assert moment.run.shapes is not None
        field = next(tile for tile in self.tiles if tile.picture.kind == FIELD)
        return field.to_world(np.array(moment.run.shapes.field.shape) // 2 + 0.5)

    def mosaic(self) -> tuple[Array, Tile]:
        """Return all partitions as one array, with NaN between them, and the tile that it fills."""
        tiles = [tile for tile in self.tiles if tile.picture.kind == PARTITION]
        scale, axes = tiles[0].scale, len(tiles[0].scale)
        repeats = np.array([1] * (axes - 2) + [self.repeat] * 2)
        corner = np.min([tile.corner for tile in tiles], axis=0)
        starts = [np.rint((tile.corner - corner) / scale * repeats).astype(int) for tile in tiles]
        stops = [start + t.picture.size * repeats for start, t in zip(starts, tiles, strict=True)]
        data = np.full(np.max(stops, axis=0), np.nan, np.float32)
        for tile, start, stop in zip(tiles, starts, stops, strict=True):
            enlarged = tile.picture.data.repeat(self.repeat, -1).repeat(self.repeat, -2)
            data[tuple(map(slice, start, stop))] = enlarged
        return data, tiles[0]._replace(corner=corner, scale=scale / repeats)

    def _lay_over(
        self,
        pictures: list[Picture],
        problem: ShapeProblem,
        placement: tuple[tuple[float, ...], tuple[float, ...]] | None,
    ) -> None:
        axes, frame = problem.field.ndim, problem.frame
        stretch, shift = np.array(placement or ((1.0,) * axes, (0.0,) * axes))
        self.tiles = [  # napari puts the centre of a pixel, not its corner, at whole coordinates
            Tile(p, (frame.to_input(p.start) - 0.5) * stretch + shift, frame.step * stretch, None)
            for p in pictures
        ]
        field = next(tile for tile in self.tiles if tile.picture.kind == FIELD)
        box = field.to_world(np.array([[0] * axes, problem.field.shape]))[:, -2:]
        self.side = float(np.ptp(box, axis=0).max()) / 2.2
        spare = max(4 * self.side - (box[1, 1] - box[0, 1]), 0) / 2
        self.bounds = box + np.array(
            [[-CAPTION * self.side, -spare], [(LEGEND + GAP) * self.side, spare]]
        )

    def _lay_out(self, pictures: list[Picture], problem: ShapeProblem) -> None:
        side, axes = self.side, problem.field.ndim
        pitch = np.array([1 + CAPTION + GAP, 1 + GAP]) * side
        columns = 4 + (pictures[0].kind == SCAN)
        if len(pictures) > 2 * columns:
            columns = min(range(columns, 8), key=lambda n: _extent(len(pictures), n, pitch))
        left = -(columns + 0.2) * pitch[1]
        largest = int(problem.layout.templates.shapes[:, -2:].max())
        self.repeat = math.ceil(_MOSAIC_PIXELS / largest) if axes == 2 else 1
        for i, picture in enumerate(pictures):
            slot = np.array(divmod(i, columns)) * pitch + (0, left)
            if axes > 2:  # every slot is the whole field, so that all show the same slice
                scale, corner = 1.0, picture.start + np.r_[[-0.5] * (axes - 2), slot]
            else:
                on_support = picture.hypothesis is not None and picture.size.max() <= largest
                scale = side / (largest if on_support else picture.size.max())
                corner = slot + (side - picture.size * scale) / 2
            if picture.kind == PARTITION:  # onto the grid of the mosaic
                step = scale / self.repeat
                corner[-2:] = np.rint(corner[-2:] / step) * step
            self.tiles.append(Tile(picture, corner, np.full(axes, scale), slot))
        bottom = math.ceil(len(pictures) / columns) * pitch[0] + (LEGEND - CAPTION) * side
        edge = GAP * side / 2
        self.bounds = np.array(
            [[-CAPTION * side, left - edge], [bottom, left + columns * pitch[1] - edge]]
        )


def _extent(count: int, columns: int, pitch: Array) -> float:
    """Return how wide a canvas must be to show the layout at a fixed zoom."""
    return max(columns * pitch[1], math.ceil(count / columns) * pitch[0] * _CANVAS_ASPECT)
