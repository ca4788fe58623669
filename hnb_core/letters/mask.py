"""Segment a letter: the outline is the print's own, and the prior says what is the letter.

The shape that attains L(H) follows the prior wherever the field is unsure, and the field
wherever the prior is, so it wears the font's serifs and keeps a blot that is certainly ink.
"""

import numpy as np
from scipy import ndimage

from hnb_core.letters.boxes import EIGHT_NEIGHBOURS, Floats, Mask

# Distances from the prior's shape, over the letter's size.
_NEAR = 0.05  # Ink this near is the letter's.
_FAR = 0.2  # Ink that strays this far is a blemish, all the way back to where it is near.
_GAP = 0.14  # Half the widest break in a stroke that is mended.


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
    return np.where(_gaps(ink, expected, size), 1, kept).astype(np.float32)


def _gaps(ink: Mask, expected: Mask, size: float) -> Mask:
    """Return the stretches of the prior's strokes that are missing between two ends of ink."""
    bare = ndimage.distance_transform_edt(~ink) > _NEAR * size
    missing, count = ndimage.label(_joined(expected & ~ink, expected & bare), EIGHT_NEIGHBOURS)
    gaps = np.zeros(ink.shape, bool)
    for number in range(1, count + 1):
        piece = missing == number
        rim = ndimage.binary_dilation(piece, EIGHT_NEIGHBOURS) & ink
        if ndimage.label(rim, EIGHT_NEIGHBOURS)[1] > 1:
            gaps |= piece
    return gaps & _closed(ink, 2 * _GAP * size) if gaps.any() else gaps


def _joined(mask: Mask, seeds: Mask) -> Mask:
    """Return the connected pieces of a mask that hold a seed."""
    return ndimage.binary_propagation(seeds & mask, EIGHT_NEIGHBOURS, mask)


def _closed(mask: Mask, radius: float) -> Mask:
    room = int(radius) + 2
    grown = ndimage.distance_transform_edt(~np.pad(mask, room)) <= radius
    return (ndimage.distance_transform_edt(grown) > radius)[room:-room, room:-room]
