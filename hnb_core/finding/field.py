"""From any image to a Bernoulli field."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import ndimage
from scipy.special import expit

from hnb_core.files.pixels import is_one_colour
from hnb_core.files.rates import UNKNOWN, note_unknown
from hnb_core.finding.contrast import shape_coverage
from hnb_core.letters.field import LOGIT_RANGE
from hnb_core.letters.scribbles import learned_rates
from hnb_core.support.arrays import Array
from hnb_core.support.boxes import Floats, Mask
from hnb_core.support.errors import InputError
from hnb_core.support.memory import require_memory

_BYTES_PER_VALUE = 48  # the working copies of one channel of one pixel
# Brightness is used unless it has less than this share of the edges along the best colour axis.
_MIN_BRIGHTNESS_SHARE = 0.1
_OUTLIER_PERCENT = 0.01  # at each end, such as hot pixels
_MAX_OUTLIER_REACH = 1.0  # Outliers are clipped this far beyond the range of the rest, over it.


def field_of(
    image: ArrayLike,
    *,
    invert: bool | None = None,
    scribbles: ArrayLike | None = None,
    colour: bool | None = None,
    faint: bool = False,
) -> Floats:
    """Return the success rates of an image: how likely each pixel is to belong to a shape.

    Lighting, contrast, noise and polarity are estimated. In a stack or a volume each plane has its
    own lighting.

    Parameters
    ----------
    image : array
        Of any type and range, with two to four axes besides that of its colours. A pixel that is
        NaN, infinite or transparent is unknown, and gets the rate 0.5.
    invert : bool, optional
        True if the shapes are darker than their ground, and False if they are lighter. By default
        the shapes are whichever of the two is narrower, unless that is a net round the other.
    scribbles : array of int, optional
        At the image's size: 1 on some of the shapes, 2 on some ground, and otherwise 0. The field
        then comes from the two colour densities, as in the paper, and `invert` has no effect.
    colour : bool, optional
        Whether the last axis holds the colours. By default it does if it is at least the third,
        and has 3 or 4 of them.
    faint : bool
        Also take for shapes the patches with much less than the usual contrast, as stains may be.

    Raises
    ------
    InputError
        If it is no image, or the scribbles do not fit it.
    """
    channels, unknown = _channels(np.asarray(image), colour)
    if scribbles is None:
        coverage = shape_coverage(_grey(channels), ~unknown, invert, faint)
        rates = expit(LOGIT_RANGE * (coverage - 0.5))
    else:
        marks = np.asarray(scribbles)
        marks = np.where(unknown, 0, marks) if marks.shape == unknown.shape else marks
        rates = learned_rates(np.rint(255 * channels).astype(np.uint8), marks)
    return np.where(unknown, UNKNOWN, rates).astype(np.float32)


def _channels(image: Array, colour: bool | None) -> tuple[Floats, Mask]:
    """Return the image from 0 to 1 with its colours last, and which of its pixels are unknown."""
    if image.dtype.kind not in "biuf":
        raise InputError(f"an image must hold real numbers, not {image.dtype}")
    if colour is None:
        colour = image.ndim > 2 and image.shape[-1] in (3, 4)
    if not 2 <= image.ndim - colour <= 4 or not image.size or (colour and image.shape[-1] > 4):
        raise InputError(
            f"an image needs 2 to 4 axes, and at most 4 colours; this one has shape {image.shape}"
        )
    require_memory(_BYTES_PER_VALUE * image.size, "the input BF of this image", "crop or reduce it")
    values = (image if colour else image[..., None]).astype(np.result_type(image, np.float32))
    unknown = ~np.isfinite(values).all(axis=-1)
    if values.shape[-1] in (2, 4):
        values, alpha = values[..., :-1], np.nan_to_num(values[..., -1])
        if np.ptp(alpha) > 0 and is_one_colour(values, alpha, white=alpha.max()):
            values = alpha[..., None]
        elif np.ptp(alpha) > 0:
            unknown |= alpha == 0
    note_unknown(unknown, "the image")
    if unknown.any():  # They take the nearest known value, which makes no edge.
        nearest = ndimage.distance_transform_edt(
            unknown, return_distances=False, return_indices=True
        )
        values = values[tuple(nearest)]
    low, high = np.percentile(values, [_OUTLIER_PERCENT, 100 - _OUTLIER_PERCENT])
    if reach := _MAX_OUTLIER_REACH * (high - low):
        values = values.clip(low - reach, high + reach)
    return ((values - values.min()) / (np.ptp(values) or 1)).astype(np.float32), unknown


def _grey(channels: Floats) -> Floats:
    """Return the brightness, or else the mix of colours in which the edges are strongest."""
    count = channels.shape[-1]
    weights = np.full(count, count**-0.5)
    if count > 1:
        blurred = ndimage.gaussian_filter(channels, 1.5, axes=(-3, -2))
        steps = np.concatenate([np.diff(blurred, axis=a).reshape(-1, count) for a in (-3, -2)])
        moments = steps.T @ steps
        energies, directions = np.linalg.eigh(moments)
        if weights @ moments @ weights < _MIN_BRIGHTNESS_SHARE * energies[-1]:
            weights = directions[:, -1] * (1 if directions[:, -1].sum() >= 0 else -1)
    grey: Floats = channels @ weights.astype(np.float32)
    return grey
