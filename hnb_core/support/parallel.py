"""Spread a compiled loop over the cores, and independent work over the cores or a cluster."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from itertools import count
from typing import TypeVar

import numba

from hnb_core.support.cluster import on_cluster
from hnb_core.support.errors import catch_notes, note
from hnb_core.support.progress import Cancel, Progress, report, stop_if_cancelled, tracked

T = TypeVar("T")
R = TypeVar("R")

# Below this many operations, starting a thread costs more than it saves.
_MIN_OPERATIONS_PER_THREAD = 400_000


def in_parallel(work: Callable[[int, int], object], count: int, cost: float) -> None:
    """Call ``work(start, stop)`` on disjoint ranges that cover ``range(count)``.

    `cost` is a rough number of operations for the whole range. The number of threads is
    numba's: all cores, unless NUMBA_NUM_THREADS says otherwise.
    """
    threads = min(numba.config.NUMBA_NUM_THREADS, count, int(cost // _MIN_OPERATIONS_PER_THREAD))
    if threads <= 1:
        work(0, count)
        return
    edges = [count * i // threads for i in range(threads + 1)]
    with ThreadPoolExecutor(threads - 1) as pool:
        others = [pool.submit(work, edges[i], edges[i + 1]) for i in range(1, threads)]
        work(0, edges[1])
        for other in others:
            other.result()


@dataclass(frozen=True)
class Workers:
    """Where a job runs, and how it reports and stops.

    `scheduler` is the address of a dask.distributed scheduler. Without one, the work runs on
    as many threads as numba is allowed, since the searches release the GIL.
    """

    scheduler: str | None = None
    progress: Progress | None = None
    cancel: Cancel | None = None

    def map(self, function: Callable[[T], R], items: Sequence[T]) -> list[R]:
        """Return ``[function(item) for item in items]``, computed in parallel.

        The notes that the calls make are passed on to the caller at the end, each once.
        """
        done, work = count(), partial(_with_notes, function)

        def tick(*_: object) -> None:
            report(next(done), len(items), self.progress, self.cancel)

        tick()
        if self.scheduler is not None:
            outcomes = on_cluster(work, items, self.scheduler, tick, self.poll)
        elif numba.config.NUMBA_NUM_THREADS == 1 or len(items) == 1:
            outcomes = [work(item) for item in tracked(items, self.progress, self.cancel)]
        else:
            import dask  # It is slow to import, and a click or a single thread does not need it.

            tasks = [dask.delayed(partial(work, item), pure=False)() for item in items]
            hooks = (None, None, None, tick, None)  # dask calls the fourth after each task.
            with ThreadPoolExecutor(numba.config.NUMBA_NUM_THREADS) as pool:
                outcomes = dask.compute(*tasks, scheduler=pool, callbacks=[hooks])
        for text in dict.fromkeys(text for _, notes in outcomes for text in notes):
            note(text)
        return [result for result, _ in outcomes]

    def poll(self) -> None:
        """Stop if the caller asks, between the steps of a stage that is not run by `map`."""
        stop_if_cancelled(self.cancel)


def _with_notes(function: Callable[[T], R], item: T) -> tuple[R, list[str]]:
    with catch_notes() as notes:
        return function(item), notes
