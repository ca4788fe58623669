"""The array type, room for large arrays and for those that grow, and a few small operations."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from hnb_core.support.errors import InputError
from hnb_core.support.memory import fits_in_memory, require_memory

Array = NDArray[Any]
# Kernels index with unsigned numbers, which spares numba's test for negative ones.
Index = int | np.uint64

_CACHE_LINE, _HUGE_PAGE = 64, 2 << 20
_MIN_ALIGNED_BYTES = 64 << 10  # below which aligning an array takes longer than it saves
_MAX_RESERVED_BYTES = 256 << 20  # that tables may reserve long before they need them


def allocate(shape: int | tuple[int, ...], dtype: DTypeLike) -> Array:
    """Like `np.empty`, but aligned to a cache line or, if it is very large, to a huge page.

    On Linux numpy asks for huge pages from 4 MB on. They are several times cheaper to touch for
    the first time than small ones, and quicker to read at random.
    """
    size = np.dtype(dtype).itemsize * (shape if isinstance(shape, int) else math.prod(shape))
    if size < _MIN_ALIGNED_BYTES:
        return np.empty(shape, dtype)
    unit = _HUGE_PAGE if size > _HUGE_PAGE // 2 else _CACHE_LINE
    raw = np.empty((size // unit + 2) * unit, np.uint8)
    start = -raw.__array_interface__["data"][0] % unit
    return raw[start : start + size].view(dtype).reshape(shape)


def require_room_to_go_on(size: float) -> None:
    """Stop a search unless so many bytes are free."""
    require_memory(size, "going on", "use fewer hypotheses or a smaller field, or free some memory")


def grown(tables: Sequence[Array], used: int, expected: int = 0) -> list[Array]:
    """Return copies of the first `used` rows of a search's tables, with room for many more.

    Rows cost no memory until they are written, whereas growing copies them. So within reason,
    there is room at once for as many as may be `expected`.
    The old tables stay valid, so another thread may go on reading them.
    """
    length, size = len(tables[0]), sum(table.nbytes for table in tables)
    factor = max(3, min(_MAX_RESERVED_BYTES // size, max(32, expected // length)))
    if not fits_in_memory(2 * factor * size):
        factor = 3
        require_room_to_go_on(factor * size)
    if factor * length >= 2**31:
        raise InputError("the search needs more rows than can be numbered: use fewer hypotheses")
    larger = [allocate((factor * length, *old.shape[1:]), old.dtype) for old in tables]
    for new, old in zip(larger, tables, strict=True):
        new[:used] = old[:used]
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


def bias_and_deviation(errors: Array) -> tuple[float, float]:
    """Return the length of the mean of some vectors, a row each, and their root mean square."""
    deviation = np.sqrt((errors**2).sum(axis=1).mean())
    return float(np.linalg.norm(errors.mean(axis=0))), float(deviation)
