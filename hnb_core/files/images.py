"""The one image loader, shared by the command line, the API and the napari reader."""

import zipfile
from contextlib import suppress
from os import PathLike
from pathlib import Path

import numpy as np
from PIL import Image

from hnb_core.files.atomic import atomic_path
from hnb_core.files.decoders import naming_errors, open_image
from hnb_core.files.decoders.base import MAX_PIXELS, SIDEWAYS, check_size
from hnb_core.files.pixels import Scan, as_scan
from hnb_core.files.rates import as_mask
from hnb_core.support.arrays import Array
from hnb_core.support.boxes import Mask
from hnb_core.support.errors import InputError, note

_WRITTEN_FORMATS = ("PNG", "JPEG", "JPEG2000", "BMP", "PPM", "TIFF")
_PLAUSIBLE_DPI = (100, 20_000)  # Programs write 72 or 96 where they do not know.
_MAX_ASPECT = 4.5  # A stated shape of pixel beyond this is a mistake in the file.


def read_image(path: str | PathLike[str], page: int = 0) -> Scan:
    """Read a scan, upright and as it is meant to look.

    Parameters
    ----------
    path
        A PDF file, or an image in any format that Pillow or imagecodecs reads.
    page
        The page of a file that has several, counted from 0.

    Returns
    -------
    numpy.ndarray
        uint8, rows x columns if grey and rows x columns x 3 if in colour.

    Raises
    ------
    InputError
        If the file is missing, corrupt, in another format or too large, or has no such page.
    """
    with open_image(path, page) as decoder:
        return as_scan(decoder.pixels(page))


def count_pages(path: str | PathLike[str]) -> int:
    """Return the number of pages of a file, without decoding them. Reduced copies do not count."""
    with open_image(path) as decoder:
        return decoder.page_count


def pixel_aspect(path: str | PathLike[str], page: int = 0) -> float:
    """Return a pixel's height over its width: about 2 in a fax, and 1 if the file does not say."""
    with open_image(path, page) as decoder:
        if (resolution := decoder.resolution(page)) is None:
            return 1.0
        across, down = resolution[::-1] if decoder.orientation(page) in SIDEWAYS else resolution
    aspect = across / down if down > 0 else 1.0
    return aspect if 1 / _MAX_ASPECT < aspect < _MAX_ASPECT else 1.0


def stored_orientation(path: str | PathLike[str] | None, page: int = 0) -> int:
    """Return a page's EXIF or TIFF orientation, from 1 to 8, which some programs ignore.

    It is 1 if the page states none, or has no file that can be read.
    """
    if path is not None:
        with suppress(InputError), open_image(path, page) as decoder:
            stated = decoder.orientation(page)
            if isinstance(stated, int) and 1 <= stated <= 8:
                return int(stated)
    return 1


def dots_per_inch(path: str | PathLike[str], page: int = 0) -> float | None:
    """Return the resolution that a scan states along its finer axis, if it can be believed."""
    with open_image(path, page) as decoder:
        stated = decoder.dots_per_inch(page)
    return stated if stated and _PLAUSIBLE_DPI[0] <= stated <= _PLAUSIBLE_DPI[1] else None


def read_values(path: str | PathLike[str]) -> tuple[Array, bool]:
    """Read a ``.npy`` or ``.npz`` file, an image, or a TIFF stack, as it is stored.

    Return the array, and whether its last axis holds colours. `as_rates` decides what it means.
    """
    colour = False
    if Path(path).suffix.lower() in (".npy", ".npz"):
        with naming_errors(path):
            values = _read_array(Path(path))
    else:
        with open_image(path) as decoder:
            values, colour = decoder.values()
            if decoder.page_count > 1 and values.ndim - colour == 2:
                note(f"{path} has {decoder.page_count} pages, and only the first is used")
    return values, colour


def read_mask(path: str | PathLike[str]) -> Mask:
    """Return where the success rates in such a file are above one half."""
    values, colour = read_values(path)
    return as_mask(values, str(path), colour=colour)


def write_image(path: str | PathLike[str], pixels: Array) -> None:
    """Write a bool, uint8 or uint16 array in the format that the suffix names.

    True is written as white.
    """
    kind = image_format(path)
    if pixels.dtype == bool:
        pixels = pixels * np.uint8(255)
    with atomic_path(path) as temporary:
        Image.fromarray(pixels).save(temporary, format=kind, compression="tiff_adobe_deflate")


def image_format(path: str | PathLike[str]) -> str:
    """Return the format in which `write_image` would write a file of this name."""
    kind = Image.registered_extensions().get(Path(path).suffix.lower(), "")
    if kind not in _WRITTEN_FORMATS:
        raise InputError(f"{path}: name an image file, such as one that ends in .png")
    return kind


def _read_array(path: Path) -> Array:
    """Read the one array of a numpy file, checking its size before it is loaded."""
    if not zipfile.is_zipfile(path):
        mapped = np.lib.format.open_memmap(path, mode="r")
        check_size(mapped.size)
        return np.array(mapped)
    with np.load(path, allow_pickle=False) as archive:
        if len(archive.files) != 1:
            names = ", ".join(archive.files) or "none"
            raise InputError(f"it must hold one array, and holds {names}: save one with numpy.save")
        if archive.zip.infolist()[0].file_size > 8 * MAX_PIXELS:
            raise InputError(f"its array is over the limit of {MAX_PIXELS:,} pixels")
        return np.asarray(archive[archive.files[0]])
