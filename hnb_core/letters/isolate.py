"""Pick one letter's ink from what lies in and round a box that was drawn by hand."""

import numpy as np
from scipy import ndimage

from hnb_core.letters.ink import NoInkError
from hnb_core.support.boxes import (
    EIGHT_NEIGHBOURS,
    Box,
    Floats,
    Mask,
    bounding_box,
    grow,
    size_of,
    window,
)

_OVERHANG = 0.2  # How far a letter may stick out of its box, over the box's size.
_SPECK = 0.03  # Pieces with less than this share of the ink do not set the box.
_FAINT = 0.35  # Pieces are first taken at this coverage, so that hairlines hold them together.
_CORE = 0.75  # A piece that has no pixel of this coverage is a stain.
_OWN = 0.6  # A piece with this share of its ink in the box is the letter's.
_MAIN = 0.4  # So is one that has this much ink in the box, over the piece that has most.
SMALLEST = 5
"""The fewest pixels that a letter can measure along its longer side."""


def isolate(coverage: Floats, box: Box, stroke: Mask) -> tuple[Mask, Box]:
    """Return the pixels that may be the letter's, and the tight box of its ink.

    A piece of ink that lies mostly outside the box is a neighbour's. One that sticks
    out a little is followed to its end. One that runs on is cut at the box. A pen
    `stroke` joins the pieces that it crosses in the box, but is no part of them.
    """
    bridged = coverage * ~stroke
    bridged[window(box)] = coverage[window(box)]
    coverage = bridged
    ink = coverage > 0.5
    if not ink[window(box)].any():
        raise NoInkError
    foreign = _foreign(coverage > _FAINT, box)
    # Letters that just touch come apart at a darker level.
    cores = coverage > _CORE
    if (apart := _foreign(cores, box) & ~foreign).any():
        distance = ndimage.distance_transform_edt
        foreign |= ink & (distance(~apart) < distance(~(cores & ~apart)))
    pieces, count = ndimage.label(ink & ~foreign & ~stroke, EIGHT_NEIGHBOURS)
    inside = np.bincount(pieces[window(box)].ravel(), minlength=count + 1)
    inside[0] = 0
    if not inside.any():
        raise NoInkError
    solid = inside >= _SPECK * inside.sum()
    solid &= np.bincount(pieces[cores], minlength=count + 1) > 0
    solid[inside.argmax()] = True

    limit = grow(box, round(_OVERHANG * max(size_of(box))), coverage.shape)
    letter = solid[pieces]
    whole = bounding_box(letter)
    # Ink that reaches the limit on some side is a neighbour's, and is cut at the box there.
    runs_on = [
        (whole[side] - limit[side]) * (1 if side > 1 else -1) >= 0 and limit[side] != box[side]
        for side in range(4)
    ]
    top, left, bottom, right = np.where(runs_on, box, limit).tolist()
    allowed = np.zeros(coverage.shape, bool)
    allowed[top:bottom, left:right] = True
    tight = bounding_box(letter & allowed)
    if max(size_of(tight)) < SMALLEST:
        raise NoInkError("no ink: there is only a speck here")
    halo = ndimage.maximum_filter(foreign, 3) & ~letter  # the neighbours, with their soft edges
    return allowed & ~halo, tight


def _foreign(ink: Mask, box: Box) -> Mask:
    """Return the pieces that lie largely outside the box and fill little of it."""
    pieces, count = ndimage.label(ink, EIGHT_NEIGHBOURS)
    total = np.bincount(pieces.ravel())
    inside = np.bincount(pieces[window(box)].ravel(), minlength=count + 1)
    inside[0] = 0
    foreign: Mask = ((inside < _OWN * total) & (inside <= _MAIN * inside.max()))[pieces]
    return foreign & ink


def lone_letter(coverage: Floats) -> Box:
    """Return the box of the one letter in an image, passing over bits of its neighbours."""
    pieces, count = ndimage.label(coverage > 0.5, EIGHT_NEIGHBOURS)
    if count == 0:
        raise NoInkError
    sizes = np.bincount(pieces.ravel())
    sizes[0] = 0
    whole = sizes.copy()
    whole[np.concatenate([pieces[0], pieces[-1], pieces[:, 0], pieces[:, -1]])] = 0
    if whole.max() >= _MAIN * sizes.max():
        sizes = whole
    # The rest of a letter, such as a dot, is near its main piece.
    main = bounding_box(pieces == sizes.argmax())
    near = grow(main, round(0.6 * max(size_of(main))), pieces.shape)
    own = np.zeros(count + 1, bool)
    own[pieces[window(near)]] = True
    own &= sizes >= _SPECK * sizes.max()
    own &= np.bincount(pieces[coverage > _CORE], minlength=count + 1) > 0
    own[sizes.argmax()] = True
    return bounding_box(own[pieces])
