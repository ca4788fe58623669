"""Enumerate the translations of templates. The order is by template, then by offset, row-major."""

import numpy as np
from numpy.typing import ArrayLike

from hnb_core.arrays import Array
from hnb_core.engine.bounding.layout import Hypotheses
from hnb_core.engine.compiler.jit import kernel
from hnb_core.errors import InputError
from hnb_core.memory import require_memory

_BYTES_EACH = 130  # the problem, the FoAM, the first bounds, and one state on screen


def offset_grid(first: ArrayLike, counts: ArrayLike, step: int = 1) -> Hypotheses:
    """Give template t the offsets ``first[t] + step * i`` for every i below ``counts[t]``.

    `first` has one row a template, and `counts` is broadcast to it.
    """
    corners = np.ascontiguousarray(first, np.int64)
    lengths = np.array(np.broadcast_to(np.maximum(counts, 0), corners.shape), np.int64, order="C")
    hypotheses = _allocate(int(lengths.prod(axis=1, dtype=float).sum()), corners.shape[1])
    _fill_grid(corners, lengths, step, hypotheses)
    return hypotheses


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
    """Refuse more hypotheses than a search could hold."""
    advice = "use fewer priors, scales or angles, a larger step, or a smaller field"
    require_memory(count * float(_BYTES_EACH), f"{count:,} hypotheses", advice)
    if count >= 2**31:
        raise InputError(f"{count:,} hypotheses are more than can be numbered: {advice}")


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
