"""Explanations, breakpoints, attention, audits and schedules."""

import csv
import itertools

import numpy as np
import pytest

from hnb_core import Search, custom_problem
from hnb_core.analysis.attention import PoseSpace, cycles_by_class, splits_map
from hnb_core.analysis.breakpoints import Breakpoint, Event, hits
from hnb_core.analysis.cell import inspect_cell
from hnb_core.analysis.explain import evidence_difference, explain, fate
from hnb_core.analysis.history import SearchHistory
from hnb_core.analysis.tables import write_table, write_trace
from hnb_core.comparison.audit import audit
from hnb_core.comparison.schedules import fewest_cycles, first_difference
from hnb_core.engine.foam.foam import ACTIVE
from tests.core.cases import STRATEGIES, exhaust, noisy_search, random_sequences, sequence_problem


@pytest.fixture(scope="module")
def history():
    search = noisy_search(strategy="potential")
    search.run()
    return SearchHistory(search)


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_explanations_hold_the_numbers_that_the_engine_used(strategy):
    search = noisy_search(bounds="paper", strategy=strategy)
    history, foam, unit = SearchHistory(search), search._driver._foam, search.problem.unit
    stale = 0
    for cycle in range(1, min(150, search.branch(0).run().cycles)):
        keys, predicted, margins = (
            foam.queue.keys.copy(),
            foam.predicted.copy(),
            foam.upper - foam.lower,
        )
        queued = np.flatnonzero((foam.upper >= foam.gamma[0]) & foam.refinable)
        active, step = foam.counters[ACTIVE], search.step()
        why = explain(history, cycle)
        listed = [why.chosen, *why.others]
        assert [c.hypothesis for c in listed] == sorted(queued, key=lambda h: -keys[h])[:4]
        assert why.chosen.hypothesis == step.hypothesis and not why.forced
        reduction = margins[step.hypothesis] * unit - (step.upper - step.lower)
        assert why.actual == pytest.approx(reduction, abs=1e-9)
        for candidate in listed:
            h = candidate.hypothesis
            assert candidate.key == keys[h] * (1 if strategy == "round-robin" else unit)
            if strategy == "potential":
                then = candidate.then
                assert (then.priority, then.predicted) == (candidate.key, predicted[h] * unit)
                assert then.priority == pytest.approx(
                    then.predicted / 2 + then.active * then.gamma_rise
                )
                assert candidate.now.active == active
            stale += candidate.stale
    assert bool(stale) == (strategy == "potential")


def test_an_explanation_does_not_depend_on_those_before_it(history):
    for cycle in (90, 30, 31, 120, 1):
        assert explain(history, cycle) == explain(SearchHistory(history.search), cycle)


def test_fate_names_the_cycle_and_the_culprit(history):
    winner = history.search.run().solutions[0].index
    assert fate(history, winner) is None
    for h in set(range(0, len(history.problem), 9)) - {winner}:
        cycle, by, upper, gamma = fate(history, h)
        state = history.state(cycle)
        assert upper == state.upper[h] < state.lower[by] == gamma
        assert cycle == 0 or history.state(cycle - 1).active[h]


def test_the_difference_map_sums_to_the_difference_in_evidence(history):
    exact = history.problem.evidence()
    for first, second in [(3, 200), (55, 56), (280, 0)]:
        image, _ = evidence_difference(history.problem, first, second)
        assert image.sum() == pytest.approx(exact[first] - exact[second])


def split_box(history, cycle):
    cells = history.partition(history.state(cycle).refined, cycle)
    return cells.last_split + cells.start


def test_breakpoints_fire_exactly_when_their_condition_comes_true(history):
    cycles = range(1, history.search.cycles + 1)
    states = [history.state(c) for c in range(cycles.stop)]
    boxes = {c: split_box(history, c) for c in cycles}
    h = states[40].refined
    conditions = {
        (Event.GAMMA_RISES, None): lambda a, b: b.gamma > a.gamma,
        (Event.LEADER_CHANGES, None): lambda a, b: b.leader != a.leader,
        (Event.ANY_DISCARDED, None): lambda a, b: b.active_count < a.active_count,
        (Event.REFINED, h): lambda a, b: b.spent[h] > a.spent[h],
        (Event.DISCARDED, h): lambda a, b: a.active[h] and not b.active[h],
        (Event.ACTIVE_BELOW, 20): lambda a, b: b.active_count < 20 <= a.active_count,
        (Event.CYCLE, 33): lambda a, b: b.cycle == 33,
        (Event.SPLIT_AT, (5, 8)): lambda a, b: np.all(
            (boxes[b.cycle][0] <= (5, 8)) & (boxes[b.cycle][1] > (5, 8))
        ),
    }
    everything = set()
    for (event, value), holds in conditions.items():
        expected = [c for c in cycles if holds(states[c - 1], states[c])]
        assert expected, event
        assert [c for c in hits(history, [Breakpoint(event, value)]) if c] == expected
        everything |= set(expected)
    assert [c for c in hits(history, [Breakpoint(*b) for b in conditions]) if c] == sorted(
        everything
    )


def test_attention_maps_count_what_the_trace_did(history):
    problem, state = history.problem, history.state(90)
    expected = np.zeros(problem.field.shape, int)
    for cycle in range(1, 91):
        expected[tuple(map(slice, *split_box(history, cycle)))] += 1
    assert np.array_equal(splits_map(history, 90), expected)

    labels = [problem.label(h) for h in history.search.trace.rows(90).hypothesis]
    assert cycles_by_class(state).tolist() == [labels.count(k) for k in problem.classes]

    space = PoseSpace(problem)
    centres = np.array([problem.support(h).sum(axis=0) // 2 for h in range(len(problem))])
    there = np.flatnonzero((centres == (9, 12)).all(axis=1))
    pixel = tuple((9, 12) - space.start)
    assert len(there) == 2
    assert space.map(state, "upper bound")[pixel] == state.upper[there].max()
    assert space.map(state, "cycles spent")[pixel] == state.spent[there].sum()
    assert np.nansum(space.map(state, "still active")) == state.active_count
    assert space.hypothesis_at(state, pixel) == there[state.upper[there].argmax()]


@pytest.mark.parametrize("bounds", ["paper", "tight"])
def test_the_cell_inspector_agrees_with_the_partition(bounds):
    search = noisy_search(bounds=bounds, m=3)
    exhaust(search, 50, 6)
    cells = SearchHistory(search).partition(50, 6)
    for i, box in enumerate(cells.boxes):
        report = inspect_cell(search.problem, 50, box, bounds, 3)
        assert (report.lower, report.upper) == (cells.lower[i], cells.upper[i])
        assert report.lower <= report.exact <= report.upper
        assert np.mean(report.measure) == pytest.approx(cells.semidiscrete[i] * cells.volumes[i])
        if bounds == "paper":
            assert np.maximum(report.staircases.sum(axis=0), 0).sum() == pytest.approx(report.upper)


def test_an_audit_passes_a_sound_run_and_catches_a_lying_mechanism(history):
    report = audit(history.search)
    assert (report.violations, report.lost.tolist()) == ([], [])
    assert report.best.tolist() == history.search.run().indices.tolist()
    lying = [[(0, 9), (0, 1)], [(2, 3)]]
    search = Search(custom_problem("ab", lying.__getitem__, [8, 2].__getitem__))
    search.run()
    report = audit(search)
    assert [(v.cycle, v.hypothesis) for v in report.violations] == [(1, 0)]
    assert report.lost.tolist() == [0]


@pytest.mark.parametrize("seed", range(90))
def test_fewest_cycles_is_the_least_over_all_schedules(seed):
    sequences = random_sequences(seed, count=2 + seed % 3, longest=9 - 2 * (seed % 3))

    def ends(spent):
        now = [sequence[n] for sequence, n in zip(sequences, spent, strict=True)]
        active = [pair for pair in now if pair[1] >= max(lower for lower, _ in now)]
        return len(active) == 1 or all(lower == upper for lower, upper in active)

    budgets = itertools.product(*(range(len(sequence)) for sequence in sequences))
    search = Search(sequence_problem(sequences))
    assert fewest_cycles(search) == min(sum(spent) for spent in budgets if ends(spent))
    assert fewest_cycles(search) <= min(
        search.branch(0, strategy=s).run().cycles for s in STRATEGIES
    )


def test_first_difference_finds_where_a_branch_left(history):
    search = history.search
    branch = search.branch(25)
    assert first_difference(search, branch) is None
    other = explain(history, 26).others[0].hypothesis
    branch.step(other)
    assert first_difference(search, branch) == 26


def test_csv_exports_hold_the_engines_numbers_and_no_formula(tmp_path):
    search = Search(custom_problem(["=cmd()", "b"], [[(0, 9), (5, 6)], [(1, 4)]].__getitem__))
    search.run()
    history = SearchHistory(search)
    write_trace(history, tmp_path / "trace.csv")
    write_table(history.state(1), tmp_path / "table.csv")
    trace, table = (
        list(csv.reader((tmp_path / name).read_text().splitlines()))
        for name in ("trace.csv", "table.csv")
    )
    assert trace[1:] == [["1", "0", "'=cmd()", "5.0", "6.0", "5.0", "1", "1.0", "3", "0"]]
    assert table[1:] == [
        ["0", "'=cmd()", "5.0", "6.0", "1.0", "1", "best"],
        ["1", "b", "1.0", "4.0", "3.0", "0", "discarded"],
    ]
