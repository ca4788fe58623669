"""Where each picture lies in napari's world: side by side, or laid over the input."""

import math
from typing import Literal, NamedTuple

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
KEY_COLUMN = 15  # the width of the colour bars and the legend, where they stand beside the tiles
TRANSLUCENT = 0.65
_LINES_ACROSS = 42  # how many lines of text are as long as the layout is wide, at the least
_LINES_DOWN = 26  # the same for the height of an input that the pictures lie over
_MOSAIC_PIXELS = 48  # along a slot at least, so that a partition lands close to its slot
_MAX_COLUMNS = 6  # beyond which a third row gives larger pictures
_OVERLAID = (PARTITION, kinds.GROUP, kinds.SPLITS, kinds.POSES, kinds.VERSUS)


class Tile(NamedTuple):
    picture: Picture
    corner: Array  # of the picture's box, in the world
    scale: Array  # world units to a pixel of the field
    slot: Array | None  # the top left corner of its square, if it has one to itself
    room: float = 0.0  # the width that its caption may take

    def to_world(self, points: Array) -> Array:
        return self.corner + (points - self.picture.start) * self.scale

    def plane_at(self, depth: Array) -> Array:
        """Return the field's coordinates of a slice, given the world's on all but two axes."""
        within = np.floor((depth - self.corner[:-2]) / self.scale[:-2]).astype(int)
        return self.picture.start[:-2] + within

    def slice_index(self, depth: Array) -> tuple[int, ...] | None:
        """Return the index of a slice in the picture's arrays, unless it misses the picture."""
        within = self.plane_at(depth) - self.picture.start[:-2]
        return tuple(within) if np.all((within >= 0) & (within < self.picture.size[:-2])) else None

    def pixel_at(self, position: Array) -> Array | None:
        """Return the pixel of the field at a point of the world, if this picture covers it."""
        within = (position[-len(self.corner) :] - self.corner) / self.scale
        inside = np.all((within >= 0) & (within < self.picture.size))
        return self.picture.start + within.astype(int) if inside else None


class _Grid(NamedTuple):
    """One way to arrange pictures side by side. Its lengths are in the world."""

    rows: list[list[Picture]]
    keys_beside: bool
    pitch: Array  # from one row to the next, and from one column to the next
    size: Array  # of the whole layout
    legend: float  # the height of the legend under the pictures


class TileLayout:
    """The tiles of a moment.

    Side by side, they lie to the left of the world's origin, where they cover no one's image.

    Parameters
    ----------
    size : float
        Enlarges the text of an overlay. Side by side, the text grows with the pictures.
    aspect : float
        The width of a projector's canvas over its height. If it makes the pictures larger there,
        the colour bars and the legend go beside them, and a single row is folded in two.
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
    legend : float
        The height of the legend under the pictures, in the world, or 0.
    keys_beside : bool
        Whether the colour bars and the legend are in a column at the right.
    """

    def __init__(
        self,
        moment: Moment,
        size: float = 1.0,
        aspect: float = 0.0,
        row: list[Picture] | None = None,
        legend: bool = True,
    ) -> None:
        problem, self.keys_beside, self.legend = moment.run.shapes, False, 0.0
        self.overlay = moment.look.overlay and problem is not None and row is None
        self.side = float(max(problem.field.shape[-2:])) if problem else 100.0
        self.line = 0.1 * self.side
        self.repeat = 1  # pixels of the partitions' mosaic to a pixel of the field
        self.tiles: list[Tile] = []
        self.bounds = np.array([[0, -4.4], [1.5, -0.2]]) * self.side
        if problem is None:
            return
        if row is not None:
            self._lay_out(problem, self._grid([row], 0, "below" if legend else "none"), [])
            return
        main = pictures_of(moment, main_pictures(moment))
        maps = pictures_of(moment, optional_maps(moment))
        if self.overlay:
            self._lay_over(problem, main + maps, size)
        elif main or maps:
            main, maps = (main, maps) if main else (maps, [])
            rows = _rows(main)
            # The fewer the tiles, the larger each is on screen, and the smaller its share for text.
            self.line *= max(*map(len, rows), 2 * len(rows)) / 4
            self._lay_out(problem, self._best_grid(rows, len(maps), aspect), maps)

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

    def _lay_over(self, problem: ShapeProblem, pictures: list[Picture], size: float) -> None:
        """Put every picture where it lies in the input, with a pixel of the input as the unit."""
        frame, axes = problem.frame, problem.field.ndim
        # napari puts the centre of a pixel, not its corner, at whole coordinates.
        scale = np.full(axes, frame.step)
        self.tiles = [Tile(p, frame.to_input(p.start) - 0.5, scale, None) for p in pictures]
        box = frame.to_input(np.array([[0] * axes, problem.field.shape]))[:, -2:] - 0.5
        self.side = float(np.ptp(box, axis=0).max())
        height, width = np.ptp(box, axis=0).tolist()
        self.line = max(height / _LINES_DOWN, width / _LINES_ACROSS) * size
        spare = max(_LINES_ACROSS * self.line - (box[1, 1] - box[0, 1]), 0) / 2
        self.legend = LEGEND * self.line
        above, below = CAPTION * self.line, BAR * self.line + self.legend
        self.bounds = box + np.array([[-above, -spare], [below, spare]])

    def _best_grid(self, rows: list[list[Picture]], maps: int, aspect: float) -> _Grid:
        """Return the usual grid, or for a projector the one that makes the pictures largest."""
        grids = [self._grid(rows, maps, "below")]
        if aspect:
            grids.append(self._grid(rows, maps, "beside"))
        if aspect and len(rows) == 1 and len(rows[0]) > 2:
            folded = [rows[0][:2], rows[0][2:]]
            grids += [self._grid(folded, maps, "wrapped"), self._grid(folded, maps, "beside")]
        # The narrower the canvas that holds a layout, the larger its pictures are.
        return min(grids, key=lambda grid: max(grid.size * (aspect, 1)))

    def _grid(
        self,
        rows: list[list[Picture]],
        maps: int,
        keys: Literal["below", "wrapped", "beside", "none"],
    ) -> _Grid:
        """Measure rows of pictures, with further columns for so many maps, and with their keys."""
        line, beside = self.line, keys == "beside"
        counts = len(rows), max(map(len, rows)) + math.ceil(maps / len(rows))
        pitch = self.side + np.array([CAPTION + (GAP if beside else BAR), GAP]) * line
        pitch[1] = max(pitch[1], (12 if beside else 9) * line)  # for the captions
        height, width = pitch * counts + (GAP / 2 * line, KEY_COLUMN * line * beside)
        legend = 0.0
        if keys == "below":
            legend, width = LEGEND * line, max(width, _LINES_ACROSS * line)
        elif keys == "wrapped":  # onto more lines, which leaves the layout narrow
            legend = LEGEND * line * max(_LINES_ACROSS * line / width, 1)
        return _Grid(rows, beside, pitch, np.array([height + legend, width]), legend)

    def _lay_out(self, problem: ShapeProblem, grid: _Grid, maps: list[Picture]) -> None:
        """Place rows of pictures. The maps go in further columns, so that nothing else moves."""
        self.keys_beside, self.legend = grid.keys_beside, grid.legend
        rows, columns, pitch, line = len(grid.rows), max(map(len, grid.rows)), grid.pitch, self.line
        # Each picture's row, and its column and its span in pitches. A short first row is spread.
        spans = [columns / len(grid.rows[0])] + [1.0] * (rows - 1)
        places = [
            (picture, y, x * spans[y], spans[y])
            for y, pictures in enumerate(grid.rows)
            for x, picture in enumerate(pictures)
        ]
        places += [(picture, i % rows, columns + i // rows, 1) for i, picture in enumerate(maps)]
        left = -(columns + 4) * pitch[1]  # this leaves room for every map
        largest = int(problem.shapes[:, -2:].max())
        self.repeat = math.ceil(_MOSAIC_PIXELS / largest) if problem.field.ndim == 2 else 1
        for picture, y, x, span in places:
            tile = self._tile(picture, pitch * (y, x) + (0, left), largest)
            self.tiles.append(tile._replace(room=span * pitch[1] - GAP * line))
        taken = (columns + math.ceil(len(maps) / rows)) * pitch[1]
        spare = 0 if self.keys_beside else (grid.size[1] - taken) / 2
        first = np.array([-(CAPTION + GAP / 2) * line, left - GAP * line / 2 - spare])
        self.bounds = np.array([first, first + grid.size])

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


def _rows(pictures: list[Picture]) -> list[list[Picture]]:
    """Arrange pictures for a canvas that is half as wide again as it is high."""
    count, others = len(pictures), [p for p in pictures if p.kind != PARTITION]
    partitions = pictures[len(others) :]
    is_last = all(picture.kind == PARTITION for picture in partitions)
    if count > 4 and is_last and 1 < len(others) <= len(partitions) <= _MAX_COLUMNS:
        return [others, partitions]
    columns = count if count <= 4 else math.ceil(count / (2 if count <= 2 * _MAX_COLUMNS else 3))
    return [pictures[start : start + columns] for start in range(0, count, columns)]
