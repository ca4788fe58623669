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

_MAX_OVERHANG = 0.2  # how far a letter may stick out of its box, over the box's size
_MAX_PART_DISTANCE = 0.6  # from a letter's main piece to its dot or accent, over that piece's size
_MIN_PIECE_SHARE = 0.03  # of the ink. Smaller pieces are specks, and do not set the box.
_HAIRLINE_COVERAGE = 0.35  # Pieces are first taken at this, so that hairlines hold them together.
_CORE_COVERAGE = 0.75  # A piece that nowhere has this is a stain.
_MIN_SHARE_INSIDE = 0.6  # A piece with this share of its ink in the box is the letter's.
_MIN_SHARE_OF_LARGEST = 0.4  # So is one with this much ink in the box, over the piece with most.
_MIN_LETTER_SIZE = 5  # pixels, along the longer side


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
    foreign = _foreign(coverage > _HAIRLINE_COVERAGE, box)
    # Letters that just touch come apart at a darker level.
    cores = coverage > _CORE_COVERAGE
    if (apart := _foreign(cores, box) & ~foreign).any():
        distance = ndimage.distance_transform_edt
        foreign |= ink & (distance(~apart) < distance(~(cores & ~apart)))
    pieces, count = ndimage.label(ink & ~foreign & ~stroke, EIGHT_NEIGHBOURS)
    inside = np.bincount(pieces[window(box)].ravel(), minlength=count + 1)
    inside[0] = 0
    if not inside.any():
        raise NoInkError
    solid = inside >= _MIN_PIECE_SHARE * inside.sum()
    solid &= np.bincount(pieces[cores], minlength=count + 1) > 0
    solid[inside.argmax()] = True

    limit = grow(box, round(_MAX_OVERHANG * max(size_of(box))), coverage.shape)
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
    if max(size_of(tight)) < _MIN_LETTER_SIZE:
        raise NoInkError("no ink: there is only a speck here")
    halo = ndimage.maximum_filter(foreign, 3) & ~letter  # the neighbours, with their soft edges
    return allowed & ~halo, tight


def _foreign(ink: Mask, box: Box) -> Mask:
    """Return the pieces that lie largely outside the box and fill little of it."""
    pieces, count = ndimage.label(ink, EIGHT_NEIGHBOURS)
    total = np.bincount(pieces.ravel())
    inside = np.bincount(pieces[window(box)].ravel(), minlength=count + 1)
    inside[0] = 0
    is_minor = inside <= _MIN_SHARE_OF_LARGEST * inside.max()
    foreign: Mask = (is_minor & (inside < _MIN_SHARE_INSIDE * total))[pieces]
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
    if whole.max() >= _MIN_SHARE_OF_LARGEST * sizes.max():
        sizes = whole
    # The rest of a letter, such as a dot, is near its main piece.
    main = bounding_box(pieces == sizes.argmax())
    near = grow(main, round(_MAX_PART_DISTANCE * max(size_of(main))), pieces.shape)
    own = np.zeros(count + 1, bool)
    own[pieces[window(near)]] = True
    own &= sizes >= _MIN_PIECE_SHARE * sizes.max()
    own &= np.bincount(pieces[coverage > _CORE_COVERAGE], minlength=count + 1) > 0
    own[sizes.argmax()] = True
    return bounding_box(own[pieces])
