"""Which of the open pages make which book. Only jobs may call these methods."""

from collections.abc import Iterator, Sequence, Set
from contextlib import contextmanager
from threading import Lock
from typing import Any
from weakref import WeakValueDictionary

from hnb_core.pages.books.book import Book
from hnb_core.pages.books.editable import EditablePage
from hnb_core.pages.storage.scans import PageScan
from hnb_core.support.errors import InputError, catch_notes, note
from hnb_core.support.progress import Progress
from hnb_viewer.common.jobs import Job
from hnb_viewer.inspector.book import OpenBook
from hnb_viewer.inspector.book_files import BookFiles
from hnb_viewer.inspector.draft_files import DraftIndex
from hnb_viewer.inspector.drafts import DraftKeeper
from hnb_viewer.inspector.inspection import Inspection
from hnb_viewer.inspector.scan_layers import Key, PageRequest
from hnb_viewer.inspector.sorts.keeper import SortsKeeper

_LEARNING = "learning the type"  # the step to undo


class OpenBooks:
    """Opens pages, each with the sorts of its book.

    The pages of one layer are one book, and so are layers whose sorts are kept in the same place.
    """

    def __init__(self) -> None:
        self._lock = Lock()
        self._by_layer: dict[Any, SortsKeeper] = {}
        self._opened: WeakValueDictionary[Key, Inspection] = WeakValueDictionary()
        self._gathered: set[Key] = set()  # the open pages that `gather` has looked at

    @property
    def keepers(self) -> list[SortsKeeper]:
        """Those of all books that have been open. Any thread may ask."""
        return list(dict.fromkeys(list(self._by_layer.values())))

    def keeper_of(self, request: PageRequest) -> SortsKeeper | None:
        """Return that of a page's book, if any page of its layer has been opened."""
        return self._by_layer.get(request.key[0])

    def open(self, request: PageRequest, scan: PageScan, book: OpenBook | None) -> Inspection:
        """Open a scan with its saved results or its draft, and with the names of its sorts."""
        inspection = self._load(request, scan, book)
        self._opened[request.key] = inspection
        inspection.join_book()
        return inspection

    def gather(
        self, keeper: SortsKeeper, requests: Sequence[PageRequest], progress: Progress
    ) -> None:
        """Put those of the open pages in a book that belong to it and have been read."""
        keeper.in_use = True
        open_keys = {request.key for request in requests}
        if not self._gathered <= open_keys:  # A scan that was closed may be open as another entry.
            self._gathered = self._keys_in_books() & open_keys
        waiting = [x for x in requests if x.key not in self._gathered]
        waiting = [x for x in waiting if self.keeper_of(x) in (keeper, None)]
        drafts = DraftIndex() if waiting else None
        for done, request in enumerate(waiting):
            progress(done, len(waiting))
            owner = self.keeper_of(request)
            is_unread = drafts and request.file and not drafts.may_be_read(request.file)
            if owner is None or (
                owner is keeper and (request.key in self._opened or not is_unread)
            ):
                self._gather_page(keeper, request, open_keys)
            if self.keeper_of(request) in (keeper, None):
                self._gathered.add(request.key)

    @contextmanager
    def whole_book(
        self, current: Inspection, requests: Sequence[PageRequest], progress: Progress, job: Job
    ) -> Iterator[Book]:
        """Give a page's book with all its read pages, and write what is done to them to drafts.

        A page whose letters were only clicked and corrected is a book of one. So few letters would
        give the real book poor sorts, and those would stay.
        """
        page, keeper = current.page, current.sorts
        if page.state.ink is None and any(letter.confirmed for letter in page.letters):
            yield (book := Book([EditablePage(page.scan, page.state)]))
            page.commit(book.pages[0].state, _LEARNING)
            return
        for done, request in enumerate(known := list(keeper.requests.values())):
            progress(done, len(known))
            self._find(request).join_book()  # Another window may have changed its draft,
        self._gathered &= self._keys_in_books()  # or have read a page.
        self.gather(keeper, requests, progress)
        current.join_book()
        try:
            yield keeper.book
        finally:
            for done, (number, request) in enumerate(list(keeper.requests.items())):
                job.share = done / len(keeper.requests)
                if not keeper.is_saved(number):
                    inspection = self._find(request)
                    inspection.page.commit(keeper.book.pages[number].state, _LEARNING)
                    inspection.drafts.keep()

    def _keys_in_books(self) -> set[Key]:
        return {x.key for keeper in self.keepers for x in list(keeper.requests.values())}

    def _gather_page(self, keeper: SortsKeeper, request: PageRequest, open_keys: Set[Key]) -> None:
        try:
            inspection = self._find(request)
        except InputError as error:
            note(f"{request.name} is left out of the sorts: {error}")
            return
        with keeper.book.pages.lock:  # The window may have opened the same scan meanwhile.
            number = keeper.number_of(inspection.page)
            is_in_book = number is not None and keeper.requests[number].key in open_keys
            if inspection.sorts is keeper and not is_in_book:
                inspection.join_book()

    def _find(self, request: PageRequest) -> Inspection:
        """Return a page that is open, or else load it."""
        with catch_notes():  # They are for someone who is about to look at the page.
            return self._opened.get(request.key) or self._load(request, *request.load())

    def _load(self, request: PageRequest, scan: PageScan, book: OpenBook | None) -> Inspection:
        drafts = DraftKeeper(scan, book.page.path if book else None)
        files = BookFiles(scan, request.layer_name, book.source if book else None)
        with self._lock:
            if (keeper := self.keeper_of(request)) is None:
                home = files.sorts_folder(drafts.page.folder)
                same = (
                    x
                    for x in self.keepers
                    if x.home == home and (home or x.files.early_sorts == files.early_sorts)
                )
                keeper = next((x for x in same if not x.is_behind()), None)
                keeper = self._by_layer[request.key[0]] = keeper or SortsKeeper(files, home)
        return Inspection(request, drafts, files, keeper)
