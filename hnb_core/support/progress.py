"""How long jobs report and stop.

A job calls ``progress(done, total)`` as it goes, and polls ``cancel()``. Once that
returns True the job raises `CancelledError`. Both are called on the caller's thread.
"""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from typing import TypeVar

Progress = Callable[[int, int], object]
Cancel = Callable[[], bool]

T = TypeVar("T")


def report(done: int, total: int, progress: Progress | None, cancel: Cancel | None) -> None:
    """Tell of the steps done, and stop if the caller asks."""
    if progress is not None:
        progress(done, total)
    stop_if_cancelled(cancel)


def stop_if_cancelled(cancel: Cancel | None) -> None:
    """Raise `CancelledError` if the caller asks the job to stop."""
    if cancel is not None and cancel():
        raise CancelledError


def tracked(items: Sequence[T], progress: Progress | None, cancel: Cancel | None) -> Iterator[T]:
    """Yield the items, reporting after each."""
    for done, item in enumerate(items, 1):
        yield item
        report(done, len(items), progress, cancel)
