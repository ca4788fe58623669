"""Background jobs, without a window."""

import threading

import pytest

from hnb_core import InputError
from hnb_core.support.errors import note
from hnb_viewer.common.jobs import Job, Jobs


def test_a_queue_runs_in_order_and_other_jobs_do_not_wait_for_it():
    gate, results = threading.Event(), []
    jobs = Jobs(results.append)
    jobs.submit("first", lambda job: gate.wait(60) and "first", results.append, queue="reading")
    second = jobs.submit("second", lambda job: "second", results.append, queue="reading")
    save = jobs.submit("save", lambda job: note("a guess") or "saved", results.append, "saving")
    while not save.finished:
        jobs.join(0.01)
    jobs.poll()
    assert results == ["saved", "A guess."] and not second.finished
    gate.set()
    jobs.join()
    jobs.poll()
    assert results[2:] == ["first", "second"] and not jobs.pending


def test_cancelling_drops_results_but_spares_a_save():
    gate, results = threading.Event(), []
    jobs = Jobs(results.append)
    jobs.submit("read", lambda job: gate.wait(60) and "read", results.append, queue="reading")
    jobs.submit("save", lambda job: gate.wait(60) and "saved", results.append, essential=True)
    jobs.cancel()
    assert not jobs.idle("reading")
    gate.set()
    jobs.join()
    jobs.poll()
    assert results == ["saved"] and jobs.idle("reading")


def test_an_error_is_raised_once_and_loses_no_other_result():
    def fail(job):
        raise InputError("no ink")

    results = []
    jobs = Jobs(results.append)
    jobs.submit("bad", fail)
    jobs.submit("good", lambda job: 1, results.append)
    jobs.join()
    with pytest.raises(InputError, match="no ink"):
        jobs.poll()
    jobs.poll()
    assert results == [1]


def test_the_percentage_on_screen_changes_twice_a_second_at_most(monkeypatch):
    job, shown = Job("reading"), set()
    assert job.percent is None
    for done in range(100):  # in two seconds
        monkeypatch.setattr("hnb_viewer.common.jobs.time.monotonic", lambda now=done / 50: now)
        job.count(done, 100)
        shown.add(job.percent)
    assert len(shown) == 4 and max(shown) >= 75
