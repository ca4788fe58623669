"""The audit of a run, and the check of a function on seeded cells."""

import numpy as np
import pytest

from hnb_core import InputError, Search, audit, check_bounds, custom_problem
from tests.core.cases import noisy_search
from tests.core.own_bounds import cauchy_schwarz, exact, too_low


def test_an_audit_names_exactly_the_cells_whose_bounds_were_false():
    false = []

    def faulty(field, prior):
        lower, upper = cauchy_schwarz(field, prior)
        if field.shape == (3, 2) and len(false) < 5:
            false.append(field)
            return exact(field, prior) + len(false), upper + 9
        return lower, upper

    search = noisy_search(bounds=faulty)
    search.run(400)
    report, problem = audit(search), search.problem
    assert not report.sound and not report and len(report.violations) == 5
    for size, (violation, field) in enumerate(zip(report.violations, false, strict=True), 1):
        assert (violation.bound, violation.size) == ("lower", pytest.approx(size, abs=problem.unit))
        assert np.array_equal(
            problem.field[tuple(map(slice, *violation.cell))] * problem.unit, field
        )
        h, cycle = violation.hypothesis, violation.cycle
        box = (violation.cell - problem.support(h)[0]).tolist()
        assert box in search.partition(h, cycle).boxes.tolist()
        assert box not in search.partition(h, cycle - 1).boxes.tolist()
    first = report.violations[0]
    where = f"In cycle {first.cycle}, for the 3×2 cell at {tuple(first.cell[0].tolist())} of "
    assert where in str(report) and "is 1 above" in str(report) and "is 5 above" in str(report)


@pytest.mark.parametrize("settings", [{}, {"bounds": "paper"}, {"by": "class"}])
def test_the_built_in_bounds_pass(settings):
    search = noisy_search(**settings)
    search.run()
    assert audit(search).violations == [] and str(audit(search)).startswith("Sound: all")


@pytest.mark.parametrize("scale", [1e-30, 1, 1e9])
def test_rounding_is_no_violation_in_a_custom_problem_but_a_small_error_is(scale):
    def search(error):
        pairs = [
            [(0, 9), (-error, 9 + error), (3 + error, 3 - error)],
            [(1, 4), (2, 4), (2.5, 2.5)],
        ]
        bounds, evidence = np.array(pairs) * scale, np.array([3, 2.5]) * scale
        return Search(custom_problem("ab", bounds.__getitem__, evidence.__getitem__))

    rounded = search(1e-13 if scale <= 1 else 1e-19)
    assert str(rounded.run()).startswith("Proved, if") and audit(rounded).sound
    assert str(rounded.run()).startswith("Proved in")
    with pytest.raises(InputError, match="loosen"):
        search(1e-6).run()
    for error, sound in ((1e-13, True), (1e-6, False)):
        point = [(scale, 2 * scale)], [(scale * (1 + error),) * 2]
        off = Search(custom_problem("ab", point.__getitem__, lambda h: scale))
        assert audit(off).sound == sound


def test_an_evidence_that_is_not_a_number_passes_no_audit():
    with pytest.raises(InputError, match="evidence of a #0 is not a finite number"):
        audit(Search(custom_problem("a", lambda h: [(0, 1)], lambda h: np.nan)))


def test_sound_bounds_pass_in_spite_of_rounding():
    def from_moments(field, prior):
        total, n = field.sum() + prior.sum(), field.size
        spread = sum(max(n * (x * x).sum() - x.sum() ** 2, 0) ** 0.5 for x in (field, prior))
        return max(total, 0) + 1e-13, (total + np.hypot(total, spread)) / 2 - 1e-13

    assert check_bounds(from_moments).sound
    assert all(check_bounds(cauchy_schwarz, cells=100, axes=axes).sound for axes in (1, 3))


def only_if(condition):
    def bounds(field, prior):
        return exact(field, prior) + 0.01 * condition(field, prior), 1e9

    return bounds


def drops_the_last_column(field, prior):
    even = field.shape[1] // 2 * 2 or 1
    return 0, exact(field[:, :even], prior[:, :even])


@pytest.mark.parametrize(
    ("function", "bound", "pixels"),
    [
        (too_low, "upper", 2),
        (drops_the_last_column, "upper", 3),
        (only_if(lambda f, p: f.size > 5000), "lower", 5200),
        (only_if(lambda f, p: min(f.shape) >= 128), "lower", 128 * 128),
        (only_if(lambda f, p: f.min() < -4.59 and p.max() > 4.59), "lower", 2),
        (only_if(lambda f, p: f.any() and not (f + p).any()), "lower", 2),
        (only_if(lambda f, p: f.shape[0] > 3 * f.shape[1] > 3), "lower", 14),
    ],
)
def test_a_subtle_error_is_caught_and_shrunk_to_round_numbers(function, bound, pixels):
    report = check_bounds(function, cells=1000)
    (example,) = report.violations
    field, prior = example.field, example.prior
    assert not report.sound and example.bound == bound and field.size <= pixels
    lower, upper = function(field, prior)
    assert not lower <= exact(field, prior) <= upper and example.exact == exact(field, prior)
    assert np.array_equal(np.round([field, prior], 3), [field, prior])
    assert len(np.unique([field, prior])) <= 3 and len(str(report)) < 300


def test_a_function_that_gives_no_bounds_is_reported_with_an_example():
    report = check_bounds(lambda field, prior: (0, 1e9 + np.sqrt(field.sum())), cells=50)
    assert "returned (0, NaN)" in str(report) and report.violations[0].field.sum() == -1
    assert "other order" not in str(report)
    with pytest.raises(InputError, match="needs a function"):
        check_bounds("tight")
    assert "(an array of shape (" in str(check_bounds(lambda *logits: logits, cells=5))


def test_bounds_in_the_wrong_order_are_called_so():
    assert "other order" in str(check_bounds(lambda *cell: cauchy_schwarz(*cell)[::-1], cells=50))
    assert "other order" not in str(check_bounds(too_low, cells=50))
