"""The FoAM against a plain transcription of the paper's."""

import numpy as np
import pytest

from hnb_core import Search
from hnb_core.analysis.history import History
from tests import oracle
from tests.cases import STRATEGIES, random_search, random_sequences, sequence_problem


@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize("seed", range(25))
def test_choices_over_a_python_mechanism(seed, strategy):
    sequences = random_sequences(seed, count=(1, 2, 6, 19, 40)[seed % 5])
    search = Search(sequence_problem(sequences), strategy=strategy, alpha=0.8, beta=0.5)
    search.run()
    assert search.trace.rows().hypothesis.tolist() == oracle.foam(sequences, strategy, 0.8, 0.5)


@pytest.mark.parametrize("seed", range(24))
def test_choices_over_shapes(seed):
    search = random_search(seed)
    whole, count = search.branch(0), len(search.problem)
    for h in range(count):
        whole.exhaust(h, 10_000)
    trace, log = whole.trace, whole.trace.rows()
    sequences = [[(trace.first_lower[h], trace.first_upper[h])] for h in range(count)]
    for h, lower, upper in zip(log.hypothesis, log.lower, log.upper, strict=True):
        sequences[h].append((lower, upper))
    search.run()
    expected = oracle.foam(sequences, search.settings.strategy)
    assert search.trace.rows().hypothesis.tolist() == expected


def test_a_winner_whose_bounds_meet_is_kept():
    search = Search(sequence_problem([[(0, 9), (5, 5)], [(0, 8), (5, 5)], [(0, 7), (4, 4)]]))
    result = search.run()
    assert (result.status, result.indices.tolist()) == ("indistinguishable", [0, 1])
    assert np.array_equal(History(search).curves().active, [3, 3, 3, 2])
