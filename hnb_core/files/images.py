"""The one image loader, shared by the command line, the API and the napari reader."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import tifffile
from numpy.typing import NDArray
from PIL import Image, ImageOps, UnidentifiedImageError

from hnb_core.errors import InputError
from hnb_core.files.atomic import atomic_path
from hnb_core.files.pixels import Scan, as_scan, grey_of

MAX_PIXELS = 160_000_000
"""The largest page that is opened. A 15 x 22 inch folio at 600 dpi has 119 million."""

_FORMATS = ("PNG", "JPEG", "JPEG2000", "BMP", "PPM", "TIFF")
_TIFF_MAGIC = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_ORIENTATION = 274
# Orientation tag: quarter turns anticlockwise, and whether to mirror first.
_UPRIGHT = {
    2: (0, True),
    3: (2, False),
    4: (2, True),
    5: (1, True),
    6: (3, False),
    7: (3, True),
    8: (1, False),
}


def read_image(path: str | PathLike[str], page: int = 0) -> Scan:
    """Read a scan, upright and as it is meant to look.

    Parameters
    ----------
    path
        A PNG, JPEG, JPEG 2000, BMP, PNM or TIFF file.
    page
        The page of a TIFF file, counted from 0.

    Returns
    -------
    numpy.ndarray
        uint8, rows x columns if grey and rows x columns x 3 if in colour.

    Raises
    ------
    InputError
        If the file is missing, corrupt or over `MAX_PIXELS`, or has no such page.
    """
    with _reading(path):
        return as_scan(_decode(Path(path), page))


def count_pages(path: str | PathLike[str]) -> int:
    """Return the number of pages of an image file, without decoding them."""
    with _reading(path):
        if _is_tiff(Path(path)):
            with tifffile.TiffFile(path) as tiff:
                return len(tiff.pages)
        with Image.open(path, formats=_FORMATS):
            return 1


def read_rates(path: str | PathLike[str]) -> NDArray[np.float64]:
    """Read success rates from a ``.npy`` file, or from an image in which white is 1.

    The values are returned as they are: the problem that takes them checks their range.
    """
    with _reading(path):
        if Path(path).suffix.lower() == ".npy":
            stored = np.lib.format.open_memmap(path, mode="r")
            if stored.dtype.kind not in "buif":
                raise InputError(f"success rates must be real, not {stored.dtype}")
            _check_size(stored.size)
            return np.array(stored, np.float64)
        pixels = _decode(Path(path), 0)
        if pixels.ndim == 3:
            return (grey_of(as_scan(pixels)).astype(np.float64) / 255).clip(0, 1)
        white = np.iinfo(pixels.dtype).max if pixels.dtype.kind in "ui" else 1
        return pixels.astype(np.float64) / white


def write_image(path: str | PathLike[str], pixels: NDArray[Any]) -> None:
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
    if kind not in _FORMATS:
        raise InputError(f"{path}: name an image file, such as one that ends in .png")
    return kind


@contextmanager
def _reading(path: str | PathLike[str]) -> Iterator[None]:
    """Turn whatever a decoder raises into one line that names the file."""
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="PIL")
            yield
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except Image.DecompressionBombError:
        raise InputError(f"{path}: over the limit of {MAX_PIXELS:,} pixels") from None
    except UnidentifiedImageError:
        raise InputError(
            f"{path}: corrupt, or not a PNG, JPEG, JPEG 2000, BMP, PNM or TIFF image"
        ) from None
    except Exception as error:  # Decoders raise errors of every type on damaged files.
        detail = " ".join(str(error).split())
        cause = getattr(error, "strerror", None) or f"the file is corrupt ({detail})"
        raise InputError(f"{path}: {cause}") from error


def _check_size(pixels: int) -> None:
    if pixels > MAX_PIXELS:
        raise InputError(f"{pixels:,} pixels is over the limit of {MAX_PIXELS:,}")


def _check_page(page: int, pages: int) -> None:
    if pages == 0:
        raise InputError("the file is corrupt (it has no pages)")
    if not 0 <= page < pages:
        raise InputError(f"no page {page}: the pages are numbered 0 to {pages - 1}")


def _is_tiff(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(4) in _TIFF_MAGIC


def _decode(path: Path, page: int) -> NDArray[Any]:
    """Return upright pixels at the file's depth: grey or RGB, with or without alpha."""
    if _is_tiff(path):
        with tifffile.TiffFile(path) as tiff:
            _check_page(page, len(tiff.pages))
            stored = tiff.pages[page].aspage()
            _check_size(stored.imagelength * stored.imagewidth * stored.imagedepth)
            ends = np.add(stored.dataoffsets, stored.databytecounts)
            if ends.max() > tiff.filehandle.size:
                raise InputError("the file is corrupt (it is cut short)")
            if stored.bitspersample > 8 and stored.photometric <= 2:
                return _deep_tiff(stored)
    else:
        _check_page(page, 1)
    with path.open("rb") as file, Image.open(file, formats=_FORMATS) as image:
        image.seek(page)
        _check_size(image.width * image.height)
        return _plain(ImageOps.exif_transpose(image))


def _plain(image: Image.Image) -> NDArray[Any]:
    if image.mode == "F":
        return np.array(image)
    if image.mode.startswith("I"):
        return np.array(image, np.uint16)
    mode = "L" if image.mode in ("1", "L", "LA") else "RGB"
    return np.array(image.convert(mode + "A" * image.has_transparency_data))


def _deep_tiff(stored: tifffile.TiffPage) -> NDArray[Any]:
    """Decode grey or RGB of more than 8 bits, which Pillow narrows or refuses."""
    if stored.samplesperpixel > 4:
        raise InputError(f"{stored.samplesperpixel} channels are too many for a scan")
    pixels: NDArray[Any] = stored.asarray()
    if stored.axes.startswith("S"):
        pixels = np.moveaxis(pixels, 0, -1)
    if stored.photometric == tifffile.PHOTOMETRIC.MINISWHITE:
        white = 1 if pixels.dtype.kind == "f" else 2**stored.bitspersample - 1
        grey = np.atleast_3d(pixels)[..., 0]
        grey[...] = white - grey
    turns, mirror = _UPRIGHT.get(stored.tags.valueof(_ORIENTATION, 1), (0, False))
    return np.rot90(pixels[:, ::-1] if mirror else pixels, turns)
