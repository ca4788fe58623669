"""Spread work that runs Python code over processes, which threads could not speed up."""

from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, wait
from functools import partial
from typing import Any, TypeVar

import cloudpickle
import loky

from hnb_core.support.errors import note
from hnb_core.support.progress import Cancel, Progress, report, stop_if_cancelled, tracked
from hnb_core.support.remedies import with_python_remedy

T = TypeVar("T")
R = TypeVar("R")

_POLL_SECONDS = 0.1  # how long a request to cancel may go unseen
_ONE_THREAD_EACH = dict.fromkeys(
    ("NUMBA_NUM_THREADS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1"
)


def in_processes(
    function: Callable[[T, Callable[[], None]], R],
    items: Sequence[T],
    workers: int | None = None,
    progress: Progress | None = None,
    cancel: Cancel | None = None,
) -> list[R]:
    """Return ``[function(item, poll) for item in items]``, by default computed on every core.

    The items may hold functions from a notebook or from a script, which needs no guard for
    ``__main__``. The processes are new at each call, so they never hold an older version of a
    module. One worker is this process itself, where `function` must call ``poll()`` now and then
    to let the caller cancel.
    """
    workers = min(workers or loky.cpu_count(), len(items))
    report(0, len(items), progress, cancel)
    if workers > 1 and _can_be_sent(items):
        return _in_pool(function, items, workers, progress, cancel)
    poll = partial(stop_if_cancelled, cancel)
    return [function(item, poll) for item in tracked(items, progress, cancel)]


def _can_be_sent(items: Sequence[Any]) -> bool:
    try:
        cloudpickle.dumps(items)
    except Exception as error:  # A user's object may raise anything.
        note(f"The work runs on one core, because it cannot be sent to other processes: {error}.")
        return False
    return True


def _in_pool(
    function: Callable[[T, Callable[[], None]], R],
    items: Sequence[T],
    workers: int,
    progress: Progress | None,
    cancel: Cancel | None,
) -> list[R]:
    pool = loky.ProcessPoolExecutor(workers, env=_ONE_THREAD_EACH)
    try:
        futures = [pool.submit(function, item, lambda: None) for item in items]
        pending = set(futures)
        while pending:
            finished, pending = wait(pending, _POLL_SECONDS, FIRST_COMPLETED)
            for future in finished:
                future.result()
            report(len(items) - len(pending), len(items), progress if finished else None, cancel)
        return [future.result() for future in futures]
    except loky.BrokenProcessPool as error:
        cause = "a worker process crashed, ran out of memory or could not import your code"
        raise with_python_remedy(cause, "workers=1 runs it in this process") from error
    finally:
        pool.shutdown(kill_workers=True)
