"""Lessons and the game, in the window."""

from qtpy.QtCore import QPoint, Qt

from hnb_core.comparison.schedules import fewest_cycles
from hnb_viewer.explorer.render.plots.rankings import Scores
from hnb_viewer.explorer.teaching.lessons import read_lesson, shipped_lessons
from tests.viewer.driver import drain
from tests.viewer.explorer.shown import assert_shows_its_trace


def test_going_through_lessons(window):
    strip, height = window.controls.lesson, window.controls.height()
    places = set()
    for number in (0, 2):
        tab, lesson = window.tab("Lesson"), read_lesson(shipped_lessons()[number])
        window.choose(tab.lessons, f"{number + 1}. {lesson.title}")
        window.click(tab.start)
        for index, step in enumerate(lesson.steps):
            if index:
                window.viewer.scene.camera.zoom *= 3
                window.view.fitted = False
                window.click(strip.next)
            drain()  # for the docks to take their sizes
            places.add(strip.next.mapTo(window.main, QPoint()).y())
            assert window.view.fitted
            assert strip.title.text().startswith(f"{index + 1}/"), window.message
            assert window.open_page(step.tab) and "$" not in strip.text.text()
            assert strip.text.heightForWidth(strip.text.width()) <= strip.text.height()
            title = strip.title
            assert title.fontMetrics().horizontalAdvance(title.text()) < title.width()
            assert "Press Step" not in window.message
            assert bool(window.message) == (not step.quiet)
            assert window.controls.has_plots == (step.look.plots != ())
            if len(window.moment.problem) < 200_000:
                assert_shows_its_trace(window)
    assert len(places) == 1  # Next stays under the pointer
    window.click(strip.back)
    assert window.explorer._teacher.index == len(lesson.steps) - 2
    for _ in range(2):
        window.click(strip.next)
    assert window.explorer._teacher.lesson.path == shipped_lessons()[3]
    window.press(Qt.Key.Key_PageUp)
    assert strip.title.text() == "{0}/{0}  {1}".format(len(lesson.steps), lesson.title)
    assert strip.next.styleSheet() and not window.transport.step.styleSheet()
    window.click(strip.leave)
    assert not strip.isVisible() and window.transport.step.styleSheet()
    window.qtbot.waitUntil(lambda: window.controls.height() <= height)


def test_quick_presses_add_up_and_the_game_leaves_a_lesson(window, monkeypatch):
    assert "Lesson tab" in window.message
    tab, strip = window.tab("Lesson"), window.controls.lesson
    with monkeypatch.context() as slow:
        slow.setattr(window.controller.jobs, "poll", lambda: None)  # no step gets ready
        window.click(tab.start, settle=False)
        for key in [Qt.Key.Key_PageUp, *[Qt.Key.Key_PageDown] * 4, Qt.Key.Key_PageUp]:
            window.press(key, settle=False)
    window.settle()
    assert strip.title.text().startswith("4/")
    assert not (window.controls.has_plots or tab.code.isVisible())
    window.click(tab.game)
    assert window.run.game and window.intervals.isVisible() and tab.code.isVisible()
    assert not strip.isVisible()

    window.explorer._teacher.go(read_lesson(shipped_lessons()[4]), 6)
    window.settle()
    runs = window.open_page("Why").runs
    assert (runs.form.bounds.value, runs.form.strategy.value) == ("paper", "round-robin")
    window.qtbot.waitUntil(
        lambda: runs.totals.visibleRegion().boundingRect().height() == runs.totals.height()
    )


def test_a_teachers_mistake_names_the_step_and_the_field(window, tmp_path):
    path = tmp_path / "mine.toml"
    path.write_text(
        '[[step]]\nscene = "four-hypotheses"\ntext = "<b>$active</b>"\n'
        '[[step]]\ntext = "Two"\nexpect = { active = 1 }\n'
    )
    window.answer(path)
    window.click(window.tab("Lesson").open)
    assert window.controls.lesson.text.text() == "<b>4</b>"
    window.click(window.controls.lesson.next)
    assert "mine.toml, step 2, field 'expect': active is 4, not 1" in window.message
    assert window.tab("Lesson").lessons.currentText() == "mine"

    path.write_text('[[step]]\nscene = "by-hand"\ntext = "Just $hypotheses to tell apart"\n')
    window.answer(path, tmp_path / "mine.html")
    window.click(window.tab("Lesson").open)
    window.tab("Problem").files.lesson_page.trigger()
    window.settle()
    assert "Just 2 to tell apart" in (tmp_path / "mine.html").read_text("utf-8")


def test_being_the_foam(window):
    window.choose(window.tab("Problem").basic.shape, "disc")
    window.click(window.tab("Lesson").game)
    window.click(window.transport.step)
    assert window.explorer.cycle == 0 and "click a bar" in window.message
    clicks = []
    while not window.run.search.done:
        state = window.moment.state
        clicks.append(int(((state.upper - state.lower) * state.active).argmax()))
        window.click_row(clicks[-1])
    window.click_row(0)  # the game is over
    assert window.controls.charts[Scores].isVisible()
    assert window.run.search.trace.rows().hypothesis.tolist() == clicks
    assert f"You needed {len(clicks)};" in window.message
    assert f"margin {len(clicks)}" in window.message
    assert f"fewer than {fewest_cycles(window.run.search)}." in window.message
