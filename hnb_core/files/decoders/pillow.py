"""The formats that Pillow reads: PNG, JPEG, JPEG 2000, GIF, WebP, AVIF, BMP and many more."""

from pathlib import Path

import numpy as np
from PIL import Image, ImageOps

from hnb_core.files.decoders.base import ORIENTATION_TAG, SIDEWAYS, Decoder, check_size
from hnb_core.support.arrays import Array

# Pillow would run Ghostscript for EPS. The others it recognises but cannot decode.
_EXCLUDED = ("EPS", "BUFR", "GRIB", "HDF5", "MPEG", "WMF")
# In other formats the further frames are layers or previews, as in a phone's JPEG.
_FRAMES_ARE_PAGES = ("AVIF", "DCX", "GIF", "PNG", "WEBP")


class PillowDecoder(Decoder):
    """A file that Pillow recognises."""

    def __init__(self, path: Path) -> None:
        Image.init()
        self._image = Image.open(path, formats=[name for name in Image.ID if name not in _EXCLUDED])
        if self._image.format in _FRAMES_ARE_PAGES:
            self.page_count = getattr(self._image, "n_frames", 1)

    def pixels(self, page: int) -> Array:
        if page:
            self._image.seek(page)
        return upright_pixels(self._image)

    def resolution(self, page: int) -> tuple[float, float] | None:
        info = self._image.info
        stated = info.get("dpi") or info.get("aspect") or info.get("jfif_density")
        if not stated:
            return None
        across, down = map(float, stated)
        sideways = self._image.getexif().get(ORIENTATION_TAG) in SIDEWAYS
        return (across, down) if sideways else (down, across)

    def close(self) -> None:
        self._image.close()


def upright_pixels(image: Image.Image) -> Array:
    """Decode an image's current frame, and turn it as its orientation tag says."""
    check_size(image.width * image.height)
    image = ImageOps.exif_transpose(image)
    if image.mode == "F":
        return np.array(image)
    if image.mode.startswith("I"):
        pixels = np.array(image)
        return pixels.astype(np.uint16) if 0 <= pixels.min() <= pixels.max() < 2**16 else pixels
    mode = "L" if image.mode in ("1", "L", "LA") else "RGB"
    return np.array(image.convert(mode + "A" * image.has_transparency_data))
