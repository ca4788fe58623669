"""Clusters that cannot do the work. Each is started here, on the loopback interface."""

import asyncio
import importlib
import threading
import time

import dask
import numpy as np
import pytest

from hnb_core import InputError
from hnb_core.support import cluster as cluster_module
from hnb_core.support.parallel import Workers

distributed = pytest.importorskip("distributed")


@pytest.fixture
def cluster(monkeypatch):
    monkeypatch.setattr(cluster_module, "_MAX_SECONDS_WITHOUT_WORKERS", 0.2)
    monkeypatch.setattr(cluster_module, "_CONNECT_SECONDS", 2)
    with (
        dask.config.set({"distributed.comm.timeouts.connect": "1s"}),
        distributed.LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            processes=False,
            protocol="tcp",
            host="127.0.0.1",
            dashboard_address="127.0.0.1:0",
        ) as started,
    ):
        yield started


class Page:
    """Large enough for dask to warn of it in a graph. It counts how often it is packed."""

    packed_by = []  # noqa: RUF012

    def __init__(self):
        self.pixels = np.ones(12_000_000, np.uint8)

    def __getstate__(self):
        self.packed_by.append(threading.current_thread())
        return vars(self)


def test_a_page_is_sent_once(cluster, recwarn):
    page = Page()
    items = [(page, row) for row in range(6)]
    sums = Workers(cluster.scheduler_address).map(
        lambda item: item[0].pixels[: item[1]].sum(), items
    )
    assert sums == list(range(6))
    assert Page.packed_by.count(threading.current_thread()) == 1
    assert not [warning for warning in recwarn if "large graph" in str(warning.message).lower()]


def test_an_error_of_the_work_is_passed_on(cluster):
    with pytest.raises(ZeroDivisionError):
        Workers(cluster.scheduler_address).map(lambda x: 1 / x, [1, 0])


def test_a_worker_that_lacks_the_package_is_named(cluster):
    class Absent:
        def __reduce__(self):
            return importlib.import_module, ("hnb_core_is_absent",)

    with pytest.raises(InputError, match="a worker lacks this version of hnb-viewer"):
        Workers(cluster.scheduler_address).map(str, [Absent()])


def close(cluster, *servers):
    for server in servers:
        asyncio.run_coroutine_threadsafe(server.close(), cluster.loop.asyncio_loop).result()


def test_no_workers(cluster):
    close(cluster, *cluster.workers.values())
    with pytest.raises(InputError, match="no workers"):
        Workers(cluster.scheduler_address).map(abs, [1])


@pytest.mark.parametrize("part", ["workers", "scheduler"])
def test_a_cluster_that_ends_during_the_work(cluster, part):
    servers = [cluster.scheduler] if part == "scheduler" else list(cluster.workers.values())

    def end(done, _):
        if done == 1:
            close(cluster, *servers)

    with pytest.raises(InputError, match=r"the dask cluster at .* failed"):
        Workers(cluster.scheduler_address, progress=end).map(time.sleep, [0.1] * 100)
