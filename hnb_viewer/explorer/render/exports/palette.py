"""Reduce an image to a palette, which makes GIF and PNG files several times smaller."""

import numpy as np
from PIL import Image

TRANSPARENT = 255  # no pixel gets this entry of the palette, so it can stand for transparency


def with_palette(image: Image.Image, method: Image.Quantize) -> Image.Image:
    reduced = image.quantize(TRANSPARENT, method)
    palette = np.resize(np.array(reduced.getpalette(), np.uint8), (256, 3))
    palette[palette.min(axis=1) >= 250] = 255  # quantising can leave the background off-white
    reduced.putpalette(palette.tobytes())
    return reduced
