"""The folder of a book's results, which holds a folder for each page."""

from itertools import count
from pathlib import Path

from hnb_core.files.images import count_pages
from hnb_core.files.sources import PageSource
from hnb_core.pages.storage.folder_contents import (
    OtherPageError,
    WouldReplaceError,
    check_replaceable,
    is_page_folder,
)
from hnb_core.pages.storage.scans import PageScan
from hnb_core.support.errors import InputError


def book_of_scan(scan: PageScan) -> Path | None:
    """Return a scan's file if that has several pages, or else the file's folder, if it has one."""
    if scan.path is None:
        return None
    return scan.path.resolve() if _page_count(scan.path) > 1 else scan.path.resolve().parent


def suggested_book_folder(scan: PageScan) -> Path:
    """Return a place for the results of a scan's book, beside the scan."""
    if (book := book_of_scan(scan)) is None:
        return Path.home() / "results"
    return book.with_name(f"{book.stem}-results") if book.is_file() else book / "results"


def page_folder_in(book_folder: Path, scan: PageScan) -> Path:
    """Return a page's own folder, named as ``hnb page`` names it, and never another page's.

    If `book_folder` holds this very page's results, it is the answer itself.

    Raises
    ------
    InputError
        If it holds those of another page, among which the new folder would be overlooked.
    """
    if is_page_folder(book_folder):
        if _holds_another_page(book_folder, scan):
            raise InputError(f"{book_folder} is another page's folder: choose one for the book")
        return book_folder
    name = f"scan-{scan.digest[:8]}"
    if scan.path is not None:
        name = PageSource(scan.path, scan.number, _page_count(scan.path)).name
    folders = (book_folder / (name if n == 1 else f"{name}~{n}") for n in count(1))
    return next(folder for folder in folders if not _holds_another_page(folder, scan))


def _holds_another_page(folder: Path, scan: PageScan) -> bool:
    try:
        check_replaceable(folder, scan)
    except WouldReplaceError as error:
        return isinstance(error, OtherPageError)
    return False


def _page_count(path: Path) -> int:
    return count_pages(path) if path.is_file() else 1
