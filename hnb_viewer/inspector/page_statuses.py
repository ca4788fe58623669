"""How far the work on each page has come, for the list of pages."""

from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from qtpy.QtCore import QObject, Signal

from hnb_core.pages.books.opening import results_in
from hnb_core.pages.storage.state_files import read_note
from hnb_core.support.errors import InputError
from hnb_viewer.inspector.book import BookPage
from hnb_viewer.inspector.draft_files import DraftIndex
from hnb_viewer.inspector.inspection import Inspection
from hnb_viewer.inspector.scan_layers import Key
from hnb_viewer.inspector.session import InspectorSession


class PageStatuses(QObject):
    """A few words on each page. Pages that have not been opened are judged by their files."""

    changed = Signal()

    def __init__(self, session: InspectorSession) -> None:
        super().__init__(session)
        self._session = session
        self._words: dict[Key, str] = {}

    def words(self, key: Key) -> str:
        """Return what has been done to a page, or "" if nothing has."""
        return self._words.get(key, "")

    def note(self, key: Key, inspection: Inspection) -> None:
        """Take the status of a page that is in memory."""
        state, drafts = inspection.page.state, inspection.drafts
        words = _words(state.ink is not None, state.corrected, state is drafts.saved_state)
        if self._words.get(key) != words:
            self._words[key] = words
            self.changed.emit()

    def look_up(self, pages: Mapping[Key, BookPage], again: bool = False) -> None:
        """Find the status of pages in the background: those that are new, or `again` all."""
        wanted = {key: page for key, page in pages.items() if again or key not in self._words}
        if not wanted:
            return
        before = {key: self._words.setdefault(key, "") for key in wanted}

        def work(_: object) -> dict[Key, str]:
            drafts = DraftIndex()
            return {key: _words_from_files(page, drafts) for key, page in wanted.items()}

        def done(found: dict[Key, str]) -> None:
            self._words |= {key: x for key, x in found.items() if self._words[key] == before[key]}
            self.changed.emit()

        self._session.jobs.submit("Listing the pages", work, done)


def _words(read: bool, corrected: bool, saved: bool) -> str:
    work = "corrected" if corrected else "read" if read else ""
    return f"{work or 'read'}, saved" if saved else work


def _words_from_files(page: BookPage, drafts: DraftIndex) -> str:
    folder = results_in(page.path)
    about = drafts.about(page, folder)
    saved_in = None if folder else about.get("folder")
    if saved_in and (folder := results_in(Path(str(saved_in)))):  # The draft only leads there.
        about = drafts.about(page, folder)
    if about:
        return _words(bool(about.get("read")), bool(about.get("corrected")), saved=False)
    if folder is None:
        return ""
    with suppress(InputError):  # Opening the page gives the reason.
        return _words(True, read_note(folder).corrected, saved=True)
    return "saved"
