"""Keep a book's sorts in a draft, and save them with its pages."""

import json
import os
import shutil
from contextlib import suppress
from pathlib import Path

from hnb_core.files.folders import make_folder
from hnb_core.pages.books.book import Book
from hnb_core.pages.books.editable import EditablePage
from hnb_core.pages.sorts.catalogue import UNSORTED
from hnb_core.pages.sorts.decisions import Decisions
from hnb_core.pages.sorts.sort_files import SORTS, OtherSortsError, write_sorts
from hnb_core.pages.storage.folder_contents import MISSING, file_hash
from hnb_core.support.errors import InputError, note
from hnb_viewer.inspector.book_files import BookFiles
from hnb_viewer.inspector.draft_files import move_aside
from hnb_viewer.inspector.preferences import data_folder, short_hash, write_whole
from hnb_viewer.inspector.scan_layers import PageRequest

_ABOUT = "about.json"  # in a draft: its folder of results, and the hashes of the sorts seen there
_ABOUT_VERSION = 1

_Version = tuple[Decisions, int]


class SortsKeeper:
    """Opens a book's sorts as they were left, and keeps their draft up to date.

    The draft belongs to the book's folder of results, and until it has one, to its scans.
    Its methods wait for the book's lock, so only jobs may call them. Its properties do not.

    Attributes
    ----------
    book : Book
        It holds the read pages that `take` has been given.
    requests : dict
        How the window opens each of them, by its index in the book.
    home : Path or None
        The folder in which the sorts are saved.
    in_use : bool
        Whether the book has sorts, or they are being found. Until then it takes no pages.
    failed : bool
        Whether the latest changes could not be written.
    """

    def __init__(self, files: BookFiles, home: Path | None) -> None:
        self.files, self.home, self.failed = files, home, False
        self.requests: dict[int, PageRequest] = {}
        self._seen_saved, self._seen_drafts = {_hash_in(home)}, set[str]()
        self._draft = self._find_draft()
        drafted = self._open_draft()
        self.book = drafted or self._open_saved()
        self.book.heading = files.title
        self.in_use = self.has_sorts
        self._kept = self._version()
        self._saved_decisions = None if drafted else self.decisions
        self._saved_in = {} if drafted else {home: self._kept}

    @property
    def decisions(self) -> Decisions:
        """The names, splits, merges and notes."""
        return self.book.pages.sorts.decisions

    @property
    def has_sorts(self) -> bool:
        return self.book.pages.sorts.catalogue.count > 0

    @property
    def unsaved(self) -> bool:
        """Whether no folder of results holds the `decisions`."""
        return self.decisions is not self._saved_decisions

    def is_behind(self) -> bool:
        """Whether someone else has saved sorts in the book's folder, while ours are all saved."""
        return not self.unsaved and _hash_in(self.home) not in self._seen_saved

    def number_of(self, page: EditablePage) -> int | None:
        """Return the index in the book of a page's scan, if that is in it."""
        store, digest = self.book.pages.store, page.scan.digest
        with self.book.pages.lock:
            return next((x for x in self.requests if store.digest(x) == digest), None)

    def take(self, request: PageRequest, page: EditablePage, is_saved: bool) -> None:
        """Put a read page in the book, which gives its letters their sorts' names."""
        if not self.in_use or page.state.ink is None:
            return
        with self.book.pages.lock:
            state, number = page.state, self.book.add(page)
            self.requests[number] = request
            if is_saved:  # It can then be let go without being set aside in a file.
                self.book.pages.store.note_saved(number, page, state)

    def is_saved(self, number: int) -> bool:
        """Whether one of the book's pages is as the book's folder of results has it."""
        with self.book.pages.lock:
            return self.home is not None and self.book.pages.store.is_saved_in(number, self.home)

    def may_rename(self, request: PageRequest) -> bool:
        """Whether a page that is not open may have letters that the names have yet to reach."""
        with self.book.pages.lock:
            index = self.book.pages.sorts
            for number, known in self.requests.items():
                if known.key == request.key and number in index.pages:
                    return bool(index.due_names(number)) or not self.is_saved(number)
            return self.in_use

    def keep(self) -> None:
        """Bring the draft up to date."""
        if not self.in_use:
            return
        with self.book.pages.lock:
            if (version := self._version()) == self._kept:
                return
            try:
                self._write_draft()
            except InputError as error:
                self.failed = True
                other = isinstance(error, OtherSortsError)
                cause = "another window has changed this book's sorts" if other else error
                raise InputError(f"{cause}. Save, or your names end with this window") from None
            self._kept, self.failed = version, False

    def save(self, folder: Path, overwrite: bool = False) -> None:
        """Save the sorts in a book's folder of results, if the user has worked on them.

        Raises
        ------
        OtherSortsError
            If that holds names or notes which were made elsewhere, and `overwrite` is not set.
        """
        with self.book.pages.lock:
            index, version = self.book.pages.sorts, self._version()
            if (self.unsaved or version[1]) and self._saved_in.get(folder) != version:
                seen = None if overwrite else self._seen_saved
                self._seen_saved.add(write_sorts(folder, index.catalogue, index.decisions, seen))
            if _hash_in(self._draft) in self._seen_drafts:
                shutil.rmtree(self._draft, ignore_errors=True)
            self.home, self._draft, self.failed = folder, _draft_of(folder), False
            self._saved_in[folder] = self._kept = version
            self._saved_decisions = index.decisions

    def _version(self) -> _Version:
        """Return the decisions, and if there are any, the number of letters that have a sort."""
        pages = self.book.pages.sorts.catalogue.pages.values()
        if self.decisions == Decisions():
            return self.decisions, 0
        return self.decisions, sum(int((page.sorts != UNSORTED).sum()) for page in pages)

    def _write_draft(self) -> None:
        index, folder = self.book.pages.sorts, make_folder(self._draft)
        written = write_sorts(folder, index.catalogue, index.decisions, self._seen_drafts)
        self._seen_drafts.add(written)
        about = {"home": self.home and str(self.home), "seen": sorted(self._seen_saved)}
        write_whole(folder / _ABOUT, json.dumps({"version": _ABOUT_VERSION, **about}).encode())
        with suppress(InputError, OSError):
            self.files.note_identity()

    def _find_draft(self) -> Path:
        """Return the draft's folder. That of results which have been moved is taken over."""
        if self.home is None:
            return self.files.early_sorts
        own, saved = _draft_of(self.home), _hash_in(self.home)
        if (own / SORTS).is_file():
            return own
        if saved == MISSING:
            return self.files.early_sorts if (self.files.early_sorts / SORTS).is_file() else own
        for other in own.parent.glob(f"*{own.suffix}"):
            home, seen = _about(other)
            if home and saved in seen and not os.path.exists(home):
                with suppress(OSError):
                    return other.rename(own)
        return own

    def _open_draft(self) -> Book | None:
        if (version := _hash_in(self._draft)) == MISSING:
            return None
        try:
            book = Book([], self._draft)
        except InputError as error:
            move_aside(self._draft, "the sorts", error)
            return None
        self._seen_drafts.add(version)
        self._seen_saved = _about(self._draft)[1]
        if _hash_in(self.home) not in {*self._seen_saved, MISSING}:
            note("your unsaved names of sorts were restored, but others have been saved since")
        return book

    def _open_saved(self) -> Book:
        try:
            return Book([], self.home)
        except InputError as error:
            note(f"the book's sorts are not shown: {error}")
            self._seen_saved = set()  # so that saving asks first
            return Book([])


def _draft_of(home: Path) -> Path:
    return data_folder() / "books" / f"{short_hash(home)}.drafted-sorts"


def _hash_in(folder: Path | None) -> str:
    with suppress(InputError):  # Reading or writing the file gives the reason.
        return file_hash(folder / SORTS) if folder else MISSING
    return MISSING


def _about(draft: Path) -> tuple[str | None, set[str]]:
    with suppress(OSError, ValueError, KeyError, TypeError):
        about = json.loads((draft / _ABOUT).read_bytes())
        return about["home"], set(about["seen"])
    return None, set()
