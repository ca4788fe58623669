"""The plugin, as napari's own menus use it."""

import hashlib
import subprocess
import sys
import threading
from dataclasses import replace
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import numpy as np
import pytest
import tifffile
from npe2 import PluginManager, PluginManifest
from qtpy.QtCore import QEvent, Qt, QTimer
from qtpy.QtWidgets import (
    QAbstractButton,
    QAbstractSlider,
    QApplication,
    QComboBox,
    QPushButton,
    QScrollBar,
    QSpinBox,
)

from hnb_core import InputError, Search
from hnb_core.experiments.synthetic import planted_problem
from hnb_core.files.suffixes import IMAGE_SUFFIXES, TRANSCRIPTION_SUFFIXES
from hnb_core.pages.samples import SAMPLE_PAGES, SamplePage
from hnb_viewer import explore
from hnb_viewer.explorer.model.scenes import SCENES
from hnb_viewer.explorer.widgets.explorer import Explorer, explorer_of, watch_search
from tests.viewer.driver import drain
from tests.viewer.explorer.explorer_window import Window


@pytest.fixture
def viewer(make_viewer):
    viewer = make_viewer()
    if "hnb-viewer" not in PluginManager.instance():
        PluginManager.instance().register(PluginManifest.from_distribution("hnb-viewer"))
    return viewer


def test_the_manifest_is_valid_and_complete():
    manifest = PluginManifest.from_distribution("hnb-viewer")
    manifest.validate_imports()
    offers = manifest.contributions
    patterns = {pattern for reader in offers.readers for pattern in reader.filename_patterns}
    suffixes = *IMAGE_SUFFIXES, *TRANSCRIPTION_SUFFIXES, ".hnb", ".hnbpage"
    assert patterns == {f"*{suffix}" for suffix in suffixes}
    assert set(SAMPLE_PAGES) < {sample.key for sample in offers.sample_data}


def test_discovery_loads_no_numba():
    script = (
        "import sys, hnb_viewer.plugin.readers as r, hnb_viewer.plugin.samples;"
        "assert r.scan_reader('a.TIF') and not r.scan_reader('a.txt');"
        "assert 'numba' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script], check=True)


def test_the_menus_widget_opens_the_first_scene(viewer):
    viewer.window.add_plugin_dock_widget("hnb-viewer", "Explorer")
    (explorer,) = viewer.window.dock_widgets.values()
    assert isinstance(explorer, Explorer) and explorer_of(viewer) is explorer
    explorer.step()
    assert explorer.cycle == 1 and "input BF" in viewer.layers

    viewer.show()
    for place in range(explorer._tabs.count()):  # a tab is built when first shown
        explorer._tabs.setCurrentIndex(place)
    kinds = QAbstractButton, QComboBox, QAbstractSlider, QSpinBox
    controls = [
        w for part in (explorer, explorer._controls) for k in kinds for w in part.findChildren(k)
    ]
    ours = [w for w in controls if not isinstance(w, QScrollBar) and _has_a_job(w)]
    assert len(ours) > 50 and [w for w in ours if not w.toolTip()] == []


def _has_a_job(widget):
    """Tables and tab bars make buttons of their own, which say nothing."""
    return not isinstance(widget, QAbstractButton) or widget.text()


def test_dropped_files_and_samples_open(viewer, tmp_path):
    search = Search(planted_problem("four"))
    search.run(4)
    search.save(tmp_path / "run.hnb")
    viewer.open(tmp_path / "run.hnb", plugin="hnb-viewer")
    assert explorer_of(viewer).cycle == 4

    with tifffile.TiffWriter(tmp_path / "bök.tif") as book:
        book.write(np.zeros((20, 12, 3), np.uint8))
        book.write(np.zeros((30, 40), np.uint8))
    (first,) = viewer.open(tmp_path / "bök.tif", plugin="hnb-viewer")
    assert first.rgb and first.visible and first.name == "bök, page 0"
    for key in ("degraded-letter", "scanned-page"):
        (layer,) = viewer.open_sample("hnb-viewer", key)
        assert layer.data.std() > 10


def test_a_sample_takes_the_window_from_the_explorer(viewer, qtbot, monkeypatch):
    window = Window(qtbot, viewer, explore(viewer=viewer), monkeypatch)
    window.show()
    window.press(".")
    buttons = window.open_page("Start").findChildren(QPushButton)
    window.click(next(button for button in buttons if "scanned page" in button.toolTip()))
    sample = window.layer("scikit-image's page")
    qtbot.waitUntil(lambda: not window.explorer.active)
    assert not window.controls.isVisible() and "input BF" not in viewer.layers
    window.press(".")
    assert window.run.cycle == 1

    (inspector,) = window.explorer.others()
    drain()
    camera = viewer.scene.camera.center, viewer.scene.camera.zoom
    source = replace(SCENES["scanned-letter"], layer=sample.unique_id)
    watch_search(viewer, source)
    window.settle()
    assert window.run.source is source and window.run.cycle == 0 and window.view.in_sight()
    assert window.controls.isVisible() and not inspector.isVisible()
    window.press("u")
    assert inspector.isVisible() and not window.explorer.isVisible()
    assert (viewer.scene.camera.center, viewer.scene.camera.zoom) == camera
    vars(window).clear()


@pytest.fixture
def gate(tmp_path, monkeypatch):
    """A server on loopback offers the browned page, but only once this event is set."""
    gate, file = threading.Event(), tmp_path / "page.tif"
    tifffile.imwrite(file, np.eye(60, dtype=np.uint8))

    class Handler(SimpleHTTPRequestHandler):
        def do_GET(self):
            gate.wait(60)
            super().do_GET()

    with HTTPServer(("127.0.0.1", 0), partial(Handler, directory=tmp_path)) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        url = f"http://127.0.0.1:{server.server_port}/page.tif"
        page = SamplePage("Local", url, hashlib.sha256(file.read_bytes()).hexdigest())
        monkeypatch.setitem(SAMPLE_PAGES, "browned", page)
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setattr("pooch.os_cache", lambda name: tmp_path / "cache")
        yield gate
        gate.set()
        server.shutdown()


def test_the_window_lives_while_a_sample_downloads(viewer, gate, qtbot, tmp_path, monkeypatch):
    shown = []
    monkeypatch.setattr("hnb_viewer.plugin.samples.show_soon", shown.append)

    def cancel():
        button = QApplication.activeModalWidget().findChild(QPushButton)
        qtbot.mouseClick(button, Qt.MouseButton.LeftButton)

    QTimer.singleShot(0, cancel)
    with pytest.raises(InputError, match="cancelled"):
        viewer.open_sample("hnb-viewer", "browned")
    gate.set()
    qtbot.waitUntil(lambda: not any(t.name.startswith("hnb: Fetch") for t in threading.enumerate()))
    assert not len(viewer.layers) and not list((tmp_path / "cache" / "pages").iterdir())

    gate.clear()
    QTimer.singleShot(0, gate.set)  # only a running event loop lets the page through
    (layer,) = viewer.open_sample("hnb-viewer", "browned")
    assert layer.data.shape == (60, 60) and "Berlin" in layer.metadata["credit"]
    assert shown == ["Page inspector"]
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)  # as napari's event loop would
