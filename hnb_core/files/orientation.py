"""How an image's stored pixels are turned for display, which some programs ignore."""

from os import PathLike
from warnings import catch_warnings

from PIL import Image

from hnb_core.files.decoders.base import ORIENTATION_TAG


def stored_orientation(path: str | PathLike[str] | None, page: int = 0) -> int:
    """Return a page's EXIF or TIFF orientation, from 1 to 8. It is 1 if the file states none."""
    if path is None:
        return 1
    try:
        with catch_warnings(action="ignore"), Image.open(path) as image:
            image.seek(page)
            orientation = image.getexif().get(ORIENTATION_TAG, 1)
    except (OSError, EOFError, ValueError, SyntaxError, Image.DecompressionBombError):
        return 1  # Pillow does not open every format that is read.
    return int(orientation) if orientation in range(1, 9) else 1
