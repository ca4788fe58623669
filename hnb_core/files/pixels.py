"""Bring pixels of any depth and with any channels to 8-bit grey or RGB."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hnb_core.errors import InputError

Scan = NDArray[np.uint8]

_LUMA = np.array([0.299, 0.587, 0.114], np.float32)
_ONE_COLOUR = 16  # Visible pixels this close in every channel hold no picture.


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
    return grey @ _LUMA if scan.ndim == 3 else grey


def _to_bytes(array: NDArray[Any]) -> Scan:
    """Take white from the bits in use: 12-bit scans come in 16-bit files."""
    low, high = float(array.min()), float(array.max())
    if not np.isfinite([low, high]).all():
        raise InputError("the image holds NaN or infinite values")
    if array.dtype == np.uint8 and high > 1:
        return array
    white = max(high, 1.0) if high < 2 else max(2 ** int(high).bit_length() - 1, 255)
    black = min(low, 0.0)
    levels = (array.astype(np.float32) - black) * (255 / (white - black))
    scan: Scan = np.rint(levels.clip(0, 255)).astype(np.uint8)
    return scan


def _flatten(colour: Scan, alpha: Scan) -> Scan:
    """Lay the image on white, or show its alpha as ink if that is all it holds."""
    if alpha.min() == alpha.max():
        return colour
    visible = colour[alpha > alpha.max() // 2]
    if np.ptp(visible, axis=0).max() < _ONE_COLOUR:
        return np.invert(alpha)[..., None]
    shade = np.invert(colour).astype(np.uint16) * alpha[..., None]
    return np.invert(((shade + 127) // 255).astype(np.uint8))
