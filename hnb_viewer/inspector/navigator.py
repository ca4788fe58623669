"""Going from page to page, and coming back to where the user was."""

from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

from qtpy.QtCore import QObject, Signal

from hnb_core.pages.books.opening import is_read_on_opening
from hnb_core.pages.geometry import middle_of
from hnb_core.support.boxes import Box
from hnb_core.support.errors import InputError, catch_notes
from hnb_viewer.common.jobs import Job
from hnb_viewer.common.layers import find_layer
from hnb_viewer.common.messages import sentence
from hnb_viewer.inspector.book import OpenBook, layer_properties, open_source
from hnb_viewer.inspector.inspection import Inspection, Snapshot
from hnb_viewer.inspector.page_statuses import PageStatuses
from hnb_viewer.inspector.preferences import Bookmark
from hnb_viewer.inspector.reading import read_page
from hnb_viewer.inspector.scan_layers import Key, PageEntry, PageRequest, book_of
from hnb_viewer.inspector.session import PAGE_QUEUE, InspectorSession
from hnb_viewer.inspector.sorts.open_books import OpenBooks

_MAX_OPEN_PAGES = 3  # These keep their history for undo. Others reopen from their drafts.
_MIN_X_HEIGHT, _LEGIBLE_X_HEIGHT = 10, 18  # screen pixels: too small to read, and zoomed in
_UNREAD_HINT = "Click a letter to inspect it, or press Read page."
_READ_HINT = "Click a letter to inspect it, or press Tab for the most doubtful one."


class _Opened(NamedTuple):
    inspection: Inspection
    book: OpenBook | None
    snapshot: Snapshot
    notes: list[str]


class Navigator(QObject):
    """Keeps the session on the page that the current layer shows.

    Attributes
    ----------
    entries : list of PageEntry
        All pages that are open.
    position : int
        Which of them is on show, or on its way. It is -1 if there is none.
    statuses : PageStatuses
    """

    pages_changed = Signal()  # `entries` or `position` may have changed
    left_page = Signal()
    arrived = Signal()  # a page has come on show

    def __init__(self, session: InspectorSession) -> None:
        super().__init__(session)
        self._session = session
        self.entries: list[PageEntry] = []
        self.position = -1
        self._open: dict[Key, Inspection] = {}  # by request, the latest last
        self._key: Key | None = None  # of the page on show, or on its way
        self._loading: Job | None = None
        self._book: OpenBook | None = None  # that of the page on show
        self._wanted: tuple[Key, Box] | None = None  # a letter to select on arriving
        self.statuses = PageStatuses(session)
        session.changed.connect(self._note_statuses)
        session.said.connect(self._note_statuses)  # which is all that other pages' actions do

    @property
    def latest(self) -> Inspection | None:
        """The page on show, or while another is on its way, the last one that was."""
        return next(reversed(self._open.values()), None)

    def inspection_of(self, request: PageRequest) -> Inspection | None:
        """Return a page if it is in memory."""
        return self._open.get(request.key)

    def look_up_statuses(self, again: bool = False) -> None:
        """Find out what has been done to the pages that are not in memory."""
        others = {x.key: x.file for x in self.entries if x.file and x.key not in self._open}
        self.statuses.look_up(others, again)

    def _note_statuses(self) -> None:
        for key, inspection in self._open.items():
            self.statuses.note(key, inspection)
            drafts = inspection.drafts
            if inspection.sorts.in_use and drafts.out_of_date and not drafts.failed:
                self._session.keep_soon(inspection)  # A sort's name changes other pages too.

    def with_failed_drafts(self) -> list[Inspection]:
        """Return the pages whose changes could not be written to a draft."""
        return [inspection for inspection in self._open.values() if inspection.drafts.failed]

    def all_pages(self) -> tuple[list[Inspection], list[PageRequest]]:
        """Return the pages that are in memory, and the other pages of the open books."""
        others = [x for x in self._session.scans.requests() if x.file and x.key not in self._open]
        return list(self._open.values()), others

    def follow_layers(self) -> None:
        """Catch up with the viewer's images."""
        scans = self._session.scans
        layer, self.entries = scans.update_current(), scans.entries()
        if layer is None:
            self._leave(None)
            self.position = -1
        elif not (self._loading in self._session.jobs.pending and self._is_in(layer)):
            self._request(layer, scans.number(layer))
        self.look_up_statuses()
        self.pages_changed.emit()

    def go_to(self, position: int) -> None:
        """Show another of the `entries`."""
        if not 0 <= position < len(self.entries):
            self._session.say_error("There is no further page.")
            return
        scans, entry = self._session.scans, self.entries[position]
        scans.choose(entry)
        if (layer := scans.update_current()) is not None:
            self._request(layer, entry.number)
        self.pages_changed.emit()

    def show_letter(self, request: PageRequest, box: Box) -> None:
        """Select a letter, turning to its page if need be."""
        if self._session.inspection is not None and request.key == self._key:
            self._select(box)
        elif request.key in (keys := [entry.key for entry in self.entries]):
            self._wanted = request.key, box
            self.go_to(keys.index(request.key))
        else:
            self._session.say_error(f"{request.name} is no longer open.")

    def step(self, by: int) -> None:
        self.go_to(self.position + by)

    def open(self, source: Path, only_if_empty: bool = False) -> None:
        """Add a file or a folder to the viewer, at the page where the user left it."""
        session = self._session
        resume_at = session.preferences.bookmark_in(source).page

        def done(book: OpenBook) -> None:
            if not (only_if_empty and session.scans.images()):
                session.viewer.add_image(book.scan.pixels, **layer_properties(book))

        session.jobs.submit(
            f"Opening {source.name}", lambda job: open_source(source, None, resume_at), done
        )

    def reopen_last(self) -> None:
        """Open the book that the user was in last, if it is still there."""
        last = next(reversed(self._session.preferences.places), None)
        if last is not None and Path(last).exists():
            self.open(Path(last), only_if_empty=True)

    def save_bookmark(self) -> None:
        """Note the page, the selected letter and the camera for the next start."""
        session, book = self._session, self._book
        if book is None or session.snapshot is None:
            return
        letter, camera = session.snapshot.letter, session.overlay.camera()
        bookmark = Bookmark(book.index, middle_of(letter.box) if letter else (), camera)
        session.preferences.remember(book.source, bookmark)
        session.save_preferences()

    def _select(self, box: Box) -> None:
        """Select a letter, and zoom in if its word is too small to read."""
        session, camera = self._session, self._session.overlay.camera()
        lines = session.snapshot.state.text_lines if session.snapshot else ()
        x_height = median([line.x_height for line in lines if line.x_height] or [0])
        if camera and 0 < x_height * camera[-1] < _MIN_X_HEIGHT:
            session.overlay.set_camera((*middle_of(box), _LEGIBLE_X_HEIGHT / x_height))
        session.look(Inspection.select_box, box, quiet=True)

    def _is_in(self, layer: Any) -> bool:
        book = book_of(layer)
        return book is not None and self._key is not None and self._key[0] == book.opened

    def _leave(self, key: Key | None) -> None:
        session = self._session
        self.save_bookmark()
        session.keep_drafts()  # The next entry may be the same page, and must find its changes.
        if self._loading is not None:
            self._loading.cancelled = True
        self._key, self._book, session.inspection = key, None, None
        session.show(None)
        self.left_page.emit()

    def _request(self, layer: Any, number: int) -> None:
        session, layer_id = self._session, layer.unique_id
        self.position = [entry[:2] for entry in self.entries].index((layer_id, number))
        request, name = session.scans.request(layer, number), self.entries[self.position].name
        if request.key == self._key:
            return
        self._leave(request.key)
        known = self._open.get(request.key)

        def work(job: Job) -> _Opened | InputError:
            try:
                return _open_page(session.books, request, known)
            except InputError as error:
                return error

        def done(opened: _Opened | InputError) -> None:
            if isinstance(opened, InputError):
                session.say_error(f"{name} cannot be shown. {sentence(str(opened))}")
            elif (layer := find_layer(session.viewer, layer_id)) is not None:
                if opened.book is not None and opened.book is not book_of(layer):
                    session.scans.show(layer, opened.book)
                    self.entries = session.scans.entries()
                self._arrive(request.key, opened)

        self._loading = session.jobs.submit(f"Opening {name}", work, done, queue=PAGE_QUEUE)

    def _arrive(self, key: Key, opened: _Opened) -> None:
        inspection, book, snapshot, notes = opened
        session, is_new = self._session, self._open.pop(key, None) is None
        self._open[key] = session.inspection = inspection
        self._book = book
        self._close_others(inspection)
        bookmark = session.preferences.bookmark_in(book.source) if book else Bookmark()
        resuming = is_new and book is not None and bookmark.page == book.index
        session.show(snapshot)
        if resuming and bookmark.camera:
            session.overlay.set_camera(bookmark.camera)
        else:
            session.overlay.fit()
        session.options_changed.emit()
        self.save_bookmark()
        hint = _UNREAD_HINT if snapshot.state.ink is None else _READ_HINT
        notes = list(dict.fromkeys([*notes, *snapshot.state.warnings]))
        message = " ".join(map(sentence, notes)) or hint
        session.say(message)
        wanted, self._wanted = self._wanted, None
        if wanted is not None and wanted[0] == key:
            self._select(wanted[1])
        elif resuming and bookmark.selected:

            def reselect(_: Inspection) -> str:
                inspection.select(inspection.page.state.index_at(bookmark.selected))
                return message

            session.look(reselect, follow=False)
        text = book.page.path if book else None
        if text and is_read_on_opening(text) and not inspection.page.letters:
            read_page(session, text)
        else:
            session.warm_up()
        self.pages_changed.emit()
        self.arrived.emit()

    def _close_others(self, current: Inspection) -> None:
        """Close the oldest pages, and other entries of the same scan, which would fall behind."""
        oldest = list(self._open)[:-_MAX_OPEN_PAGES]
        for key, other in list(self._open.items()):
            is_twin = other is not current and other.page.scan.digest == current.page.scan.digest
            if (is_twin or key in oldest) and not (other.drafts.out_of_date or other.being_read):
                del self._open[key]


def _open_page(books: OpenBooks, request: PageRequest, known: Inspection | None) -> _Opened:
    """Read a page's pixels and, unless it is `known`, its saved results or its draft."""
    with catch_notes() as notes:
        scan, book = request.load()
        known = known or books.open(request, scan, book)
        known.join_book()
        return _Opened(known, book, known.snapshot(), notes)
