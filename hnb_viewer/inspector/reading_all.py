"""Read all open pages that are still unread, one after another, into their drafts."""

from typing import NamedTuple

from hnb_core.pages.books.opening import is_read_on_opening
from hnb_core.pages.state import PageState
from hnb_core.support.errors import InputError, catch_notes
from hnb_core.support.wording import counted
from hnb_viewer.common.jobs import Job
from hnb_viewer.common.messages import sentence
from hnb_viewer.inspector.inspection import Inspection
from hnb_viewer.inspector.navigator import Navigator
from hnb_viewer.inspector.reading import ReadingProgress, reading_of
from hnb_viewer.inspector.scan_layers import PageRequest
from hnb_viewer.inspector.session import PAGE_QUEUE, READING_QUEUE, InspectorSession


class _Reading(NamedTuple):
    inspection: Inspection
    state: PageState
    notes: list[str]


def read_all_pages(session: InspectorSession, navigator: Navigator) -> None:
    """Start reading. The user may go on working, and Stop keeps the pages that are done."""
    if not navigator.entries:
        session.say_no_page()
    elif any(job.queue == READING_QUEUE for job in session.jobs.pending):
        session.say_error("A page is being read already. Wait for it, or press Stop.")
    else:
        _Round(session, navigator).read(0)


class _Round:
    """One round through the pages. Each is a job, whose end starts the next."""

    def __init__(self, session: InspectorSession, navigator: Navigator) -> None:
        self._session, self._navigator = session, navigator
        self._pages = session.scans.requests()
        self._count, self._other_planes = 0, len(navigator.entries) - len(self._pages)
        self._noted: list[str] = []  # the names of the pages that got a note
        self._failures: list[str] = []

    def read(self, place: int) -> None:
        """Read the page at a place, and then the later ones."""
        session = self._session
        if place == len(self._pages):  # This waits its turn behind the last page's draft.
            session.afterwards(self._report)
            return
        page = self._pages[place]
        known = self._navigator.inspection_of(page)

        def work(job: Job) -> _Reading | InputError | None:
            job.share = place / len(self._pages)
            progress = ReadingProgress(job, False, place, len(self._pages))
            try:
                return self._reading(page, known, progress)
            except InputError as error:
                return error

        def done(result: _Reading | InputError | None) -> None:
            if isinstance(result, InputError):
                self._failures.append(f"{page.name}: {result}")
            elif result is not None:
                self._count += 1
                self._noted += [page.name] * bool(result.notes)
                self._take(page, result, was_open=known is not None)
            self.read(place + 1)

        description = f"Reading page {place + 1:,} of {len(self._pages):,}"
        session.jobs.submit(description, work, done, queue=READING_QUEUE)

    def _reading(
        self, page: PageRequest, known: Inspection | None, progress: ReadingProgress
    ) -> _Reading | None:
        with catch_notes():  # They are for someone who is about to look at the page.
            scan, book = page.load()
            inspection = known or self._session.books.open(page, scan, book)
        if inspection.page.state.ink is not None:
            return None
        text = book.page.path if book and is_read_on_opening(book.page.path) else None
        options = self._session.preferences.reading_options(inspection.learned_type)
        return _Reading(inspection, *reading_of(inspection, options | {"text": text}, progress))

    def _take(self, page: PageRequest, reading: _Reading, was_open: bool) -> None:
        """Put a reading in the page's draft, and in the page itself if that is open by then."""

        def take(inspection: Inspection) -> None:
            if inspection.page.state.ink is None:
                inspection.take_reading(reading.state)

        def keep(job: Job) -> None:
            if not was_open or self._navigator.inspection_of(page) is None:
                take(reading.inspection)
                with catch_notes():
                    reading.inspection.drafts.keep()

        def show(_: None) -> None:
            self._session.readings += 1
            if (inspection := self._navigator.inspection_of(page)) is not None:
                self._session.run(inspection, take, essential=True)
            self._navigator.statuses.note(page.key, reading.inspection)

        self._session.jobs.submit("Keeping the reading", keep, show, PAGE_QUEUE, essential=True)

    def _report(self) -> None:
        said = [f"Read {counted(self._count, 'page')}." if self._count else "No page was read."]
        if self._failures:
            said.append(f"{len(self._failures):,} failed. {sentence(self._failures[0])}")
        elif not (self._count or self._other_planes):
            said = ["All pages have been read already."]
        if (shown := self._session.inspection) and shown.name in self._noted:
            self._noted.remove(shown.name)
            said += map(sentence, shown.page.state.warnings)
        if self._noted:
            said.append(f"{len(self._noted):,} with a note, which shows when you turn there.")
        if self._other_planes:
            said.append("Of a stack, only the plane on show is read.")
        text, failed = " ".join(said), bool(self._failures)
        self._session.afterwards(lambda: self._session.said.emit(text, failed))
