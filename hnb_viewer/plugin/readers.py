"""Readers for scans, for the results of pages, and for saved runs."""

import threading
import weakref
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from hnb_core.files.suffixes import IMAGE_SUFFIXES, TRANSCRIPTION_SUFFIXES
from hnb_core.support.errors import InputError, catch_notes, note
from hnb_viewer.common.titles import INSPECTOR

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
    if file.suffix.lower() in IMAGE_SUFFIXES and file.suffix.lower() != ".pdf":
        return read_image
    known = file.suffix.lower() in IMAGE_SUFFIXES + TRANSCRIPTION_SUFFIXES or file.name == _ARCHIVE
    return read_scan if known else None


def run_reader(path: str | list[str]) -> Reader | None:
    return read_run if isinstance(path, str) and Path(path).suffix.lower() == ".hnb" else None


def read_image(path: str) -> list[LayerData]:
    """Return an image's layer, and leave its user in the Explorer, the finder or the inspector.

    If none is open, a page of print goes to the Page inspector, and of any other image the user is
    asked. Outside the inspector, a stack or more than 8 bits stay as the file has them.
    """
    in_sight = _workspaces_in_sight()
    if in_sight is None or INSPECTOR in in_sight:
        return read_scan(path)
    return [_as_stored(path) or _page_layer(path)] if in_sight else [_for_any_purpose(path)]


def _for_any_purpose(path: str) -> LayerData:
    """Return an image's layer, and open the Page inspector on print, or else ask."""
    from hnb_viewer.plugin.purpose import ask_purpose, is_print

    page = None
    with catch_notes() as notes, suppress(InputError):  # What is no scan may still be a stack.
        page = _page_layer(path)
    if page is not None and is_print(page[0]):
        layer = page
        show_soon(INSPECTOR)
    else:
        layer = _as_stored(path) or page or _page_layer(path)  # The last says what is wrong.
        _soon(lambda viewer: ask_purpose(viewer, Path(path).name))
    if layer is page:
        for text in notes:
            note(text)
    return layer


def _as_stored(path: str) -> LayerData | None:
    """Return the layer of a stack or of more than 8 bits, or None if a page would lose nothing."""
    from hnb_core.files.images import read_values
    from hnb_core.files.spacing import voxel_spacing

    try:
        with catch_notes():  # Further pages are not lost: the Page inspector turns to them.
            values, colour = read_values(path)
    except InputError:  # Pages of different sizes make no stack, but they do make a book.
        return None
    if values.ndim - colour == 2 and values.dtype.itemsize == 1:
        return None
    if colour and values.shape[-1] < 3:  # napari has no layer for grey with alpha.
        values = values[..., [0, 0, 0, 1][: 2 + values.shape[-1]]]
    scale = voxel_spacing(path) if values.ndim - colour == 3 else None
    return values, {"name": Path(path).stem, "rgb": colour, "scale": scale}, "image"


def read_scan(path: str | Path) -> list[LayerData]:
    """Return the layer of one page. The Page inspector opens on it, and turns to the others."""
    layer = _page_layer(path)
    show_soon(INSPECTOR)
    return [layer]


def _page_layer(path: str | Path) -> LayerData:
    """Return the layer of the page where the user left off, or else of the first."""
    from hnb_viewer.inspector.book import layer_properties, open_source
    from hnb_viewer.inspector.preferences import Preferences

    book = open_source(Path(path), None, Preferences.load().bookmark_in(Path(path)).page)
    return book.scan.pixels, layer_properties(book), "image"


def show_soon(title: str) -> None:
    """Bring a workspace into sight, once napari has added the layer that is being read."""
    if window_viewer() is not None:  # Without one, Qt may be missing.
        from hnb_viewer.common.workspace import show_workspace

        _soon(lambda viewer: show_workspace(viewer, title))


def _soon(action: Callable[[Any], object]) -> None:
    """Act on the current viewer from its event loop, if it is still the current one by then."""
    if (viewer := window_viewer()) is None:
        return
    from qtpy.QtCore import QTimer

    opened_in = weakref.ref(viewer)

    def act() -> None:
        if (viewer := window_viewer()) is not None and viewer is opened_in():
            action(viewer)

    QTimer.singleShot(0, act)


def window_viewer() -> Any:
    """Return the current viewer, or None if there is none that this thread may touch."""
    import napari

    return (
        napari.current_viewer() if threading.current_thread() is threading.main_thread() else None
    )


def _workspaces_in_sight() -> list[str] | None:
    """Return the titles of our widgets that are in use, or None if there is no window."""
    if (viewer := window_viewer()) is None:
        return None
    from hnb_viewer.common.workspace import Workspace

    widgets = viewer.window.dock_widgets.values()
    return [widget.title for widget in widgets if isinstance(widget, Workspace) and widget.active]


def read_run(path: str) -> list[LayerData]:
    """Show a run in the explorer, which makes its own layers and reports a bad file."""
    import napari

    from hnb_viewer.explorer.model.run import load_run
    from hnb_viewer.explorer.widgets.explorer import explorer_of, session_of

    if (viewer := napari.current_viewer()) is None:
        raise InputError("a run needs a napari window to open in")
    session_of(explorer_of(viewer)).controller.prepare(lambda job: load_run(path))
    return [(None,)]
