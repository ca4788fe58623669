"""Windows with the Page inspector, and pages to open in them."""

import numpy as np
import pytest
import tifffile
from npe2 import PluginManager, PluginManifest

from tests.core.pages.odd_book import PAGES, printed
from tests.core.pages.saved_folders import copy_folders
from tests.viewer.inspector.inspector_window import InspectorWindow


@pytest.fixture
def start(make_viewer, qtbot, monkeypatch):
    """Start napari with the inspector. Each window of a test shares its drafts and preferences."""

    def start_():
        viewer = make_viewer()
        if "hnb-viewer" not in PluginManager.instance():
            PluginManager.instance().register(PluginManifest.from_distribution("hnb-viewer"))
        windows.append(InspectorWindow(qtbot, viewer, monkeypatch))
        return windows[-1]

    windows = []
    yield start_
    for window_ in windows:
        window_.close()


@pytest.fixture
def book(print_lines, tmp_path):
    with tifffile.TiffWriter(tmp_path / "book.tif") as file:
        file.write(printed(print_lines, PAGES[0]))
        file.write(np.dstack([printed(print_lines, PAGES[1])] * 3))  # in colour
    return tmp_path / "book.tif"


@pytest.fixture
def folders(tmp_path):
    return copy_folders(tmp_path)


@pytest.fixture
def on_book(start, book):
    """A window on the first of the book's two pages, which are unread."""
    ui = start()
    ui.choose(ui.tab("Setup").typeface, "roman")
    ui.tab("Letter")
    ui.canvas.setFocus()
    ui.open(book)
    return ui


@pytest.fixture
def on_results(start, folders):
    """A window on the saved page "ßread / and Milk"."""
    ui = start()
    ui.open(folders / "version-1")
    return ui
