"""Show a moment on napari's canvas."""

import itertools
from typing import Any

import numpy as np
from napari.layers import Image, Vectors

from hnb_core.arrays import Array
from hnb_viewer.canvas.layers import ManagedLayers
from hnb_viewer.model.moment import Moment
from hnb_viewer.render.tiles import pictures as kinds
from hnb_viewer.render.tiles.annotations import AnnotationRaster
from hnb_viewer.render.tiles.layout import TRANSLUCENT, Tile, TileLayout
from hnb_viewer.style import Theme

SKETCH, WIRES = "captions and cell edges", "cell edges in 3-D"
_MOST_WIRED = 80  # cells of a partition, those of greatest margin


class CanvasView:
    def __init__(self, viewer: Any) -> None:
        self.viewer, self.layers = viewer, ManagedLayers(viewer)
        self.board: TileLayout | None = None
        self.framed = True  # whether the camera is where `look_at_board` left it
        self._shown: tuple[Moment, Theme] | None = None
        self._form: Any = None
        self._roles: list[str] = []
        self._sketched: Any = None

    def show(self, moment: Moment, theme: Theme) -> None:
        before, self._shown = self._shown and self._shown[0], (moment, theme)
        old, self.board = self.board, TileLayout(moment)
        board = self.board
        fresh = before is None or before.problem is not moment.problem
        turned = old is None or old.overlay != board.overlay
        # A layer cannot change its number of axes, nor from grey to colour.
        form = [tile.picture.data.ndim for tile in board.tiles[:2]]
        if form != self._form:
            self.layers.keep_only([])
            self._form, self._roles = form, []
        elif fresh or turned:
            self.layers.restore()

        tiles = {tile.picture.kind: tile for tile in board.layered()}
        if board.overlay and moment.run.source.placement is not None:
            tiles.pop(kinds.SCAN, None)  # the user's own layer is there
        solid = self.viewer.dims.ndisplay == 3 and any(len(t.scale) == 3 for t in board.tiles)
        roles = [*tiles, *[WIRES] * solid, SKETCH]
        self.layers.keep_only(roles)
        with self.layers.putting(roles):
            for kind, tile in tiles.items():
                self._put(kind, tile, board)
            if solid:
                self._put_wires(board, theme)
            if fresh and tiles:
                self._centre_slices(board.middle(moment))
            grown = old is not None and not np.array_equal(old.bounds, board.bounds)
            if fresh or turned or (self.framed and grown):
                self.look_at_board()
            self._sketched = None
            self.redraw_sketch()
        if roles != self._roles and self._roles:
            self.layers.raise_to_top([kinds.PARTITION, WIRES, SKETCH])
        self._roles = roles

    def settle(self, resized: bool) -> None:
        """Follow a change of the camera, the slice, the canvas's size, or 2-D to 3-D."""
        if resized and self._shown is not None:
            if self.framed:
                self.look_at_board()
            self.show(*self._shown)
        self.redraw_sketch()

    def redraw_sketch(self) -> None:
        """Draw the captions and edges again, if the zoom or the slice has changed."""
        if self.board is None or self._shown is None:
            return
        board, dims, zoom = self.board, self.viewer.dims, self.viewer.scene.camera.zoom
        axes = len(board.tiles[0].scale) if board.tiles else 2
        flat = dims.ndisplay == 2 and sorted(dims.displayed) == [dims.ndim - 2, dims.ndim - 1]
        depth = (
            np.array(dims.point[-axes:-2]) if axes == 2 or (flat and dims.ndim >= axes) else None
        )
        if (zoom, str(depth)) == self._sketched:
            return
        self._sketched = zoom, str(depth)
        sketch = AnnotationRaster(board, *self._shown, zoom, depth)
        step = 1 / sketch.density
        place = {"scale": (step, step), "translate": board.bounds[0] + step / 2}
        style = {"interpolation2d": "linear", "blending": "translucent_no_depth"}
        pixels, layer = sketch.pixels, self.layers.get(SKETCH)
        if layer is not None and layer.data.shape == pixels.shape:
            layer.data[:] = (
                pixels  # much quicker than new data, for which napari measures all layers
            )
            layer.refresh(thumbnail=False, extent=False)
            pixels = layer.data
        self.layers.put(SKETCH, Image, pixels, rgb=True, **place, **style)

    def look_at_board(self) -> None:
        if self.board is not None:
            self.look_at(self.board.bounds)
            self.framed = True

    def look_at(self, bounds: Array) -> None:
        """Fill the canvas with a rectangle of the world."""
        camera, size = self.viewer.scene.camera, np.array(self.viewer.canvas.size)
        camera.zoom = 0.98 * float((size / np.maximum(bounds[1] - bounds[0], 1e-6)).min())
        depth = self.viewer.dims.range[-3][:2] if self.viewer.dims.ndim > 2 else (0, 0)
        # The first corner lands on a pixel of the screen, which keeps the captions sharp.
        corner = np.rint((size - (bounds[1] - bounds[0]) * camera.zoom) / 2)
        camera.center = (float(np.mean(depth)), *bounds[0] + (size / 2 - corner) / camera.zoom)
        self.framed = False

    def clear(self) -> None:
        self.layers.keep_only([])
        self.board = self._shown = self._form = None

    def _put(self, kind: str, tile: Tile, board: TileLayout) -> None:
        picture, data = tile.picture, tile.picture.data
        scale = tile.scale * picture.size / data.shape[: len(tile.scale)]
        style: dict[str, Any] = {
            "visible": board.opacity(kind) > 0,
            "opacity": board.opacity(kind) or TRANSLUCENT,
            "blending": "translucent_no_depth",
            "gamma": picture.gamma,
        }
        if kind == kinds.PARTITION:
            data, tile = board.mosaic()
            scale = tile.scale
        if data.ndim > len(scale):
            style["rgb"] = True
        else:
            style |= {"colormap": picture.colormap, "contrast_limits": picture.limits}
        if len(scale) > 2:
            style |= _solid_style(kind)
            if kind == kinds.PARTITION and self.viewer.dims.ndisplay == 3:
                style["opacity"] = 0.55  # so that the edges of the cells show through
        place = {"scale": scale, "translate": tile.corner + scale / 2}
        self.layers.put(kind, Image, data, **place, **style)

    def _put_wires(self, board: TileLayout, theme: Theme) -> None:
        wires, colours = [], []
        for tile in board.tiles:
            if (cells := tile.picture.cells) is not None:
                boxes = cells.boxes[np.argsort(-cells.margin)[:_MOST_WIRED]]
                wires.append(_box_edges(tile.to_world(boxes + cells.start)))
                colours += [theme.colour(cells.hypothesis)] * len(wires[-1])
        style = {"vector_style": "line", "edge_width": board.side / 140, "opacity": 0.9}
        self.layers.put(WIRES, Vectors, np.concatenate(wires), edge_color=colours, **style)

    def _centre_slices(self, middle: Array) -> None:
        """Slice a volume through the middle of the field."""
        dims = self.viewer.dims
        for axis, place in enumerate(middle[:-2], dims.ndim - len(middle)):
            if axis >= 0:
                dims.set_point(axis, place)


def _solid_style(kind: str) -> dict[str, Any]:
    """How a volume is rendered in napari's 3-D view."""
    if kind in (kinds.PRIOR, kinds.DISCRETE):
        return {"rendering": "iso", "iso_threshold": 0.5}
    return {"rendering": "average" if kind in (kinds.FIELD, kinds.SEMIDISCRETE) else "mip"}


def _box_edges(boxes: Array) -> Array:
    """Return the twelve edges of each box, as (start, direction)."""
    edges = []
    for along, corner in itertools.product(range(3), itertools.product((0, 1), repeat=3)):
        if not corner[along]:
            direction = (boxes[:, 1] - boxes[:, 0]) * (np.arange(3) == along)
            edges.append(np.stack([boxes[:, corner, range(3)], direction], axis=1))
    return np.concatenate(edges)
