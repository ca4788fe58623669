"""Run independent work on a dask.distributed cluster, and give up on one that cannot do it."""

import operator
import time
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError
from functools import partial
from itertools import cycle, islice
from typing import Any, TypeVar

from hnb_core.support.errors import InputError

T = TypeVar("T")
R = TypeVar("R")

_CONNECT_SECONDS = 5
_MAX_SECONDS_WITHOUT_WORKERS = 10  # long enough for a worker to start, or to be restarted
_MAX_REPLY_SECONDS = 30  # dask's own limit for a connection
_POLL_SECONDS = 0.05


def on_cluster(
    function: Callable[[T], R],
    items: Sequence[T],
    address: str,
    tick: Callable[[], None],
    poll: Callable[[], None],
) -> list[R]:
    """Return ``[function(item) for item in items]``, computed by the scheduler at `address`.

    `tick` is called as each item is done, and `poll` while waiting. Either may raise to stop.
    """
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise InputError("a scheduler needs the extra: pip install 'hnb-viewer[cluster]'") from None
    try:
        client: Any = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a dask scheduler at {address}: {_line(error)}") from error
    with client:
        try:
            jobs = _send(client, partial(_call_on_item, function, items), poll)
            # A task is only an index and a job, so the scheduler needs nothing of this package.
            turns = list(islice(cycle(jobs), len(items)))
            futures = client.map(operator.call, turns, range(len(items)), pure=False)
            _wait(client, futures, tick, poll)
            return list(client.gather(futures))
        except Exception as error:
            if client.status != "running":  # dask then raises errors of many types.
                cause = "its scheduler has gone"
            elif isinstance(error, _ClusterError):
                cause = str(error)
            elif isinstance(error, (KilledWorker, CancelledError)):
                cause = "its workers died, or the work was cancelled"
            elif isinstance(error, OSError):
                cause = f"a connection to its scheduler or a worker broke ({_line(error)})"
            else:
                raise
            raise InputError(f"the dask cluster at {address} failed: {cause}") from error


class _ClusterError(Exception):
    """Why a cluster that answers cannot do the work."""


def _call_on_item(function: Callable[[T], R], items: Sequence[T], index: int) -> R:
    return function(items[index])


def _send(client: Any, job: object, poll: Callable[[], None]) -> list[Any]:
    """Send a job once, with its page and priors, and return a future of each worker's copy."""
    from distributed.protocol.pickle import dumps, loads

    workers = _workers(client, poll)
    # It travels as bytes, so that a worker which cannot load it fails a task and says why.
    (data,) = client.scatter([dumps(job)], broadcast=True, hash=False, timeout=_CONNECT_SECONDS)
    jobs = [
        client.submit(loads, data, workers=[worker], allow_other_workers=True, pure=False)
        for worker in workers
    ]
    try:
        _wait(client, jobs, poll, poll)
    except (ImportError, AttributeError) as error:
        raise _ClusterError(f"a worker lacks this version of hnb-viewer ({_line(error)})") from None
    return jobs


def _wait(
    client: Any, futures: list[Any], tick: Callable[[], None], poll: Callable[[], None]
) -> None:
    """Wait for tasks, and raise the first error. dask alone would wait for ever for a worker."""
    pending = set(futures)
    while pending:
        time.sleep(_POLL_SECONDS)
        _workers(client, poll)
        for future in [future for future in pending if future.done()]:
            pending.remove(future)
            if future.status != "finished":
                future.result(timeout=_MAX_REPLY_SECONDS)
            tick()


def _workers(client: Any, poll: Callable[[], None]) -> list[str]:
    """Return the addresses of the workers, waiting a little if there are none."""
    deadline = time.monotonic() + _MAX_SECONDS_WITHOUT_WORKERS
    while True:
        poll()
        if workers := client.nthreads(callback_timeout=_MAX_REPLY_SECONDS):
            return list(workers)
        if time.monotonic() > deadline:
            raise _ClusterError(f"it has had no workers for {_MAX_SECONDS_WITHOUT_WORKERS} seconds")
        time.sleep(_POLL_SECONDS)


def _line(error: Exception) -> str:
    return " ".join(str(error).split()) or type(error).__name__
