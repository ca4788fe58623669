"""Decide what a mask or a field of success rates means, be it from a file, a layer or an array.

A mask is not a scan: white is the shape, and grey levels are never stretched.
"""

import numpy as np
from numpy.typing import ArrayLike

from hnb_core.files.pixels import LUMA, is_one_colour
from hnb_core.support.arrays import Array
from hnb_core.support.boxes import Mask
from hnb_core.support.errors import InputError, note
from hnb_core.support.remedies import flag, with_python_remedy

INK, PAPER = 1, 2
"""The labels of scribbles on ink and on paper."""

UNKNOWN = 0.5
"""The success rate of a pixel of which nothing is known."""

# A piece of a picture has more grey levels than this, and its grain makes more than this share of
# its pixels brighter or darker than both their neighbours in a row. A mean of masks is smooth.
_MAX_MASK_LEVELS, _MAX_TURNING_SHARE = 12, 0.2
_MIN_COLOUR = 0.1  # Channels that differ by less than this share of white are a tint of grey.
_ROUNDING_ERROR = 1e-5
# In a label image, at least this share of the neighbouring pixels that are not 0 are equal.
_MIN_EQUAL_NEIGHBOUR_SHARE = 0.8


class _NotRatesError(InputError):
    """Raised for values that no success rate can have."""


def as_rates(
    values: ArrayLike, name: str = "the field", *, colour: bool = False, labels: bool = False
) -> Array:
    """Return the success rates that an array stands for.

    Booleans, 0 and 1 in any integer type, and label images are masks. Other integers are grey
    levels of 8 or 16 bits, in which white is 1. Floats are the rates themselves.

    Parameters
    ----------
    values : array
        With any number of axes.
    name : str
        What to call it in errors and notes.
    colour : bool
        Whether the last axis holds grey and alpha, RGB or RGBA. Transparent pixels are
        background, and a picture of one colour on a transparent ground is the shape.
    labels : bool
        Whether it is known to be a label image, in which all but 0 is the shape.

    Returns
    -------
    numpy.ndarray
        Either floats in [0, 1], or uint8 with 255 for 1. It may be `values` itself.

    Raises
    ------
    InputError
        If it is empty, or holds something that is not a success rate.
    """
    array = np.asarray(values)
    if array.dtype.kind not in "biuf":
        raise InputError(f"{name} must be an array of numbers, not of {array.dtype}")
    if array.size == 0 or array.ndim == 0:
        raise InputError(f"{name} must have non-empty axes, not {array.shape}")
    if colour:
        return _from_colours(array, name)
    if labels or array.dtype.kind == "b":
        return (array != 0) * np.uint8(255)
    return _from_floats(array, name) if array.dtype.kind == "f" else _from_integers(array, name)


def as_mask(
    values: ArrayLike, name: str = "the mask", *, colour: bool = False, labels: bool = False
) -> Mask:
    """Return where the success rates of `as_rates` are above one half."""
    return as_floats(as_rates(values, name, colour=colour, labels=labels)) > 0.5


def as_floats(rates: Array) -> Array:
    """Return the result of `as_rates` as floats in [0, 1]."""
    return rates / 255 if rates.dtype == np.uint8 else rates


def field_rates(
    values: ArrayLike, name: str = "the field", *, colour: bool = False, labels: bool = False
) -> Array:
    """Return the `as_rates` of a field, in which NaN stands for a pixel that is unknown."""
    array = np.asarray(values)
    if array.dtype.kind == "f" and array.size and (unknown := np.isnan(array)).any():
        if len(np.unique(array[~unknown])) == 1:
            raise InputError(f"{name} is blank but for its NaN, which stands for unknown")
        note_unknown(unknown, name)
        array = np.where(unknown, UNKNOWN, array)
    try:
        return as_rates(array, name, colour=colour, labels=labels)
    except _NotRatesError as error:
        message = f"{error}. Make the field of a raw image automatically{flag('auto_field')}"
        raise with_python_remedy(message, "hnb_core.field_of(image)") from None


def note_unknown(unknown: Mask, name: str) -> None:
    """Say how many pixels are unknown, and refuse an image in which all are."""
    if unknown.all():
        raise InputError(f"{name} holds nothing but NaN")
    if unknown.any():
        note(f"in {name}, {unknown.sum():,} values such as NaN are taken for unknown")


def is_grey_crop(values: Array) -> bool:
    """Whether an array has the grain of a picture, which no mask or mean of masks has."""
    if len(np.unique(values)) <= _MAX_MASK_LEVELS:
        return False
    rows = np.moveaxis(values.astype(np.float32), int(np.argmax(values.shape)), -1)
    steps = np.diff(rows)
    slopes, levels = np.sign(steps[steps != 0]), rows[..., 1:][steps != 0]
    # A turn at the lowest level is the ground between two strokes, of which a small mask has many.
    turns = (slopes[1:] != slopes[:-1]) & (levels[:-1] > rows.min())
    return bool(np.count_nonzero(turns) > _MAX_TURNING_SHARE * values.size)


def has_colour(pixels: Array) -> bool:
    """Whether an image, with its channels last, has colours other than greys."""
    colours = pixels[..., :3].astype(np.float32)
    return pixels.shape[-1] > 2 and bool(
        np.ptp(colours, axis=-1).max() > _MIN_COLOUR * colours.max()
    )


def _from_floats(array: Array, name: str) -> Array:
    low, high = array.min(), array.max()
    if low >= 0 and high <= 1:
        return array
    _refuse_any(~((array >= -_ROUNDING_ERROR) & (array <= 1 + _ROUNDING_ERROR)), array, name)
    return array.clip(0, 1)


def _from_integers(array: Array, name: str) -> Array:
    if array.dtype.kind == "i":
        _refuse_any(array < 0, array, name)
    high = int(array.max())
    if high <= 1:
        return array.astype(np.uint8) * np.uint8(255)
    # As grey levels, values below half of white would hold no shape at all.
    if high <= np.iinfo(array.dtype).max // 2 and _has_flat_regions(array):
        if ((array > 0) & (array < high)).any() or high != 255:
            note(f"{name} is taken for a label image, in which all but 0 is the shape")
        return (array != 0) * np.uint8(255)
    if array.dtype == np.uint8:
        return array
    _refuse_any(array > 2**16 - 1, array, name)
    white = 255 if high <= 255 else 2**16 - 1
    if array.dtype != np.uint16 or high <= white // 2 or white == 255:
        note(f"{name} holds whole numbers up to {high:,}, and {white:,} is taken for a rate of 1")
    return array / white


def _has_flat_regions(array: Array) -> bool:
    """Whether an image is made of regions of one value each, on a background of 0."""
    pairs = equal = 0
    for axis in range(array.ndim):
        along = np.moveaxis(array, axis, 0)
        inside = (along[1:] != 0) & (along[:-1] != 0)
        pairs += int(np.count_nonzero(inside))
        equal += int(np.count_nonzero(inside & (along[1:] == along[:-1])))
    return not array.all() and equal > _MIN_EQUAL_NEIGHBOUR_SHARE * pairs


def _from_colours(array: Array, name: str) -> Array:
    channels = array.shape[-1]
    if not 1 <= channels <= 4:
        raise InputError(f"{name} has {channels} channels, and an image has at most 4")
    has_alpha = channels in (2, 4)
    colours = array[..., :-1] if has_alpha else array
    if (colours == colours[..., :1]).all():
        colours = as_floats(as_rates(colours[..., 0], name))[..., None]
        grey = colours[..., 0]
    else:
        colours = as_floats(as_rates(colours, name))
        grey = (colours @ LUMA).clip(0, 1)
        coloured = colours.any(axis=-1)
        if grey.max() < 1 - _ROUNDING_ERROR and _has_flat_regions(grey):
            note(f"{name} has flat colours on black, and all but black is taken for the shape")
            grey = coloured.astype(float)
    if not has_alpha or np.ptp(array[..., -1].astype(float)) == 0:
        return grey
    alpha = as_floats(as_rates(array[..., -1], name))
    return alpha if is_one_colour(colours, alpha, white=1) else grey * alpha


def _refuse_any(wrong: Mask, array: Array, name: str) -> None:
    if wrong.any():
        where = tuple(int(i) for i in np.unravel_index(wrong.argmax(), array.shape))
        value = "NaN" if np.isnan(array[where]) else f"{array[where]:g}"
        raise _NotRatesError(f"{name} holds {value} at {where}: success rates lie in [0, 1]")
