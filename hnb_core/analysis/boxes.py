"""Paint many boxes at once, in any number of dimensions."""

from collections.abc import Sequence

import numpy as np

from hnb_core.engine.compiler.jit import kernel
from hnb_core.support.arrays import Array


def paint_boxes(shape: Sequence[int], boxes: Array, values: Array | None = None) -> Array:
    """Return, at each pixel, the sum of the values (by default 1) of the boxes that cover it.

    `boxes` is (boxes, [start, stop], axes), and is clipped to `shape`. Only corners are marked
    and then summed up, so a box's size costs nothing.
    """
    marks = np.zeros([n + 1 for n in shape], np.int64)
    weights = np.empty(0, np.int64) if values is None else values.astype(np.int64)
    lengths = np.array(shape, np.int64)
    _mark_corners(np.ascontiguousarray(boxes, np.int32), weights, lengths, marks.reshape(-1))
    for axis in range(marks.ndim):
        np.cumsum(marks, axis, out=marks)
    return marks[(slice(-1),) * marks.ndim]


@kernel
def _mark_corners(boxes: Array, values: Array, shape: Array, marks: Array) -> None:
    for box in range(len(boxes)):
        for corner in range(1 << shape.size):
            place, value = 0, values[box] if values.size else 1
            for axis in range(shape.size):
                far = corner >> axis & 1
                place = place * (shape[axis] + 1) + min(max(boxes[box, far, axis], 0), shape[axis])
                value = -value if far else value
            marks[place] += value
