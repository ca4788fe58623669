"""Lessons and the game, in the window."""

from qtpy.QtCore import QPoint

from hnb_core.comparison.schedules import fewest_cycles
from hnb_viewer.render.plots.rankings import Scores
from hnb_viewer.teaching.lessons import read_lesson, shipped_lessons
from tests.viewer.shown import assert_shows_its_trace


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
            window.qtbot.wait(80)  # for the docks to take their sizes
            places.add(strip.next.mapTo(window.main, QPoint()).y())
            assert window.view.fitted
            assert strip.title.text().startswith(f"{index + 1}/"), window.message
            assert window.open_page(step.tab) and "$" not in strip.text.text()
            assert strip.text.heightForWidth(strip.text.width()) <= strip.text.height()
            assert window.controls.has_plots == (step.look.plots != ())
            if len(window.moment.problem) < 200_000:
                assert_shows_its_trace(window)
    assert len(places) == 1  # Next stays under the pointer
    window.click(strip.back)
    assert window.explorer._teacher.index == len(lesson.steps) - 2
    for _ in range(2):
        window.click(strip.next)
    assert window.explorer._teacher.lesson.path == shipped_lessons()[3]
    window.click(strip.leave)
    assert not strip.isVisible()
    window.qtbot.waitUntil(lambda: window.controls.height() <= height)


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
    assert "step 2, field 'expect': active is 4, not 1" in window.message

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
