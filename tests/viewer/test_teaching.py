"""Lessons and the game, in the window."""

from hnb_core.comparison.schedules import fewest_cycles
from hnb_viewer.teaching.lessons import read_lesson, shipped_lessons
from tests.viewer.shown import assert_shows_its_trace


def test_going_through_lessons(window):
    strip, height = window.controls.lesson, window.controls.height()
    for number in (1, 3):
        tab, lesson = window.tab("Lesson"), read_lesson(shipped_lessons()[number])
        window.choose(tab.lessons, f"{number + 1}. {lesson.title}")
        window.click(tab.start)
        for index, step in enumerate(lesson.steps):
            if index:
                window.click(strip.next)
            assert strip.title.text().startswith(f"{index + 1}/"), window.message
            assert window.open_page(step.tab) and "$" not in strip.text.text()
            assert strip.text.heightForWidth(strip.text.width()) <= strip.text.height()
            if len(window.moment.problem) < 200_000:
                assert_shows_its_trace(window)
    window.click(strip.back)
    assert window.explorer._teacher.index == len(lesson.steps) - 2
    for _ in range(2):
        window.click(strip.next)
    assert window.explorer._teacher.lesson.path == shipped_lessons()[4]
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


def test_being_the_foam(window):
    window.choose(window.tab("Problem").basic.shape, "disc")
    window.click(window.tab("Lesson").game)
    window.click(window.transport.step)
    assert window.explorer.cycle == 0 and "click an interval" in window.message
    clicks = []
    while not window.run.search.done:
        state = window.moment.state
        clicks.append(int(((state.upper - state.lower) * state.active).argmax()))
        window.click_row(clicks[-1])
    window.click_row(0)  # the game is over
    assert window.run.search.trace.rows().hypothesis.tolist() == clicks
    assert f"You needed {len(clicks)};" in window.message
    assert f"margin {len(clicks)}" in window.message
    assert f"fewer than {fewest_cycles(window.run.search)}." in window.message
