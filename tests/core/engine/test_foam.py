"""The FoAM against the reference's."""

import numpy as np
import pytest

from hnb_core import Search
from hnb_core.analysis.history import SearchHistory
from hnb_core.reference.foam import focus_of_attention
from tests.core.cases import STRATEGIES, random_sequences, sequence_problem


class Scripted:
    """A hypothesis whose bounds come from a list."""

    def __init__(self, pairs):
        self.pairs = list(pairs)
        self.refine()

    def refine(self):
        self.lower, self.upper = self.pairs.pop(0)
        self.refinable = bool(self.pairs)


@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize("seed", range(25))
def test_choices_over_a_python_mechanism(seed, strategy):
    sequences = random_sequences(seed, count=(1, 2, 6, 19, 40)[seed % 5])
    search = Search(sequence_problem(sequences), strategy=strategy, alpha=0.8, beta=0.5)
    search.run()
    expected = focus_of_attention([*map(Scripted, sequences)], strategy, 0.8, 0.5)
    assert search.trace.rows().hypothesis.tolist() == list(expected)


def test_a_winner_whose_bounds_meet_is_kept():
    search = Search(sequence_problem([[(0, 9), (5, 5)], [(0, 8), (5, 5)], [(0, 7), (4, 4)]]))
    result = search.run()
    assert (result.status, result.indices.tolist()) == ("indistinguishable", [0, 1])
    assert np.array_equal(SearchHistory(search).curves().active, [3, 3, 3, 2])
