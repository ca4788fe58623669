"""Segment a letter: the outline is the print's own, and a prior that fits well may mend it.

The shape that attains L(H) follows the prior wherever the field is unsure, so it has the font's
serifs, and under a wrong class it is a wrong letter. The mask here starts from the ink. It departs
from that only to remove a pen stroke or a blot and to fill a gap, and only as far as the prior's
fit warrants.
"""

import numpy as np
from scipy import ndimage

from hnb_core.problems.fit import POOR_FIT
from hnb_core.support.arrays import Array
from hnb_core.support.boxes import EIGHT_NEIGHBOURS, Floats, Mask, resample

GOOD_FIT = 0.8
"""Most clean letters fit a prior of their own class at least this well."""

# Distances, over the letter's size.
_MAX_OWN_DISTANCE = 0.05  # Ink this near the prior's shape is the letter's.
# Ink that strays this far from it is a blot, all the way back to where it is near.
_MIN_BLOT_DISTANCE = 0.2
_MIN_GAP_DEPTH = 0.03  # Missing ink is a gap if some of it is this far from any ink,
_MAX_GAP_RADIUS = 0.3  # and if a disc of this radius cannot reach into it from outside.
_STROKE_BRIDGE = 0.08  # Ink on both sides of a pen stroke, within twice this, is joined under it.

_MIN_GAP_PIXELS = 1.5  # In small type too, a stroke that is a pixel thinner has no gap.
_MIN_GAP_RATE = 0.85  # A gap is filled only where the prior's success rate is above this.
_MAX_BLOT_RATE = 0.03  # A blot has pixels where it is below this.
# The share of the ink that gaps and blots may change grows from 0 at a poor fit to this at a good
# one. A letter that differs from its prior by more is of another shape, and not damaged.
_MAX_CHANGED_SHARE = 0.2


def prior_over(shape: tuple[int, ...], rates: Array, corner: Array, step: float) -> Floats:
    """Resample a posed prior from the field's grid to the ink's, which starts at the same point.

    Parameters
    ----------
    shape
        Of the ink's grid.
    rates, corner
        The posed prior's success rates, and their first corner in the field.
    step
        The pixels of the ink's grid to one pixel of the field.
    """
    return resample(rates, (*-corner, *(np.array(shape) / step - corner)), shape)


def mended(ink: Mask, prior: Floats, size: float, fit: float, stroke: Mask | None = None) -> Mask:
    """Return a letter's mask. It is the ink itself unless the prior fits.

    Parameters
    ----------
    ink
        The letter's ink, less that of its neighbours.
    prior
        The posed prior's success rates, from `prior_over`.
    size
        The letter's longer side, in pixels of the ink.
    fit
        The prior's fit; see `hnb_core.problems.fit`.
    stroke
        The band that a pen stroke covers.
    """
    if fit < POOR_FIT:
        return ink
    expected = prior > min(0.5, prior.max() / 2)
    if stroke is not None and stroke.any():
        # The stroke was found without any prior, which only says where the letter lies under it.
        shown = ink & ~stroke
        ink = shown | (ink & (expected | _closed(shown, _STROKE_BRIDGE * size)))
    allowed = np.interp(fit, (POOR_FIT, GOOD_FIT), (0, _MAX_CHANGED_SHARE)) * ink.sum()
    if (ink & (prior < _MAX_BLOT_RATE)).sum() > (_MAX_OWN_DISTANCE * size) ** 2:
        blots = _blots(ink, ndimage.distance_transform_edt(~expected) / size)
        if blots.sum() <= allowed:
            ink, allowed = ink & ~blots, allowed - blots.sum()
    gaps = _gaps(ink, expected, prior > _MIN_GAP_RATE, size)
    return ink | gaps if gaps.sum() <= allowed else ink


def _blots(ink: Mask, distance: Floats) -> Mask:
    """Return the ink that is not the letter's, given each pixel's distance from the prior."""
    near = distance <= _MAX_OWN_DISTANCE
    apart = ink & ~_pieces_with(ink, near)
    return apart | _pieces_with(ink & ~near, distance > _MIN_BLOT_DISTANCE)


def _gaps(ink: Mask, expected: Mask, certain: Mask, size: float) -> Mask:
    """Return the notches and breaks in the ink where the prior is certain of a stroke."""
    missing = certain & ~ink
    least = max(_MIN_GAP_DEPTH * size, _MIN_GAP_PIXELS)
    if missing.sum() > least**2:
        missing &= ndimage.distance_transform_edt(~ink) > least
        if missing.any():
            return _pieces_with(expected & ~ink & _closed(ink, _MAX_GAP_RADIUS * size), missing)
    return np.zeros_like(ink)


def _pieces_with(mask: Mask, seeds: Mask) -> Mask:
    """Return the connected pieces of a mask that hold a seed."""
    return ndimage.binary_propagation(seeds & mask, EIGHT_NEIGHBOURS, mask)


def _closed(mask: Mask, radius: float) -> Mask:
    """Return the morphological closing of a mask by a disc."""
    room = int(radius) + 2
    grown = ndimage.distance_transform_edt(~np.pad(mask, room)) <= radius
    return (ndimage.distance_transform_edt(grown) > radius)[room:-room, room:-room]
