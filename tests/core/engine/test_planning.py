"""Working cycles out ahead, and keeping only the best keys in a heap, change no choice."""

import heapq

import numpy as np
import pytest

from hnb_core import Search, pose_problem
from hnb_core.analysis.history import SearchHistory
from hnb_core.engine.foam.foam import ACTIVE, choose, start_foam, tell
from tests.core.cases import STRATEGIES


@pytest.fixture(scope="module")
def problem():
    """Enough hypotheses for a sweep in several parts."""
    random = np.random.default_rng(0)
    priors = {label: random.random((5, 6)) for label in "ab"}
    return pose_problem(random.random((102, 102)), priors)


@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize("bounds", ["paper", "tight"])
def test_a_sweep_changes_no_cycle(problem, bounds, strategy):
    swept, unswept = (Search(problem, bounds, strategy) for _ in range(2))
    swept.run(1100)  # interrupts the sweep
    winner = swept.run().solutions[0].index
    while unswept.advance(1000):  # too few for one
        pass
    assert swept.cycles > 2000
    ours, theirs = (search.trace.rows() for search in (swept, unswept))
    for name in set(ours._fields) - {"node"}:
        assert np.array_equal(getattr(ours, name), getattr(theirs, name)), name
    assert np.array_equal(swept.mechanism.boxes(ours.node), unswept.mechanism.boxes(theirs.node))
    assert SearchHistory(swept).partition(winner, swept.cycles).boxes.size


@pytest.mark.parametrize("strategy", ["upper", "potential"])
@pytest.mark.parametrize("whole", [False, True])
def test_the_foam_agrees_with_a_plain_heap_and_a_plain_count(strategy, whole):
    random = np.random.default_rng(1)
    rounded = np.rint if whole else np.asarray  # whole numbers breed ties
    lower, upper = rounded(random.uniform([[-900], [-50]], [[-100], [50]], (2, 9000)))
    foam = start_foam(lower, upper, np.ones(9000, bool), strategy, 0.9, 0.25)
    heap = sorted(zip((-foam.queue.keys).tolist(), range(9000), strict=True))
    cycles = 0
    while (h := choose(foam)) >= 0:
        while foam.upper[expected := heapq.heappop(heap)[1]] < foam.gamma[0]:
            pass
        assert h == expected
        margin = foam.upper[h] - foam.lower[h]
        rise, fall = rounded(random.random(2) * [0.2 * margin, min(0.4 * margin, 40)])
        tell(foam, h, foam.lower[h] + rise, foam.upper[h] - fall, bool(margin > 3))
        heapq.heappush(heap, (-foam.queue.keys[h], h))
        if strategy == "potential":
            assert foam.counters[ACTIVE] == np.count_nonzero(foam.upper >= foam.gamma[0])
        cycles += 1
    assert cycles > 1000


@pytest.mark.parametrize("spread", [0, 1e-15, 1e6])
@pytest.mark.parametrize("outliers", [[], [-1e300, 0.0, 1e300]])
def test_keys_come_in_order_however_they_cluster(spread, outliers):
    """There are enough keys for the heap to be refilled, also in the middle of a tie."""
    keys = np.r_[1 + spread * np.random.default_rng(2).normal(size=4000), outliers]
    foam = start_foam(np.full(len(keys), -1e301), keys, np.ones(len(keys), bool), "upper", 0, 0)
    order = []
    while (h := choose(foam)) >= 0:
        order.append(h)
        tell(foam, h, foam.lower[h], foam.upper[h], False)
    assert order == np.argsort(-keys, kind="stable").tolist()


def test_forced_cycles_may_fill_the_heap_with_outdated_entries():
    foam = start_foam(np.zeros(3), np.array([90.0, 99, 80]), np.ones(3, bool), "upper", 0, 0)
    for upper in range(89, 60, -1):
        assert choose(foam) == 1
        tell(foam, 0, 0.0, float(upper), True)
    tell(foam, 1, 0.0, 1.0, True)
    assert choose(foam) == 2
