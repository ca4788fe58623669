"""Summaries of the image's field over any box, in constant time (section 5.4).

A cell is summarised by its hinge sums F(t) = Σ max(0, δ - t), one for each threshold t. They add
over pixels, so they come from integral images as the paper's counts do, and they hold both of
its summaries: F(-δmax) = Σδ + |ω|·δmax is the mean-summary, and for a field rounded up to the
thresholds the differences of F are the counts of the m-summary.
"""

import math

import numpy as np

from hnb_core.arrays import Array, allocate
from hnb_core.engine.compiler.jit import kernel
from hnb_core.engine.compiler.lanes import NARROW, load, maximum, narrow, splat, store
from hnb_core.threads import in_parallel


def hinge_integrals(logits: Array, thresholds: Array) -> Array:
    """Return integral images of the hinges, with one more entry along each axis than `logits`.

    The last axis runs over `thresholds`, whose length is a multiple of the lanes' width. Entries
    may wrap around: the sum over a box is still right if it fits the type of `thresholds`.
    """
    padded = np.pad(logits, [(1, 0)] * logits.ndim, constant_values=thresholds.min())
    integrals = allocate((*padded.shape, len(thresholds)), thresholds.dtype)
    rows = padded.reshape(-1, padded.shape[-1])
    sums = integrals.reshape(len(rows), -1)
    in_parallel(
        lambda a, b: _running_hinges(rows[a:b], thresholds, sums[a:b]), len(rows), sums.size
    )
    for axis in range(logits.ndim - 1):
        _accumulate(integrals.reshape(math.prod(padded.shape[:axis]), padded.shape[axis], -1))
    return integrals


@kernel
def _running_hinges(rows: Array, thresholds: Array, integrals: Array) -> None:
    """Sum the hinges along the last axis."""
    count, zero = thresholds.size, narrow(thresholds)
    for row in range(rows.shape[0]):
        for lane in range(0, count, NARROW):
            t, total = load(zero, thresholds, lane), zero
            for column in range(rows.shape[1]):
                total = total + maximum(splat(t, rows[row, column]) - t, zero)
                store(total, integrals, (row * rows.shape[1] + column) * count + lane)


@kernel
def _accumulate(slabs: Array) -> None:
    """Sum along the middle axis, in place."""
    length, like = slabs.shape[2], narrow(slabs)
    for slab in range(slabs.shape[0]):
        for row in range(1, slabs.shape[1]):
            first = (slab * slabs.shape[1] + row) * length
            for i in range(first, first + length, NARROW):
                store(load(like, slabs, i) + load(like, slabs, i - length), slabs, i)
