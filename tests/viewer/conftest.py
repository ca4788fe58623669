"""A real napari window with the Explorer in it."""

import gc
from functools import partial

import pytest

from hnb_viewer import explore
from hnb_viewer.cli.compile import compile_all
from hnb_viewer.common.background_compiler import completion_stamp
from tests.viewer.explorer.explorer_window import Window


@pytest.fixture(scope="session", autouse=True)
def _compiled_engine():
    """Without it, each window would start a process that compiles. ./run-tests has done this."""
    if not completion_stamp().exists():  # or it would wait for whoever else is compiling
        compile_all()


@pytest.fixture(autouse=True)
def _quick_collections():
    """napari collects garbage whenever a layer goes. Spare it what was there before the test."""
    gc.freeze()


@pytest.fixture(autouse=True)
def _own_data_folder(tmp_path, monkeypatch):
    """Keep the inspector's drafts and preferences apart from the user's, and from other tests'."""
    monkeypatch.setenv("HNB_DATA_DIR", str(tmp_path / "data"))


@pytest.fixture
def qtbot(qtbot):
    """Wait for a condition as long as a busy machine may need, and not just five seconds."""
    for name in ("waitUntil", "waitSignal", "waitExposed"):
        setattr(qtbot, name, partial(getattr(qtbot, name), timeout=240_000))
    return qtbot


@pytest.fixture
def make_viewer(make_napari_viewer_proxy):
    """Make viewers as a plugin gets them, behind a proxy. Leaked widgets fail the test."""
    return lambda: make_napari_viewer_proxy(strict_qt="raise")


@pytest.fixture
def open_window(make_viewer, qtbot, monkeypatch):
    def open_(target="four-hypotheses"):
        viewer = make_viewer()
        windows.append(Window(qtbot, viewer, explore(target, viewer=viewer), monkeypatch))
        windows[-1].show()
        return windows[-1]

    windows = []
    yield open_
    for window in windows:
        window.controller.stop()
        window.controller.jobs.join()
        vars(window).clear()  # or pytest would keep the widgets alive, and they would seem leaked


@pytest.fixture
def window(open_window):
    return open_window()
