"""The upper bound for large supports: the `tight` bound over cells with widened windows.

Hinge sums are never negative. So F_f over a cell's box, widened by the group's spread of offsets,
is at least F_f over the cell at any one of them, and min_j [F_f(t_j) + F_H(-t_j)] still bounds the
cell. Noise raises a sum only in proportion, whereas a single speck raises a maximum all the way.

The thresholds are those of m = 2. Integral images are kept for blocks of two pixels a side, and
windows are widened to whole blocks.
"""

from numpy import int16, int32, uint64

from hnb_core.engine.compiler.jit import inline, kernel
from hnb_core.engine.groups.envelopes import product
from hnb_core.engine.groups.tables import (
    CORNER,
    CUTOFFS,
    HINGES,
    NONE,
    SHAPE,
    START,
    STOP,
    STRIDES,
    Field,
    Tables,
)
from hnb_core.support.arrays import Array

BLOCK = 2
THRESHOLDS = 4  # -δmax, -δmax/2, 0 and δmax/2. At δmax every hinge sum is zero.
# Smaller cells would be mostly widening, and larger ones would mix shape with background.
CELL_PER_SPREAD = 4
SMALLEST_CELL = 16  # a side at which a cell's bound costs about as much as its pixels would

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
    logits: Array,
    shape: Array,
    strides: Array,
    top: int,
    out: Array,
    out_strides: Array,
    row_sums: Array,
) -> int:
    """Write the integral images of the hinges of a box of logits, and return their size."""
    last, size, flat = shape.size - 1, _integral_strides(shape, out_strides), out.reshape(-1)
    width, columns = shape[last], _blocks(shape[last])
    for line in range(size // (columns + 1)):
        for threshold in range(THRESHOLDS):
            row_sums[threshold, :columns] = 0
        for part in range(BLOCK**last):  # the rows of pixels in this line of blocks
            start, inside, rest = 0, True, line
            for axis in range(last - 1, -1, -1):
                block = rest % (_blocks(shape[axis]) + 1) - 1  # each integral starts with zeros
                row = BLOCK * block + part // BLOCK**axis % BLOCK
                start, inside = start + row * strides[axis], inside and 0 <= row < shape[axis]
                rest //= _blocks(shape[axis]) + 1
            if inside:
                _add_hinges(logits[start : start + width], top, row_sums)
        _accumulate_blocks(row_sums, out[line * (columns + 1) : (line + 1) * (columns + 1)])
        for axis in range(last - 1, -1, -1):  # as soon as a slab is whole, add the one before it
            slab, stop = out_strides[axis], (line + 1) * (columns + 1)
            if stop % slab == 0 and (stop // slab - 1) % (_blocks(shape[axis]) + 1):
                before = flat[(stop - 2 * slab) * THRESHOLDS :]
                here = flat[(stop - slab) * THRESHOLDS : stop * THRESHOLDS]
                for i in range(here.size):
                    here[i] += before[i]
    return size


@inline
def _add_hinges(logits: Array, top: int, row_sums: Array) -> None:
    """Add a row's hinges to the sums of its blocks, in 32 bits so that the loop is vectorised."""
    for threshold in range(THRESHOLDS):
        sums, t = row_sums[threshold], int16(threshold * (top // 2) - top)
        for block in range(logits.size // BLOCK):
            left, right = logits[BLOCK * block], logits[BLOCK * block + 1]
            sums[block] += int32(max(left, t) + max(right, t) - BLOCK * t)
        if logits.size % BLOCK:
            sums[logits.size // BLOCK] += max(logits[logits.size - 1] - t, 0)


@inline
def _accumulate_blocks(row_sums: Array, line: Array) -> None:
    """Write the running sums along a line of blocks, for the four thresholds."""
    a = b = c = d = 0
    for block in range(len(line)):
        line[block, 0], line[block, 1], line[block, 2], line[block, 3] = a, b, c, d
        a, b = a + row_sums[0, block], b + row_sums[1, block]
        c, d = c + row_sums[2, block], d + row_sums[3, block]


@inline
def window_bound(
    field: Field, tables: Tables, prior: int, node: int, box: Array, step: int, top: int
) -> int:
    """Return the upper bound of an envelope over a box of positions."""
    envelope, geometry = tables.envelopes[prior, node], tables.geometry[prior, node]
    shape, scratch, last = geometry[SHAPE], tables.scratch, box.shape[1] - 1
    if envelope.hinges == NONE:
        logits, out = tables.cutoffs[tables.used[CUTOFFS] :], tables.hinges[tables.used[HINGES] :]
        for i in range(envelope.runs * envelope.length):
            logits[i] = -tables.cutoffs[uint64(envelope.cutoffs + i)]
        envelope.hinges = tables.used[HINGES]
        tables.used[HINGES] += integrate(
            logits, shape, geometry[STRIDES], top, out, scratch[_STRIDES], tables.row_sums
        )
    _integral_strides(shape, scratch[_STRIDES])
    for axis in range(last + 1):
        spread = step * (box[STOP, axis] - box[START, axis] - 1) + 1
        first = geometry[CORNER, axis] - field.origin[axis] + step * box[START, axis]
        scratch[_FIRST, axis], scratch[_SPREAD, axis] = first, spread
        scratch[_CELLS, axis] = (shape[axis] - 1) // _cell_side(spread) + 1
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
def _cell_side(spread: int) -> int:
    return max(CELL_PER_SPREAD * spread, SMALLEST_CELL)


@inline
def _edges(shape: Array, scratch: Array, axis: int, cell: int) -> tuple[int, int, int, int]:
    """Return, in blocks along one axis, a cell's ends in the envelope and its window's ends."""
    first, spread = scratch[_FIRST, axis], scratch[_SPREAD, axis]
    start = cell * _cell_side(spread)
    stop = min(start + _cell_side(spread), shape[axis])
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
