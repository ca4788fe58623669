"""A seeded random walk over the real widgets. HNB_WALK sets its length, and HNB_SEED its seed."""

import gc
import os
import random
import subprocess
import sys
import threading
import weakref

import numpy as np
import psutil
import pytest
from qtpy.QtCore import QEvent, QPoint, Qt
from qtpy.QtWidgets import QAbstractButton, QApplication, QComboBox, QDockWidget
from skimage.data import page

from hnb_viewer import explore
from hnb_viewer.canvas.layers import is_ours
from hnb_viewer.widgets import parts
from hnb_viewer.widgets.explorer import explorer_of
from tests.viewer.shown import assert_shows_its_trace

STEPS, SEED = int(os.environ.get("HNB_WALK", 80)), int(os.environ.get("HNB_SEED", 0))
SLOW = {"experiment-3", "tilted-letter", "4.0", "2.0", "Read page", "Gallery", "Export"}
KEYS = [".", ".", ",", "n", "k", "j", "g", "h", "u", "<", ">", Qt.Key.Key_Home, Qt.Key.Key_End]


def close_docks(window):
    window.viewer.window.remove_dock_widget(window.explorer)
    if window.question is not None:
        window.reply("Discard")
    window.qtbot.wait(20)
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


def callbacks(viewer):
    emitters = viewer.layers.events.inserted, viewer.events.theme, viewer.scene.camera.events.zoom
    return [len(viewer.mouse_drag_callbacks), *(len(emitter.callbacks) for emitter in emitters)]


class Walker:
    """Every method whose name begins with `do_` is something that a user might do."""

    def __init__(self, window, seed):
        self.window, self.viewer, self.random = window, window.viewer, random.Random(seed)

    def usable(self, kind):
        found = [
            *self.window.explorer.findChildren(kind),
            *self.window.controls.findChildren(kind),
        ]
        return [widget for widget in found if widget.isVisible() and widget.isEnabled()]

    def ours(self):
        return self.random.choice([x for x in self.viewer.layers if is_ours(x)] or [None])

    def do_button(self):
        buttons = [b for b in self.usable(QAbstractButton) if b.text() not in SLOW]
        self.window.click(self.random.choice(buttons), settle=False)

    def do_list(self):
        if combos := [combo for combo in self.usable(QComboBox) if combo.count()]:
            combo = self.random.choice(combos)
            if combo.itemText(place := self.random.randrange(combo.count())) not in SLOW:
                combo.setCurrentIndex(place)
                combo.activated.emit(place)

    def do_key(self):
        self.window.press(self.random.choice(KEYS), settle=False)

    def do_tab(self):
        self.window.explorer._tabs.setCurrentIndex(self.random.randrange(6))

    def do_plots(self):
        if (controller_dock := self.window.controls).isVisible():
            widget = self.random.choice(
                [controller_dock.transport.timeline, controller_dock.intervals]
            )
            point = QPoint(*(self.random.randrange(n) for n in (widget.width(), widget.height())))
            self.window.click(widget, point, settle=False)

    def do_canvas(self):
        camera = self.viewer.scene.camera
        spot = (
            camera.center[-2:]
            + np.array([self.random.uniform(-170, 170) for _ in "yx"]) / camera.zoom
        )
        path = [spot, spot + 9 / camera.zoom, spot + 30 / camera.zoom]
        self.window.drag(*path[: self.random.choice([1, 1, 3])], settle=False)

    def do_layers(self):
        if (layer := self.ours()) is not None:
            layers, choice = self.viewer.layers, self.random.randrange(4)
            if choice == 0:
                layers.remove(layer)
            elif choice == 1:
                layer.name = f"mine {self.random.random()}"
            elif choice == 2:
                layers.move(layers.index(layer), self.random.randrange(len(layers)))
            else:
                layers.selection.active = layer

    def do_view(self):
        if self.random.random() < 0.8:
            self.viewer.dims.ndisplay = self.random.choice([2, 2, 3])
        else:
            self.viewer.theme = self.random.choice(["dark", "light"])

    def do_docks(self):
        choice = self.random.randrange(4)
        if choice == 0:
            close_docks(self.window)
            self.window.adopt(explorer_of(self.viewer))
        elif choice == 1 and self.window.controls.parent() is not None:
            self.viewer.window.remove_dock_widget(self.window.controls)
        else:
            self.window.explorer.parent().hide()
            explorer_of(self.viewer)._dock_deck()

    def step(self):
        weights = {"button": 12, "list": 5, "key": 8, "tab": 4, "plots": 4, "canvas": 4}
        weights |= {"layers": 2, "view": 1, "docks": 0.5}
        (name,) = self.random.choices(list(weights), list(weights.values()))
        print(name, flush=True)  # shown if the walk fails
        getattr(self, f"do_{name}")()
        self.window.qtbot.wait(self.random.choice([1, 1, 30]))


@pytest.mark.timeout(300 + STEPS * 2)
def test_a_random_walk(window, monkeypatch):
    monkeypatch.setattr(parts, "ask_paths", lambda *_: [])
    own = window.viewer.add_image(page(), name="own", gamma=0.9)
    walker, process, memory = Walker(window, SEED), psutil.Process(), []
    for count in range(1, STEPS + 1):
        walker.step()
        if count % 10 == 0 and window.run is not None and window.run.cycle < 300_000:
            assert_shows_its_trace(window)
        if count % max(STEPS // 4, 1) == 0:
            close_docks(window)
            window.controller.worker.join()
            window.controller.helper.join()
            window.adopt(explore(viewer=window.viewer))
            gc.collect()
            memory.append(process.memory_info().rss)
    assert (own.name, own.gamma, own.visible) == ("own", 0.9, True) and own in window.viewer.layers
    np.testing.assert_array_equal(own.data, page())
    window.controller.wait()
    assert not [thread for thread in threading.enumerate() if thread.name.startswith("hnb:")]
    assert memory[-1] - memory[1] < 400e6, memory


def test_closing_lets_go_of_everything(make_napari_viewer_proxy, qtbot):
    viewer = make_napari_viewer_proxy()
    before = callbacks(viewer)
    for _ in range(2):
        explorer = explore(viewer=viewer)
        explorer.step()
        assert len(viewer.layers) == 6 and callbacks(viewer) != before
        search, main = weakref.ref(explorer._session.controller.run.search), explorer.window()
        viewer.window.remove_dock_widget(explorer)
        del explorer
        qtbot.wait(20)
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        qtbot.waitUntil(lambda search=search: gc.collect() >= 0 and search() is None)
        assert not len(viewer.layers) and callbacks(viewer) == before
        assert "Controller" not in [dock.windowTitle() for dock in main.findChildren(QDockWidget)]


def test_two_viewers_keep_apart(open_window):
    first, second = open_window(), open_window("experiment-5")
    first.press(".")
    second.press(Qt.Key.Key_End)
    assert first.explorer.cycle == 1 and second.run.search.done
    for window in (first, second):
        assert_shows_its_trace(window)


def test_quitting_during_a_run_ends_cleanly(tmp_path):
    script = """
import itertools, napari, hnb_core, hnb_viewer
from qtpy.QtCore import QTimer
def bounds(i):
    return ((-1 / n, 1 / n) for n in itertools.count(1))
explorer = hnb_viewer.explore(hnb_core.Search(hnb_core.custom_problem("ab", bounds)))
explorer._controls.transport.end.click()
QTimer.singleShot(700, explorer.viewer.close)
napari.run()
print("quit")
"""
    settings = os.environ | {"NAPARI_CONFIG": str(tmp_path / "settings.yaml")}
    ended = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, timeout=200, env=settings
    )
    assert (ended.returncode, ended.stdout) == (0, "quit\n") and "Traceback" not in ended.stderr
