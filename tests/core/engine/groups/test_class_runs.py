"""A run by class is saved, branched, questioned and ranked like any other."""

import csv

import numpy as np
import pytest

from hnb_core import InputError, Search, load, pose_problem
from hnb_core.analysis.attention import cycles_by_class, splits_map
from hnb_core.analysis.breakpoints import Breakpoint, Event, hits
from hnb_core.analysis.history import SearchHistory
from hnb_core.analysis.tables import write_table, write_trace
from hnb_core.comparison.audit import audit
from hnb_core.comparison.schedules import fewest_cycles, first_difference
from hnb_core.engine.foam.strategies import STRATEGIES
from hnb_core.search.ranking import against_runners_up, best_classes, ranked_classes, readings
from tests.core.engine.groups.cases import alphabet_case, planted_case, posed_case


def is_sound(report):
    return report.sound and not len(report.lost)


@pytest.fixture(scope="module")
def ended():
    search = Search(alphabet_case(), by="class")
    search.run()
    return search


def best_of_classes(problem):
    """Rank the classes by exhaustive evaluation. Ties go to the lowest hypothesis."""
    evidence, found = problem.evidence(), {}
    for h in np.argsort(-evidence, kind="stable").tolist():
        found.setdefault(problem.label(h), (problem.label(h), h, evidence[h]))
    return list(found.values())


def test_a_run_saved_half_way_continues_to_the_same_end(tmp_path):
    for seed in range(24):
        whole, half = (Search(posed_case(seed), by="class") for _ in range(2))
        half.run(whole.run().cycles // 2)
        half.save(tmp_path / "run.hnb")
        loaded = load(tmp_path / "run.hnb")
        assert (loaded.cycles, loaded.settings) == (half.cycles, half.settings)
        assert loaded.run().as_dict() == whole.run().as_dict()
        assert first_difference(loaded, whole) is None


def test_a_search_that_is_stopped_lists_the_members_of_its_active_groups():
    for seed in range(40):
        problem = posed_case(seed)
        search, evidence = Search(problem, by="class"), problem.evidence()
        cycle = search.run().cycles // 2
        result, state = search.branch(cycle).run(cycle), search.state(cycle)
        assert (
            (result.status == "stopped") == (cycle < search.cycles) == (state.status == "stopped")
        )
        assert np.array_equal(result.indices, state.result().indices)
        for early in (result, search.state(0).result()):
            assert early.best == early.solutions[0]
        assert set(np.flatnonzero(evidence >= state.gamma)) <= set(result.indices)
        assert all(s.lower <= evidence[s.index] <= s.upper for s in result.solutions[:200])
        assert np.array_equal(evidence[[*map(state.best, range(len(state.rows)))]], state.lower)


def test_the_verdict_says_what_is_left(ended):
    assert "4 of 4 classes are still active" in str(ended.state(0).result())
    alone = Search(pose_problem(np.pad(np.eye(5), 9), {"a": np.eye(5)}), by="class")
    assert "the class is a, but its pose is not proved" in str(alone.run(1))
    assert not alone.done and alone.state().active_count == 1
    result = ended.run()
    assert result.bound_pairs == ended.mechanism.tables.used[0]
    assert result.tau == ended.state().tau == result.bound_pairs / len(ended.problem)


def test_strategies_steps_and_branches_speak_of_classes(ended):
    def last(choice):
        assert choice.labels.tolist() == list("wxyz")
        return choice.candidates[-1]

    assert Search(ended.problem, strategy=last, by="class").run().solutions == ended.run().solutions
    branch = ended.branch(5)
    assert branch.step(hypothesis=3).hypothesis == 3 and "chose z" in str(branch.explain())
    assert branch.run().solutions == ended.run().solutions
    with pytest.raises(InputError, match="no class 4"):
        branch.step(hypothesis=4)
    with pytest.raises(InputError, match="only at cycle 0"):
        ended.branch(5, by="pose")
    by_pose = ended.branch(0, by="pose", strategy="upper")
    assert np.array_equal(by_pose.run().indices, ended.run().indices)
    assert first_difference(ended, by_pose) == 1
    cycles = {name: ended.branch(0, strategy=name).run().cycles for name in STRATEGIES}
    assert cycles["potential"] == ended.cycles and 0 < fewest_cycles(ended) <= min(cycles.values())


def test_the_audit_holds_each_class_to_its_best_member(ended):
    report = audit(ended)
    expected = {label: evidence for label, _, evidence in best_of_classes(ended.problem)}
    assert is_sound(report) and report.evidence.tolist() == [expected[label] for label in "wxyz"]
    broken = ended.branch(ended.cycles)
    broken.trace.room().upper[3] -= 10**7
    assert not is_sound(audit(broken))


def test_curves_breakpoints_and_tables(ended, tmp_path):
    history, last = SearchHistory(ended), ended.state()
    active = [ended.state(cycle).active_count for cycle in range(ended.cycles + 1)]
    assert ended.curves().active.tolist() == active
    discards = hits(history, [Breakpoint(Event.ANY_DISCARDED)])
    assert discards.tolist() == np.flatnonzero(np.diff([4, *active])).tolist()
    assert np.array_equal(cycles_by_class(last), last.spent)
    centre = tuple(ended.problem.support(last.best(last.leader)).sum(axis=0) // 2)
    under = hits(history, [Breakpoint(Event.SPLIT_AT, centre)])
    assert len(under) == splits_map(history, ended.cycles)[centre] > 0

    write_table(last, tmp_path / "table.csv")
    write_trace(history, tmp_path / "trace.csv")
    table, trace = (
        list(csv.DictReader((tmp_path / name).read_text("utf-8-sig").splitlines()))
        for name in ("table.csv", "trace.csv")
    )
    assert [line["label"] for line in table] == list("wxyz")
    (best,) = (line for line in table if line["state"] == "best")
    assert int(best["hypothesis"]) == ended.run().indices[0]
    assert int(trace[-1]["bound_pairs"]) == ended.run().bound_pairs


def test_the_groups_on_show_partition_the_class_and_explain_its_bounds(ended):
    problem, history = ended.problem, SearchHistory(ended)
    sizes, box = np.bincount(problem.class_of(slice(None))), None
    for cycle in range(1, ended.cycles, 3):
        state = history.state(cycle)
        row, view = state.refined, history.groups(state.refined, cycle)
        assert view.members.sum() == sizes[row] and view.best == state.best(row)
        assert (view.lower, view.upper.max()) == (state.lower[row], state.upper[row])
        assert view.split.number == history.groups(row, cycle - 1).leading.number
        assert sum(child.members for child in view.children) == view.split.members
        image, start = view.upper_map()
        assert np.nanmax(image) == state.upper[row] and box in (None, (image.shape, *start))
        box = image.shape, *start
        cells = history.partition(row, cycle)
        assert cells.constant + cells.lower.sum() == pytest.approx(view.lower)


def test_a_bound_on_show_is_the_one_that_the_engine_computed(kind):
    shapes = [((45,), 30), ((37, 41), 11), ((5, 19, 21), 4), ((3, 17, 3, 18), 2)]
    large = [
        pose_problem(*planted_case(1, *shape), scales=(1, 1.05)[: 4 // len(shape[0])])
        for shape in shapes
    ]
    for problem in [*large, *map(posed_case, range(16))]:
        search = Search(problem, by="class")
        search.run(12)
        history = SearchHistory(search)
        for cycle in range(1, search.cycles + 1):
            view = history.groups(history.state(cycle).refined, cycle)
            for child in view.children[:4]:
                bound = view.bound(child)
                assert child.upper == min(bound.upper, view.split.upper)
                assert bound.kind == kind and (bound.margins >= 0).all()


def test_runners_up_are_exact_and_come_from_the_same_search(ended):
    for problem in [ended.problem, *map(posed_case, range(40))]:
        assert best_classes(problem, 9) == best_of_classes(problem)
    expected, search = best_of_classes(ended.problem), ended.branch(ended.cycles)
    assert list(ranked_classes(search)) == expected == list(readings(ended.problem, bounds="tight"))
    assert search.cycles > ended.cycles and search.trace.rows().forced[ended.cycles :].all()
    assert is_sound(audit(search)) and search.run().solutions == ended.run().solutions


def test_the_winner_is_posed_against_its_runners_up(ended):
    cycles, expected = ended.cycles, best_of_classes(ended.problem)[:3]
    duel = against_runners_up(ended, 3)
    assert [(duel.label(i), duel.pose(i), duel.evidence()[i]) for i in range(3)] == [
        (label, ended.problem.pose(h), evidence) for label, h, evidence in expected
    ]
    assert Search(duel).run().indices.tolist() == [0] and ended.cycles == cycles
    field, priors = planted_case(0, (14, 14), 9)
    one_class = pose_problem(field, {"a": priors["a"]})
    poses = against_runners_up(Search(one_class, by="class"))
    assert len(poses) == 4 and poses.pose(0)["offset"] == [3, 3]
    assert poses.evidence().tolist() == sorted(one_class.evidence(), reverse=True)[:4]
