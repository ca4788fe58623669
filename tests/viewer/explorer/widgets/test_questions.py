"""Why not here?, the tree of groups, and the finding that a saved run keeps."""

import numpy as np
from qtpy.QtCore import Qt

from hnb_core import Search, load, pose_problem
from hnb_core.analysis.breakpoints import Breakpoint, Event
from hnb_viewer.common.style import numbers
from hnb_viewer.explorer.canvas.pointer import describe_point
from tests.core.cases import noisy_search


def enter(window, field, text):
    field.setText(text)
    window.press(Qt.Key.Key_Return, widget=field)


def test_a_click_on_the_input_is_answered_and_saved_with_the_run(open_window, tmp_path):
    search = noisy_search()
    search.run()
    window, problem = open_window(search), search.problem
    evidence, everyone = problem.evidence(), range(len(problem))
    window.drag(window.world("input BF", np.array([14.5, 6.5])))
    why = window.open_page("Why")
    boxes = np.array([problem.support(h) for h in everyone])
    near = (np.abs(boxes.mean(axis=1) - (14, 6)) <= (boxes[:, 1] - boxes[:, 0]) / 4).all(axis=1)
    best, fate = int(np.where(near, evidence, -np.inf).argmax()), window.moment.fate
    assert window.moment.focus == best and why.fate.question.text() == "near (14, 6)"
    assert f"#{best}, was discarded in cycle {fate.cycle:,}" in why.fate.text.text()
    assert (
        "evidence is {}, against {}".format(*numbers(*evidence[[best, fate.by]]))
        in why.fate.text.text()
    )
    assert problem.name(best).replace(" ", "\N{NO-BREAK SPACE}") in why.fate.text.text()
    gain = window.layer("evidence difference").data
    np.testing.assert_allclose(np.nansum(gain), evidence[best] - evidence[fate.by], rtol=1e-4)
    assert np.isnan(gain).any()  # between the two supports
    enter(window, why.fate.question, "disc 45°")
    assert (
        "o hypothesis matches “disc 45°”" in window.message and "Its angles are 0" in window.message
    )
    assert f"#{best}," not in why.fate.text.text() and why.fate.question.text() == "disc 45°"
    assert "evidence difference" not in window.viewer.layers
    enter(window, why.fate.question, "near (14, 6)")

    window.click(why.fate.jump)
    window.controller.toggle_breakpoint(Breakpoint(Event.DISCARDED, best))
    window.qtbot.keyClicks(window.tab("Why").note.text, "Lost here. Why?")
    left = window.run.cycle, window.controller.picks, list(window.controller.breakpoints)
    assert window.run.unsaved and left[0] == fate.cycle
    window.answer(tmp_path / "run.hnb", tmp_path / "run.hnb")
    files = window.tab("Problem").files
    window.click(files.save)
    assert not window.run.unsaved and search.finding is None
    assert load(tmp_path / "run.hnb").finding["note"] == "Lost here. Why?"
    window.click(files.open)
    window.qtbot.waitUntil(lambda: not why.note.visibleRegion().isEmpty())
    assert window.run.search is not search
    assert (window.run.cycle, window.controller.picks, window.controller.breakpoints) == left
    assert window.tab("Why").note.text.toPlainText() == "Lost here. Why?"
    window.tab("Why").note.text.clear()
    window.tab("Problem")
    window.answer(tmp_path / "bare.hnb", tmp_path / "bare.hnb")
    window.click(files.save)
    window.click(files.open)
    assert window.explorer._tabs.current == "Why"  # for its question, though it has no note

    go_to = window.tab("Hypotheses").go_to
    enter(window, go_to, "3,5,40")
    assert "place has 2 numbers" in window.message
    enter(window, go_to, "bar 3,5")
    assert window.moment.name(window.moment.focus) == "bar (3, 5)"


def test_a_class_is_proved_on_request_and_shows_its_tree(open_window):
    random = np.random.default_rng(3)
    priors = {label: random.random((6, 6)) for label in ("a", "7", "c")}
    problem = pose_problem(np.pad(priors["a"], 4, constant_values=0.3), priors, angles=[0, 10])
    search = Search(problem, by="class")
    search.run()
    window, evidence = open_window(search), problem.evidence()
    why = window.tab("Why")
    enter(window, why.fate.question, "7")
    best = evidence[problem.class_of(slice(None)) == 1].max()
    assert evidence[window.moment.picks.asked] == best > window.moment.state.lower[1]
    assert f"exact evidence is {numbers(best)[0]}" in why.fate.text.text()
    assert window.moment.partition(1).hypothesis == window.moment.picks.asked

    tree = why.groups.tree
    assert tree.currentItem().text(2) == f"pruned, {window.moment.fate.cycle}"
    node, item = next(pair for pair in why.groups.nodes.values() if pair[0].split_at)
    tree.scrollToItem(item)
    window.click(tree.viewport(), tree.visualItemRect(item).center())
    assert window.moment.group.number == node.group.number
    assert "the group that you picked" in window.tab("Cell").heading.text()
    window.explorer.seek(0)
    assert window.moment.picks.group is None

    window.tab("Why")
    enter(window, why.fate.question, "7 at 0,0")
    first = window.moment.picks.asked
    window.click(why.fate.versus)
    enter(window, why.fate.question, "7 at 8,8")
    second = window.moment.picks.asked
    assert window.moment.opponent == first != window.moment.state.best(1)
    assert "is {}, against {}".format(*numbers(*evidence[[second, first]])) in why.fate.text.text()
    window.click(why.fate.versus)
    assert window.moment.opponent != first

    for _ in range(2):  # The last section is far out of sight, until it is opened.
        why.sections[-1].heading.click()
    window.qtbot.waitUntil(lambda: not why.note.visibleRegion().isEmpty())


def test_places_are_the_inputs_even_with_an_overhang(open_window):
    problem = pose_problem(np.pad(np.ones((6, 6)), 3), {"a": np.ones((6, 6))}, overhang=0.5)
    window = open_window(Search(problem))
    assert problem.frame.origin == (-3, -3)
    position = window.world("input BF", np.array([8.5, 4.5]))
    assert "at (5, 1):" in describe_point(window.moment, window.view, np.array(position))
    window.drag(position)
    assert window.tab("Why").fate.question.text() == "near (5, 1)"
