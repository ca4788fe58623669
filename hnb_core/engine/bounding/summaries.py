"""Summaries of the image's field over any box, in constant time (section 5.4).

In place of the m-summary's counts, a cell is summarised by its hinge sums F(t) = Σ max(0, δ - t),
one for each threshold t. They add over pixels, so they come from integral images as the counts do.
For a field rounded up to the thresholds they hold the same information: F(t_j) - F(t_j+1) is the
distance between the two thresholds times the number of logits above t_j.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy import uint64

from hnb_core.engine.bounding.prior_tree import CORNERS, PriorTree, corner_count
from hnb_core.engine.compiler.jit import inline, kernel
from hnb_core.engine.compiler.simd import WIDTH, first, load, maximum, store, zeros_like
from hnb_core.support.arrays import Array, allocate
from hnb_core.support.parallel import in_parallel


class Image(NamedTuple):
    # The field's integral images, interleaved in one flat array. For each corner of a pixel there
    # is a value for each threshold, and for bounds that round up, one more for the logits.
    # The values may wrap around: the sum over a box is still right, because it fits their type.
    integrals: Array
    origin: int  # the place at which a support with offset zero would start


@inline
def field_hinges(image: Image, tree: PriorTree, anchor: int, node: int, j: int) -> Any:
    """F_f(t) over a node's box, as a vector for the thresholds from the j-th on.

    `anchor` is the place in the integrals at which the hypothesis's support starts.
    """
    row, total, corner = tree.nodes[uint64(node)], zeros_like(image.integrals), CORNERS
    while True:  # the compiler would unroll a `for`, which is slower for so few corners
        total = total + load(image.integrals, anchor + j + row[uint64(corner)])
        total = total - load(image.integrals, anchor + j + row[uint64(corner + 1)])
        corner += 2
        if corner >= CORNERS + corner_count(tree):
            return total


@inline
def field_sum(image: Image, tree: PriorTree, anchor: int, node: int) -> int:
    """Σδ_f over a node's box, the mean-summary, whose integral follows those of the thresholds."""
    return first(field_hinges(image, tree, anchor, node, tree.thresholds.size))


def rounded_integrals(logits: Array, rounded: Array, thresholds: Array) -> Array:
    """Return the integrals of the hinges of the `rounded` logits, and then of the exact logits."""
    integrals = hinge_integrals(rounded, np.append(thresholds, thresholds[:WIDTH]))
    sums = np.pad(logits.astype(thresholds.dtype), [(1, 0)] * logits.ndim)
    for axis in range(logits.ndim):
        np.cumsum(sums, axis, out=sums)
    integrals[..., len(thresholds)] = sums
    return integrals


def hinge_integrals(logits: Array, thresholds: Array) -> Array:
    """Return the integral images of the hinges, each one longer on every axis than `logits`.

    The last axis runs over the thresholds, whose number must be a multiple of `WIDTH`.
    The integrals have the integer type of the thresholds.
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
    for row in range(rows.shape[0]):
        for j in range(0, thresholds.size, WIDTH):
            t, total = load(thresholds, j), zeros_like(thresholds)
            for column in range(rows.shape[1]):
                total = total + (maximum(t, rows[row, column]) - t)  # max(0, δ - t)
                store(integrals, (row * rows.shape[1] + column) * thresholds.size + j, total)


@kernel
def _accumulate(slabs: Array) -> None:
    """Sum along the middle axis, in place."""
    length = slabs.shape[2]
    for slab in range(slabs.shape[0]):
        for row in range(1, slabs.shape[1]):
            first = (slab * slabs.shape[1] + row) * length
            for i in range(first, first + length, WIDTH):
                store(slabs, i, load(slabs, i) + load(slabs, i - length))
