"""The array type, and room for arrays that grow."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


def grown(array: Array, used: int, rows: int) -> Array:
    """Return a copy of the first `used` rows of `array`, with room for `rows` rows.

    The old array stays valid, so another thread may go on reading it.
    """
    larger = np.empty((rows, *array.shape[1:]), array.dtype)
    larger[:used] = array[:used]
    return larger


def read_only(array: Array) -> Array:
    """Return a view of `array` that cannot be written to."""
    view = array.view()
    view.flags.writeable = False
    return view


def first_in_order(keys: Array, count: int) -> Array:
    """Return the start of a stable argsort of `keys`, without sorting the rest."""
    if count >= len(keys):
        return np.argsort(keys, kind="stable")
    limit = np.partition(keys, count - 1)[count - 1]
    below = np.flatnonzero(keys < limit)
    level = np.flatnonzero(keys == limit)[: count - len(below)]
    return np.concatenate([below[np.argsort(keys[below], kind="stable")], level])
