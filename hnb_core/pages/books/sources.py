"""Find the pages that the user means by a book, without loading them."""

import os
from collections.abc import Iterable
from contextlib import nullcontext
from pathlib import Path

import numpy as np

from hnb_core.files.folders import natural_order
from hnb_core.files.images import count_pages
from hnb_core.files.sources import PageSource, list_files, list_pages
from hnb_core.pages.books.editable import EditablePage
from hnb_core.pages.books.opening import is_transcription, open_page, own_folder
from hnb_core.pages.books.page_store import Origin, PageStore
from hnb_core.pages.books.saved_scans import named_scan
from hnb_core.pages.sorts.sort_files import SORTS
from hnb_core.pages.storage.folder_contents import is_page_folder, is_result_image
from hnb_core.support.arrays import Array
from hnb_core.support.errors import InputError, catch_notes

Source = str | os.PathLike[str] | Array | EditablePage


def find_pages(source: Source | Iterable[Source]) -> tuple[list[Origin], Path | None]:
    """Return the pages of a book, and its folder of results if that is what was given."""
    is_one = isinstance(source, str | os.PathLike | np.ndarray) or not isinstance(source, Iterable)
    sources = [source] if is_one else list(source)  # type: ignore[arg-type]
    if not sources:
        raise InputError("a book needs at least one page")
    origins = [origin for x in sources for origin in _origins(x)]
    folder = None
    if len(sources) == 1 and (first := next((x for x in origins if isinstance(x, Path)), None)):
        given = _path(sources[0])
        folder = first.parent if first.parent == given.resolve() else first
    return list(dict.fromkeys(origins)), folder


def pages_in_folder(source: Path) -> list[PageSource | Path]:
    """List a folder's scans, its own results and those in its subfolders. None hides another.

    The results of one of the scans take the place of that scan.
    """
    inside = sorted(source.glob("[!.]*/"), key=lambda x: natural_order(x / f"{x.name}.folder"))
    results = list(filter(is_page_folder, [source, *inside]))
    try:
        with catch_notes() if results else nullcontext():  # They would name those folders.
            files = list_files(source)
    except InputError:
        if not results:
            raise
        return [*results]
    scans: list[PageSource] = []
    for file in files:
        try:
            if not (source in results and is_result_image(file.name)):
                scans += list_pages(file, "all")
        except InputError:  # It stays in the list, and loading it gives the reason.
            scans.append(PageSource(file))
    folder_of = {named_scan(folder): folder for folder in results} if scans else {}
    pages = [folder_of.get((scan.path.resolve(), scan.number), scan) for scan in scans]
    return list(dict.fromkeys([*pages, *results]))


def in_order(origins: list[Origin], names: list[str]) -> list[Origin]:
    """Put the pages whose folders have these names first, in this order."""
    places = {name: place for place, name in enumerate(names)}
    return sorted(origins, key=lambda x: places.get(title_of(x, 0), len(places)))


def title_of(origin: Origin, number: int) -> str:
    """Return the name by which the user knows a page."""
    if not isinstance(origin, EditablePage):
        return origin.name
    if origin.folder:
        return origin.folder.name
    return origin.scan.path.stem if origin.scan.path else f"page {number}"


def origin_of(page: EditablePage) -> Origin:
    """Return where an open page's scan can be loaded from again, or else the page itself."""
    path, number = page.scan.path, page.scan.number
    if page.folder:
        return page.folder
    return PageSource(path, number, count_pages(path)) if path and path.is_file() else page


def position_of(page: EditablePage, store: PageStore) -> int:
    """Return the index of the page with the same folder or scan, or else the number of pages."""

    def has_same_file(origin: Origin) -> bool:
        if not isinstance(origin, PageSource):
            return origin in (page, page.folder)
        path = page.scan.path and page.scan.path.resolve()
        return (origin.path.resolve(), origin.number) == (path, page.scan.number)

    numbers = range(len(store))
    for number in numbers:
        if store.in_memory(number) is page or has_same_file(store.origin(number)):
            return number
    return next((x for x in numbers if store.digest(x) == page.scan.digest), len(store))


def _path(source: object) -> Path:
    assert isinstance(source, str | os.PathLike)
    path = Path(source)
    return path.parent if path.name == SORTS else path


def _origins(source: object) -> list[Origin]:
    if isinstance(source, EditablePage):
        return [source]
    if not isinstance(source, str | os.PathLike):
        return [open_page(np.asarray(source))]
    path = _path(source)
    if path.is_dir():
        return [x.resolve() if isinstance(x, Path) else x for x in pages_in_folder(path)]
    if (folder := own_folder(path)) is not None:
        return [folder.resolve()]
    return [open_page(path)] if is_transcription(path) else [*list_pages(path, "all")]
