"""Save the pages of a book, each in a folder of its own and one at a time."""

from pathlib import Path

from hnb_core.pages.books.book_folders import page_folder_in
from hnb_core.pages.books.editable import EditablePage
from hnb_core.pages.books.sorted_pages import SortedPages
from hnb_core.pages.storage.folder_contents import check_writable, is_page_folder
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


def _folder_for(page: EditablePage, folder: Path) -> Path:
    """Return a page's folder in a book's: the one it has, one of the same name, or a free one."""
    if page.folder and folder in (page.folder, page.folder.parent):
        return page.folder
    if page.folder and not ((folder / page.folder.name).exists() or is_page_folder(folder)):
        return folder / page.folder.name
    return page_folder_in(folder, page.scan)
