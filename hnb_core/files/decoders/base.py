"""What every decoder offers."""

from abc import ABC, abstractmethod

from hnb_core.support.arrays import Array
from hnb_core.support.errors import InputError
from hnb_core.support.memory import require_memory

MAX_PIXELS = 160_000_000
"""The largest page that is opened. A 15 x 22 inch folio at 600 dpi has 119 million."""

_MIN_BYTES_PER_PIXEL = 3  # Even an 8-bit grey image is copied twice as it is read.

ORIENTATION_TAG = 274  # in TIFF and in EXIF
SIDEWAYS = (5, 6, 7, 8)  # the orientations in which rows and columns change places


class Decoder(ABC):
    """An open image file. Its pages are numbered from 0."""

    page_count = 1

    @abstractmethod
    def pixels(self, page: int) -> Array:
        """Return a page upright and at the file's depth: grey or RGB, with or without alpha."""

    def orientation(self, page: int) -> object:
        """Return the value of the page's orientation tag, or None if it has none."""
        return None

    def resolution(self, page: int) -> tuple[float, float] | None:
        """Return the stored page's columns and rows to a unit of length, if the file says."""
        return None

    def dots_per_inch(self, page: int) -> float | None:
        """Return the page's resolution along its finer axis, if the file gives it a unit."""
        return None

    def values(self) -> tuple[Array, bool]:
        """Return the file as a mask or a field, and whether its last axis holds colours."""
        pixels = self.pixels(0)
        return pixels, pixels.ndim == 3

    @abstractmethod
    def close(self) -> None:
        """Release the file."""


def check_size(pixels: int) -> None:
    """Raise InputError if an image has more than `MAX_PIXELS`, or cannot fit in memory."""
    if pixels > MAX_PIXELS:
        raise InputError(f"{pixels:,} pixels is over the limit of {MAX_PIXELS:,}")
    require_memory(_MIN_BYTES_PER_PIXEL * pixels, f"its {pixels:,} pixels", "use a smaller image")
