"""The window on a user's bounds, and on a comparison of many problems."""

import numpy as np
import pytest

from hnb_core import Search, compare, load, random_problems
from hnb_viewer.explorer.control import comparisons
from hnb_viewer.explorer.control.branches import FEWEST, choose, start_game
from hnb_viewer.explorer.model.moment import Moment
from hnb_viewer.explorer.model.run import load_run
from hnb_viewer.explorer.render.exports.formats import FORMATS, Export
from hnb_viewer.explorer.teaching.narration import pseudocode
from tests.core.cases import random_sequences, sequence_problem
from tests.core.own_bounds import cauchy_schwarz, too_low
from tests.viewer.explorer.shown import assert_shows_its_trace


def ended(bounds, few=False):
    problem = random_problems(1, seed=1, size=8)[0]
    order = np.argsort(-problem.evidence())
    search = Search(problem.restricted(order[[0, 9, 20]]) if few else problem, bounds)
    search.run()
    return search


def test_sound_bounds_are_shown_audited_branched_and_played(open_window):
    window = open_window(ended(cauchy_schwarz, few=True))
    assert ", if these bounds hold," in window.message
    assert window.tile("partitions").picture.detail.startswith("last left")
    assert_shows_its_trace(window)
    why = window.tab("Why")
    window.click(why.audit.start)
    assert why.audit.text.text().startswith("Passed") and "if these" not in window.message

    window.explorer.seek(1)
    cell = window.tab("Cell")
    h, box = window.moment.cell
    logits = (
        patch[tuple(map(slice, *box))] * window.run.shapes.unit
        for patch in window.run.shapes.patches(h)
    )
    upper = float(cell.heading.text().split()[-2])
    assert cell.bounds.currentText() == "cauchy_schwarz()" and not cell.m.isVisible()
    assert upper == pytest.approx(cauchy_schwarz(*logits)[1], rel=0.01)
    window.choose(cell.bounds, "tight")
    assert float(cell.heading.text().split()[-2]) != upper

    window.tab("Why")
    window.click(why.runs.start)
    assert why.runs.compared_run.text().startswith("The grey curves: tight")
    window.click(why.fate.branch)
    assert window.run.own_bounds and window.run.branched_at == 1
    start_game(window.controller)
    window.settle()
    while not window.run.ended:
        state = window.moment.state
        choose(window.controller, int(np.flatnonzero(state.active & state.refinable)[0]), 100)
        window.settle()
    assert window.run.scores["upper"] == ended(cauchy_schwarz, few=True).cycles
    assert window.run.scores[FEWEST] == min(window.run.scores.values())


def test_a_false_bound_is_traced_to_its_cell_without_its_code(open_window, tmp_path):
    ended(too_low).save(tmp_path / "run.hnb")
    window = open_window(load(tmp_path / "run.hnb"))
    audit = window.tab("Why").audit
    window.click(audit.start)
    assert audit.text.text().startswith("FAILED") and "roved" not in window.message
    assert pseudocode(window.moment)[1][-1] == "unsound"
    last = audit.violations.rowCount() - 1
    cycle, name = (audit.violations.item(last, column).text() for column in range(2))
    window.click(
        audit.violations.viewport(),
        audit.violations.visualItemRect(audit.violations.item(last, 0)).center(),
    )
    heading = window.open_page("Cell").heading.text().replace("\xa0", " ")
    assert f"{window.run.cycle:,}" == cycle and heading.startswith(name)
    assert "≰ upper" in heading and "FALSE" in heading


def test_a_run_without_its_code_is_exported(tmp_path):
    ended(cauchy_schwarz, few=True).save(tmp_path / "run.hnb")
    run = load_run(tmp_path / "run.hnb")
    for entry in (entry for entry in FORMATS if entry.suffix in (".svg", ".html", ".csv")):
        entry.write(Export(Moment(run, run.cycle), tmp_path / entry.file_name, frames=2))
    for name in ("cycle.svg", "run.html"):
        assert "if these bounds hold" in (tmp_path / name).read_text("utf-8")


def test_a_custom_problem_is_offered_no_other_bounds(open_window):
    window = open_window(Search(sequence_problem(random_sequences(0)), "paper"))
    runs = window.tab("Why").runs
    assert runs.form.bounds.current_choice == "the problem's own"
    assert not (runs.form.bounds.enabled or runs.start_many.isEnabled())
    window.click(runs.start)
    assert runs.compared_run.text() == "The grey curves: its own bounds, upper."


def test_any_row_of_a_comparison_opens(open_window, monkeypatch, tmp_path):
    settings = {"<b>mine": {"bounds": cauchy_schwarz}, "paper": {"bounds": "paper"}}
    table = compare(random_problems(2, size=8), settings, workers=1)
    window = open_window(table)
    runs = window.open_page("Why").runs
    rows = runs.many.rows
    assert [rows.topLevelItem(i).text(2) for i in range(4)] == [
        f"{r['cycles']:,}" for r in table.rows
    ]
    window.click(rows.viewport(), rows.visualItemRect(rows.topLevelItem(2)).center())
    assert window.run.search.problem is table.problems[1] and window.run.own_bounds
    assert (window.run.cycle, window.controller.compared_run.cycle) == tuple(
        r["cycles"] for r in table.rows[2:]
    )

    window.answer(tmp_path / "a.csv", tmp_path / "a.svg", tmp_path / "a.doc")
    for _ in range(3):
        window.click(runs.many.save)
    assert (
        len((tmp_path / "a.csv").read_text().splitlines()) == 5 and "is no .csv" in window.message
    )
    assert "<svg" in (tmp_path / "a.svg").read_text()

    monkeypatch.setattr(comparisons, "GENERATED_PROBLEMS", 1)
    monkeypatch.setattr("loky.cpu_count", lambda: 1)
    window.click(runs.start_many)
    fresh = [
        Search(random_problems(1)[0], bounds).run().cycles for bounds in (cauchy_schwarz, "paper")
    ]
    assert [rows.topLevelItem(i).text(2) for i in range(rows.topLevelItemCount())] == [
        f"{n:,}" for n in fresh
    ]
    assert [rows.topLevelItem(i).text(1) for i in range(2)] == ["cauchy_schwarz()", "paper"]
