"""What a notebook can ask of a search."""

import copy

import numpy as np
import pytest

import hnb_core
from hnb_core import Choice, InputError, Search, custom_problem, load
from tests.core.cases import noisy_search, sequence_problem

THREE = [[(0, 9), (4, 6), (5, 5)], [(1, 8), (2, 3)], [(0, 7), (1, 5), (1, 1)]]


def test_states_and_curves_of_a_search_that_can_be_worked_by_hand():
    search = Search(sequence_problem(THREE))
    search.run()
    state, curves = search.state(2), search.curves()
    assert (state.lower.tolist(), state.upper.tolist()) == ([4, 2, 0], [6, 3, 7])
    assert (state.active.tolist(), state.spent.tolist()) == ([True, False, True], [1, 1, 0])
    assert state.gamma == 4 and "2 of 3 active" in repr(state)
    assert search.state().cycle == search.cycles == 5
    assert curves.gamma.tolist() == [1, 4, 4, 4, 5, 5]
    assert curves.active.tolist() == [3, 3, 2, 2, 2, 1]
    assert curves.potential.tolist() == [21, 9, 5, 3, 0, 0]
    why = search.explain(2)
    assert [(c.hypothesis, c.key) for c in (why.chosen, *why.others)] == [(1, 8), (2, 7), (0, 6)]
    assert (why.discarded, why.actual) == (1, 6) and "upper strategy chose h1 #1" in str(why)


@pytest.mark.parametrize("bounds", ["paper", "tight"])
def test_a_partition_tiles_the_support_and_adds_up_to_the_bounds(bounds):
    search = noisy_search(bounds=bounds)
    best = search.run().solutions[0].index
    for cycle in (0, search.cycles // 2, None):
        cells, state = search.partition(best, cycle), search.state(cycle)
        assert np.diff(cells.boxes, axis=1).prod(axis=2).sum() == 11 * 11
        assert cells.constant + cells.lower.sum() == pytest.approx(state.lower[best])
        assert cells.constant + cells.upper.sum() == pytest.approx(state.upper[best])
        assert cells.discrete.shape == cells.semidiscrete.shape == cells.lower.shape
    assert f"{state.upper[best]:.3f}" in repr(cells)


@pytest.mark.parametrize(
    ("question", "message"),
    [
        (lambda search: search.state(4), "not in this run"),
        (lambda search: search.state(-1), "not in this run"),
        (lambda search: search.state(1.5), "whole number"),
        (lambda search: search.explain(0), "first choice is cycle 1"),
        (lambda search: search.partition(3), "no hypothesis"),
        (lambda search: search.partition(0), "no image"),
    ],
)
def test_a_bad_question_is_named(question, message):
    search = Search(sequence_problem(THREE))
    search.run(3)
    with pytest.raises(InputError, match=message):
        question(search)


def test_a_choice_is_still_five_fields_and_has_labels_and_cycles_spent():
    seen = []
    Search(sequence_problem(THREE), strategy=lambda c: seen.append(c) or c[0][0]).run()
    choice = copy.deepcopy(seen[1])
    candidates, _, upper, gamma, cycle = choice
    assert (candidates.tolist(), upper.tolist(), gamma, cycle) == ([0, 1, 2], [6, 8, 7], 4, 1)
    assert isinstance(choice, Choice) and choice.labels.tolist() == ["h0", "h1", "h2"]
    assert (seen[0].spent.tolist(), choice.spent.tolist()) == ([0, 0, 0], [1, 0, 0])


@pytest.mark.parametrize(
    ("strategy", "ranked"),
    [
        (lambda c: (c.candidates[-1], 10 * c.candidates), [(2, 20), (1, 10), (0, 0)]),
        (lambda c: (c.candidates[0], [5, 7, 6]), [(0, 5), (2, 6), (1, 7)]),
        (lambda c: c.candidates[0], [(0, None)]),
    ],
    ids=["greatest first", "least first", "no keys"],
)
def test_only_the_keys_that_a_strategy_gave_are_shown(strategy, ranked, tmp_path):
    search = Search(sequence_problem(THREE), strategy=strategy)
    search.run()
    search.save(tmp_path / "run.hnb")
    for same in (search, search.branch(1), load(tmp_path / "run.hnb")):
        why = same.explain(1)
        assert [(c.hypothesis, c.key) for c in (why.chosen, *why.others)] == ranked
        assert ("no keys" in str(why)) == (not why.has_keys) == (len(ranked) == 1)
    forced = search.branch(0)
    forced.step(1)
    assert not forced.explain().has_keys


@pytest.mark.parametrize("keys", [[1, 2], "abc", [1, np.nan, 2]])
def test_unsound_keys_are_refused(keys):
    with pytest.raises(InputError, match="key"):
        Search(sequence_problem(THREE), strategy=lambda choice: (0, keys)).step()


def test_labels_stay_text_in_a_notebook():
    search = Search(custom_problem(["<b>&"] * 12, lambda h: [(0, 1)]))
    assert "12 hypotheses" in repr(search) and "paused at cycle 0" in repr(search)
    for html in (search._repr_html_(), search.run()._repr_html_()):
        assert "&lt;b&gt;&amp; #0" in html and "<b>&" not in html and "and 2 more" in html


def test_the_version_is_that_of_the_distribution():
    from importlib.metadata import version

    assert hnb_core.__version__ == version("hnb-viewer")
