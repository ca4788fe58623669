"""The upper bound for large supports: the `tight` bound over cells with widened windows.

Hinge sums are never negative. So F_f over a cell's box, widened by the group's spread of offsets,
is at least F_f over the cell at any one of them, and min_j [F_f(t_j) + F_H(-t_j)] still bounds the
cell. Noise raises a sum only in proportion, whereas a single speck raises a maximum all the way.

The thresholds are those of m = 2. Integral images are kept for blocks of two pixels a side, and
windows are widened to whole blocks.
"""

from numpy import uint64

from hnb_core.arrays import Array
from hnb_core.engine.compiler.jit import inline, kernel
from hnb_core.engine.groups.envelopes import product, row_start
from hnb_core.engine.groups.tables import (
    CORNER,
    HINGES,
    NONE,
    SHAPE,
    START,
    STOP,
    STRIDES,
    Field,
    Tables,
)

BLOCK = 2
THRESHOLDS = 4  # -δmax, -δmax/2, 0 and δmax/2. At δmax every hinge sum is zero.
# Smaller cells would be mostly widening, and larger ones would mix shape with background.
CELL_PER_SPREAD = 4

# The rows of the scratch array
_STRIDES, _FIRST, _SPREAD, _CELLS, _IN_FIELD, _IN_PRIOR, _SIGN = range(7)
SCRATCH = (7, 8)


@inline
def _blocks(pixels: int) -> int:
    return (pixels + BLOCK - 1) // BLOCK


@inline
def _integral_strides(shape: Array, strides: Array) -> int:
    """Set the strides of the integral images of a box of this shape, and return their size."""
    size = 1
    for axis in range(shape.size - 1, -1, -1):
        strides[axis] = size
        size *= _blocks(shape[axis]) + 1
    return size


@kernel
def integrate(
    values: Array, sign: int, shape: Array, strides: Array, top: int, out: Array, out_strides: Array
) -> int:
    """Write the integral images of the hinges of ``sign * values``, and return their size."""
    axes, half = shape.size, top // 2
    size, width = _integral_strides(shape, out_strides), shape[axes - 1]
    flat = out.reshape(-1)
    for i in range(size * THRESHOLDS):
        flat[i] = 0
    for row in range(product(shape, axes - 1)):
        source, target, rest = uint64(row_start(row, shape, strides, axes - 1)), 1, row
        for axis in range(axes - 2, -1, -1):
            target += (rest % shape[axis] // BLOCK + 1) * out_strides[axis]
            rest //= shape[axis]
        a = b = c = d = 0
        for column in range(width):
            logit = sign * values[source + uint64(column)]
            a, b = a + logit + top, b + max(logit + half, 0)
            c, d = c + max(logit, 0), d + max(logit - half, 0)
            if column % BLOCK == BLOCK - 1 or column == width - 1:
                sums = out[uint64(target + column // BLOCK)]
                sums[0], sums[1], sums[2], sums[3] = (
                    sums[0] + a,
                    sums[1] + b,
                    sums[2] + c,
                    sums[3] + d,
                )
    for axis in range(axes - 1):
        slab, slabs = out_strides[axis] * THRESHOLDS, _blocks(shape[axis]) + 1
        for number in range(size * THRESHOLDS // slab):
            if number % slabs:
                before, here = flat[(number - 1) * slab :], flat[number * slab :]
                for i in range(slab):
                    here[i] += before[i]
    return size


@inline
def window_bound(
    field: Field, tables: Tables, prior: int, node: int, box: Array, step: int, top: int
) -> int:
    """Return the upper bound of an envelope over a box of positions."""
    envelope, geometry = tables.envelopes[prior, node], tables.geometry[prior, node]
    shape, scratch, last = geometry[SHAPE], tables.scratch, box.shape[1] - 1
    if envelope.hinges == NONE:
        cutoffs, out = tables.cutoffs[envelope.cutoffs :], tables.hinges[tables.used[HINGES] :]
        envelope.hinges = tables.used[HINGES]
        tables.used[HINGES] += integrate(
            cutoffs, -1, shape, geometry[STRIDES], top, out, scratch[_STRIDES]
        )
    _integral_strides(shape, scratch[_STRIDES])
    for axis in range(last + 1):
        spread = step * (box[STOP, axis] - box[START, axis] - 1) + 1
        first = geometry[CORNER, axis] - field.origin[axis] + step * box[START, axis]
        scratch[_FIRST, axis], scratch[_SPREAD, axis] = first, spread
        scratch[_CELLS, axis] = (shape[axis] - 1) // (CELL_PER_SPREAD * spread) + 1
    total, prior_hinges = envelope.z, tables.hinges[envelope.hinges :]
    for row in range(product(scratch[_CELLS], last)):
        _find_corners(field, shape, scratch, row)
        for cell in range(scratch[_CELLS, last]):
            start, stop, low, high = _edges(shape, scratch, last, cell)
            f = _hinge_sums(field.hinges, scratch[_IN_FIELD], scratch[_SIGN], last, low, high)
            h = _hinge_sums(prior_hinges, scratch[_IN_PRIOR], scratch[_SIGN], last, start, stop)
            total += min(f[0], f[1] + h[3], f[2] + h[2], f[3] + h[1], h[0])
    return total


@inline
def _edges(shape: Array, scratch: Array, axis: int, cell: int) -> tuple[int, int, int, int]:
    """Return, in blocks along one axis, a cell's ends in the envelope and its window's ends."""
    first, spread = scratch[_FIRST, axis], scratch[_SPREAD, axis]
    start = cell * CELL_PER_SPREAD * spread
    stop = min(start + CELL_PER_SPREAD * spread, shape[axis])
    low, high = first + start, first + stop + spread - 1
    return start // BLOCK, _blocks(stop), low // BLOCK, _blocks(high)


@inline
def _find_corners(field: Field, shape: Array, scratch: Array, row: int) -> None:
    """Find the corners that a row of cells shares, along all axes but the last, and their signs."""
    in_field, in_prior, sign = scratch[_IN_FIELD], scratch[_IN_PRIOR], scratch[_SIGN]
    in_field[0], in_prior[0], sign[0], found = 0, 0, 1, 1
    for axis in range(shape.size - 2, -1, -1):
        start, stop, low, high = _edges(shape, scratch, axis, row % scratch[_CELLS, axis])
        row //= scratch[_CELLS, axis]
        for corner in range(found):
            in_field[found + corner] = in_field[corner] + low * field.hinge_strides[axis]
            in_prior[found + corner] = in_prior[corner] + start * scratch[_STRIDES, axis]
            sign[found + corner] = -sign[corner]
            in_field[corner] += high * field.hinge_strides[axis]
            in_prior[corner] += stop * scratch[_STRIDES, axis]
        found *= 2


@inline
def _hinge_sums(
    integrals: Array, corners: Array, signs: Array, outer_axes: int, start: int, stop: int
) -> tuple[int, int, int, int]:
    a = b = c = d = 0
    for corner in range(1 << outer_axes):
        near = integrals[uint64(corners[corner] + start)]
        far, sign = integrals[uint64(corners[corner] + stop)], signs[corner]
        a, b = a + sign * (far[0] - near[0]), b + sign * (far[1] - near[1])
        c, d = c + sign * (far[2] - near[2]), d + sign * (far[3] - near[3])
    return a, b, c, d
