"""Save the pages of a book, each in a folder of its own and one at a time."""

from pathlib import Path

from hnb_core.pages.books.book_folders import page_folder_in
from hnb_core.pages.books.sorted_pages import SortedPages
from hnb_core.pages.storage.folder_contents import check_writable, is_page_folder
from hnb_core.support.errors import InputError
from hnb_core.support.progress import Progress, tracked


def check_book_folder(folder: Path, pages: SortedPages) -> None:
    """Refuse a folder that cannot hold a book, before anything is written."""
    check_writable(folder)
    if not any(len(page.rows) for page in pages.sorts.pages.values()):
        raise InputError("there is nothing to save yet: read the book first")
    if is_page_folder(folder):
        if len(pages) > 1:
            raise InputError(f"{folder} is one page's folder: choose another for the book")
        page_folder_in(folder, pages[0].scan)


def save_pages(
    pages: SortedPages, folder: Path, overwrite: bool, progress: Progress | None
) -> None:
    """Save the pages that `folder` lacks, or has as they no longer are.

    Raises
    ------
    InputError
        Naming the pages that could not be saved. All others are.
    """
    failures, taken = [], set[Path]()
    for number in tracked(sorted(pages.sorts.pages), progress, None):
        with pages.lock:
            if pages.store.is_saved_in(number, folder) and not pages.sorts.due_names(number):
                continue
        try:
            page = pages[number]
            state, target = page.state, page.folder
            if state.letters or state.corrected:
                if target is None or folder not in (target, target.parent):
                    target = folder / target.name if target else page_folder_in(folder, page.scan)
                    if target.exists() or is_page_folder(folder):
                        target = page_folder_in(folder, page.scan)
                    if target in taken:  # The book has the same scan twice.
                        target = target.with_name(f"{target.name}~{number + 1}")
                page.save(target, overwrite=overwrite)
                taken.add(target)
                with pages.lock:
                    pages.store.note_saved(number, page, state)
        except InputError as error:
            failures.append(str(error))
    if failures:
        raise InputError(f"the sorts are saved, but not all pages: {'; '.join(failures)}")
