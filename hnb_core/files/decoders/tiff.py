"""TIFF files: their pages without the reduced copies, and their stacks."""

from pathlib import Path

import numpy as np
import tifffile
from PIL import Image
from tifffile import COMPRESSION, EXTRASAMPLE, PHOTOMETRIC, SAMPLEFORMAT

from hnb_core.files.decoders.base import ORIENTATION_TAG, Decoder, check_size
from hnb_core.files.decoders.pillow import as_rgb, upright_pixels
from hnb_core.support.arrays import Array
from hnb_core.support.errors import InputError, note

TIFF_SIGNATURES = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")

_PLAIN_COLOURS = (PHOTOMETRIC.MINISWHITE, PHOTOMETRIC.MINISBLACK, PHOTOMETRIC.RGB)
_LAB = (PHOTOMETRIC.CIELAB, PHOTOMETRIC.ICCLAB)
_ALPHAS = (EXTRASAMPLE.ASSOCALPHA, EXTRASAMPLE.UNASSALPHA)
_JPEGS = (COMPRESSION.JPEG, COMPRESSION.OJPEG)  # Their decoder turns YCbCr to RGB.
# For each orientation tag: the quarter turns anticlockwise, and whether to mirror first.
_TO_UPRIGHT = {
    2: (0, True),
    3: (2, False),
    4: (2, True),
    5: (1, True),
    6: (3, False),
    7: (3, True),
    8: (1, False),
}


class TiffDecoder(Decoder):
    """A TIFF file. Pillow knows more kinds of colour, and tifffile more depths and compressions."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._tiff = tifffile.TiffFile(path)
        try:
            self._pages = _without_reduced_copies([page.aspage() for page in self._tiff.pages])
        except BaseException:
            self.close()
            raise
        self.page_count = len(self._pages)

    def pixels(self, page: int) -> Array:
        stored = self._pages[page]
        check_size(stored.imagelength * stored.imagewidth * stored.imagedepth)
        if np.add(stored.dataoffsets, stored.databytecounts).max() > self._tiff.filehandle.size:
            raise InputError("the file is corrupt (it is cut short)")
        if any(extra not in _ALPHAS for extra in stored.extrasamples):
            note(f"{self._path} has a channel that is neither colour nor alpha: it is left out")
            return _with_tifffile(stored)  # Pillow knows only some layouts of such channels.
        if stored.bitspersample > 8 or stored.sampleformat == SAMPLEFORMAT.INT:
            return _with_tifffile(stored)  # Pillow would narrow, misread or refuse it.
        try:
            with self._path.open("rb") as file, Image.open(file, formats=["TIFF"]) as image:
                image.seek(stored.index)
                return upright_pixels(image)
        except (OSError, KeyError, SyntaxError):  # such as for a compression that Pillow lacks
            return _with_tifffile(stored)

    def orientation(self, page: int) -> object:
        return self._pages[page].tags.valueof(ORIENTATION_TAG)

    def resolution(self, page: int) -> tuple[float, float] | None:
        stored = self._pages[page]
        if "XResolution" not in stored.tags or "YResolution" not in stored.tags:
            return None
        return stored.get_resolution()

    def dots_per_inch(self, page: int) -> float | None:
        stored, units = self._pages[page], tifffile.RESUNIT
        if self.resolution(page) is None or stored.resolutionunit == units.NONE:
            return None
        return float(max(stored.get_resolution(units.INCH)))

    def values(self) -> tuple[Array, bool]:
        """Return the array that was saved, or else the pages as a stack."""
        first, series = self._pages[0], self._tiff.series[0]
        # napari saves through tifffile, which tags booleans as "0 is white" without meaning it,
        # and a stack of three or four planes as the planes of an RGB image.
        if self._tiff.is_shaped and first.photometric in _PLAIN_COLOURS:
            is_array = first.dtype == bool or first.photometric != PHOTOMETRIC.MINISWHITE
        else:
            is_array = series.ndim > first.ndim and first.photometric == PHOTOMETRIC.MINISBLACK
        if first.photometric == PHOTOMETRIC.RGB and first.axes.endswith("S"):
            is_array = is_array and EXTRASAMPLE.UNSPECIFIED not in first.extrasamples
        if is_array and (len(self._tiff.series) == 1 or self.page_count == 1):
            check_size(series.size)
            return series.asarray(), series.axes.endswith("S")
        if len({stored.shape for stored in self._pages}) > 1:
            raise InputError("its pages differ in size, so they do not make a volume")
        check_size(self.page_count * first.imagelength * first.imagewidth)
        planes = [self.pixels(page) for page in range(self.page_count)]
        return np.stack(planes) if len(planes) > 1 else planes[0], planes[0].ndim == 3

    def close(self) -> None:
        self._tiff.close()


def _without_reduced_copies(images: list[tifffile.TiffPage]) -> list[tifffile.TiffPage]:
    """Leave out thumbnails, transparency masks, and the lower levels of pyramids."""
    full = [image for image in images if not (image.is_reduced or image.is_mask)] or images[:1]
    # Some programs do not flag a pyramid's levels, but they always store them in tiles.
    return [
        image
        for before, image in zip([None, *full], full, strict=False)
        if not (before and before.is_tiled and _is_reduction(image, before))
    ]


def _is_reduction(small: tifffile.TiffPage, large: tifffile.TiffPage) -> bool:
    factor = round(large.imagewidth / max(small.imagewidth, 1))
    return (
        factor >= 2
        and abs(large.imagewidth / factor - small.imagewidth) <= 1
        and abs(large.imagelength / factor - small.imagelength) <= 1
    )


def _with_tifffile(stored: tifffile.TiffPage) -> Array:
    channels = stored.samplesperpixel - len(stored.extrasamples)
    if channels > 4:
        raise InputError(f"{channels} channels are too many for a scan")
    if stored.compression not in tifffile.TIFF.DECOMPRESSORS:
        name = getattr(stored.compression, "name", stored.compression)
        raise InputError(f"its TIFF compression ({name}) cannot be read: save it with LZW")
    pixels: Array = stored.asarray()
    if stored.axes.startswith("S"):
        pixels = np.moveaxis(pixels, 0, -1)
    samples = np.atleast_3d(pixels) if stored.samplesperpixel == 1 else pixels
    pixels = _grey_or_rgb(samples[..., :channels], stored)
    if kind := next((extra for extra in stored.extrasamples if extra in _ALPHAS), None):
        alpha = samples[..., channels + stored.extrasamples.index(kind), None]
        if kind == EXTRASAMPLE.ASSOCALPHA and stored.photometric in _PLAIN_COLOURS:
            white = _white(stored)  # The colours are stored multiplied by alpha.
            straight = pixels / np.where(alpha > 0, alpha / white, 1)
            pixels = straight.clip(max=max(white, pixels.max())).astype(pixels.dtype)
        pixels = np.concatenate([pixels, alpha], axis=-1)
    pixels = pixels[..., 0] if pixels.shape[-1] == 1 else pixels
    turns, mirror = _TO_UPRIGHT.get(stored.tags.valueof(ORIENTATION_TAG, 1), (0, False))
    return np.rot90(pixels[:, ::-1] if mirror else pixels, turns)


def _grey_or_rgb(colours: Array, stored: tifffile.TiffPage) -> Array:
    """Convert the colour channels, which are on the last axis, from the file's colour space."""
    space, bits = stored.photometric, stored.bitspersample
    if space == PHOTOMETRIC.PALETTE and stored.colormap is not None:
        return stored.colormap.T[colours[..., 0].astype(int)]
    if space == PHOTOMETRIC.MINISWHITE:
        return ~colours if colours.dtype.kind in "bi" else _white(stored) - colours
    if space == PHOTOMETRIC.SEPARATED:
        if colours.shape[-1] != 4:
            raise InputError("its inks are not CMYK: save it as RGB")
        return as_rgb(colours, "CMYK", bits)
    if space == PHOTOMETRIC.YCBCR and stored.compression not in _JPEGS:
        return as_rgb(colours, "YCbCr", bits)
    if space in _LAB and colours.shape[-1] == 3:
        if colours.dtype.kind == "f":  # L runs to 100, and a and b are in their own units.
            colours, bits = np.rint(colours * (2.55, 1, 1)).astype(np.int16), 8
        elif space == PHOTOMETRIC.ICCLAB:  # Its a and b have an offset, and CIELAB's a sign.
            colours[..., 1:] ^= 1 << (bits - 1)
        return as_rgb(colours, "LAB", bits)
    return colours


def _white(stored: tifffile.TiffPage) -> int:
    return 1 if stored.sampleformat == SAMPLEFORMAT.IEEEFP else 2**stored.bitspersample - 1
