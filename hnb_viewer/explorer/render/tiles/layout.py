"""Where each picture lies in napari's world: side by side, or laid over the input."""

import math
from typing import NamedTuple

import numpy as np

from hnb_core.problems.shapes import ShapeProblem
from hnb_core.support.arrays import Array
from hnb_viewer.explorer.model.moment import Moment
from hnb_viewer.explorer.model.views import main_pictures, optional_maps
from hnb_viewer.explorer.render.tiles import picture as kinds
from hnb_viewer.explorer.render.tiles.picture import PARTITION, Picture
from hnb_viewer.explorer.render.tiles.pictures import pictures_of

# Lengths in lines of text: a caption, a colour bar with its spacing, the legend, and the gap
# between two tiles.
CAPTION, BAR, LEGEND, GAP = 2.5, 2.0, 2.2, 0.8
TRANSLUCENT = 0.65
_LINES_ACROSS = 42  # how many lines of text are as long as the layout is wide, at the least
_LINES_DOWN = 26  # the same for the height of an input that the pictures lie over
_MOSAIC_PIXELS = 48  # along a slot at least, so that a partition lands close to its slot
_OVERLAID = (PARTITION, kinds.GROUP, kinds.SPLITS, kinds.POSES, kinds.VERSUS)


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
    """The tiles of a moment.

    Side by side, they lie to the left of the world's origin, where they cover no one's image.

    Parameters
    ----------
    size : float
        Enlarges the text.
    row : list of Picture, optional
        Lay out these pictures in one row, in place of the moment's usual ones.
    legend : bool
        Whether to leave room for a legend.

    Attributes
    ----------
    bounds : array
        The top left and the bottom right corner of everything, in the world.
    side, line : float
        The side of a tile's square slot, and the height of a line of text, in the world.
    """

    def __init__(
        self,
        moment: Moment,
        size: float = 1.0,
        row: list[Picture] | None = None,
        legend: bool = True,
    ) -> None:
        problem, self.legend = moment.run.shapes, legend
        self._size = size
        self.overlay = moment.look.overlay and problem is not None and row is None
        self.side = float(max(problem.field.shape[-2:])) if problem else 100.0
        self.line = 0.1 * self.side * size
        self.caption_width = self.side
        self.repeat = 1  # pixels of the partitions' mosaic to a pixel of the field
        self.tiles: list[Tile] = []
        self.bounds = np.array([[0, -4.4], [1.5, -0.2]]) * self.side
        if problem is None:
            return
        if row is not None:
            self._lay_out(problem, row, [], len(row))
            return
        main = pictures_of(moment, main_pictures(moment))
        maps = pictures_of(moment, optional_maps(moment))
        if self.overlay:
            self._lay_over(problem, main + maps)
        elif main or maps:
            main, maps = (main, maps) if main else (maps, [])
            columns = _columns(len(main))
            # The fewer the tiles, the larger each is on screen, and the smaller its share for text.
            self.line *= max(columns, 2 * math.ceil(len(main) / columns)) / 4
            self._lay_out(problem, main, maps, columns)

    def layered(self) -> list[Tile]:
        """Return the tiles from the bottom up."""
        return sorted(self.tiles, key=lambda tile: tile.picture.kind in _OVERLAID)

    def opacity(self, kind: str) -> float:
        """Return how strongly a kind of picture shows, or 0 if it would hide what matters."""
        if not self.overlay or kind == kinds.SCAN:
            return 1.0
        if kind == kinds.FIELD:
            return float(self.tiles[0].picture.kind != kinds.SCAN)
        return TRANSLUCENT if kind in _OVERLAID else 0.0

    def middle(self, moment: Moment) -> Array:
        """Return a point of the world that lies in the middle slice of the field."""
        assert moment.run.shapes is not None
        centre = np.array(moment.run.shapes.field.shape) // 2 + 0.5
        return self.tiles[0].to_world(centre) if self.tiles else centre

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

    def _lay_over(self, problem: ShapeProblem, pictures: list[Picture]) -> None:
        """Put every picture where it lies in the input, with a pixel of the input as the unit."""
        frame, axes = problem.frame, problem.field.ndim
        # napari puts the centre of a pixel, not its corner, at whole coordinates.
        scale = np.full(axes, frame.step)
        self.tiles = [Tile(p, frame.to_input(p.start) - 0.5, scale, None) for p in pictures]
        box = frame.to_input(np.array([[0] * axes, problem.field.shape]))[:, -2:] - 0.5
        self.side = float(np.ptp(box, axis=0).max())
        height, width = np.ptp(box, axis=0).tolist()
        self.line = max(height / _LINES_DOWN, width / _LINES_ACROSS) * self._size
        spare = max(_LINES_ACROSS * self.line - (box[1, 1] - box[0, 1]), 0) / 2
        above, below = CAPTION * self.line, (BAR + LEGEND) * self.line
        self.bounds = box + np.array([[-above, -spare], [below, spare]])

    def _lay_out(
        self, problem: ShapeProblem, main: list[Picture], maps: list[Picture], columns: int
    ) -> None:
        """Fill a grid row by row. The maps go in further columns, so that nothing else moves."""
        rows, line, axes = math.ceil(len(main) / columns), self.line, problem.field.ndim
        # Enlarged captions need slots that are further apart than the pictures alone would.
        pitch = np.array([self.side + (CAPTION + BAR) * line, self.side + GAP * line])
        pitch[1] = max(pitch[1], (11 if self._size > 1 else 9) * line)
        places = [divmod(i, columns) for i in range(len(main))]
        places += [(i % rows, columns + i // rows) for i in range(len(maps))]
        left = -(columns + 4) * pitch[1]  # this leaves room for every map
        largest = int(problem.shapes[:, -2:].max())
        self.repeat = math.ceil(_MOSAIC_PIXELS / largest) if axes == 2 else 1
        for picture, place in zip(main + maps, places, strict=True):
            self.tiles.append(self._tile(picture, pitch * place + (0, left), largest))
        width = (max(column for _, column in places) + 1) * pitch[1]
        # Enlarged text wraps in the legend, rather than make the pictures smaller.
        spare = max(_LINES_ACROSS * line / self._size - width, 0) / 2 * self.legend
        first = np.array([-(CAPTION + GAP / 2) * line, left - GAP * line / 2 - spare])
        size = rows * pitch[0] + (LEGEND * self.legend + GAP / 2) * line, width + 2 * spare
        self.bounds, self.caption_width = np.array([first, first + size]), pitch[1] - GAP * line

    def _tile(self, picture: Picture, slot: Array, largest: int) -> Tile:
        """Fit a picture into its slot. `largest` is the longest side of any prior's support."""
        axes = len(picture.start)
        if axes > 2:  # every slot is the whole field, so that all show the same slice
            scale, corner = 1.0, picture.start + np.r_[[-0.5] * (axes - 2), slot]
        else:
            scale = self.side / max(largest * picture.on_support, picture.size.max())
            corner = slot.copy()
        if picture.kind == PARTITION:  # onto the grid of the mosaic
            step = scale / self.repeat
            corner[-2:] = np.rint(corner[-2:] / step) * step
        return Tile(picture, corner, np.full(axes, scale), slot)


def _columns(count: int) -> int:
    """Return how many columns suit a number of tiles, on a canvas half as wide again as high."""
    return count if count <= 4 else math.ceil(count / (2 if count <= 12 else 3))
