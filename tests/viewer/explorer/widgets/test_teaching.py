"""Each kind of step in the window. teaching/test_lesson_files.py goes through all the steps."""

import numpy as np
from qtpy.QtCore import QPoint, Qt
from qtpy.QtWidgets import QApplication, QDockWidget, QTableView

from hnb_core.comparison.schedules import fewest_cycles
from hnb_viewer.explorer.canvas.paint import BACKGROUND, SHAPE
from hnb_viewer.explorer.model.lesson_problems import game_level
from hnb_viewer.explorer.render.plots.rankings import Scores
from hnb_viewer.explorer.render.tiles.picture import FIELD, PARTITION
from hnb_viewer.explorer.teaching.lessons import read_lesson, shipped_lessons
from tests.viewer.driver import drain
from tests.viewer.explorer.shown import assert_shows_its_trace

KEY, RIGHT = Qt.Key, Qt.MouseButton.RightButton
OWN_STEPS = (
    'scene = "by-hand"\ntext = "<b>$active</b>"\nquiet = true\nsettings = { m = 3 }\ntab = "Cell"\n'
    'question = { ask = "At most?", answer = "cell_upper", why = "Sort them." }\n',
    'text = "Two"\nquestion = { ask = "Who falls?", answer = "next_discarded" }\n',
    'text = "Three"\nselect = 0\nquestion = { ask = "How much?", answer = "exact" }\n',
    'text = "Four"\nexercise = "paint"\ntask = "Let the boot win."\n',
    'text = "Five"\nexpect = { active = 1 }\n',
)
PAGE_ONLY_STEP = (
    'scene = "by-hand"\ntext = "One"\nexercise = "drag"\ntask = "Drag it."\ntab = "Problem"\n'
)


def go(window, lesson, title):
    """Show the step of a shipped lesson that has a title, and return the pane."""
    lesson = read_lesson(shipped_lessons()[lesson - 1])
    window.explorer._teacher.go(lesson, [step.title for step in lesson.steps].index(title))
    drain()
    return window.explorer._lesson


def docks(window):
    return {d.windowTitle() for d in window.main.findChildren(QDockWidget) if d.isVisible()}


def press(window, *keys):
    """Press keys wherever the focus is."""
    for key in keys:
        window.qtbot.keyClick(QApplication.focusWidget(), key)
    drain()


def test_reading_and_presenting_a_lesson(open_window, monkeypatch):
    window = open_window("by-hand")
    pane, tab, before = window.explorer._lesson, window.tab("Lesson"), docks(window)
    layers = window.main.findChild(QDockWidget, "layer list")
    height = window.controls.height()
    with monkeypatch.context() as slow:
        slow.setattr(window.controller.jobs, "poll", lambda: None)  # no step gets ready
        window.click(tab.start, settle=False)
        window.press(KEY.Key_PageDown, settle=False)
    drain()
    assert pane.place.text() == "1.1 of 1.10 · A search by hand"
    assert docks(window) == {"Lesson", "Controller"} and not window.controls.has_plots
    assert "<strong>Bernoulli field</strong>" in pane.text.text()
    assert pane.text.font().pointSize() > 1.3 * window.main.font().pointSize()
    place_of_next = pane.next.mapTo(window.main, QPoint())

    # Impatient presses skip nothing, whether the step is being prepared or being drawn.
    with monkeypatch.context() as slow:
        slow.setattr(window.controller.jobs, "poll", lambda: None)
        for _ in range(3):
            window.press(KEY.Key_PageDown, settle=False)
        assert pane.place.text() == "Preparing the step…"
    window.controller.wait()
    press(window, KEY.Key_PageDown)
    assert pane.place.text().startswith("1.2 ")

    # The text tells of its own moment, and the narration of any other.
    window.viewer.scene.camera.zoom *= 3
    window.view.fitted = False
    go(window, 1, "Split a cell")
    assert window.view.fitted and not window.message
    assert pane.next.mapTo(window.main, QPoint()) == place_of_next
    assert pane.next.styleSheet() and not window.transport.step.styleSheet()
    assert_shows_its_trace(window)

    def sizes():
        picture = window.view.layout.side * window.viewer.scene.camera.zoom
        return np.array([picture, pane.text.font().pointSize(), window.intervals.figure.dpi])

    small = sizes()
    press(window, KEY.Key_F5)
    assert (sizes() >= small * [0.99, 1.25, 1.25]).all() and window.main.height() <= 768
    press(window, KEY.Key_Period)
    assert "Proved in 2 cycles" in window.message

    # A table keeps most keys for itself, but not a clicker's, nor Esc.
    window.click(pane.tabs)
    table = window.tab("Hypotheses").findChild(QTableView)
    window.press(KEY.Key_Escape, widget=table)
    assert not window.explorer._arrangement.presenting
    window.press(KEY.Key_F5)
    window.press(KEY.Key_PageUp, widget=table)
    drain()
    assert pane.title.text() == "A cheap upper bound" and not window.explorer.isVisible()
    assert "web page" in pane.task.text.text()
    assert pane.page.verticalScrollBar().maximum() == 0
    press(window, KEY.Key_Escape)

    window.explorer.suspend()
    assert not pane.isVisible() and "layer list" in docks(window)
    window.explorer.activate()
    assert docks(window) == {"Lesson", "Controller"}
    window.click(pane.leave)
    drain()
    assert docks(window) == before and window.transport.step.styleSheet()
    assert layers.width() < pane.width() and window.controls.height() <= height


def test_each_kind_of_step_in_a_teachers_own_lesson(open_window, tmp_path):
    window, path = open_window("by-hand"), tmp_path / "mine.toml"
    pane, tab = window.explorer._lesson, window.tab("Lesson")
    card, brushes = pane.question, pane.task.brushes.buttons
    # The pictures stay the same, since napari takes long to add a layer.
    view = '[[step]]\npictures = ["field", "partition"]\nplots = []\n'
    path.write_text("version = 3\n" + "".join(view + step for step in OWN_STEPS))
    window.answer(path)
    QApplication.setActiveWindow(window.main)
    window.click(tab.open)
    drain()
    assert pane.text.text() == "<p>&lt;b&gt;2&lt;/b&gt;</p>"
    assert tab.lessons.currentText() == "mine" and pane.place.text() == "1 of 5 · mine"

    for reply, verdict in (("x", "Type a number"), ("23", "Not 23. Try again. Merge both")):
        press(window, *reply, KEY.Key_Return)
        assert verdict in card.verdict.text() and not window.explorer.isVisible()
    press(window, *"52,0", KEY.Key_Return)
    assert "Right: 52." in card.verdict.text() and "Sort them." in card.verdict.text()
    tables = window.open_page("Cell").summaries
    assert tables.isVisible() and "integral image" in tables.text()
    assert window.canvas.hasFocus() and not card.number.isVisible()

    press(window, KEY.Key_PageDown)
    press(window, KEY.Key_Return)
    assert "Not flag." in card.verdict.text() and window.run.cycle == 0
    press(window, KEY.Key_Right, KEY.Key_Return)
    assert "Right: boot." in card.verdict.text() and "Proved in 2 cycles" in window.message

    press(window, KEY.Key_PageDown)
    assert pane.place.text() == "3 of 5 · mine" and card.number.hasFocus()
    press(window, KEY.Key_PageUp)  # The field for the answer leaves a clicker's keys alone.
    assert pane.place.text() == "2 of 5 · mine"
    window.click(pane.next)
    drain()
    window.drag(window.world(PARTITION, np.array([0.5, 0.5])))
    assert window.moment.picks.point == (0, 0) and not window.explorer.isVisible()
    window.click(card.give_up)
    assert "The answer is 20." in card.verdict.text()

    # Next skips a question, but a clicker, which cannot press Show me, first shows the answer.
    press(window, KEY.Key_PageUp)
    press(window, KEY.Key_PageDown)
    assert pane.place.text() == "2 of 5 · mine" and "The answer is boot." in card.verdict.text()
    drain()
    press(window, KEY.Key_PageDown)
    window.click(card.give_up)

    press(window, KEY.Key_PageDown)
    assert not card.isVisible() and "Let the boot win." in pane.task.text.text()
    window.drag(*window.world(FIELD, np.array([[3.5, 0.5], [3.5, 3.5]])))
    window.click(brushes[BACKGROUND])
    window.drag(*window.world(FIELD, np.array([[0.5, 2.5], [0.5, 3.5]])))
    field = window.run.shapes.field * window.run.shapes.unit
    assert np.rint(field).tolist() == [[3, 2, -3, -3], [2, 3, -1, 3], [2, -2, 1, -2], [3] * 4]
    assert window.run.ended and "boot" in window.message and len(window.view.layout.tiles) == 2
    window.click(pane.task.again)
    assert window.run.source.painted_on is None and brushes[SHAPE].isChecked()
    drain()
    window.click(pane.next)
    assert "mine.toml, step 5, field 'expect': active is 2, not 1" in window.message

    path.write_text(f"version = 3\n{view}{PAGE_ONLY_STEP}")
    window.answer(path, tmp_path / "mine.html")
    window.click(pane.tabs)
    window.click(window.tab("Lesson").open)
    assert "Drag it." not in pane.task.text.text() and "web page" in pane.task.text.text()
    assert window.session.paint.label == 0
    window.open_page("Problem").files.lesson_page.trigger()
    window.settle()
    assert "Drag it." in (tmp_path / "mine.html").read_text("utf-8")

    window.click(window.tab("Lesson").game)
    assert window.run.game and window.intervals.isVisible() and not pane.isVisible()


def test_being_the_foam(open_window):
    window = open_window("by-hand")
    window.click(window.tab("Lesson").levels)
    drain()
    game = window.explorer._lesson.task.game
    window.click(game.later)
    assert game.level.text() == "Level 2 of 16" and window.run.search.problem is game_level(2)
    assert {tile.picture.kind for tile in window.view.layout.tiles} == {PARTITION}
    window.click(window.transport.step)
    assert window.explorer.cycle == 0 and "click a bar" in window.message
    drain()
    window.click_row(4)
    window.press(KEY.Key_Return, widget=game.rows.buttons[1])
    assert window.run.search.trace.rows().hypothesis.tolist() == [4, 1]
    while not window.run.search.done:
        state = window.moment.state
        window.click_row(int(((state.upper - state.lower) * state.active).argmax()), RIGHT)
    cycles, foam = window.run.cycle, window.run.search.branch(0).run().cycles
    assert window.controls.charts[Scores].isVisible() and cycles > foam
    assert game.score.text() == f"The FoAM wins: you needed {cycles} cycles, and it needs {foam}."
    assert f"fewer than {fewest_cycles(window.run.search)}." in window.message
