"""The translations of templates. They are numbered by template, and then by offset, row-major."""

import numpy as np
from numpy.typing import ArrayLike

from hnb_core.engine.bounding.flat_problem import Hypotheses
from hnb_core.engine.compiler.jit import kernel
from hnb_core.engine.groups.space import OffsetGrid
from hnb_core.support.arrays import Array
from hnb_core.support.errors import InputError
from hnb_core.support.memory import require_memory

_BYTES_PER_HYPOTHESIS = 130  # the problem, the FoAM, the first bounds, and one state on screen
_MAX_HYPOTHESES = 2**31
_ADVICE = "use fewer priors, scales or angles, a larger step, or a smaller field"


def offset_grid(first: ArrayLike, counts: ArrayLike, step: int = 1) -> OffsetGrid:
    """Give template t the offsets ``first[t] + step * i`` for every i below ``counts[t]``.

    `first` has one row a template, and `counts` is broadcast to it. Nothing is listed.
    """
    corners = np.array(first, np.int64, order="C")
    lengths = np.array(np.broadcast_to(np.maximum(counts, 0), corners.shape), np.int64, order="C")
    totals = np.ones(len(lengths))
    for column in lengths.T:
        totals *= column
    if totals.sum() >= _MAX_HYPOTHESES:
        require_room(int(totals.sum()))
    return OffsetGrid(corners, lengths, step, np.append(0, totals.cumsum()).astype(np.int64))


def list_grid(grid: OffsetGrid) -> Hypotheses:
    """List every hypothesis of a grid."""
    hypotheses = _allocate(int(grid.numbers[-1]), grid.first.shape[1])
    _fill_grid(grid.first, grid.counts, grid.step, hypotheses)
    return hypotheses


def grid_placements(grid: OffsetGrid, numbers: Array) -> Hypotheses:
    """Work out the templates and offsets of some hypotheses of a grid, or of a single one."""
    if numbers.size and not 0 <= numbers.min() <= numbers.max() < grid.numbers[-1]:
        raise IndexError(f"the hypotheses run from 0 to {grid.numbers[-1] - 1}")
    template = grid.numbers.searchsorted(numbers, "right") - 1
    rest, counts = numbers - grid.numbers[template], grid.counts[template]
    offsets = grid.first.take(template, axis=0)
    for axis in reversed(range(grid.first.shape[1])):
        rest, index = np.divmod(rest, counts[..., axis])
        offsets[..., axis] += grid.step * index
    return Hypotheses(template.astype(np.int32), offsets.astype(np.int32))


def offset_list(templates: int, offsets: ArrayLike, axes: int) -> Hypotheses:
    """Give each template the same listed offsets."""
    listed = np.asarray(offsets)
    if listed.dtype.kind not in "iu" or listed.ndim != 2 or listed.shape[1:] != (axes,):
        raise InputError(f"offsets must be rows of {axes} whole numbers")
    if not len(listed) or np.abs(listed).max() >= 2**30:
        raise InputError("offsets must have at least one row, and lie near the field")
    hypotheses = _allocate(templates * len(listed), axes)
    hypotheses.template.reshape(templates, -1)[:] = np.arange(templates)[:, None]
    hypotheses.offsets.reshape(templates, -1)[:] = listed.reshape(-1)
    return hypotheses


def covered_box(hypotheses: Hypotheses, shapes: Array) -> Array:
    """Return the first and the last corner of the box that holds every support."""
    box = np.empty((2, shapes.shape[1]), np.int64)
    _cover(hypotheses, shapes, box)
    return box


def require_room(count: int) -> None:
    """Refuse more hypotheses than a search by pose could hold."""
    require_memory(count * float(_BYTES_PER_HYPOTHESIS), f"{count:,} hypotheses", _ADVICE)
    if count >= _MAX_HYPOTHESES:
        raise InputError(f"{count:,} hypotheses are more than can be numbered: {_ADVICE}")


def _allocate(count: int, axes: int) -> Hypotheses:
    require_room(count)
    return Hypotheses(np.empty(count, np.int32), np.empty((count, axes), np.int32))


@kernel
def _fill_grid(first: Array, counts: Array, step: int, hypotheses: Hypotheses) -> None:
    at = 0
    for template in range(len(first)):
        total = 1
        for axis in range(first.shape[1]):
            total *= counts[template, axis]
        hypotheses.template[at : at + total] = template
        offsets, run = hypotheses.offsets[at : at + total], total
        for axis in range(first.shape[1] if total else 0):
            run //= counts[template, axis]  # how long the offset stays the same along this axis
            offset = start = first[template, axis]
            stop, left = start + step * counts[template, axis], run
            for row in range(np.uint64(total)):
                offsets[row, axis], left = offset, left - 1
                if left == 0:
                    offset, left = (offset + step if offset + step != stop else start), run
        at += total


@kernel
def _cover(hypotheses: Hypotheses, shapes: Array, box: Array) -> None:
    for axis in range(shapes.shape[1]):
        start, stop = 2**40, -(2**40)
        for h in range(hypotheses.template.size):
            offset = hypotheses.offsets[h, axis]
            start = min(start, offset)
            stop = max(stop, offset + shapes[np.uint64(hypotheses.template[h]), axis])
        box[0, axis], box[1, axis] = start, stop
