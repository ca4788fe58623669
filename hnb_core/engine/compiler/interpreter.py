"""Run the kernels of the search by pose as plain Python, for as long as compiling would not pay.

A small problem then needs no compiler. The source is the kernels' own, and they work on the same
arrays, so a search may change from interpreted to compiled between any two calls.

Each kernel has a budget of array accesses. The call that exceeds it is undone, and made again with
the compiled kernel. So a large problem loses only a fraction of the time that compiling takes.
"""

import types
from collections import Counter
from collections.abc import Callable
from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np
from numba.extending import is_jitted

from hnb_core.engine.compiler import jit, simd
from hnb_core.support.arrays import Array

# The tests compare these packages' kernels with their compiled selves. Others may rely on
# arithmetic in 16 or 32 bits, which Python does not have.
_PACKAGES = tuple(
    f"hnb_core.{name}." for name in ("engine.foam", "engine.bounding", "problems", "analysis")
)
# A kernel's budget, for each function that would be compiled into it. So many accesses take about
# a third of the time in which a function is compiled.
_MAX_ACCESSES_PER_FUNCTION = 50_000

_accesses: Counter[Any] = Counter()  # that each kernel has made so far


def set_enabled(enabled: bool) -> None:
    """Let all threads interpret the kernels that this process has not loaded yet, or stop that."""
    jit.find_substitute = _substitute if enabled else None


def is_enabled() -> bool:
    """Return whether a kernel may be interpreted, and so take a thousand times as long."""
    return jit.find_substitute is not None


def _substitute(kernel: Any) -> Callable[..., Any] | None:
    if kernel.py_func.__module__.startswith(_PACKAGES) and _budget(kernel) > 0:
        return partial(_interpret, kernel)
    return None


def _budget(kernel: Any) -> int:
    return _MAX_ACCESSES_PER_FUNCTION * len(_translated(kernel).kernels) - _accesses[kernel]


def _interpret(kernel: Any, *arguments: Any) -> Any:
    """Make a call. Like a compiled one, it is never left half done, not even by Ctrl+C."""
    budget = _budget(kernel)
    call = _Call(budget)
    try:
        return _translated(kernel).function(*(call.wrap(argument) for argument in arguments))
    except _OverBudgetError:
        call.undo()
    except BaseException:
        call.undo()
        raise
    finally:
        _accesses[kernel] += budget - call.accesses_left
    return kernel(*arguments)


class _OverBudgetError(Exception):
    pass


class _Call:
    """The budget of one call of a kernel, and the values that it has overwritten."""

    def __init__(self, budget: int) -> None:
        self.accesses_left = budget
        self._overwritten: list[tuple[Any, Any, Any]] = []

    def wrap(self, value: Any) -> Any:
        """Return what the kernel is to see of a value.

        numba widens numbers to 64 bits as it computes, where numpy's scalars would overflow. So
        they become Python's own.
        """
        if isinstance(value, np.ndarray):
            return _Array(value, self)
        if isinstance(value, np.void):
            return _Record(value, self)
        if isinstance(value, tuple):
            return getattr(value, "_make", tuple)(map(self.wrap, value))
        return value.item() if isinstance(value, np.generic) else value

    def count_access(self) -> None:
        self.accesses_left -= 1
        if self.accesses_left < 0:
            raise _OverBudgetError

    def write(self, target: Any, index: Any, value: Any) -> None:
        self.count_access()
        self._overwritten.append((target, index, target[index].copy()))
        target[index] = value

    def undo(self) -> None:
        for target, index, value in reversed(self._overwritten):
            target[index] = value


class _Array:
    """An array, with as much of numpy's interface as the kernels use."""

    def __init__(self, data: Array, call: _Call) -> None:
        self.data, self.call, self.size, self.shape = data, call, data.size, data.shape
        self._holds_numbers = data.ndim == 1 and data.dtype.names is None

    def __len__(self) -> int:
        return len(self.data)

    def __getitem__(self, index: Any) -> Any:
        self.call.count_access()
        if self._holds_numbers and type(index) is int:  # the commonest case, five times as fast
            return self.data.item(index)
        return self.call.wrap(self.data[index])

    def __setitem__(self, index: Any, value: Any) -> None:
        self.call.write(self.data, index, value)


class _Record:
    """A row of a structured array. As in numba, its fields are attributes."""

    def __init__(self, row: np.void, call: _Call) -> None:
        vars(self).update(_row=row, _call=call)

    def __getattr__(self, field: str) -> Any:
        self._call.count_access()
        return self._row[field].item()

    def __setattr__(self, field: str, value: Any) -> None:
        self._call.write(self._row, field, value)


def _load(array: _Array, index: int) -> Array:
    array.call.count_access()
    return array.data.flat[index : index + simd.WIDTH]


def _store(array: _Array, index: int, vector: Array) -> None:
    array.call.write(array.data.flat, slice(index, index + simd.WIDTH), vector)


# What Python calls in place of these, by their identities. A vector is a short numpy array.
_PLAIN_VERSIONS: dict[int, Callable[..., Any]] = {
    id(np.uint64): int,
    id(simd.load): _load,
    id(simd.store): _store,
    id(simd.zeros_like): lambda array: np.zeros(simd.WIDTH, array.data.dtype),
    id(simd.first): lambda vector: vector.item(0),
    id(simd.maximum): np.maximum,
    id(simd.minimum): np.minimum,
    id(simd.is_above): lambda a, b: (a > b).astype(a.dtype),
    id(simd.greatest): lambda vector: max(vector.tolist()),
    id(simd.least): lambda vector: min(vector.tolist()),
    id(simd.total): lambda vector: sum(vector.tolist()),
}


class _Translation(NamedTuple):
    function: Callable[..., Any]
    kernels: set[Any]  # the compiled functions that it stands for: itself, and all that it calls


@cache
def _translated(kernel: Any) -> _Translation:
    """Return a kernel's Python function, with plain versions of the functions that it names."""
    source, kernels = kernel.py_func, {kernel}

    def plain(value: Any) -> Any:
        if not is_jitted(value):
            return _PLAIN_VERSIONS.get(id(value), value)
        kernels.update(_translated(value).kernels)
        return _translated(value).function

    code, known = source.__code__, source.__globals__
    names = {name: plain(known[name]) for name in code.co_names if name in known}
    cells = tuple(types.CellType(plain(cell.cell_contents)) for cell in source.__closure__ or ())
    return _Translation(types.FunctionType(code, names, closure=cells), kernels)
