"""States and curves rebuilt from the trace, against searches that really stepped."""

import numpy as np
import pytest

from hnb_core import Search
from hnb_core.analysis.curves import NEVER
from hnb_core.analysis.history import SearchHistory
from hnb_core.support.arrays import first_in_order
from tests.core.cases import noisy_search, random_search, random_sequences, sequence_problem


def stepped(search):
    """Yield (cycle, lower, upper) of a fresh copy of a search, kept from its steps alone."""
    fresh, unit = search.branch(0), search.problem.unit
    lower, upper = fresh.trace.first_lower * unit, fresh.trace.first_upper * unit
    yield 0, lower, upper
    log = search.trace.rows()
    for h, forced in zip(log.hypothesis, log.forced, strict=True):
        step = fresh.step(h if forced else None)
        lower[step.hypothesis], upper[step.hypothesis] = step.lower, step.upper
        yield step.cycle, lower, upper


def meddled(seed):
    """A run in which a caller spends some cycles at random, also on discarded hypotheses."""
    random, sequences = np.random.default_rng(seed), random_sequences(seed, 12)
    search, spent = Search(sequence_problem(sequences), strategy="potential"), np.zeros(12, int)
    for h in random.integers(0, 12, 40):
        step = search.step(h if h % 2 and spent[h] + 1 < len(sequences[h]) else None)
        if step:
            spent[step.hypothesis] += 1
    return search


@pytest.mark.parametrize("make", [random_search, meddled])
@pytest.mark.parametrize("seed", range(24))
def test_seeking_to_a_cycle_equals_stepping_to_it(seed, make):
    search = make(seed)
    search.run()
    history = SearchHistory(search)
    curves, left = history.curves(), np.full(len(search.problem), NEVER)
    for cycle, lower, upper in stepped(search):
        state, gamma = history.state(cycle), lower.max()
        active = upper >= gamma
        left[~active & (left == NEVER)] = cycle
        assert np.array_equal(state.lower, lower) and np.array_equal(state.upper, upper)
        assert state.gamma == gamma == curves.gamma(cycle) == lower[state.leader]
        assert state.leader == curves.leader(cycle)
        assert state.active_count == active.sum() == curves.active[cycle]
        assert curves.potential[cycle] == pytest.approx((upper[active] - gamma).sum(), abs=1e-8)
        assert curves.ceiling[cycle] == upper.max()
        assert state.spent.sum() == cycle
    assert np.array_equal(curves.discarded_at, left)


def test_an_earlier_moment_has_the_result_and_partitions_of_a_shorter_run():
    whole, short = noisy_search(strategy="potential"), noisy_search(strategy="potential")
    whole.run()
    result, history = short.run(60), SearchHistory(whole)
    assert history.state(60).result().as_dict() == result.as_dict()
    h = history.state(60).refined
    assert np.array_equal(
        history.partition(h, 60).boxes, SearchHistory(short).partition(h, 60).boxes
    )


@pytest.mark.parametrize("count", [1, 7, 50, 300])
def test_partial_sort_is_the_start_of_a_stable_sort(count):
    keys = np.random.default_rng(count).integers(0, 9, 200)
    assert np.array_equal(first_in_order(keys, count), np.argsort(keys, kind="stable")[:count])
