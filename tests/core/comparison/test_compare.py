"""Several settings on many problems."""

import csv
import os
import threading
from concurrent.futures import CancelledError

import numpy as np
import pytest

from hnb_core import InputError, InputNote, Search, compare, custom_problem, random_problems
from hnb_core.comparison.schedules import fewest_cycles
from tests.core.cases import random_sequences, sequence_problem
from tests.core.own_bounds import cauchy_schwarz, exact

SETTINGS = {
    "mine": {"bounds": cauchy_schwarz},
    "=<b>": {"bounds": "paper", "strategy": "potential"},
    "tight": {},
    "margin": {"strategy": "margin"},
    "cheat": {"bounds": lambda field, prior: (0.9 * exact(field, prior),) * 2},
}


@pytest.fixture(scope="module")
def problems():
    return random_problems(3, seed=1, size=8)


@pytest.fixture(scope="module")
def table(problems):
    return compare(problems, SETTINGS, workers=1)


def test_seeded_problems_differ_and_do_not_depend_on_the_count(problems):
    fields = [p.field for p in (*problems, *random_problems(1, 2, 8))]
    assert len({field.tobytes() for field in fields}) == 4
    assert np.array_equal(random_problems(1, 1, 8)[0].field, fields[0])


def test_each_row_is_what_its_own_search_gives(problems, table):
    assert [(r["problem"], r["setting"]) for r in table.rows] == [
        (problem, setting) for problem in range(3) for setting in SETTINGS
    ]
    for number, row in enumerate(table.rows):
        search = Search(problems[row["problem"]], **SETTINGS[row["setting"]])
        result, again = search.run(), table.search(row if number % 2 else number)
        assert (row["cycles"], row["bound_pairs"]) == (result.cycles, result.bound_pairs)
        assert again.done and again.cycles == result.cycles
        assert row["sound"] == again.run().bounds_hold == (row["setting"] != "cheat")
        assert row["fewest"] == (fewest_cycles(search) if row["sound"] else None)
        if row["status"] == "optimal":
            assert row["hypothesis"] == result.best.index
            assert row["best"] == f"{result.best.label} {tuple(result.best.offset)}"


def test_unsound_bounds_win_nothing(table):
    assert {(row["cycles"], row["status"]) for row in table.of("cheat")} == {(0, "unsound")}
    lines = {line.split()[0]: line.split()[1:] for line in str(table).splitlines()}
    assert " ".join(lines["cheat"]) == "– – – – unsound on 3 of 3"
    assert lines["tight"][0] == str(sorted(row["cycles"] for row in table.of("tight"))[1])
    assert sum(int(lines[name][3]) for name in SETTINGS if name != "cheat") >= 3


def test_names_stay_text(table, tmp_path):
    assert "=&lt;b&gt;" in table._repr_html_()
    table.to_csv(tmp_path / "table.csv")
    rows = list(csv.DictReader((tmp_path / "table.csv").read_text("utf-8").splitlines()))
    assert [int(row["cycles"]) for row in rows] == [row["cycles"] for row in table.rows]
    assert rows[1]["setting"] == "'=<b>"


def test_other_processes_give_the_same_rows_for_a_local_function(problems, table):
    here, reports = os.getpid(), []

    def elsewhere(field, prior):
        assert os.getpid() != here
        return cauchy_schwarz(field, prior)

    settings = {"mine": {"bounds": elsewhere}}
    spread = compare(problems, settings, workers=2, progress=lambda *done: reports.append(done))
    assert spread.rows == table.of("mine") and (reports[0], reports[-1]) == ((0, 3), (3, 3))


@pytest.mark.parametrize("workers", [1, 2])
def test_cancelling_stops_a_search_that_would_never_end(workers):
    endless = custom_problem("ab", lambda h: iter(lambda: (0, 1), None))
    answers = iter([False, True])
    with pytest.raises(CancelledError):
        compare([endless] * 2, {"any": {}}, workers=workers, cancel=lambda: next(answers))


def test_a_function_that_cannot_be_sent_runs_here(problems):
    lock = threading.Lock()
    settings = {"mine": {"bounds": lambda *cell: lock and cauchy_schwarz(*cell)}}
    with pytest.warns(InputNote, match="on one core"):
        table = compare(problems[:2], settings, workers=2, max_cycles=3)
    assert [row["status"] for row in table.rows] == ["stopped"] * 2 and "≥ 3" in str(table)


def test_a_failed_run_is_a_row_and_the_others_go_on(problems):
    settings = {
        "broken": {"bounds": lambda f, p: cauchy_schwarz(f, p)[: f.size // 32]},
        "tight": {},
    }
    with pytest.warns(InputNote, match="broken failed, first on problem x: for the 4×4 cell"):
        table = compare({"x": problems[0]}, settings, workers=1)
    assert [row["status"] for row in table.rows] == ["failed", "optimal"]
    assert "failed on 1 of 1" in str(table) and not table.search(0).done


def test_custom_problems_are_audited_if_they_can_be():
    sequences = random_sequences(1)
    problems = [sequence_problem(sequences), custom_problem("abcdef", sequences.__getitem__)]
    table = compare(problems, {"upper": {}}, workers=1)
    assert [row["sound"] for row in table.rows] == [True, None] and "if the bounds" in str(table)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({}, "at least one"),
        ({"a": {"bound": 1}}, "keys bounds,"),
        ({"a": {"m": 0}}, "setting a, m"),
    ],
)
def test_a_bad_setting_is_refused_before_any_work(problems, settings, message):
    with pytest.raises(InputError, match=message):
        compare(problems, settings)


def test_seeded_shapes_lie_clear_of_the_border():
    caveats = [Search(problem).run().caveat for problem in random_problems(12, seed=1)]
    assert not [caveat for caveat in caveats if "border" in caveat]
