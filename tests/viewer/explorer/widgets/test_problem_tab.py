"""Choosing the problem and its settings, and the files that come of it."""

import numpy as np
from PIL import Image
from qtpy.QtCore import QEvent, QPoint, Qt
from qtpy.QtGui import QKeyEvent
from qtpy.QtWidgets import QApplication

import hnb_core
from hnb_viewer.common import parts
from hnb_viewer.explorer.canvas.paint import BACKGROUND, SHAPE
from hnb_viewer.explorer.model.run import load_run
from hnb_viewer.explorer.model.scenes import SCENES
from hnb_viewer.explorer.render.exports.formats import FORMATS
from tests.viewer.driver import drain
from tests.viewer.explorer.shown import assert_shows_its_trace

CTRL = Qt.KeyboardModifier.ControlModifier


def test_paint_and_the_form_start_searches(window):
    tab = window.tab("Problem")
    brushes = tab.brushes.buttons
    window.click(brushes[SHAPE])
    place = brushes[SHAPE].mapTo(tab, QPoint())
    window.drag(*window.world("input BF", np.array([[30, 30], [30, 60], [30, 90]])))
    drain()  # for the layout
    assert brushes[SHAPE].mapTo(tab, QPoint()) == place
    assert not tab.basic.noise.enabled and tab.basic.bounds.enabled
    field = window.run.shapes.field
    assert (field[30, 35:85] > 0).all() and field[60, 30] < 0
    assert not window.layer("paint").data.any()
    window.viewer.dims.ndisplay = 3
    assert window.layer("paint").mode == "pan_zoom"
    window.click(brushes[BACKGROUND])
    assert (window.viewer.dims.ndisplay, window.layer("paint").mode) == (2, "paint")
    assert [value for value, brush in brushes.items() if brush.isChecked()] == [BACKGROUND]
    window.click(brushes[BACKGROUND])
    assert not any("paint" in layer.name for layer in window.viewer.layers)
    window.click(brushes[SHAPE])
    window.press(Qt.Key.Key_Escape)
    assert not brushes[SHAPE].isChecked()
    window.choose(tab.scene, "four-hypotheses")
    assert tab.basic.noise.enabled

    problem = window.moment.problem
    window.choose(tab.basic.bounds, "tight")
    window.choose(tab.basic.strategy, "margin")
    assert str(window.run.search.settings) == "tight, margin, m = 2"
    tab.advanced.m.native.stepUp()
    window.settle()
    assert window.run.search.settings.m == 3 and window.moment.problem is problem
    assert not tab.basic.level.enabled
    window.choose(tab.basic.noise, "gaussian")
    window.choose(tab.basic.shape, "star")
    noisy = window.layer("input BF").data
    tab.advanced.seed.native.stepUp()
    window.settle()
    assert window.moment.problem.classes == ("star",)
    assert (window.layer("input BF").data != noisy).any()
    window.choose(tab.advanced.resolution, "0.5")
    assert window.layer("input BF").data.shape == (128, 128)


def test_every_scene_steps_in_both_layouts(window):
    tab = window.tab("Problem")
    for name in SCENES:
        window.choose(tab.scene, name)
        assert window.run.source.title == name
        assert window.run.by_class == name.endswith(("letter", "coins"))
        window.explorer.seek(9)
        assert_shows_its_trace(window)
        if name in ("volume", "scanned-letter", "four-hypotheses"):
            window.click(tab.overlay)
            assert_shows_its_trace(window)
            assert window.layer("input BF").extent.world[0, -1] >= -1
            window.click(tab.overlay)
    window.viewer.dims.ndisplay = 3
    window.qtbot.waitUntil(lambda: any("3-D" in layer.name for layer in window.viewer.layers))
    window.click(window.transport.end)
    assert "Proved" in window.message and "ring" in window.message
    assert_shows_its_trace(window)


def takes_ctrl_s(widget):
    """Return whether the key is kept from napari's File menu."""
    QApplication.setActiveWindow(widget.window())
    widget.setFocus()
    claim = QKeyEvent(QEvent.Type.ShortcutOverride, Qt.Key.Key_S, CTRL)
    claim.ignore()
    QApplication.sendEvent(widget, claim)
    return claim.isAccepted()


def test_save_open_and_export(open_window, tmp_path, monkeypatch):
    window = open_window("by-hand")
    files = window.tab("Problem").files
    window.explorer.seek(1)
    window.answer(tmp_path / "half.hnb")
    window.click(files.save)
    assert hnb_core.load(tmp_path / "half.hnb").cycles == 1
    for action, (_, name, *_) in zip(files.export.menu().actions()[:-1], FORMATS, strict=True):
        window.answer(tmp_path / name)
        action.trigger()
        window.settle()
        assert window.message == f"Wrote {tmp_path / name}"
    assert Image.open(tmp_path / "run.gif").n_frames == 2
    assert '"placements":[["flag"' in (tmp_path / "run.html").read_text("utf-8")
    assert not files.lesson_page.isEnabled()
    assert len((tmp_path / "hypotheses.csv").read_text().splitlines()) == 3

    (tmp_path / "cut.hnb").write_bytes((tmp_path / "half.hnb").read_bytes()[:200])
    window.answer(tmp_path / "cut.hnb", tmp_path / "half.hnb", tmp_path / "no" / "such.hnb")
    window.click(files.open)
    assert window.message.startswith("⚠") and window.run.source.title == "by-hand"
    window.click(files.open)
    assert (window.run.source.title, window.explorer.cycle) == ("half.hnb", 1)
    window.click(files.save)
    assert "annot write" in window.message
    window.click(window.transport.end)
    assert window.explorer.cycle == 2

    # Ctrl+S saves, from where the last dialog ended, or from beside a run that came by other means.
    starts = []
    monkeypatch.setattr(parts, "ask_paths", lambda *asked: starts.append(asked[-1]) or [])
    table = window.tab("Hypotheses")  # A click on a tab leaves the keyboard with the main window.
    widgets = window.canvas, table.view, table.go_to, window.main, window.transport.step
    for widget in widgets:
        assert takes_ctrl_s(widget)
        starts.clear()
        window.press(Qt.Key.Key_S, modifier=CTRL, widget=widget)
        assert starts == [str(tmp_path / "no" / "run.hnb")], widget
    window.controller.prepare(lambda job: load_run(tmp_path / "half.hnb"))
    window.settle()
    window.press(Qt.Key.Key_S, modifier=CTRL)
    assert starts[-1] == str(tmp_path / "run.hnb")
    window.explorer.suspend()
    assert not takes_ctrl_s(window.canvas)
