"""The table, the cell inspector and the Why tab."""

import threading

import numpy as np
from qtpy.QtCore import QEvent, QPoint, Qt, QTimer
from qtpy.QtWidgets import QPushButton

from hnb_core import Search
from hnb_core.analysis.attention import splits_map
from hnb_core.analysis.explain import explain
from hnb_core.experiments.synthetic import planted_problem
from hnb_viewer.common.style import number
from hnb_viewer.explorer.model import shelving
from hnb_viewer.explorer.model.columns import COLUMNS
from hnb_viewer.explorer.widgets.panel import reveal
from tests.viewer.driver import drain
from tests.viewer.explorer.shown import FOUR_NAMES, assert_shows_its_trace

COLUMN_NAMES = [column.name for column in COLUMNS]


def test_the_table_sorts_and_selects(open_window):
    window = open_window("experiment-2")
    window.explorer.seek(300)
    tab, state = window.tab("Hypotheses"), window.moment.state
    assert tab.model.rowCount() == 148_225
    header = tab.view.horizontalHeader()

    def text(row, name):
        return tab.model.index(row, COLUMN_NAMES.index(name)).data()

    assert text(0, "upper") == number(state.upper.max())
    for order in (1, -1):
        window.click(header.viewport(), QPoint(header.sectionViewportPosition(3) + 20, 8))
        for row in (0, 127, 128, 90_000, 148_224):
            assert text(row, "lower") == number(np.sort(state.lower)[::order][row])
    window.click(tab.view.viewport(), tab.view.visualRect(tab.model.index(9, 0)).center())
    chosen = window.moment.picks.selected
    assert text(9, "number") == f"#{chosen}" and chosen in window.intervals.plot.rows
    assert window.tile("prior").picture.row == chosen
    window.click(tab.pin)
    window.click(tab.follow)
    assert window.moment.focus == window.moment.refined and window.tile("partitions", chosen)
    window.click_row(window.intervals.plot.rows[2])
    row = tab.view.selectionModel().selectedRows()[0].row()
    assert text(row, "number") == f"#{window.moment.picks.selected}"
    for name in ("pose", "upper − γ"):
        place = COLUMN_NAMES.index(name)
        assert header.sectionViewportPosition(place) + header.sectionSize(place) < header.width()

    window.click(tab.active_only)
    assert tab.model.rowCount() == state.active_count
    window.qtbot.keyClicks(tab.go_to, "#90000")  # a discarded one, which the filter hides
    window.press(Qt.Key.Key_Return, widget=tab.go_to)
    line = tab.view.selectionModel().selectedRows()[0]
    assert (line.data(), text(line.row(), "number")) == ("A\ndiscarded", "#90000")
    assert tab.view.viewport().rect().contains(tab.view.visualRect(line))
    assert text(line.row(), "upper − γ") == number(state.upper[90_000] - state.gamma)
    names, bar = tab.view.verticalHeader(), tab.view.horizontalScrollBar()
    bar.setValue(bar.maximum())
    name = tab.model.headerData(line.row(), Qt.Orientation.Vertical)
    assert names.isVisible() and name == state.problem.name(90_000)
    assert names.width() > names.fontMetrics().horizontalAdvance(name)
    bar.setValue(0)
    assert not names.isVisible()
    assert_shows_its_trace(window)


def test_clicking_a_cell_explains_it(window):
    window.explorer.seek(13)
    cells = window.moment.partition(1)
    cell, point = cells.cells[28, 28], window.world("partitions", cells.start + 28.5, 1)
    window.mouse(QEvent.Type.MouseMove, point)
    status = window.main.statusBar().currentMessage()
    assert f"upper {number(cells.upper[cell])}" in status
    window.drag(point)
    tab = window.open_page("Cell")
    assert tab.isVisible() and window.moment.picks.selected == 1
    paper = tab.heading.text()
    assert f"lower {number(cells.lower[cell])} ≤" in paper
    assert f"upper {number(cells.upper[cell])} nats" in paper
    window.qtbot.keyClick(tab.m, Qt.Key.Key_Home)
    coarse = tab.heading.text()
    window.choose(tab.bounds, "tight")
    assert len({paper, coarse, tab.heading.text()}) == 3
    assert window.run.search.settings.m == 6


def test_why_chosen_why_discarded_and_who_gains(window):
    window.explorer.seek(20)
    why = window.tab("Why")
    window.qtbot.waitUntil(lambda: not any(t.isActive() for t in why.findChildren(QTimer)))
    reveal(why.fate)  # Opening the sections has scrolled to the last.
    buttons = [w for part in (why, window.transport) for w in part.findChildren(QPushButton)]
    places = []
    for cycle in (0, 1, 11, 34, 20):
        window.explorer.seek(cycle)
        drain()  # for the layout
        places.append([button.mapTo(window.main, QPoint()) for button in buttons])
    assert places == places[:1] * 5
    reasons = explain(window.run.history, 20)
    assert (
        why.choice.candidates.item(0, 1).text()
        == number(reasons.chosen.key) + "*" * reasons.chosen.stale
    )
    heading, _, details = why.choice.text.text().partition("</b>")
    assert heading.startswith("<b>Cycle 20: A") and heading.endswith("the potential most.")
    assert f"actual {number(reasons.actual)}</td>" in details
    window.click_row(2)
    assert "A\xa0(40,\xa088), or\xa0#2, was discarded in cycle 11" in why.fate.text.text()
    window.click(why.fate.jump)
    assert window.explorer.cycle == 11 and "A (40, 88) is discarded" in window.message
    window.click(why.fate.versus)
    evidence = window.moment.problem.evidence()
    gain = np.nansum(window.layer("evidence difference").data, dtype=float)
    np.testing.assert_allclose(gain, evidence[0] - evidence[2], rtol=1e-5)
    window.click(why.audit.start)
    assert why.audit.text.text().startswith("Passed")
    assert window.intervals.plot.exact.get_xdata().tolist() == evidence.tolist()


def test_breakpoints_forward_and_back(window):
    window.show_more()
    panel = window.tab("Why").breakpoints
    window.choose(panel.kind, "any hypothesis is discarded")
    window.click(panel.set)
    for key, cycle in (("j", 5), ("j", 11), ("g", 5), ("g", 0)):
        window.press(key)
        assert window.explorer.cycle == cycle
    window.choose(window.transport.speed, "flat out")
    window.click(window.transport.play)
    assert window.explorer.cycle == 5 and "breakpoint. Cycle 5" in window.message
    window.click(panel.list.viewport(), QPoint(20, 8))
    window.choose(panel.kind, "a cell under this point is split")
    window.click(panel.set)
    assert "irst click the point" in window.message and not window.controller.breakpoints
    window.choose(panel.kind, "the cycle is")
    panel.count.setValue(21)
    window.click(panel.set)
    window.click(panel.next)
    assert window.explorer.cycle == 21


def test_attention_maps_and_a_click_on_a_pose(open_window):
    window = open_window("experiment-2")
    window.explorer.seek(3000)
    maps = window.tab("Why").maps
    window.click(maps.splits)
    counts = splits_map(window.run.history, 3000)
    np.testing.assert_array_equal(window.layer("attention: splits").data, counts)
    window.choose(maps.poses, "poses: cycles spent")
    assert np.nansum(window.layer("attention: poses").data) == 3000
    assert maps.charts[0].plot.counts.labels[0].text == "3,000"
    window.drag(window.world("attention: poses", np.array([150, 300])))
    centre = window.run.shapes.support(window.moment.picks.selected).mean(axis=0)
    assert np.abs(centre - (150, 300)).max() <= 5


def test_compare_and_branch(window, monkeypatch):
    why = window.tab("Why")
    runs, first = why.runs, window.run
    window.click(runs.start)
    other = Search(first.shapes)
    assert runs.totals.item(0, 2).text() == str(other.run().cycles)
    cycles, active = window.workload.plot.compared_run[0].get_data()
    assert len(cycles) > 5 and (active == other.curves().active[cycles]).all()
    window.click(runs.differ)
    cycle = window.explorer.cycle
    ours, theirs = (s.trace.rows(cycle).hypothesis for s in (first.search, other))
    names = FOUR_NAMES[ours[-1]], FOUR_NAMES[theirs[-1]]
    assert (ours != theirs).tolist() == [False] * (cycle - 1) + [True]
    assert "refines {}, and the compared one refines {}".format(*names) in window.message

    window.explorer.seek(2)
    window.click_row(3)
    window.click(why.fate.branch)
    branch = window.run
    assert branch is not first and window.controller.compared_run is first
    assert (window.explorer.cycle, window.moment.refined) == (3, 3)
    assert window.transport.to_parent.isVisible()
    assert_shows_its_trace(window)
    window.choose(window.tab("Problem").scene, "experiment-5")
    window.tab("Why")
    threads, replay = [], Search.replay

    def watched_replay(*arguments):
        threads.append(threading.current_thread())
        replay(*arguments)

    monkeypatch.setattr(Search, "replay", watched_replay)
    monkeypatch.setattr(shelving, "_CYCLES_PER_REPORT", 2)
    window.choose(runs.others, branch.title)
    for shown, way in ((branch, runs.switch), (first, window.transport.to_parent)):
        threads.clear()
        window.click(way)
        assert window.run is shown and threads and threading.main_thread() not in threads
    window.choose(runs.others, branch.title)
    window.click(runs.switch)
    assert window.run is branch and window.explorer.cycle == 3 and window.moment.refined == 3
    assert window.moment.picks.selected == 3  # as it was left
    window.choose(runs.others, first.title)
    window.click(runs.close_run)
    assert window.controller.runs == [branch]


def test_why_invents_no_keys_for_a_users_strategy(open_window):
    def last_then_keyed(choice):
        last = choice.candidates[-1]
        return (last, 10.0 * choice.candidates) if choice.cycle else last

    window = open_window(Search(planted_problem("four"), strategy=last_then_keyed))
    keys = window.tab("Why").choice.candidates
    window.press(".")
    assert [keys.item(line, 1).text() for line in range(keys.rowCount())] == ["none given"]
    window.press(".")
    assert keys.item(0, 1).text() == str(10 * window.moment.refined)
