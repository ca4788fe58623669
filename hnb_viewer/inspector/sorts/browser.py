"""Keeps the sorts on show in step with the pages, by jobs in the background."""

from collections.abc import Callable
from typing import Any

from qtpy.QtCore import QObject, Signal

from hnb_core.support.errors import InputError
from hnb_viewer.common.jobs import Job
from hnb_viewer.common.parts import timer
from hnb_viewer.inspector.inspection import Inspection
from hnb_viewer.inspector.navigator import Navigator
from hnb_viewer.inspector.scan_layers import PageRequest
from hnb_viewer.inspector.session import READING_QUEUE, InspectorSession
from hnb_viewer.inspector.sorts.keeper import SortsKeeper
from hnb_viewer.inspector.sorts.listing import Impression, Listing, list_sorts
from hnb_viewer.inspector.sorts.queries import Alike, Answer, Query

SORTS_QUEUE = "sorts"

Lister = Callable[[SortsKeeper, Job], Listing]


class SortsBrowser(QObject):
    """What the Sorts tab shows.

    Attributes
    ----------
    listing : Listing or None
        The sorts of the current page's book.
    query, answer
        The impressions that the user has asked for, if any, and those on show.
    watched : bool
        Whether the tab is in sight. If not, sorts are found only to name newly read letters.
    """

    changed = Signal()

    def __init__(self, session: InspectorSession, navigator: Navigator) -> None:
        super().__init__(session)
        self._session, self._navigator = session, navigator
        self.listing: Listing | None = None
        self.query: Query | None = None
        self.answer: Answer | None = None
        self.watched = self._closed = False
        self._asked: tuple[Any, ...] = ()  # all that the latest job's result depends on
        self._listed: tuple[object, list[PageRequest]] = None, []
        self._readings = session.readings
        self._check_soon = timer(self, 0, self._check)
        for signal in (session.changed, session.jobs.changed, navigator.pages_changed):
            signal.connect(self._on_change)

    def watch(self, watched: bool) -> None:
        self.watched, self._asked = watched, ()
        self._on_change()

    def ask(self, query: Query | None) -> None:
        """Show some impressions, or with None the sorts again."""
        self.query, self.answer = query, None
        self.changed.emit()
        self._on_change()

    def ask_alike_selected(self, damage: bool, show: Callable[[], None]) -> None:
        """Ask for impressions like the page's selected letter. If it has one, `show` the tab."""
        found: list[Impression] = []

        def locate(inspection: Inspection) -> None:
            box = inspection.page.letters[inspection.selection.require()].box
            inspection.sorts.in_use = True
            inspection.join_book()
            if (number := inspection.sorts.number_of(inspection.page)) is None:
                raise InputError("read the page first, to compare its letters")
            found.append(Impression(inspection.sorts, number, box))

        def ask() -> None:
            for model in found:
                self.ask(Alike(model.keeper, model, damage))
                show()

        self._session.look(locate, follow=False)
        self._session.afterwards(ask)

    def open_books(self) -> list[SortsKeeper]:
        """Return those of the books that have a page in the window."""
        keepers = map(self._session.books.keeper_of, self._requests())
        return list(dict.fromkeys(filter(None, keepers)))

    def lister(self) -> Lister:
        """Return a function with which a job lists a book's sorts, from the pages open now."""
        books, requests = self._session.books, self._requests()
        current = self._session.inspection

        def listed(keeper: SortsKeeper, job: Job) -> Listing:
            books.gather(keeper, requests, job.count)
            if current is not None and current is self._session.inspection:
                current.join_book()  # in case another entry of the same scan had its place
            job.progress()
            return list_sorts(keeper, [x for x in requests if books.keeper_of(x) is keeper], job)

        return listed

    def _requests(self) -> list[PageRequest]:
        """Return those of the open pages, which in a long book are too slow to make each time."""
        if self._listed[0] is not self._navigator.entries:
            self._listed = self._navigator.entries, self._session.scans.requests()
        return self._listed[1]

    def close(self) -> None:
        """Start no more jobs."""
        self._closed = True
        self._check_soon.stop()

    def _on_change(self) -> None:
        if not (self._closed or self._check_soon.isActive()):
            self._check_soon.start()

    def _check(self) -> None:
        session, inspection = self._session, self._session.inspection
        if inspection is None:
            if self.listing is not None and not self._navigator.entries:
                self.listing = None
                self.ask(None)
            return
        keeper, query = inspection.sorts, self.query
        if self.listing is not None and self.listing.keeper is not keeper:
            books = [query.keeper, query.model.keeper] if isinstance(query, Alike) else []
            self.listing = None
            if keeper not in books:
                self.query = self.answer = query = None
            self.changed.emit()
        # A book's first sorts are better if they are found on all the pages that are being read.
        is_reading = any(job.queue == READING_QUEUE for job in session.jobs.pending)
        if session.editing or (is_reading and not (self.watched and keeper.has_sorts)):
            return
        has_new_letters = self._readings != session.readings and bool(keeper.decisions.names)
        decisions = [x.decisions for x in session.books.keepers]
        pages = self._navigator.entries
        asked = (keeper, inspection.page.state, decisions, query, pages, session.readings)
        if (self.watched or has_new_letters) and asked != self._asked:
            self._asked, self._readings = asked, session.readings
            self._find(keeper, query)

    def _find(self, keeper: SortsKeeper, query: Query | None) -> None:
        session, listed = self._session, self.lister()

        def work(job: Job) -> tuple[Listing, Answer | None]:
            if isinstance(query, Alike) and query.model.keeper not in (keeper, query.keeper):
                listed(query.model.keeper, job)
            listing = listed(keeper, job)
            if query is None:
                return listing, None
            searched = listing if query.keeper is keeper else listed(query.keeper, job)
            return listing, query.answer(searched)

        def done(found: tuple[Listing, Answer | None]) -> None:
            inspection, snapshot = session.inspection, session.snapshot
            if inspection is not None and inspection.sorts is not keeper:
                return
            self.listing = found[0]
            if query == self.query:
                self.answer, self.query = found[1], query if found[1] else None
            self.changed.emit()
            if inspection and snapshot and snapshot.state is not inspection.page.state:
                session.look(lambda _: None, follow=False, quiet=True)  # Names have reached it.

        session.jobs.cancel(SORTS_QUEUE)
        session.jobs.submit("Finding the sorts", work, done, queue=SORTS_QUEUE)
