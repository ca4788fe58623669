"""Spread a compiled loop over the cores."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numba

# Below this many operations, starting a thread costs more than it saves.
_WORTH_A_THREAD = 400_000


def in_parallel(work: Callable[[int, int], object], count: int, cost: float) -> None:
    """Call ``work(start, stop)`` on disjoint ranges that cover ``range(count)``.

    `cost` is a rough number of operations for the whole range. The number of threads is
    numba's: all cores, unless NUMBA_NUM_THREADS says otherwise.
    """
    threads = min(numba.config.NUMBA_NUM_THREADS, count, int(cost // _WORTH_A_THREAD))
    if threads <= 1:
        work(0, count)
        return
    edges = [count * i // threads for i in range(threads + 1)]
    with ThreadPoolExecutor(threads - 1) as pool:
        others = [pool.submit(work, edges[i], edges[i + 1]) for i in range(1, threads)]
        work(0, edges[1])
        for other in others:
            other.result()
