"""A search by class, through every part of the Explorer."""

import numpy as np
from qtpy.QtCore import Qt

from hnb_core import Search
from hnb_viewer.common.style import number
from hnb_viewer.explorer.model.columns import COLUMNS
from hnb_viewer.explorer.render.plots.race import Race
from tests.viewer.driver import drain


def test_a_letter_by_class(open_window):
    window = open_window("scanned-letter")
    first, problem = window.run, window.moment.problem
    assert first.by_class and "26 of 26" in window.controls.messages.counters.text()
    search = Search(problem, by="class")
    for _ in range(3):
        window.press(".")
        assert f": “{problem.classes[search.step().hypothesis]}” " in window.message
    assert "group" in window.message

    why = window.tab("Why")
    window.choose(why.breakpoints.kind, "any class is discarded")
    window.click(why.breakpoints.set)
    window.press("j")
    result, curves = search.run(), search.curves()
    assert window.run.cycle == np.argmax(curves.active < 26)
    assert "group" in why.choice.text.text()
    assert why.choice.candidates.item(0, 0).text() == problem.classes[window.moment.refined]
    assert "group" in window.tab("Cell").heading.text()

    table, state = window.tab("Hypotheses"), window.moment.state
    window.qtbot.keyClicks(table.go_to, "R")
    window.press(Qt.Key.Key_Return, widget=table.go_to)
    row, line = problem.classes.index("R"), table.view.currentIndex().row()
    cells = {column.name: table.model.index(line, x).data() for x, column in enumerate(COLUMNS)}
    assert table.model.rowCount() == 26 and window.moment.picks.selected == row
    assert cells["upper − γ"] == number(state.upper[row] - state.gamma)
    assert sorted(cells["pose"].split()) == sorted(problem.name(state.best(row)).split()[1:])

    window.tab("Why")
    cycle = window.run.cycle
    window.click(why.fate.branch)
    assert (window.moment.refined, window.run.cycle) == (row, cycle + 1)
    assert f"Branch from cycle {cycle:,}" in window.transport.to_parent.text()
    window.click(window.transport.to_parent)
    window.choose(why.runs.form.strategy, "upper")
    window.click(why.runs.start)
    other = Search(problem, by="class", strategy="upper").run()
    assert window.run is first and why.runs.totals.item(0, 2).text() == f"{other.cycles:,}"

    window.click(window.transport.by_pose)
    few = window.moment.problem
    assert not window.run.by_class and window.run.cycle == 0 and len(few) == 4
    assert few.evidence()[0] == result.solutions[0].lower and few.label(0) == "R"
    window.press(".")
    assert "cell is split" in window.message
    window.click(window.transport.to_parent)
    assert window.run is first and window.run.cycle == cycle
    assert window.controller.compared_run.search.cycles == other.cycles
    assert len(window.controller.breakpoints) == 1 and window.moment.picks.selected == row


def test_any_scene_by_class_with_its_audit_and_game(open_window):
    window = open_window("by-hand")
    form = window.tab("Problem").basic
    window.click_row(1)
    window.choose(form.by, "class")
    assert window.run.by_class and window.moment.picks.selected is None
    assert not form.bounds.enabled and form.strategy.value == "potential"

    window.choose(window.tab("Problem").scene, "volume")
    window.choose(form.by, "class")
    window.click(window.tab("Lesson").game)
    while not window.run.search.done:
        state = window.moment.state
        row = np.where(state.active & state.refinable, state.upper, -np.inf).argmax()
        window.click_row(row, Qt.MouseButton.RightButton)
    assert window.run.search.trace.rows().forced.all() and "ring" in window.message
    assert window.run.scores["potential"] == Search(window.moment.problem, by="class").run().cycles
    audit = window.tab("Why").audit
    window.click(audit.start)
    assert audit.text.text().startswith("Passed")


def test_the_winner_by_pose_drops_the_filter_and_recalls_all_classes(open_window):
    window = open_window("scanned-letter")
    window.press(Qt.Key.Key_End)
    assert "Only capitals were tried" in window.message
    form = window.tab("Problem").basic
    window.choose(form.alphabet, "all")
    window.choose(form.typeface, "italic")  # Its four best classes are all capitals.
    table = window.tab("Hypotheses")
    window.qtbot.keyClicks(table.filter, "Q")
    window.click(window.transport.by_pose)
    assert table.filter.text() == "" and table.model.rowCount() == 4
    assert all(map(str.isupper, window.moment.problem.classes))
    window.click(window.transport.end)
    assert "best of 4" in window.message and "were tried" not in window.message


def test_the_names_in_the_race_fit_and_can_be_read(open_window, qtbot):
    window = open_window("scanned-letter")
    race = window.controls.charts[Race]
    for key in (Qt.Key.Key_F5, Qt.Key.Key_Escape):
        window.press(key)
        drain()
        at_once = race.plot.names.labels
        race.show_moment(window.moment)
        assert at_once == race.plot.names.labels
    form = window.tab("Problem").basic
    window.choose(form.alphabet, "all")
    window.choose(form.typeface, "blackletter")
    names = dict(zip(window.moment.problem.classes, race.plot.names.labels, strict=True))
    assert [names[name].text for name in ("r", "ꝛ", "aͤ")] == ["r", "r*", "a*"]
