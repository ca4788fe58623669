"""A book: its pages, and the sorts of its type."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from hnb_core.pages.books.book_learning import learn_book
from hnb_core.pages.books.book_saving import check_book_folder, save_pages
from hnb_core.pages.books.book_sorts import BookSorts
from hnb_core.pages.books.book_sources import (
    Source,
    find_pages,
    in_order,
    origin_of,
    position_of,
    title_of,
)
from hnb_core.pages.books.editable import EditablePage
from hnb_core.pages.books.page_store import Origin
from hnb_core.pages.books.sorted_pages import SortedPages
from hnb_core.pages.sorts.catalogue import Catalogue
from hnb_core.pages.sorts.decisions import Decisions
from hnb_core.pages.sorts.sort_files import read_sorts, write_sorts
from hnb_core.pages.storage.folder_contents import MISSING
from hnb_core.priors.library import Library, LibraryLike, load_library
from hnb_core.support.errors import InputError, catch_notes, note
from hnb_core.support.progress import Cancel, Progress, tracked


def open_book(source: Source | Iterable[Source]) -> "Book":
    """Open a book, to read it, name its sorts and compare their impressions.

    Parameters
    ----------
    source : path, array or page, or a list of them
        Scans, a folder of scans, a PDF, or a folder of results from `Book.save` or ``hnb page``.
        One page's results are a book of one.

    Raises
    ------
    InputError
        If there is no page, or the saved sorts are damaged or of a later version.
    """
    return Book(*find_pages(source))


class Book(BookSorts):
    """Pages in one type. `open_book` makes one.

    An impression is given as a member: the index of its page, and that of its letter there.

    Attributes
    ----------
    pages : sequence of EditablePage
        They are loaded when asked for. One that nobody holds keeps its changes, but not its undo.
    folder : Path or None
        Where the book was last saved, or opened from.
    library : Library or None
        What `learn` last gave, with which `read` reads.
    changes : list
        The old and the new label of each letter that `learn` last changed.
    heading : str
        What its specimen is called. If this is "", that takes the name of its folder.
    """

    def __init__(self, origins: list[Origin], folder: Path | None = None) -> None:
        catalogue, decisions, seen = read_sorts(folder) if folder else (None, Decisions(), MISSING)
        catalogue = catalogue or Catalogue()
        super().__init__(SortedPages(in_order(origins, catalogue.order), catalogue, decisions))
        self.folder, self._seen = folder, {seen}
        self.library: Library | None = None
        self.changes: list[tuple[str, str]] = []
        self.heading = ""

    def title(self, page: int) -> str:
        """Return the name of a page's folder or scan, without loading it."""
        return title_of(self.pages.store.origin(page), page)

    def add(self, page: EditablePage) -> int:
        """Put an open page in place of the book's page of the same scan, or else after the last.

        Its index is returned.
        """
        with self.pages.lock:
            number = position_of(page, self.pages.store)
            if self.pages.store.in_memory(number) is not page:
                self.pages.store.set_dropped_pages_aside()
                self.pages.store.put(number, origin_of(page), page)
            self.pages[number]
        return number

    def read(
        self,
        alphabet: str = "all",
        *,
        again: bool = False,
        progress: Progress | None = None,
        cancel: Cancel | None = None,
        **options: Any,
    ) -> None:
        """Read the pages that have not been read, or with `again` all. Corrections and names stay.

        The `options` are those of `EditablePage.read`, and `progress` counts pages. A page that
        cannot be read, such as a blank one, is named in a warning.

        Raises
        ------
        InputError
            If no page could be read.
        """
        options = {"priors": self.library} | options
        failures, read = [], 0
        for number in tracked(range(len(self.pages)), progress, cancel):
            try:
                with catch_notes() as notes:
                    if again or not self._is_read(number):
                        self.pages[number].read(alphabet, cancel=cancel, **options)
                    read += 1
            except InputError as error:
                failures.append(f"{self.title(number)} is not read: {error}")
            for text in notes:
                note(f"{self.title(number)}: {text}")
        if not read:
            raise InputError(failures[0])
        for text in failures:
            note(text)
        if self.pages.sorts.decisions.names:
            self.pages.refresh()

    def learn(
        self,
        base: LibraryLike = None,
        *,
        progress: Progress | None = None,
        cancel: Cancel | None = None,
    ) -> Library:
        """Learn the book's type from its names and corrections, and read the other letters again.

        If a sort is a piece of the letter that it was named as, its impressions are first joined
        to their other pieces, and any others lose the name. Only that changes any letter's index.

        Parameters
        ----------
        base : path or Library, optional
            The priors to keep beside the new ones. By default, those that were read with.

        Returns
        -------
        Library
            The book's priors, for ``priors=``.
        """
        library = None if base is None else load_library(base)
        self.library, self.changes = learn_book(self.pages, library, progress, cancel)
        return self.library

    def save(
        self,
        folder: str | os.PathLike[str] | None = None,
        *,
        overwrite: bool = False,
        progress: Progress | None = None,
    ) -> None:
        """Save the sorts, and each read page in a folder of its own. The default is `folder`.

        Raises
        ------
        InputError
            If the folder holds names, notes or corrections that this book has not seen, and
            `overwrite` is not set.
        """
        if (folder := folder or self.folder) is None:
            raise InputError("this book has not been saved yet: name a folder for it")
        folder, index = Path(folder).resolve(), self.pages.refresh()
        check_book_folder(folder, self.pages)
        self._save_sorts(folder, overwrite)
        order = save_pages(self.pages, folder, overwrite, progress)
        if order != index.catalogue.order:  # New pages' folders get their names as they are saved.
            index.catalogue.order = order
            self._save_sorts(folder, overwrite)

    def _save_sorts(self, folder: Path, overwrite: bool) -> None:
        with self.pages.lock:
            index, seen = self.pages.sorts, None if overwrite else self._seen
            self._seen.add(write_sorts(folder, index.catalogue, index.decisions, seen))
            self.folder = folder

    def _is_read(self, number: int) -> bool:
        with self.pages.lock:
            state = self.pages.store.state(number)
        return state is not None and state.ink is not None
