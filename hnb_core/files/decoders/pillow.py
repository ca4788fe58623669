"""The formats that Pillow reads: PNG, JPEG, JPEG 2000, GIF, WebP, AVIF, BMP and many more."""

from pathlib import Path

import imagecodecs
import numpy as np
from PIL import Image, ImageOps

from hnb_core.files.decoders.base import ORIENTATION_TAG, Decoder, check_size
from hnb_core.support.arrays import Array
from hnb_core.support.errors import InputError

# Pillow would run Ghostscript for EPS. The others it recognises but cannot decode.
_EXCLUDED = ("EPS", "BUFR", "GRIB", "HDF5", "MPEG", "WMF")
# In other formats the further frames are layers or previews, as in a phone's JPEG.
_FRAMES_ARE_PAGES = ("AVIF", "DCX", "GIF", "PNG", "WEBP")
_CODESTREAM_START = b"\xff\x4f\xff\x51"  # of JPEG 2000: the markers SOC and SIZ


class PillowDecoder(Decoder):
    """A file that Pillow recognises."""

    def __init__(self, path: Path) -> None:
        Image.init()
        self._path = path
        self._image = Image.open(path, formats=[name for name in Image.ID if name not in _EXCLUDED])
        if self._image.format in _FRAMES_ARE_PAGES:
            self.page_count = getattr(self._image, "n_frames", 1)

    def pixels(self, page: int) -> Array:
        if page:
            self._image.seek(page)
        if self._image.format == "JPEG2000" and len(self._image.getbands()) > 1:
            data = self._path.read_bytes()
            if _jpeg2000_depth(data) > 8:  # Pillow's rounding to 8 bits turns white to black.
                return _deep_jpeg2000(data, self._image)
        return upright_pixels(self._image)

    def orientation(self, page: int) -> object:
        if page:
            self._image.seek(page)
        return self._image.getexif().get(ORIENTATION_TAG)

    def resolution(self, page: int) -> tuple[float, float] | None:
        info = self._image.info
        stated = info.get("dpi") or info.get("aspect") or info.get("jfif_density")
        return (float(stated[0]), float(stated[1])) if stated else None

    def dots_per_inch(self, page: int) -> float | None:
        return float(max(stated)) if (stated := self._image.info.get("dpi")) else None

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


def as_rgb(pixels: Array, mode: str, bits: int) -> Array:
    """Convert samples of this many bits from one of Pillow's colour modes, such as CMYK."""
    narrow = np.rint(pixels * 255) if pixels.dtype.kind == "f" else pixels >> max(bits - 8, 0)
    image = Image.frombytes(mode, pixels.shape[1::-1], narrow.astype(np.uint8).tobytes())
    return np.array(image.convert("RGB"))


def _jpeg2000_depth(data: bytes) -> int:
    """Return the bits of the first channel, from the field Ssiz of the codestream's header."""
    start = data.index(_CODESTREAM_START, max(data.find(b"jp2c" + _CODESTREAM_START), 0))
    return (data[start + 42] & 0x7F) + 1


def _deep_jpeg2000(data: bytes, header: Image.Image) -> Array:
    check_size(header.width * header.height)
    try:
        pixels: Array = imagecodecs.jpeg2k_decode(data)
    except NotImplementedError:
        raise InputError("its channels differ in depth or size: save it as a TIFF") from None
    return as_rgb(pixels, "CMYK", _jpeg2000_depth(data)) if header.mode == "CMYK" else pixels
