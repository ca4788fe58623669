"""Moving through a run, by clicks and keys."""

import threading

import numpy as np
import pytest
from qtpy.QtCore import QPoint, Qt

from hnb_core import InputError, Search, custom_problem
from hnb_core.experiments.synthetic import planted_problem
from hnb_viewer import explore
from tests.viewer.explorer.shown import FOUR_NAMES, assert_shows_its_trace


def test_a_run_by_clicks_matches_the_engine(window):
    window.show_more()
    names = " ".join(layer.name for layer in window.viewer.layers)
    assert all(word in names for word in ("input BF", "partition", "discrete", "semidiscrete"))
    search = Search(planted_problem("four"), "paper", "potential")
    rates = search.problem.scale.rates(search.problem.field)
    np.testing.assert_array_equal(window.layer("input BF").data, rates)
    for cycle in range(1, 8):
        window.click(window.transport.step)
        step = search.step()
        assert (window.explorer.cycle, window.moment.refined) == (cycle, step.hypothesis)
        assert window.tracks.plot.now.get_ydata() == [step.lower, step.upper]
        assert f"Cycle {cycle}: {FOUR_NAMES[step.hypothesis]}" in window.message
        assert_shows_its_trace(window)
    assert FOUR_NAMES[step.hypothesis].replace(" ", "\xa0") in window.controls.messages.text.text()
    window.click(window.transport.back)
    assert window.explorer.cycle == 6 and window.run.search.cycles == 7
    assert_shows_its_trace(window)
    window.click(window.transport.end)
    assert window.message == str(search.run())
    assert_shows_its_trace(window)
    window.click(window.transport.step)
    assert window.explorer.cycle == search.cycles
    window.click(window.transport.reset)
    assert window.explorer.cycle == 0
    assert_shows_its_trace(window)


def test_keys_and_the_timeline(window, qtbot):
    window.show_more()
    for key, cycle in ((".", 1), (".", 2), (",", 1), (Qt.Key.Key_End, 34), (Qt.Key.Key_Home, 0)):
        window.press(key)
        assert window.explorer.cycle == cycle
    timeline = window.transport.timeline
    window.click(timeline, QPoint(timeline.x_of(17), 10))
    assert window.explorer.cycle == 17
    assert timeline.marks[1].tolist() == pytest.approx(
        [timeline.x_of(c) for c in (5, 11, 34)], abs=1
    )
    linear = timeline.x_of(5)
    window.click(window.transport.log)
    assert timeline.x_of(5) > 2 * linear
    window.click(timeline, QPoint(timeline.x_of(3), 10))
    assert window.explorer.cycle == 3

    window.press("<")
    window.press("k", settle=False)
    assert window.controller.speed == 2 and window.transport.play.text() == "Pause"
    qtbot.waitUntil(lambda: window.run.cycle > 4)
    window.press("k")
    assert window.explorer.cycle < 34 and window.transport.play.text() == "Play"
    window.choose(window.transport.speed, "flat out")
    window.click(window.transport.play)
    assert window.explorer.cycle == 34


def test_fine_steps_light_the_pseudocode(window):
    window.show_more()
    code = window.tab("Lesson").code
    before = window.moment.state.lower.copy()
    for phase in range(5):
        window.click(window.transport.fine)
        lit = code.text().split("▶")[1].split("</tr>")[0]
        assert window.moment.kind.pseudocode[2 + phase].strip().split("<")[0] in lit
        assert (window.moment.state.lower != before).any() == (phase >= 2)
        assert (window.moment.gamma > before.max()) == (phase >= 3)
    assert window.explorer.cycle == 1


def test_the_scripting_interface(open_window):
    search = Search(planted_problem("four"))
    search.run(3)
    window = open_window(search)
    explorer = window.explorer
    assert explorer.cycle == 3 and explorer.viewer is window.viewer
    explorer.step()
    assert explorer.cycle == search.cycles == 4
    explorer.seek(0)
    assert explorer.cycle == 0
    explorer.seek(10**9)
    assert search.done and explorer.cycle == search.cycles
    assert explore("scanned-letter", viewer=window.viewer) is explorer
    assert len(window.moment.problem) == 471_900
    for bad in (lambda: explorer.seek(-1), lambda: explore("nothing"), lambda: explore(3)):
        with pytest.raises(InputError):
            bad()


def test_a_users_mechanism_runs_in_the_background_and_can_be_stopped(open_window, qtbot):
    entered, release = threading.Event(), threading.Event()

    def bounds(i):
        yield 0, 10
        entered.set()
        assert release.wait(60)  # which the window could never grant, were this its thread
        yield i, 9
        yield (8, 8) if i == 0 else (0, 20)

    window = open_window(Search(custom_problem(["$x_$", "<b>b</b>"], bounds)))
    window.click(window.transport.end, settle=False)
    qtbot.waitUntil(entered.is_set)
    assert window.controls.messages.doing.text() == "Searching …"
    window.click(window.controls.messages.stop)
    assert window.explorer.cycle == 0
    release.set()
    window.click(window.transport.end)
    assert "<b>b</b> #1 at cycle 4 loosen" in window.message
    window.explorer.seek(3)
    assert window.tab("Hypotheses").model.rowCount() == 2
    assert "no cells" in window.tab("Cell").heading.text()
    why = window.tab("Why")
    assert "$x_$\xa0#0" in why.choice.text.text()
    assert why.runs.form.strategy.enabled and not why.runs.form.bounds.enabled
    assert_shows_its_trace(window)
