"""What a newcomer sees first, and the ways on from there."""

import numpy as np
from qtpy.QtCore import QEvent, QPoint, Qt
from qtpy.QtGui import QHelpEvent
from qtpy.QtWidgets import QApplication, QToolTip

from hnb_viewer.common.glossary import GLOSSARY, terms_in
from hnb_viewer.common.workspace import workspace_of
from hnb_viewer.explorer.model.scenes import SCENES
from hnb_viewer.explorer.teaching.lessons import shipped_lessons
from hnb_viewer.explorer.widgets.explorer import watch_search
from hnb_viewer.finder.widget import ShapeFinder
from tests.viewer.driver import drain


def test_it_opens_plain_and_leads_on(window):
    def plots():
        return [kind.name for kind, chart in window.controls.charts.items() if chart.isVisible()]

    def places():
        buttons = transport.step, transport.play, transport.end, transport.more
        return [button.mapTo(window.main, QPoint()) for button in buttons]

    transport, start = window.transport, window.open_page("Start")
    details = [tile.picture.detail for tile in window.view.layout.tiles]
    assert details[1:3] == ["still 1 cell: all background", "still 1 cell: 47% shape"]
    assert details[3:] == ["active · 1 cell"] * 4
    assert plots() == ["intervals"] and not transport.fine.isVisible()
    assert not window.viewer.help and not any(layer.help for layer in window.viewer.layers)

    before = places()
    window.show_more()
    assert plots() == ["intervals", "tracks", "workload"] and transport.fine.isVisible()
    assert window.tile("prior") and places() == before
    window.show_more()
    assert plots() == ["intervals"]

    assert not window.explorer._exits.back.isVisible()
    for way, title in ((start.search, "Shape finder"), (start.inspect, "Page inspector")):
        window.click(way)
        assert [other.title for other in window.explorer.others() if other.active] == [title]
        window.explorer.activate()
        drain()
        assert window.explorer._exits.back.text() == f"◀ {title}"
    workspace_of(window.viewer, ShapeFinder)
    watch_search(window.viewer, SCENES["by-hand"], "Look.")
    window.settle()
    assert window.message == "Look. Press Step, or ◀ Shape finder (F4) to go back."
    window.press(Qt.Key.Key_F4)
    assert [other.title for other in window.explorer.others() if other.active] == ["Shape finder"]
    window.explorer.activate()
    window.click(start.learn)
    assert window.explorer._teacher.lesson.path == shipped_lessons()[0]


def test_terms_explain_themselves_on_the_canvas_in_plots_and_in_labels(window, monkeypatch):
    def tip(widget, x, y):
        shown, point = [""], QPoint(round(x), round(y))
        monkeypatch.setattr(QToolTip, "showText", lambda _, text, *rest: shown.append(text))
        event = QHelpEvent(QEvent.Type.ToolTip, point, widget.mapToGlobal(point))
        QApplication.sendEvent(widget, event)
        return shown[-1].removeprefix("<p><b>")

    view, canvas, camera = window.view, window.canvas, window.viewer.scene.camera
    for text, term in (("Input BF", "Bernoulli field"), ("discarded", "Discarded")):
        run = next(run for run in view._raster.texts if run.text == text)
        place = view.layout.bounds[0] + np.array([run.y - 4, run.x + 9]) / view._raster.density
        y, x = (view.anchor.to_world(place) - camera.center[-2:]) * camera.zoom
        assert tip(canvas, canvas.width() / 2 + x, canvas.height() / 2 + y).startswith(term)
    assert not tip(canvas, 1, 1)

    chart = window.intervals
    x, y = chart.plot.axes.xaxis.label.get_window_extent().get_points().mean(axis=0)
    assert "Nats." in tip(chart, x, chart.height() - y)
    gamma = chart.plot.notes.labels[0]
    x, y = chart.plot.axes.transData.transform((gamma.x, gamma.y))
    assert tip(chart, x + 12, chart.height() - y).startswith("γ (gamma)")

    counters = window.controls.messages.counters
    line = counters.fontMetrics().lineSpacing()
    assert tip(counters, counters.width() - 5, 1.5 * line).startswith("τ (tau)")
    assert tip(counters, counters.width() - 5, 0.5 * line).startswith("Active")


def test_a_term_is_found_only_as_a_whole_word():
    assert [term.name for term in terms_in("Semidiscrete shape")] == ["Semidiscrete shape"]
    assert not terms_in("an excellent bicycle") and not terms_in("Sort both lists")
    assert [term.name for term in terms_in("1,200 sorts")] == ["A sort"]
    assert [term.name for term in terms_in("A\xa0(64,\xa040)")] == ["Hypothesis"]
    for term in GLOSSARY:
        assert term in terms_in(term.name)
