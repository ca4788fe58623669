"""Nothing is lost: a search survives any exception, and being shared between threads."""

import itertools
import signal
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from hnb_core import InputError, Search, custom_problem, load
from hnb_core.search import driver
from tests.core.cases import noisy_search, random_sequences

SEQUENCES = random_sequences(3, count=4)


def choices(search):
    log = search.trace.rows()
    return [column.tolist() for column in (log.hypothesis, log.lower, log.upper, log.forced)]


def generated(h):
    yield from SEQUENCES[h]


def widest(choice):
    margins = (choice.upper - choice.lower)[choice.candidates]
    return choice.candidates[margins.argmax()], margins


def interrupted_at(line, work):
    """Raise KeyboardInterrupt at the n-th line of Python that `work` runs. Say if it did."""
    lines, tracer = itertools.count(), sys.gettrace()

    def trace(frame, event, arg):
        if event == "line" and next(lines) == line:
            raise KeyboardInterrupt
        return trace if frame.f_globals["__name__"].startswith(("hnb_core", __name__)) else None

    sys.settrace(trace)
    try:
        work()
    except KeyboardInterrupt:
        return True
    finally:
        sys.settrace(tracer)
    return False


@pytest.mark.parametrize(
    "make",
    [
        lambda: noisy_search(strategy="potential"),
        lambda: noisy_search(by="class"),
        lambda: Search(custom_problem("abcd", generated), strategy="round-robin"),
        lambda: Search(custom_problem("abcd", generated), strategy=widest),
    ],
    ids=["shapes", "by class", "generator", "generator and strategy"],
)
def test_an_interrupt_at_any_line_is_only_a_pause(make, tmp_path):
    whole = make()
    outcome = whole.run().as_dict()
    assert whole.cycles > 3
    for line in itertools.count():
        search = make()
        if not interrupted_at(line, lambda search=search: (search.step(), search.run(3))):
            break
        assert choices(search) == choices(whole.branch(search.cycles))
        if line % 10 == 0:
            search.save(tmp_path / "paused.hnb")
            assert choices(load(tmp_path / "paused.hnb")) == choices(search)
        assert search.run().as_dict() == outcome and choices(search) == choices(whole)
        assert search.trace.keys == whole.trace.keys
    assert line > 50


def test_ctrl_c_during_a_compiled_batch_keeps_its_cycles(monkeypatch, tmp_path):
    search, whole = noisy_search(), noisy_search()
    whole.run()
    advance = search.mechanism.advance

    def advance_then_ctrl_c(foam, log, row, stop, scripted):
        advance(foam, log, row, row + 20, scripted)
        signal.raise_signal(signal.SIGINT)

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(search.mechanism, "advance", advance_then_ctrl_c)
        search.run()
    signal.signal(signal.SIGINT, previous)
    assert search.cycles == 20 and not search.done
    search.run()
    search.save(tmp_path / "run.hnb")
    assert choices(load(tmp_path / "run.hnb")) == choices(whole)


def test_a_generator_that_fails_once_is_started_again():
    failures = [OSError("the disk was busy")]

    def bounds(h):
        yield 0, 9
        yield 1, 8
        if failures:
            raise failures.pop()
        yield 3 + h, 3 + h

    search = Search(custom_problem("ab", bounds))
    with pytest.raises(OSError, match="busy"):
        search.run()
    assert (search.cycles, search.done) == (2, False)
    assert [(s.label, s.lower) for s in search.run().solutions] == [("b", 4)]


def test_a_generator_that_cannot_be_started_again_is_not_taken_for_exhausted():
    def failing():
        yield 0, 9
        raise OSError

    search = Search(custom_problem("ab", [failing(), failing()].__getitem__))
    with pytest.raises(OSError):
        search.run()
    with pytest.raises(InputError, match="same each time"):
        search.run()


def test_threads_that_share_a_search_make_one_trace(monkeypatch):
    monkeypatch.setattr(driver, "_CYCLES_PER_CALL", 3)
    shared, alone = (noisy_search(strategy="margin") for _ in range(2))
    outcome = alone.run().as_dict()

    def stepper():
        return [(step, shared.state().gamma) for step in iter(shared.step, None)]

    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    try:
        with ThreadPoolExecutor(3) as pool:
            steps, *runs = [pool.submit(work) for work in (stepper, shared.run, shared.run)]
    finally:
        sys.setswitchinterval(interval)
    assert choices(shared) == choices(alone)
    assert [run.result().as_dict() for run in runs] == [outcome, outcome]
    chosen = np.array(choices(alone)[0])
    assert all(chosen[step.cycle - 1] == step.hypothesis for step, _ in steps.result())
