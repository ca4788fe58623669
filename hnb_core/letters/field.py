"""From a scan and a box to the Bernoulli field of one letter."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from os import PathLike

import numpy as np
from numpy.typing import ArrayLike
from scipy import ndimage
from scipy.special import expit, logit

from hnb_core.files.images import read_image
from hnb_core.files.pixels import Scan, as_scan, check_pixels, grey_of
from hnb_core.files.rates import as_floats, as_rates
from hnb_core.letters.coverage import (
    HAIRLINE_WIDTH,
    MAX_FIBRE_LENGTH,
    coverage_of,
    darkness_round,
    without_show_through,
)
from hnb_core.letters.ink import NoInkError, sharpened
from hnb_core.letters.isolate import isolate, lone_letter
from hnb_core.letters.strokes import find_stroke
from hnb_core.problems.shapes import Frame
from hnb_core.support.arrays import Array
from hnb_core.support.boxes import (
    Box,
    Floats,
    Mask,
    check_box,
    grow,
    resample,
    shift,
    size_of,
    window,
)
from hnb_core.support.errors import InputError
from hnb_core.support.grids import reduced

ImageLike = ArrayLike | str | PathLike[str]

LETTER_SIZE = 32
"""The longer side of every letter in its field, so that all cost the same to search."""
LOGIT_RANGE = 12.0
"""The logits from bare paper to full ink, before they are clipped."""

_MAX_BOX_SIZE = 80  # pixels. A larger letter is reduced by a whole factor before it is looked at.
_OVERVIEW_SIZES = (160, 1000)  # The same for an image whose letter is still to be found.
_MIN_THUMBNAIL_SHARE = 1 / 6  # A letter that is smaller is looked for in the larger overview.
_SURROUND = 0.35  # how far round the box is looked at, over the box's size
_MAX_STROKE_WIDTH = 0.6  # over the box's size. What is dark and wider is a shadow or a stain.
_MAX_COVERAGE_UNDER_PEN = 0.6  # A pen stroke hides the page, so it says little either way.
_DARK_PEN_GAIN = 1.3  # If leaving a pen out raises the coverage so much, it is darker than print.


@dataclass(frozen=True, eq=False)
class LetterField:
    """A letter's field, and what its mask is drawn from.

    Attributes
    ----------
    rates
        The success rates.
    frame
        Where they lie in the input.
    box
        The tight box of the letter's ink, in the input.
    scan
        The input's pixels from ``frame.origin`` on, as far as the field goes.
    coverage, stroke
        The letter's ink, and any pen stroke across it, at one pixel for each
        ``reduction`` x ``reduction`` of the scan.
    outlined
        Whether the coverage is one half on the ink's outline, as a user's own field is taken to be.
    """

    rates: Floats
    frame: Frame
    box: Box
    scan: Scan
    coverage: Floats
    stroke: Mask
    reduction: int
    outlined: bool

    def corners(self) -> Array:
        """Return the first and the last corner of `box`, in the field."""
        return np.asarray((np.reshape(self.box, (2, 2)) - self.frame.origin) / self.frame.step)

    def rates_in_box(self) -> Floats:
        """Return the success rates over `box`."""
        first, last = np.rint(self.corners()).astype(int)
        return self.rates[tuple(map(slice, first, np.maximum(last, first + 1)))]


def pixels_of(image: ImageLike, page: int = 0) -> Array:
    """Read an image that is given as a path, or check one that is given as an array."""
    return read_image(image, page) if isinstance(image, str | PathLike) else check_pixels(image)


def letter_field(
    pixels: Array,
    box: Sequence[float] | None,
    rates: ArrayLike | None = None,
    *,
    faint: bool = False,
) -> LetterField:
    """Build the field of the letter in a box, looking only at the box's neighbourhood.

    Parameters
    ----------
    pixels
        The image.
    box
        Roughly where the letter is; None if the image holds just one.
    rates
        Success rates at the image's size, to use in place of the automatic ones.
    faint
        As for `coverage_of`.
    """
    given = check_rates(rates, pixels)
    drawn = _find_letter(pixels, given) if box is None else check_box(box, pixels.shape)
    field = _field_in(pixels, drawn, given, faint)
    if 2 * max(size_of(field.box)) < max(size_of(drawn)):  # Look again, more closely.
        return _field_in(pixels, grow(field.box, field.reduction, pixels.shape), given, faint)
    return field


def _field_in(pixels: Array, drawn: Box, given: Array | None, faint: bool) -> LetterField:
    size = max(size_of(drawn))
    around = grow(drawn, math.ceil(_SURROUND * size), pixels.shape)
    reduction = math.ceil(size / _MAX_BOX_SIZE)
    top, left, bottom, right = shift(drawn, -around[0], -around[1])
    box = (top // reduction, left // reduction, -(-bottom // reduction), -(-right // reduction))

    scan = as_scan(np.array(pixels[window(around)]))
    if given is None:
        coverage, sharp, stroke = _ink_and_stroke(grey_of(reduced(scan, reduction)), box, faint)
    else:
        coverage = sharp = reduced(coverage_from_rates(given[window(around)]), reduction)
        stroke = find_stroke(sharp > 0.5, box)
    allowed, tight = isolate(sharp, box, stroke)
    sharp = np.where(stroke, np.minimum(sharp, _MAX_COVERAGE_UNDER_PEN), sharp) * allowed

    frame = Frame(pixels.shape[:2], around[:2], reduction)
    step = max(size_of(tight)) / LETTER_SIZE
    rows, columns = np.ceil(np.divide(sharp.shape, step)).astype(int)
    resampled = resample(sharp, (0, 0, rows * step, columns * step), (rows, columns))
    return LetterField(
        rates=expit(LOGIT_RANGE * (resampled - 0.5)),
        frame=frame._replace(step=step * reduction),
        box=_box_in_input(tight, frame),
        scan=scan,
        coverage=coverage * allowed,
        stroke=stroke,
        reduction=reduction,
        outlined=given is not None,
    )


def _ink_and_stroke(grey: Floats, box: Box, faint: bool) -> tuple[Floats, Floats, Mask]:
    """Return the coverage round a box, the same sharpened, and any pen stroke across the box."""
    dark, size = _letter_darkness(grey, box), max(size_of(box))

    def measure(ignored: Mask | None = None) -> tuple[Floats, Floats]:
        coverage = coverage_of(dark, box, MAX_FIBRE_LENGTH * size, ignored=ignored, faint=faint)
        return coverage, sharpened(without_show_through(coverage, size), HAIRLINE_WIDTH * size)

    coverage, sharp = measure()
    stroke = find_stroke(sharp > 0.5, box)
    if stroke.any():  # A pen may be much darker than the print, so measure again without it.
        with_pen = coverage.sum()
        coverage, sharp = measure(ndimage.binary_dilation(stroke, iterations=2))
        if coverage.sum() > _DARK_PEN_GAIN * with_pen:  # Then the stroke's soft edges count too.
            stroke = ndimage.binary_dilation(stroke)
    return coverage, sharp, stroke


def _letter_darkness(grey: Floats, box: Box) -> Floats:
    return darkness_round(grey, box, max(round(_MAX_STROKE_WIDTH * max(size_of(box))), 5))


def check_rates(rates: ArrayLike | None, pixels: Array) -> Array | None:
    """Return a user's field as an array, if it fits the image."""
    given = None if rates is None else as_floats(as_rates(rates))
    if given is not None and given.shape != pixels.shape[:2]:
        raise InputError(f"the field must be success rates of shape {pixels.shape[:2]}")
    return given


def _find_letter(pixels: Array, given: Array | None) -> Box:
    """Find an image's one letter: in a thumbnail, or else in a larger overview."""
    scan, size = as_scan(pixels), max(pixels.shape[:2])

    def look(overview_size: int) -> Box:
        reduction = math.ceil(size / overview_size)
        if given is None:
            grey = grey_of(reduced(scan, reduction))
            whole, fibre = (0, 0, len(grey), grey.shape[1]), MAX_FIBRE_LENGTH * max(grey.shape)
            coverage = coverage_of(_letter_darkness(grey, whole), whole, fibre)
        else:
            coverage = reduced(coverage_from_rates(given), reduction)
        found = _box_in_input(lone_letter(coverage), Frame(scan.shape[:2], (0, 0), reduction))
        return grow(found, reduction - 1, scan.shape)

    with suppress(NoInkError):
        found = look(_OVERVIEW_SIZES[0])
        if max(size_of(found)) >= _MIN_THUMBNAIL_SHARE * size:
            return found
    return look(_OVERVIEW_SIZES[1])


def coverage_from_rates(rates: Array) -> Floats:
    """Return the coverage whose field is `rates`, which come from `check_rates`."""
    return (0.5 + logit(rates.astype(np.float32)) / LOGIT_RANGE).clip(0, 1)


def _box_in_input(box: Box, frame: Frame) -> Box:
    """Take a box from a reduced crop back to the input."""
    top, left, bottom, right = (side * int(frame.step) for side in box)
    return grow(shift((top, left, bottom, right), *frame.origin), 0, frame.shape)
