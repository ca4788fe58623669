"""A search whose cells are bounded by a user's function."""

import numpy as np
import pytest

from hnb_core import InputError, InputNote, Search, audit, custom_problem, load, pose_problem
from hnb_core.analysis.cell import inspect_cell
from tests.core.cases import STRATEGIES, exhaust, noisy_search, random_case
from tests.core.own_bounds import cauchy_schwarz, exact, like_tight, too_low
from tests.core.search.test_runs import replace_array, rewrite


@pytest.fixture(scope="module")
def problem():
    field = noisy_search().problem
    return field.restricted([h for h in range(len(field)) if h % 11 == 0])


def history(search):
    log = search.trace.rows()
    boxes = search.mechanism.split_boxes(log)
    return [column.tolist() for column in (log.hypothesis, log.lower, log.upper, log.pairs, boxes)]


@pytest.mark.parametrize("seed", range(24))
def test_tight_as_a_function_makes_the_same_cycles_and_counts_the_same_work(seed):
    field, priors, epsilon = random_case(seed)
    options = {"probability": {label: i + 1 for i, label in enumerate(priors)}} if seed % 2 else {}
    if seed % 4 == 1:
        options |= {"offsets": np.random.default_rng(seed).integers(-2, 4, (9, field.ndim))}
        options |= {"scales": [1, 1.4]}
    problem, strategy = pose_problem(field, priors, epsilon, **options), STRATEGIES[seed // 2 % 4]
    ours, theirs = (Search(problem, b, strategy) for b in ("tight", like_tight(epsilon, 2)))
    assert theirs.run().as_dict() == ours.run().as_dict() | {"bounds_hold": None}
    assert history(theirs) == history(ours) and audit(theirs).sound
    h = int(ours.run().indices[0])
    for name in ("boxes", "lower", "upper", "constant", "discrete", "semidiscrete", "refinable"):
        assert np.array_equal(*(getattr(s.partition(h), name) for s in (ours, theirs)))
    if ours.cycles:
        assert str(theirs.explain()) == str(ours.explain())
        assert np.array_equal(theirs.curves().potential, ours.curves().potential)


def test_bounds_never_loosen_and_pixels_are_exact_whatever_the_function(problem):
    def erratic(field, prior):
        assert field.size > 1
        slack = 1e300 if field.size == 4 else 3000 / field.size
        return exact(field, prior) - slack, exact(field, prior) + slack

    search = Search(problem, erratic)
    assert exhaust(search, 3, 1000)
    states = [search.state(cycle) for cycle in range(search.cycles + 1)]
    lower, upper = np.array([(state.lower[3], state.upper[3]) for state in states]).T
    assert (np.diff(lower) >= 0).all() and (np.diff(upper) <= 0).all()
    assert lower[-1] == upper[-1] == problem.evidence()[3]
    assert search.partition(3, 1).margin.sum() > upper[0] - lower[0] == upper[1] - lower[1]


def test_partitions_and_cells_show_the_functions_own_bounds(problem):
    search = Search(problem, cauchy_schwarz)
    h = int(search.run().indices[0])
    assert h == problem.evidence().argmax() and "cauchy_schwarz(), upper)" in repr(search)
    cells = search.partition(h, search.cycles // 2)
    assert len(cells.boxes) > 4
    for box, lower, upper in zip(cells.boxes, cells.lower, cells.upper, strict=True):
        report = inspect_cell(problem, h, box, cauchy_schwarz, 2)
        assert (report.lower, report.upper) == (lower, upper)
        assert (lower, upper) == pytest.approx(cauchy_schwarz(*report.patches), abs=problem.unit)


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        (lambda: 1 / 0, "raised ZeroDivisionError: division by zero"),
        (lambda: (0, np.nan), r"returned \(0, NaN\), which are not finite"),
        (lambda: (0, np.inf), "not finite"),
        (lambda: (2, 1), "lower bound 2 above the upper, 1"),
        *[
            (lambda answer=answer: answer, "not the two numbers")
            for answer in (None, 3.0, (1, 2, 3), "12", np.eye(2), (0, np.ones(1)), (0, 1j))
        ],
    ],
)
def test_a_fault_in_the_middle_of_a_cycle_is_named_and_loses_nothing(problem, fault, message):
    calls, counted = iter(range(10**9)), []
    Search(problem, lambda *cell: counted.append(cell) or cauchy_schwarz(*cell)).run(10)

    def flaky(field, prior):
        return fault() if next(calls) == len(counted) + 1 else cauchy_schwarz(field, prior)

    search, whole = Search(problem, flaky), Search(problem, cauchy_schwarz)
    with pytest.raises(InputError, match=rf"for the \d+×\d+ cell at \(.*\) of \w.*, .*{message}"):
        search.run()
    assert search.cycles == 10 and audit(search).sound
    search.run(30), whole.run(30)
    assert history(search) == history(whole)


def test_a_function_that_changes_its_arguments_does_no_harm(problem):
    def careless(field, prior):
        bounds = cauchy_schwarz(field, prior)
        field += prior
        prior[...] = 0
        return bounds

    search, whole = Search(problem, careless), Search(problem, cauchy_schwarz)
    search.run(), whole.run()
    assert history(search) == history(whole)


def test_a_function_is_refused_where_there_are_no_cells(problem):
    with pytest.raises(InputError, match=r"by class .* search by pose"):
        Search(problem, cauchy_schwarz, by="class")
    with pytest.raises(InputError, match="needs a problem about shapes"):
        Search(custom_problem("a", lambda h: [(0, 1)]), cauchy_schwarz)
    with pytest.warns(InputNote, match="ignores m"):
        Search(problem, cauchy_schwarz, m=3)


def test_a_saved_run_is_seen_and_audited_without_its_code_and_goes_on_with_it(problem, tmp_path):
    path, search = tmp_path / "run.hnb", Search(problem, cauchy_schwarz, "potential")
    search.step(hypothesis=2)
    search.run(20)
    search.save(path)
    load(path).save(path)
    loaded = load(path)
    assert history(loaded) == history(search) and repr(loaded) == repr(search)
    assert audit(loaded).sound and history(loaded.branch(9)) == history(search.branch(9))
    box = loaded.partition(2).boxes[0]
    cell = inspect_cell(loaded.problem, 2, box, loaded.settings.bounds, 2)
    assert cell.upper == search.partition(2).upper[0]
    with pytest.raises(InputError, match=r"cauchy_schwarz\(\), which is not saved"):
        loaded.run()
    assert loaded.cycles == 20 and loaded.branch(0, bounds="tight").run().status == "optimal"
    assert load(path, bounds=cauchy_schwarz).run().as_dict() == search.run().as_dict()

    for name, edit, message in [
        ("cells/lower", lambda a: a + 10**9, "cross"),
        ("cells/upper", lambda a: a + 1, "do not follow"),
        ("cells/box", lambda a: a[1:], "wrong type or size"),
    ]:
        search.save(path)
        rewrite(path, replace_array(name, edit))
        with pytest.raises(InputError, match=message):
            load(path)


def test_the_verdict_follows_the_audit(problem, tmp_path):
    search = Search(problem, cauchy_schwarz)
    search.run(5)
    assert audit(search).sound
    result = search.run()
    assert str(result).startswith("Proved, if these bounds hold, in")  # The audit was partial.
    assert audit(search).sound and str(result).startswith("Proved in") and result.bounds_hold

    search = Search(problem, too_low)
    result = search.run()
    assert str(result).startswith("Proved, if these bounds hold") and not audit(search).sound
    search.save(tmp_path / "run.hnb")
    loaded = load(tmp_path / "run.hnb")
    for failed in (result, search.branch(0, strategy="margin").run(), loaded.run()):
        assert "proved" not in failed._repr_html_().lower() and failed.bounds_hold is False
    assert str(audit(loaded)) == str(audit(search))
    assert str(search.branch(0, bounds="tight").run()).startswith("Proved in")
