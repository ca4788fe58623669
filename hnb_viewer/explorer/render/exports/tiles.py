"""The tiles and their annotations as one image, as napari would show them, and its palette."""

import numpy as np
from PIL import Image

from hnb_core.support.arrays import Array
from hnb_viewer.common.style import PAPER, Theme
from hnb_viewer.explorer.model.moment import Moment
from hnb_viewer.explorer.render.tiles.annotations import AnnotationRaster
from hnb_viewer.explorer.render.tiles.layout import Tile, TileLayout

TRANSPARENT = 255  # the entry of a palette that no pixel gets


def tiles_picture(moment: Moment, size: tuple[int, int], layout: TileLayout | None = None) -> Array:
    """Return RGB pixels that fit within (height, width). A volume is cut through its middle."""
    layout = layout or TileLayout(moment)
    zoom = float(((np.array(size) - 1) / (layout.bounds[1] - layout.bounds[0])).min())
    return np.asarray(compose(layout, moment, PAPER, zoom)[0])


def compose(
    layout: TileLayout, moment: Moment, theme: Theme, zoom: float, paint_text: bool = True
) -> tuple[Image.Image, AnnotationRaster]:
    """Return the RGB image of a layout, and the annotations that are part of it."""
    depth = layout.middle(moment)[:-2]
    annotations = AnnotationRaster(layout, moment, theme, zoom, depth, paint_text, widest=4000)
    image = Image.new("RGBA", annotations.pixels.shape[1::-1], theme.background)
    for tile in layout.layered():
        opacity = layout.opacity(tile.picture.kind)
        if opacity and (pixels := _coloured_slice(tile, depth)) is not None:
            first, last = annotations.to_pixels(tile.to_world(tile.picture.box))
            pixels[..., 3] = pixels[..., 3] * opacity
            picture = Image.fromarray(pixels).resize(
                tuple(np.maximum(last - first, 1)[::-1].tolist()), Image.Resampling.NEAREST
            )
            image.paste(picture, tuple(first[::-1].tolist()), picture)
    image.alpha_composite(Image.fromarray(annotations.pixels))
    return image.convert("RGB"), annotations


def with_palette(image: Image.Image, method: Image.Quantize) -> Image.Image:
    """Reduce an image to a palette, which makes GIF and PNG files several times smaller."""
    reduced = image.quantize(TRANSPARENT, method)
    palette = np.resize(np.array(reduced.getpalette(), np.uint8), (256, 3))
    palette[palette.min(axis=1) >= 250] = 255  # quantising can leave the background off-white
    reduced.putpalette(palette.tobytes())
    return reduced


def _coloured_slice(tile: Tile, depth: Array) -> Array | None:
    """Return the RGBA pixels of a picture at a depth, unless that lies outside it."""
    if (index := tile.slice_index(depth)) is None:
        return None
    plane = tile.picture.data[index]
    if plane.ndim == 3:
        return np.dstack([plane, np.full(plane.shape[:2], 255, np.uint8)])
    return tile.picture.scale.colours(plane)
