"""Readers for scans and saved runs."""

import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

from hnb_core.files.suffixes import IMAGE_SUFFIXES

LayerData = tuple[Any, ...]
Reader = Callable[[Any], list[LayerData]]
MOST_PAGES = 20


def scan_reader(path: str | list[str]) -> Reader | None:
    one = isinstance(path, str) and Path(path).suffix.lower() in IMAGE_SUFFIXES
    return read_scan if one else None


def run_reader(path: str | list[str]) -> Reader | None:
    return read_run if isinstance(path, str) and Path(path).suffix.lower() == ".hnb" else None


def read_scan(path: str | Path, page: int | None = None) -> list[LayerData]:
    """Return a layer for one page, or for each page, with the first on top and alone visible."""
    from hnb_core.files.images import count_pages, read_image

    count = count_pages(path)
    pages = range(min(count, MOST_PAGES)) if page is None else [page]
    if page is None and count > MOST_PAGES:
        warnings.warn(
            f"Opened the first {MOST_PAGES} of {count:,} pages. `hnb view --page N` opens another.",
            stacklevel=2,
        )
    name = Path(path).stem
    return [
        scan_layer(
            read_image(path, n),
            f"{name}, page {n}" if count > 1 else name,
            visible=n == pages[0],
            metadata={"path": str(path)},
        )
        for n in reversed(pages)
    ]


def scan_layer(pixels: Any, name: str, **properties: Any) -> LayerData:
    shading = {"rgb": pixels.ndim == 3, "contrast_limits": (0, 255)}
    return pixels, {"name": name, **shading, **properties}, "image"


def read_run(path: str) -> list[LayerData]:
    """Show a run in the explorer, which makes its own layers and reports a bad file."""
    from hnb_viewer.model.adoption import load_run

    current_controller().prepare(lambda job: load_run(path))
    return [(None,)]


def current_controller() -> Any:
    """Return the controller of the current viewer's explorer, which opens if need be."""
    import napari

    from hnb_core import InputError
    from hnb_viewer.widgets.explorer import explorer_of, session_of

    if (viewer := napari.current_viewer()) is None:
        raise InputError("a run needs a napari window to open in")
    return session_of(explorer_of(viewer)).controller
