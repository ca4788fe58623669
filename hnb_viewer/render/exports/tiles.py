"""The layout as one picture, as napari would show it."""

import matplotlib
import numpy as np
from PIL import Image

from hnb_core.arrays import Array
from hnb_viewer.model.moment import Moment
from hnb_viewer.render.tiles import pictures as kinds
from hnb_viewer.render.tiles.annotations import AnnotationRaster
from hnb_viewer.render.tiles.layout import Tile, TileLayout
from hnb_viewer.style import Theme


def tiles_picture(moment: Moment, theme: Theme, size: tuple[int, int]) -> Array:
    """Return RGB pixels that fit within (height, width). A volume is cut through its middle."""
    layout = TileLayout(moment)
    zoom = float((np.array(size) / (layout.bounds[1] - layout.bounds[0])).min())
    depth = layout.middle(moment)[:-2]
    annotations = AnnotationRaster(layout, moment, theme, zoom, depth)
    image = Image.new("RGBA", annotations.pixels.shape[1::-1], theme.background)
    for tile in layout.layered():
        opacity = layout.opacity(tile.picture.kind)
        if opacity and (plane := _plane(tile, depth)) is not None:
            box = np.array([tile.picture.start, tile.picture.start + tile.picture.size])
            first, last = annotations.to_pixels(tile.to_world(box))
            pixels = _coloured(plane, tile.picture)
            pixels[..., 3] = pixels[..., 3] * opacity
            picture = Image.fromarray(pixels).resize(
                tuple(np.maximum(last - first, 1)[::-1].tolist()), Image.Resampling.NEAREST
            )
            image.paste(picture, tuple(first[::-1].tolist()), picture)
    return np.asarray(
        Image.alpha_composite(image, Image.fromarray(annotations.pixels)).convert("RGB")
    )


def _plane(tile: Tile, depth: Array) -> Array | None:
    within = np.floor((depth - tile.corner[:-2]) / tile.scale[:-2]).astype(int)
    inside = np.all((within >= 0) & (within < tile.picture.size[:-2]))
    return tile.picture.data[tuple(within)] if inside else None


def _coloured(plane: Array, picture: kinds.Picture) -> Array:
    if plane.ndim == 3:
        return np.dstack([plane, np.full(plane.shape[:2], 255, np.uint8)])
    low, high = picture.limits
    shares = np.clip((plane - low) / (high - low), 0, 1) ** picture.gamma
    return matplotlib.colormaps[picture.colormap](shares, bytes=True)
