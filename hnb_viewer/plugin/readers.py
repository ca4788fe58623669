"""Readers for scans, for the results of pages, and for saved runs."""

import threading
import weakref
from collections.abc import Callable
from pathlib import Path
from typing import Any

from hnb_core.files.suffixes import IMAGE_SUFFIXES, TRANSCRIPTION_SUFFIXES

LayerData = tuple[Any, ...]
Reader = Callable[[Any], list[LayerData]]

_ARCHIVE, _TABLE = "page.hnbpage", "letters.csv"  # spelt here, so that sniffing loads no numba


def scan_reader(path: str | list[str]) -> Reader | None:
    """Accept a scan, a transcription, a page's archive, or a folder of scans or of results."""
    if not isinstance(path, str):
        return None
    file = Path(path)
    if file.is_dir():
        entries = list(file.glob("[!.]*"))
        has_scans = any(entry.suffix.lower() in IMAGE_SUFFIXES for entry in entries)
        names = (_ARCHIVE, _TABLE)
        has_results = any((x / name).is_file() for x in (file, *entries) for name in names)
        return read_scan if has_scans or has_results else None
    known = file.suffix.lower() in IMAGE_SUFFIXES + TRANSCRIPTION_SUFFIXES or file.name == _ARCHIVE
    return read_scan if known else None


def run_reader(path: str | list[str]) -> Reader | None:
    return read_run if isinstance(path, str) and Path(path).suffix.lower() == ".hnb" else None


def read_scan(path: str | Path) -> list[LayerData]:
    """Return the layer of one page: where the user left off, or else the first.

    The Page inspector opens on it, and turns to the other pages.
    """
    from hnb_viewer.inspector.book import layer_properties, open_book
    from hnb_viewer.inspector.preferences import Preferences

    book = open_book(Path(path), None, Preferences.load().bookmark_in(Path(path)).page)
    return [scan_layer(book.scan.pixels, **layer_properties(book))]


def scan_layer(pixels: Any, name: str, **properties: Any) -> LayerData:
    """Return a scan's layer data, and lead to the Page inspector once napari has added it."""
    _show_inspector_soon()
    shading = {"rgb": pixels.ndim == 3, "contrast_limits": (0, 255)}
    return pixels, {"name": name, **shading, **properties}, "image"


def _show_inspector_soon() -> None:
    import napari

    viewer = napari.current_viewer()
    if viewer is None or threading.current_thread() != threading.main_thread():
        return
    from qtpy.QtCore import QTimer

    from hnb_viewer.common.workspace import workspace_of
    from hnb_viewer.inspector.widget import PageInspector

    opened_in = weakref.ref(viewer)

    def show() -> None:
        if (viewer := napari.current_viewer()) is not None and viewer is opened_in():
            workspace_of(viewer, PageInspector)

    QTimer.singleShot(0, show)


def read_run(path: str) -> list[LayerData]:
    """Show a run in the explorer, which makes its own layers and reports a bad file."""
    from hnb_viewer.explorer.model.run import load_run

    current_controller().prepare(lambda job: load_run(path))
    return [(None,)]


def current_controller() -> Any:
    """Return the controller of the current viewer's explorer, which opens if need be."""
    import napari

    from hnb_core import InputError
    from hnb_viewer.explorer.widgets.explorer import explorer_of, session_of

    if (viewer := napari.current_viewer()) is None:
        raise InputError("a run needs a napari window to open in")
    return session_of(explorer_of(viewer)).controller
