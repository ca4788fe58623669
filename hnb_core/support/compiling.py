"""Whether this process is compiling kernels, so that whoever waits for that can be told."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

# One search compiles many kernels, with pauses shorter than this between them.
_MAX_PAUSE_SECONDS = 1.0

_listeners: list[Callable[[], None]] = []
_depth = 0  # A kernel compiles the functions that it calls. numba's lock guards this count.
_last_end = -math.inf


def is_compiling() -> bool:
    """Return whether any thread is compiling. Loading kernels from the cache does not count."""
    return _depth > 0 or time.monotonic() - _last_end < _MAX_PAUSE_SECONDS


@contextmanager
def on_first_compile(callback: Callable[[], None]) -> Iterator[None]:
    """Call `callback` once, on the compiling thread, if anything is compiled during the block."""
    _listeners.append(callback)
    try:
        yield
    finally:
        if callback in _listeners:
            _listeners.remove(callback)


def begin() -> None:
    """Note that the compiler has started on a function."""
    global _depth
    _depth += 1
    while _listeners:
        _listeners.pop()()


def end() -> None:
    """Note that the compiler has finished a function, or failed."""
    global _depth, _last_end
    _depth, _last_end = _depth - 1, time.monotonic()
