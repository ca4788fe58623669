"""Segment a letter: the outline is the print's own, and the prior says what is the letter.

The shape that attains L(H) follows the prior wherever the field is unsure, and the field
wherever the prior is, so it wears the font's serifs and keeps a blot that is certainly ink.
"""

import numpy as np
from scipy import ndimage

from hnb_core.boxes import EIGHT_NEIGHBOURS, Floats, Mask

# Distances from the prior's shape, over the letter's size.
_NEAR = 0.05  # Ink this near is the letter's.
_FAR = 0.2  # Ink that strays this far is a blemish, all the way back to where it is near.
_BITE = 0.04  # A hole this deep in a stroke is mended,
_GAP = 0.3  # if a disc of this radius cannot reach into it.

_CERTAIN = 0.85
_SHOW_THROUGH = 0.45  # the most coverage that ink from the other side has


def clean_coverage(coverage: Floats, stroke: Mask, prior: Floats, size: float) -> Floats:
    """Return the coverage of the letter alone.

    Parameters
    ----------
    coverage, stroke
        As in `LetterField`.
    prior
        The posed prior's success rates, on the same grid.
    size
        The letter's longer side, on that grid.
    """
    expected = prior > min(0.5, prior.max() / 2)
    # On show-through, a stroke's outline is half way from that to full ink.
    ground = ndimage.grey_erosion(coverage, 5)
    ground *= ground < _SHOW_THROUGH
    coverage = (coverage - ground) / (1 - ground)
    ink = coverage > 0.5
    if stroke.any():
        # Under a stroke, the letter is where the prior has it or where it shows on both sides.
        shown = ink & ~stroke
        ink = shown | (ink & (expected | _closed(shown, 0.05 * size)))
    distance = ndimage.distance_transform_edt(~expected) / size
    near = distance <= _NEAR
    ink = _joined(ink, ink & near)
    ink &= ~_joined(ink & ~near, ink & (distance > _FAR))
    kept = np.where(ink | (coverage <= 0.5), coverage, 0)
    return np.where(_gaps(ink, expected, prior > _CERTAIN, size), 1, kept).astype(np.float32)


def _gaps(ink: Mask, expected: Mask, certain: Mask, size: float) -> Mask:
    """Return the bites and breaks in the ink where the prior is certain of a stroke."""
    bare = certain & (ndimage.distance_transform_edt(~ink) > _BITE * size)
    if not bare.any():
        return bare
    return _joined(expected & ~ink & _closed(ink, _GAP * size), bare)


def _joined(mask: Mask, seeds: Mask) -> Mask:
    """Return the connected pieces of a mask that hold a seed."""
    return ndimage.binary_propagation(seeds & mask, EIGHT_NEIGHBOURS, mask)


def _closed(mask: Mask, radius: float) -> Mask:
    room = int(radius) + 2
    grown = ndimage.distance_transform_edt(~np.pad(mask, room)) <= radius
    return (ndimage.distance_transform_edt(grown) > radius)[room:-room, room:-room]
