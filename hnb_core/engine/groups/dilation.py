"""The upper bound for small supports: the envelope's evidence in the dilated field.

The evidence rises with every δ_f. So if each pixel of the field is replaced by its greatest value
over a box of offsets, the evidence at the box's first offset bounds that at all of them.
"""

import itertools
from typing import Any

import numpy as np
from numpy import int32, int64, uint64

from hnb_core.engine.compiler.jit import inline
from hnb_core.engine.groups.envelopes import row_start
from hnb_core.engine.groups.tables import START, STOP, Field
from hnb_core.support.arrays import Array

# The compiler widens and adds 16-bit numbers twice as fast if it can use a multiply-add
# instruction. So the terms of a sum are multiplied by this, and the sum is divided by it.
_TERM_MULTIPLIER = 3
_MAX_PIXELS_PER_SUM = 1 << 14  # pixels whose terms are sure to add up within 32 bits


def spread_levels(counts: list[int]) -> Array:
    """Return the spreads to dilate by, ascending, for a box of positions that is halved in turn.

    Halves can differ by one, and the larger stands for both. Only at the very end, where one more
    position would double a spread, does each axis have its own choice.
    """
    halved = []
    while max(counts) > 2:
        halved.append(counts)
        counts = [(count + 1) // 2 for count in counts]
    return np.array([*itertools.product(*(range(1, count + 1) for count in counts)), *halved[::-1]])


def dilate(levels: Array, spreads: Array, step: int) -> None:
    """Fill each level from an earlier one, of which it has at most twice the spread."""
    for level in range(1, len(spreads)):
        base = level - 1 if spreads[level].max() > 2 else 0
        image = levels[level]
        image[...] = levels[base]
        for axis, shift in enumerate((step * (spreads[level] - spreads[base])).tolist()):
            if shift:
                lines = image.swapaxes(0, axis)
                lines[:-shift] = np.maximum(lines[:-shift], lines[shift:])


@inline
def covering_level(spreads: Array, box: Array) -> int:
    """Return the first level whose spreads cover a box of positions. The last one covers any."""
    for level in range(len(spreads) - 1):
        covers = True
        for axis in range(box.shape[1]):
            covers &= spreads[level, axis] >= box[STOP, axis] - box[START, axis]
        if covers:
            return level
    return len(spreads) - 1


@inline
def envelope_evidence(
    field: Field, level: int, place: int, envelope: Any, shape: Array, cutoffs: Array
) -> int:
    """Return Z + Σ max(0, δ_f + δ_H) for an envelope that is moved by `place` from position 0."""
    logits, total = field.dilated[level], int64(0)
    outer, length = shape.size - field.run_axes, envelope.length
    for run in range(envelope.runs):
        in_field = envelope.place + place + row_start(run, shape, field.strides, outer)
        in_envelope = envelope.cutoffs + run * length
        for done in range(0, length, _MAX_PIXELS_PER_SUM):
            first, second, chunk = uint64(in_field + done), uint64(in_envelope + done), int32(0)
            for i in range(uint64(min(length - done, _MAX_PIXELS_PER_SUM))):
                chunk = int32(
                    chunk + _TERM_MULTIPLIER * max(logits[first + i], cutoffs[second + i])
                )
            total += chunk
    return int(envelope.z + total // _TERM_MULTIPLIER - envelope.total)
