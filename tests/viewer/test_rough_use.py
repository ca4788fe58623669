"""A seeded random walk over both widgets. HNB_WALK sets its length, and HNB_SEED its seed."""

import gc
import os
import subprocess
import sys
import threading
import weakref

import numpy as np
import pytest
from napari.components import ViewerModel
from qtpy.QtCore import Qt, QTimer
from qtpy.QtWidgets import QApplication, QDockWidget
from skimage.data import page

from hnb_viewer import explore
from hnb_viewer.common import parts
from tests.viewer.driver import drain
from tests.viewer.explorer.shown import assert_shows_its_trace
from tests.viewer.live_memory import live_memory
from tests.viewer.walker import Walker, close_dock

STEPS, SEED = int(os.environ.get("HNB_WALK", 40)), int(os.environ.get("HNB_SEED", 0))
MAX_CACHED_BYTES = 200e6  # the shipped priors, two matchers, the last page, and every cache full


def callbacks(viewer):
    emitters = viewer.layers.events.inserted, viewer.events.theme, viewer.scene.camera.events.zoom
    counted = viewer.mouse_drag_callbacks, ViewerModel.class_keymap
    return [*map(len, counted), *(len(emitter.callbacks) for emitter in emitters)]


def dismiss_dialog():
    if (dialog := QApplication.activeModalWidget()) and not dialog.windowTitle().startswith(
        "Close"
    ):
        dialog.reject()


def jobs_running():
    return [thread for thread in threading.enumerate() if thread.name.startswith("hnb:")]


@pytest.mark.timeout(300 + STEPS * 3)
def test_a_random_walk(window, qtbot, monkeypatch):
    monkeypatch.setattr(parts, "ask_paths", lambda *_: [])
    dismisser = QTimer(window.main, timeout=dismiss_dialog)
    dismisser.start(200)
    scan = page()[:85, :250]
    own = window.viewer.add_image(scan.copy(), name="own", gamma=0.9)
    walker, at_first = Walker(window, own, SEED), live_memory()
    for count in range(1, STEPS + 1):
        walker.step()
        if count % 10 == 0 and window.run is not None and window.run.cycle < 300_000:
            assert_shows_its_trace(window)
        if count == STEPS // 4 and len(walker.visited) < 2:
            walker.do_switch()
            walker.watch_corrections()
        if count % max(STEPS // 4, 40) == 0 or count == STEPS:
            while walker.workspaces():  # A loop's variable would keep the last one alive.
                close_dock(window, walker.workspaces()[0])
            qtbot.waitUntil(lambda: not jobs_running())
            for layer in list(window.viewer.layers):
                # A sample that was opened stays, and so do the Shape finder's results.
                if layer.source.sample or "fit" in getattr(layer, "features", ()):
                    window.viewer.layers.remove(layer)
            assert [layer.name for layer in window.viewer.layers] == ["own"]
            if walker.page is not None:  # Only the walker still has it, and needs no undo.
                walker.page.history.done.clear()
                walker.page.history.undone.clear()
            window.adopt(explore(viewer=window.viewer))
            drain()
            now = live_memory()  # The window is as it was at first, so only caches hold more.
            print(count, now)
            assert now.searches <= at_first.searches
            assert now.array_bytes - at_first.array_bytes < MAX_CACHED_BYTES
    assert len(walker.visited) >= 2  # The walk may reach the Shape finder too.
    assert (own.gamma, own.visible) == (0.9, True)
    np.testing.assert_array_equal(own.data, scan)


def test_closing_lets_go_of_everything(make_viewer, qtbot):
    viewer = make_viewer()
    before = callbacks(viewer)
    for _ in range(2):
        explorer = explore(viewer=viewer)
        explorer.step()
        assert len(viewer.layers) == 5 and callbacks(viewer) != before
        search, main = weakref.ref(explorer._session.controller.run.search), explorer.window()
        viewer.window.remove_dock_widget(explorer)
        del explorer
        drain()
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
QTimer.singleShot(0, explorer.viewer.close)
napari.run()
print("quit")
"""
    settings = os.environ | {"NAPARI_CONFIG": str(tmp_path / "settings.yaml")}
    ended = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, timeout=200, env=settings
    )
    assert (ended.returncode, ended.stdout) == (0, "quit\n") and "Traceback" not in ended.stderr
