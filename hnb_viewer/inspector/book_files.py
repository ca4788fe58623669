"""Where a book's results are, and with them the type that has been learned from it."""

import hashlib
import json
import os
from contextlib import suppress
from pathlib import Path

from hnb_core.pages.books.learned_type import LEARNED_TYPE, write_type
from hnb_core.pages.books.saving import book_of_scan, suggested_book_folder
from hnb_core.pages.sorts.sort_files import SORTS
from hnb_core.pages.storage.scans import PageScan
from hnb_core.priors.library import Library, load_library
from hnb_core.support.errors import InputError, note
from hnb_viewer.inspector.preferences import data_folder, short_hash, write_whole

_EARLY_SORTS = ".sorts"
_HASHED_BYTES = 1 << 20  # of a scan's file: enough to tell it from others, and quick to read


class BookFiles:
    """What is kept for a scan's book. A scan that has no file is known by the name of its layer.

    The data folder has notes that are named by the book's path: the folder of its results, its
    learned type and its sorts until it has such a folder, and how to recognise it if it is moved.

    Parameters
    ----------
    opened
        The file or folder that the user opened, which may be the folder of the book's results.

    Attributes
    ----------
    title : str
        The name of the book's file or folder.
    early_sorts : Path
        The folder for the draft of its sorts, while it has no folder of results.
    """

    def __init__(self, scan: PageScan, layer_name: str, opened: Path | None = None) -> None:
        self._scan, self._book, self._opened = scan, book_of_scan(scan), opened and opened.resolve()
        self._suggested = suggested_book_folder(scan) if self._book else None
        stem = data_folder() / "books" / short_hash(self._book or layer_name)
        self._early_type, self._results_note, self._identity = _notes(stem)
        self.title = self._book.name if self._book else layer_name
        self.early_sorts = stem.with_suffix(_EARLY_SORTS)
        with suppress(InputError, OSError):
            if self._early_type.exists() or self._results_note.exists():
                self.note_identity()
            elif self._book is not None:
                self._claim_moved(self._book)

    def results(self) -> Path | None:
        """Return the folder that the user chose for the book's results, if it is still there."""
        with suppress(OSError, ValueError):
            folder = Path(os.fsdecode(self._results_note.read_bytes()))
            if folder.is_absolute() and folder.is_dir():
                return folder
        return None

    def remember_results(self, folder: Path) -> None:
        """Note that folder, and bring the learned type there. On failure, all stays as it was."""
        with suppress(InputError, OSError):
            if (before := self.learned_type()).is_file() and before.parent != folder.resolve():
                write_type(load_library(before), folder / LEARNED_TYPE, None)
                self._early_type.unlink(missing_ok=True)
            self._note_results(folder)

    def learned_type(self, page_folder: Path | None = None) -> Path:
        """Return where the book's priors are kept, whether or not it has any yet."""
        homes = [page_folder, page_folder.parent] if page_folder else []
        files = [home / LEARNED_TYPE for home in (*homes, self.results()) if home]
        files += [self._early_type, *([self._suggested / LEARNED_TYPE] if self._suggested else [])]
        return next(filter(os.path.isfile, files), None) or self._new_home(page_folder)

    def sorts_folder(self, page_folder: Path | None) -> Path | None:
        """Return where the book's sorts are saved: beside a page's folder, or in a lone page's."""
        if page_folder is None:
            return self.results()
        book = page_folder.parent
        has_sorts = (book / SORTS).is_file() and not (page_folder / SORTS).is_file()
        return book if has_sorts or book in (self._opened, self.results()) else page_folder

    def store_type(
        self, library: Library, replaced: Library | None, page_folder: Path | None
    ) -> None:
        """Keep the book's priors, in place of those that it had when the learning began."""
        path = self.learned_type(page_folder)
        if path == self._early_type:
            path = self._new_home(page_folder)
        try:
            write_type(library, path, replaced)
        except InputError as error:
            if path == self._early_type or os.path.isfile(path):
                raise
            note(f"the learned type is kept in your data folder instead: {error}")
            write_type(library, path := self._early_type, replaced)
        with suppress(InputError, OSError):
            if path != self._early_type:
                self._early_type.unlink(missing_ok=True)
                if self.results() is None and path.parent != page_folder:
                    self._note_results(path.parent)
            self.note_identity()

    def _new_home(self, page_folder: Path | None) -> Path:
        opened_results = page_folder is not None and page_folder.parent == self._opened
        home = self._opened if opened_results else self.results() or page_folder
        return home / LEARNED_TYPE if home else self._early_type

    def _note_results(self, folder: Path) -> None:
        write_whole(self._results_note, os.fsencode(folder.resolve()))
        self.note_identity()

    def note_identity(self) -> None:
        """Note how the book can be recognised after it has been moved."""
        if self._scan.path is not None and not self._identity.exists():
            path = self._scan.path.resolve()
            identity = {"book": str(self._book), "scan": path.name, "start": _start_of(path)}
            write_whole(self._identity, json.dumps(identity).encode())

    def _claim_moved(self, book: Path) -> None:
        """Take over the notes of a book that is no longer where it was, if this is that book."""
        for path in self._identity.parent.glob("*.json"):
            with suppress(OSError, ValueError, KeyError, TypeError):
                identity = json.loads(path.read_bytes())
                old, scan = Path(identity["book"]), book / identity["scan"]
                if old.exists() or _start_of(scan if book.is_dir() else book) != identity["start"]:
                    continue
                early_type, results_note, _ = _notes(path)
                if early_type.exists():
                    early_type.replace(self._early_type)
                if (early_sorts := path.with_suffix(_EARLY_SORTS)).exists():
                    early_sorts.replace(self.early_sorts)
                if results_note.exists():
                    results = Path(os.fsdecode(results_note.read_bytes()))
                    # Results within the book, or beside it, may have been moved with it.
                    moved = Path(os.path.normpath(book / os.path.relpath(results, old)))
                    self._note_results(results if results.is_dir() else moved)
                    results_note.unlink()
                path.unlink()
                self.note_identity()
                return


def _notes(stem: Path) -> tuple[Path, Path, Path]:
    return stem.with_suffix(".hnbp"), stem.with_suffix(".results"), stem.with_suffix(".json")


def _start_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.sha256(file.read(_HASHED_BYTES)).hexdigest()[:32]
