"""The public interface of a search."""

import numba
import numpy as np
import pytest

from hnb_core import InputError, Search, custom_problem
from hnb_core.support import parallel
from tests.core.cases import STRATEGIES, exhaust, noisy_search, sequence_problem


def same_trace(a, b):
    columns = [
        (a.trace.first_lower, b.trace.first_lower),
        (a.trace.first_upper, b.trace.first_upper),
    ]
    columns += zip(a.trace.rows()[:5], b.trace.rows()[:5], strict=True)
    return all(np.array_equal(x, y) for x, y in columns)


@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize("bounds", ["paper", "tight"])
def test_stepping_and_running_give_the_same_trace(bounds, strategy):
    ran, stepped = (noisy_search(bounds=bounds, strategy=strategy) for _ in range(2))
    ran.run()
    while stepped.step():
        pass
    assert stepped.done and same_trace(ran, stepped)


def test_the_trace_is_the_same_on_any_number_of_threads(monkeypatch):
    monkeypatch.setattr(parallel, "_MIN_OPERATIONS_PER_THREAD", 1)
    searches = []
    for count in (1, 2, 7):
        monkeypatch.setattr(numba.config, "NUMBA_NUM_THREADS", count)
        searches.append(noisy_search())
        searches[-1].run()
    assert same_trace(*searches[:2]) and same_trace(*searches[1:])


def test_the_result_names_the_planted_disc():
    result = noisy_search().run()
    best = result.solutions[0]
    assert (result.status, best.label, best.offset, best.scale) == (
        "optimal",
        "disc",
        [4, 7],
        [1, 1],
    )
    assert result.tau == result.bound_pairs / result.hypotheses
    assert result.mask.shape == (21, 22) and result.mask[9, 12] and not result.mask[:4].any()
    assert str(result).startswith(
        f"Proved in {result.cycles:,} cycles"
    ) and "disc (4, 7) is" in str(result)


def test_a_stopped_search_lists_its_active_hypotheses_by_upper_bound_and_goes_on():
    search = noisy_search()
    result = search.run(max_cycles=5)
    uppers = [solution.upper for solution in result.solutions]
    assert (result.status, result.cycles) == ("stopped", 5) and uppers == sorted(
        uppers, reverse=True
    )
    assert search.run().as_dict() == noisy_search().run().as_dict()
    assert len(result.solutions) == len(uppers) > 1


def test_a_caller_may_choose_where_a_cycle_goes():
    search = noisy_search()
    assert search.step(hypothesis=3)[:2] == (1, 3)
    assert search.run().indices.tolist() == noisy_search().run().indices.tolist()
    assert search.step() is None
    exhaust(search, 3, 1000)
    for bad, message in [(3, "completely refined"), (-1, "no hypothesis"), (1.5, "no hypothesis")]:
        with pytest.raises(InputError, match=message):
            search.step(hypothesis=bad)


def test_a_python_strategy_can_imitate_a_built_in_one():
    def highest(choice):
        return choice.candidates[choice.upper[choice.candidates].argmax()]

    own, built_in = noisy_search(strategy=highest), noisy_search(strategy="upper")
    own.run(), built_in.run()
    assert same_trace(own, built_in)


def test_a_strategy_that_chooses_a_discarded_hypothesis_is_stopped():
    problem = sequence_problem([[(5, 9), (6, 6)], [(0, 1), (0, 0)], [(4, 8), (7, 7)]])
    with pytest.raises(InputError, match="cycle 1 the strategy chose h1 #1"):
        Search(problem, strategy=lambda choice: 1).run()


@pytest.mark.parametrize(
    ("third", "fault"),
    [((0, 7), "loosen"), ((5, 4), "cross"), ((2, float("nan")), "not finite"), (3, "not .lower")],
)
def test_unsound_bounds_name_the_hypothesis_and_the_cycle(third, fault):
    search = Search(custom_problem("ab", [[(1, 2)], [(0, 9), (1, 8), third]].__getitem__))
    for _ in range(2):  # and the second attempt does not mistake the failure for an ending
        with pytest.raises(InputError, match=f"b #1 at cycle 2.*{fault}"):
            search.run()
    assert search.cycles == 1


def test_an_exhausted_generator_is_completely_refined():
    result = Search(custom_problem("ab", [[(0, 9), (1, 5)], [(2, 4)]].__getitem__)).run()
    assert (result.status, result.bound_pairs, result.mask) == ("indistinguishable", 3, None)
    assert "cannot be told apart" in str(result)


@pytest.mark.parametrize(
    "settings", [{"bounds": "loose"}, {"strategy": "best"}, {"m": 0}, {"m": 2.5}, {"alpha": 2}]
)
def test_bad_settings_are_named(settings):
    with pytest.raises(InputError, match=f"^{next(iter(settings))} must"):
        noisy_search(**settings)
