"""The upper bound for small supports: the envelope's evidence in the dilated field.

The evidence rises with every δ_f. So if each pixel of the field is replaced by its greatest value
over a box of offsets, the evidence at the box's first offset bounds that at all of them.
"""

from typing import Any

import numpy as np
from numpy import int32, uint64

from hnb_core.arrays import Array
from hnb_core.engine.compiler.jit import inline
from hnb_core.engine.groups.envelopes import row_start
from hnb_core.engine.groups.tables import START, STOP, Field

_CHUNK = 1 << 16  # pixels whose logits are sure to add up within 32 bits


def halved_spreads(counts: Array) -> Array:
    """Return the sizes of a box of positions as it is halved down to one, smallest first."""
    spreads = [counts]
    while spreads[-1].max() > 1:
        spreads.append((spreads[-1] + 1) // 2)
    return np.array(spreads[::-1])


def dilate(levels: Array, spreads: Array, step: int) -> None:
    """Fill each level from the one before, of which it is at most twice the spread."""
    for level in range(1, len(spreads)):
        image = levels[level]
        image[...] = levels[level - 1]
        for axis, shift in enumerate((step * (spreads[level] - spreads[level - 1])).tolist()):
            if shift:
                lines = image.swapaxes(0, axis)
                lines[:-shift] = np.maximum(lines[:-shift], lines[shift:])


@inline
def covering_level(spreads: Array, box: Array) -> int:
    """Return the first level whose spreads cover a box of positions."""
    level = 0
    for axis in range(box.shape[1]):
        while spreads[level, axis] < box[STOP, axis] - box[START, axis]:
            level += 1
    return level


@inline
def envelope_evidence(
    field: Field, level: int, place: int, envelope: Any, shape: Array, cutoffs: Array
) -> int:
    """Return Z + Σ max(0, δ_f + δ_H) for an envelope that is moved by `place` from position 0."""
    logits, total = field.dilated[level], envelope.z - envelope.total
    outer, length = shape.size - field.run_axes, envelope.length
    for run in range(envelope.runs):
        in_field = envelope.place + place + row_start(run, shape, field.strides, outer)
        in_envelope = envelope.cutoffs + run * length
        for done in range(0, length, _CHUNK):
            first, second, chunk = uint64(in_field + done), uint64(in_envelope + done), int32(0)
            for i in range(uint64(min(length - done, _CHUNK))):
                chunk = int32(chunk + max(logits[first + i], cutoffs[second + i]))
            total += chunk
    return total
