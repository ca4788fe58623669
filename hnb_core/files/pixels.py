"""Bring pixels of any depth and with any channels to 8-bit grey or RGB."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hnb_core.support.errors import InputError

Scan = NDArray[np.uint8]

LUMA = np.array([0.299, 0.587, 0.114], np.float32)
# Colours that differ by less than this share of white count as the same.
_MIN_COLOUR_DIFFERENCE = 1 / 16
# Float values that span less than this share of the brightest would round to a few grey levels,
# so they are stretched from the darkest to the brightest.
_MIN_FLOAT_RANGE = 1 / 32


def check_pixels(pixels: ArrayLike) -> NDArray[Any]:
    """Return `pixels` as an array if it is laid out as an image, reading no pixel."""
    array = np.asarray(pixels)
    if array.dtype.kind not in "buif":
        raise InputError(f"an image must hold real numbers, not {array.dtype}")
    if not (array.ndim == 2 or (array.ndim == 3 and 1 <= array.shape[2] <= 4)):
        raise InputError(
            "an image must be rows x columns, with at most 4 channels last; "
            f"this one has shape {array.shape}"
        )
    if array.size == 0:
        raise InputError("the image is empty")
    return array


def as_scan(pixels: ArrayLike) -> Scan:
    """Normalise an image as `read_image` does.

    Parameters
    ----------
    pixels
        Rows x columns, then optionally grey + alpha, RGB or RGBA, of any real type.

    Returns
    -------
    numpy.ndarray
        uint8, grey or RGB, with any transparency flattened.
    """
    array = np.atleast_3d(check_pixels(pixels))
    if array.shape[2] in (2, 4):
        scan = _flatten(_to_bytes(array[..., :-1]), _to_bytes(array[..., -1]))
    else:
        scan = _to_bytes(array)
    return scan[..., 0] if scan.shape[2] == 1 else scan


def grey_of(scan: Scan) -> NDArray[np.float32]:
    """Return the luminance of a scan, from 0 to 255."""
    grey = scan.astype(np.float32)
    return grey @ LUMA if scan.ndim == 3 else grey


def is_one_colour(colour: NDArray[Any], alpha: NDArray[Any], white: float = 255) -> bool:
    """Whether all visible pixels have the same colour, so that the picture is in `alpha` alone."""
    visible = colour[alpha > alpha.max() / 2]
    return bool(np.ptp(visible, axis=0).max() < _MIN_COLOUR_DIFFERENCE * white)


def _to_bytes(array: NDArray[Any]) -> Scan:
    """Scale an image of any type and range to 0 to 255."""
    low, high = float(array.min()), float(array.max())
    if not np.isfinite([low, high]).all():
        raise InputError("the image holds NaN or infinite values")
    if array.dtype == np.uint8 and high > 1:
        return array
    if array.dtype.kind == "f":
        black, white = _float_range(low, high)
    else:  # White is set by the bits in use, since 12-bit scans come in 16-bit files.
        black, white = min(low, 0), 1 if high <= 1 else max(2 ** int(high).bit_length() - 1, 255)
        if array.dtype == np.int8:
            white = min(white, 127)
    levels = (array.astype(np.result_type(array, np.float32)) - black) / (white - black) * 255
    scan: Scan = np.rint(levels.clip(0, 255)).astype(np.uint8)
    return scan


def _float_range(low: float, high: float) -> tuple[float, float]:
    """Return the values that stand for black and for white in a float image."""
    if low == high <= 0:
        return low, low + 1
    if low < 0 or (high > 1 and 0 < high - low < high * _MIN_FLOAT_RANGE):
        return low, high
    usual_whites = (white for white in (1.0, 255.0) if white / 2 <= high <= white)
    return 0.0, next(usual_whites, high)


def _flatten(colour: Scan, alpha: Scan) -> Scan:
    """Lay the image on white, or show its alpha as ink if that is all it holds."""
    if alpha.min() == alpha.max():
        return colour
    if is_one_colour(colour, alpha):
        return np.invert(alpha)[..., None]
    shade = np.invert(colour).astype(np.uint16) * alpha[..., None]
    return np.invert(((shade + 127) // 255).astype(np.uint8))
