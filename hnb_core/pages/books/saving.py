"""Save a book's pages in the folder of its results, each in a folder of its own."""

from itertools import count
from pathlib import Path

from hnb_core.files.images import count_pages
from hnb_core.files.sources import PageSource
from hnb_core.pages.books.editable import EditablePage
from hnb_core.pages.books.sorted_pages import SortedPages
from hnb_core.pages.storage.folder_contents import (
    OtherPageError,
    WouldReplaceError,
    check_replaceable,
    check_writable,
    is_page_folder,
)
from hnb_core.pages.storage.scans import PageScan
from hnb_core.support.errors import InputError
from hnb_core.support.progress import Progress, tracked


def check_book_folder(folder: Path, pages: SortedPages) -> None:
    """Refuse a folder that cannot hold a book, before anything is written."""
    check_writable(folder)
    if not any(len(page.rows) for page in pages.sorts.pages.values()):
        raise InputError("there is nothing to save yet: read the book first")
    if is_page_folder(folder) and folder not in map(pages.store.origin, range(len(pages))):
        if len(pages) > 1:
            raise InputError(f"{folder} is one page's folder: choose another for the book")
        page_folder_in(folder, pages[0].scan)


def save_pages(
    pages: SortedPages, folder: Path, overwrite: bool, progress: Progress | None
) -> list[str]:
    """Save the pages that `folder` lacks, or has as they no longer are. Name all their folders.

    Raises
    ------
    InputError
        Naming the pages that could not be saved. All others are.
    """
    failures, targets = [], list[Path]()
    for number in tracked(sorted(pages.sorts.pages), progress, None):
        with pages.lock:
            if pages.store.is_saved_in(number, folder) and not pages.sorts.due_names(number):
                targets.append(Path(str(pages.store.origin(number))))
                continue
        try:
            page = pages[number]
            if (state := page.state).letters or state.corrected:
                if (target := _folder_for(page, folder)) in targets:  # It has the same scan twice.
                    target = target.with_name(f"{target.name}~{number + 1}")
                page.save(target, overwrite=overwrite)
                targets.append(target)
                with pages.lock:
                    pages.store.note_saved(number, page, state)
        except InputError as error:
            failures.append(str(error))
    if failures:
        raise InputError(f"the sorts are saved, but not all pages: {'; '.join(failures)}")
    return [target.name for target in targets]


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


def _folder_for(page: EditablePage, folder: Path) -> Path:
    """Return a page's folder in a book's: the one it has, one of the same name, or a free one."""
    if page.folder and folder in (page.folder, page.folder.parent):
        return page.folder
    if page.folder and not ((folder / page.folder.name).exists() or is_page_folder(folder)):
        return folder / page.folder.name
    return page_folder_in(folder, page.scan)


def _holds_another_page(folder: Path, scan: PageScan) -> bool:
    try:
        check_replaceable(folder, scan)
    except WouldReplaceError as error:
        return isinstance(error, OtherPageError)
    return False


def _page_count(path: Path) -> int:
    return count_pages(path) if path.is_file() else 1
