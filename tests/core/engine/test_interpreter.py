"""Interpreted kernels against their compiled selves."""

import sys
from collections import Counter
from functools import partial

import numpy as np
import pytest
from numba.extending import is_jitted

from hnb_core import Search, custom_problem, pose_problem
from hnb_core.analysis.attention import splits_map
from hnb_core.analysis.history import SearchHistory
from hnb_core.engine.bounding import mechanism
from hnb_core.engine.compiler import interpreter, jit
from hnb_core.engine.foam.strategies import STRATEGIES

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")  # as numpy reports an overflow


def calls_of_kernels():
    """List each module's names for the kernels that may be interpreted."""
    return [
        (module, name, value)
        for module in [m for name, m in sys.modules.items() if name.startswith("hnb_core.")]
        for name, value in vars(module).items()
        if is_jitted(value)
        and value.targetoptions.get("nogil")
        and value.py_func.__module__.startswith(interpreter._PACKAGES)
    ]


@pytest.fixture
def interpret(monkeypatch):
    """Return a function that interprets all calls from then on, as if nothing were loaded."""
    places = calls_of_kernels()
    for _, _, kernel in places:
        interpreter._translated(kernel)

    def start(patch=monkeypatch):
        patch.setattr(interpreter, "_accesses", Counter())
        patch.setattr(interpreter, "_MAX_ACCESSES_PER_FUNCTION", 10**9)
        for module, name, kernel in places:
            patch.setattr(module, name, partial(interpreter._interpret, kernel))

    return start


def random_problem(seed):
    random = np.random.default_rng(seed)
    axes = 1 + seed % 3
    field = random.random(((20,), (9, 8), (5, 4, 5))[axes - 1])
    priors = {name: random.random(((13,), (6, 5), (3, 3, 4))[axes - 1]) for name in "ab"}
    field = (255 * field).astype(np.uint8) if seed % 2 else field
    return pose_problem(field, priors, angles=[0, 20] if axes == 2 else [0])


def outcome(search):
    """Return the whole trace, and an answer from each kernel that reads it."""
    search.run()
    cycle = search.cycles // 2
    state = search.state(cycle)
    found = [*search.trace.first, *search.trace.rows(), *search.curves(), state.lower, state.spent]
    found.append(str(search.explain(cycle)))
    if hasattr(search.problem, "field"):
        partition = search.partition(state.leader, cycle)
        found += [search.problem.evidence(), partition.cells, partition.lower, partition.upper]
        found.append(splits_map(SearchHistory(search), cycle))
    if search.settings.by == "class":
        found += search.groups(0, cycle).upper_map()
    return found


def assert_same(first, second):
    for a, b in zip(first, second, strict=True):
        np.testing.assert_array_equal(a, b, strict=True)


def test_every_interpreted_kernel_gives_what_the_compiled_one_does(interpret, monkeypatch):
    def narrowing(h):
        return ((h / 10 - 1 / n, h / 10 + 1 / n) for n in range(1, 40))

    def outcomes():
        searches = [Search(custom_problem("abc", narrowing)), Search(random_problem(1), by="class")]
        for seed, strategy in enumerate([*STRATEGIES] * 2):
            searches.append(Search(random_problem(seed), ("paper", "tight")[seed // 4], strategy))
        listed = pose_problem(np.eye(9), {"a": np.eye(6)}, offsets=[[0, 1], [1, 1], [-2, 4]])
        return [outcome(search) for search in [*searches, Search(listed)]]

    monkeypatch.setattr(mechanism, "LONG_SEARCH", 8)  # so that the sweep has its turn
    compiled, kernels = outcomes(), {kernel for _, _, kernel in calls_of_kernels()}
    interpret()
    for expected, found in zip(compiled, outcomes(), strict=True):
        assert_same(expected, found)
    called = set().union(*(interpreter._translated(k).kernels for k in interpreter._accesses))
    assert kernels <= called


def test_a_search_goes_on_compiled_from_where_it_was_interpreted(interpret, monkeypatch):
    with monkeypatch.context() as patch:
        interpret(patch)
        search = Search(random_problem(1), "paper", "potential")
        assert search.run(20).status == "stopped"
    assert_same(outcome(search), outcome(Search(random_problem(1), "paper", "potential")))


@pytest.mark.parametrize("budget", [3, 50, 400])
def test_a_call_over_its_budget_is_undone_and_made_compiled(interpret, monkeypatch, budget):
    expected = outcome(Search(random_problem(1), "paper", "potential"))
    interpret()
    monkeypatch.setattr(interpreter, "_MAX_ACCESSES_PER_FUNCTION", budget)
    assert_same(outcome(Search(random_problem(1), "paper", "potential")), expected)
    assert min(map(interpreter._budget, interpreter._accesses)) < 0


def test_ctrl_c_undoes_an_interpreted_call(interpret, monkeypatch):
    def interrupt(call, *arguments):
        write(call, *arguments)
        if len(call._overwritten) == 500:
            raise KeyboardInterrupt

    expected, write = outcome(Search(random_problem(1))), interpreter._Call.write
    interpret()
    search = Search(random_problem(1))
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(interpreter._Call, "write", interrupt)
        search.run()
    assert_same(outcome(search), expected)


def count_up(numbers):
    for i in range(numbers.size):
        numbers[i] += i


def test_a_kernel_is_compiled_only_once_its_budget_is_spent(monkeypatch, tmp_path):
    monkeypatch.setattr(jit, "_cache_folder", lambda package: str(tmp_path))
    monkeypatch.setattr(jit, "find_substitute", None)  # so that it is put back
    monkeypatch.setattr(interpreter, "_PACKAGES", (__name__,))
    monkeypatch.setattr(interpreter, "_MAX_ACCESSES_PER_FUNCTION", 25)
    interpreter.set_enabled(True)
    kernel, numbers = jit.kernel(count_up), np.zeros(5, int)
    for calls, is_compiled in enumerate([False, False, True, True], 1):
        kernel(numbers)
        assert bool(kernel.signatures) == is_compiled
        assert numbers.tolist() == [calls * i for i in range(5)]
