"""Show a moment on napari's canvas."""

from typing import Any

import numpy as np
from napari.layers import Image, Vectors

from hnb_core.support.arrays import Array
from hnb_viewer.common.layers import FIELD_TINT, ManagedLayers, find_layer
from hnb_viewer.common.placement import corners_of, look_at, slice_through
from hnb_viewer.common.style import Theme
from hnb_viewer.explorer.canvas.anchor import Anchor, anchor_beside, anchor_on
from hnb_viewer.explorer.canvas.volumes import cell_edges, volume_style
from hnb_viewer.explorer.model.moment import Moment
from hnb_viewer.explorer.render.style import RAMPS
from hnb_viewer.explorer.render.tiles.annotations import AnnotationRaster
from hnb_viewer.explorer.render.tiles.layout import TRANSLUCENT, Tile, TileLayout
from hnb_viewer.explorer.render.tiles.picture import FIELD, PARTITION, SCAN

ANNOTATIONS, EDGES_3D = "captions, edges", "cell edges in 3-D"


def for_napari(colormap: str) -> Any:
    """Return one of our colour maps as a layer takes it."""
    return {"name": colormap, "colors": RAMPS[colormap]} if colormap in RAMPS else colormap


class CanvasView:
    """Keeps a layer for each kind of picture, and one for all captions and outlines.

    Attributes
    ----------
    layout : TileLayout or None
        The pictures on show.
    anchor : Anchor
        Where they lie in the world.
    fitted : bool
        Whether the camera is still where `fit` left it. If so, it follows the layout's size.
    """

    def __init__(self, viewer: Any) -> None:
        self.viewer, self.layers = viewer, ManagedLayers(viewer)
        self.layout: TileLayout | None = None
        self.anchor = Anchor(np.eye(3), ("pixel", "pixel"), np.eye(3))
        self.fitted = True
        self._shown: tuple[Moment, Theme] | None = None
        self._forms: dict[str, tuple[int, int]] = {}  # by role, the axes of the layer and its data
        self._annotated: Any = None  # the zoom and the slice for which the annotations are drawn
        self._raster: AnnotationRaster | None = None

    def show(self, moment: Moment, theme: Theme) -> None:
        """Update the layers."""
        before, self._shown = self._shown and self._shown[0], (moment, theme)
        height, width = self.viewer.canvas.size
        aspect = width / max(height, 1) if theme.size > 1 else 0.0
        old, self.layout = self.layout, TileLayout(moment, theme.size, aspect)
        layout = self.layout
        new_problem = before is None or before.problem is not moment.problem
        rearranged = new_problem or old is None or old.overlay != layout.overlay
        if rearranged:
            self.anchor = self._find_anchor(moment, layout)

        tiles = {tile.picture.kind: tile for tile in layout.layered()}
        if (beneath := self._layer_beneath(moment, layout)) is not None:
            tiles.pop(SCAN, None)
        edges = cell_edges(layout, moment, theme) if self.viewer.dims.ndisplay == 3 else None
        forms = {kind: (len(t.scale), t.picture.data.ndim) for kind, t in tiles.items()}
        forms |= ({} if edges is None else {EDGES_3D: (3, 3)}) | {ANNOTATIONS: (2, 3)}
        # A layer can change neither its number of axes nor from grey to colour. One that the user
        # has deleted is made again.
        kept = {role for role in forms if forms[role] == self._forms.get(role)}
        kept -= set(self.layers.missing())
        self.layers.keep_only(kept)
        self._forms = forms

        with self.layers.putting(forms):
            for kind, tile in tiles.items():
                self._put_tile(kind, tile, layout, beneath is not None)
            if edges is not None:
                data, style = edges
                self.layers.put(EDGES_3D, Vectors, data, **style, **self.anchor.properties(3))
            self._follow_focus(moment, layout, before)
            resized = old is None or not np.array_equal(old.bounds, layout.bounds)
            if rearranged or (self.fitted and resized):
                self.fit()
            self._annotated = None
            self.annotate()
        if kept and (kept != set(forms) or (rearranged and layout.overlay)):
            self.layers.raise_to_top(forms if layout.overlay else [EDGES_3D, ANNOTATIONS])

    def reanchor(self) -> None:
        """Follow a change in the user's layers: of their places, their units or their number."""
        if self.layout is not None and self._shown is not None:
            self.anchor = self._find_anchor(self._shown[0], self.layout)
            for role, (axes, _) in self._forms.items():
                self.layers.update(role, **self.anchor.properties(axes))

    def annotate(self) -> None:
        """Draw the captions and edges again, if the zoom or the slice has changed."""
        if self.layout is None or self._shown is None:
            return
        zoom, depth = self.viewer.scene.camera.zoom * self.anchor.stretch, self._depth()
        if (zoom, str(depth)) == self._annotated:
            return
        self._annotated = zoom, str(depth)
        self._raster = raster = AnnotationRaster(self.layout, *self._shown, zoom, depth)
        pixels, step, layer = raster.pixels, 1 / raster.density, self.layers.get(ANNOTATIONS)
        if layer is not None and layer.data.shape == pixels.shape:
            # This is much quicker than setting new data, for which napari measures all layers.
            layer.data[:] = pixels
            layer.refresh(thumbnail=False, extent=False)
            pixels = layer.data
        place = {"scale": (step, step), "translate": self.layout.bounds[0] + step / 2}
        style = {"rgb": True, "interpolation2d": "linear", "blending": "translucent_no_depth"}
        self.layers.put(ANNOTATIONS, Image, pixels, **place, **style, **self.anchor.properties(2))

    def text_at(self, position: Array) -> str:
        """Return the caption, key or colour bar's title at a point of the world, or ""."""
        layer = self.layers.get(ANNOTATIONS)
        if self._raster is None or layer is None or not layer.visible:
            return ""
        y, x = self._raster.to_pixels(self.anchor.to_layout(position))
        return next((run.text for run in self._raster.texts if run.covers(x, y)), "")

    def fit(self) -> None:
        """Fill the canvas with the pictures."""
        if self.layout is not None:
            look_at(self.viewer, self._outline(self.layout))
            self.fitted = True

    def in_sight(self) -> bool:
        """Whether the camera sees any of the pictures. In the 3-D view it is taken to."""
        if self.layout is None or self.viewer.dims.ndisplay == 3:
            return True
        camera, outline = self.viewer.scene.camera, self._outline(self.layout)
        centre, reach = camera.center[-2:], np.array(self.viewer.canvas.size) / camera.zoom / 2
        low, high = outline.min(axis=0), outline.max(axis=0)
        return bool(np.all((low < centre + reach) & (centre - reach < high)))

    def clear(self) -> None:
        """Take all layers away."""
        self.layers.clear()
        self.layout, self._shown, self._raster, self._forms = None, None, None, {}

    def _outline(self, layout: TileLayout) -> Array:
        return self.anchor.to_world(corners_of(layout.bounds))

    def _layer_beneath(self, moment: Moment, layout: TileLayout) -> Any:
        """Return the user's layer on which the pictures are to lie, if there is one."""
        return find_layer(self.viewer, moment.run.source.layer) if layout.overlay else None

    def _find_anchor(self, moment: Moment, layout: TileLayout) -> Anchor:
        axes = 2 if moment.run.shapes is None else moment.run.shapes.field.ndim
        if (beneath := self._layer_beneath(moment, layout)) is None:
            return anchor_beside(self.viewer, layout.bounds[1, 1], axes)
        return anchor_on(self.viewer, beneath, moment.run.source.origin, axes)

    def _depth(self) -> Array | None:
        """Return the layout's coordinates of the slice, or None if no such slice is on show."""
        dims, axes = self.viewer.dims, self.anchor.axes
        flat = dims.ndisplay == 2 and sorted(dims.displayed) == [dims.ndim - 2, dims.ndim - 1]
        if axes == 2 or (flat and dims.ndim >= axes):
            return self.anchor.to_layout(np.array(dims.point))[:-2]
        return None

    def _put_tile(self, kind: str, tile: Tile, layout: TileLayout, on_layer: bool) -> None:
        """Show a tile. If it lies on a user's layer, that shows through the field."""
        picture, data = tile.picture, tile.picture.data
        scale = tile.scale * picture.size / data.shape[: len(tile.scale)]
        style: dict[str, Any] = {
            "visible": layout.opacity(kind) > 0,
            "opacity": layout.opacity(kind) or TRANSLUCENT,
            "blending": "translucent_no_depth",
            "gamma": picture.scale.gamma,
        }
        if kind == PARTITION:
            data, tile = layout.mosaic()
            scale = tile.scale
        if data.ndim > len(scale):
            style["rgb"] = True
        else:
            style["colormap"] = for_napari(picture.scale.colormap)
            style["contrast_limits"] = picture.scale.limits
        if kind == FIELD and on_layer:
            style |= FIELD_TINT
        if len(scale) > 2:
            style |= volume_style(kind, self.viewer.dims.ndisplay)
        if (layer := self.layers.get(kind)) is not None and _are_equal(layer.data, data):
            data = layer.data  # New data makes napari measure all layers, which is slow.
        place = {"scale": scale, "translate": tile.corner + scale / 2}
        self.layers.put(kind, Image, data, **place, **style, **self.anchor.properties(len(scale)))

    def _follow_focus(self, moment: Moment, layout: TileLayout, before: Moment | None) -> None:
        """Slice a volume through the hypothesis on show, whenever that becomes another one."""
        problem = moment.run.shapes
        if problem is None or problem.field.ndim < 3 or not layout.tiles:
            return
        member = moment.member(moment.focus)
        if before is None or before.problem is not problem or before.member(before.focus) != member:
            # The shape's own pixel that is nearest to its centre, which a ring does not contain.
            prior = problem.patches(member)[1]
            pixels = np.argwhere(prior >= min(prior.max(), 1))
            nearest = pixels[np.square(pixels - pixels.mean(axis=0)).sum(axis=1).argmin()]
            point = layout.tiles[0].to_world(problem.support(member)[0] + nearest + 0.5)
            slice_through(self.viewer, self.anchor.to_world(point))


def _are_equal(first: Array, second: Array) -> bool:
    return first is second or np.array_equal(first, second, equal_nan=True)
