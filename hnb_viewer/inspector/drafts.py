"""Keep every change to a page in a draft, so that leaving the page or quitting loses nothing."""

from contextlib import ExitStack, suppress
from pathlib import Path

from hnb_core.pages.books.editable import EditablePage
from hnb_core.pages.books.opening import is_transcription, open_results, own_folder
from hnb_core.pages.editing.merging import Merge, corrections_of, merge
from hnb_core.pages.state import PageState
from hnb_core.pages.storage.folder_contents import MISSING, holds_page
from hnb_core.pages.storage.scans import PageScan
from hnb_core.support.errors import InputError, catch_notes, note
from hnb_core.support.wording import counted
from hnb_viewer.inspector.draft_files import Draft, DraftFile, drafts_locked

_OTHER_WINDOW, _FOLDER = "another window", "the saved page"


class DraftKeeper:
    """Opens a page as it was left, and keeps its draft up to date.

    A draft belongs to what was opened: a scan, a transcription, or a folder of results. Once a
    page is saved, it uses its folder's draft, which exists only while it has changes that the
    folder lacks. The draft of its scan or transcription then leads to that folder.

    Windows that show the same page share its draft. Before one of them changes the draft, it
    takes in the corrections that the others have put there.

    Attributes
    ----------
    page : EditablePage
    saved_state : PageState or None
        The state that the page's folder holds.
    failed : bool
        Whether the latest changes could not be written.
    """

    def __init__(self, scan: PageScan, source: Path | None = None) -> None:
        folder = own_folder(source) if source else None
        text = source if source and not folder and is_transcription(source) else None
        self._file = DraftFile(scan, folder or text)
        self._origin = None if folder else self._file  # the draft that leads to the page's folder
        self._file.claim_moved()
        draft = self._read()
        if folder is None and draft is not None and draft.folder is not None:
            self._file = DraftFile(scan, draft.folder)
            if holds_page(draft.folder, scan):
                folder, draft = draft.folder, self._read()
            else:  # The folder is gone, or has been given to another page.
                draft = self._read() or draft
        self.page = EditablePage(scan) if folder is None else open_results(folder, scan)
        self.saved_state: PageState | None = None if folder is None else self.page.state
        if draft is not None and folder is not None:
            self._restore(draft)
        elif draft is not None:
            self.page.state, self.page.seen = draft.state, draft.seen
        self._kept = self.page.state  # the latest state that the draft, or else the folder, holds
        self._shared = draft.state if draft else self._kept  # the state that other windows know
        self.failed = False

    @property
    def out_of_date(self) -> bool:
        """Whether the page has changes that no file holds."""
        return self.page.state is not self._kept

    @property
    def unsaved(self) -> bool:
        """Whether the page has been read or corrected, and no folder of results holds that."""
        state = self.page.state
        return state is not self.saved_state and (state.ink is not None or state.corrected)

    def keep(self) -> None:
        """Bring the draft up to date. The page may gain corrections from another window."""
        if not self.out_of_date:
            return
        try:
            with drafts_locked():
                self._catch_up()
                self._write()
        except InputError as error:
            self.failed = True
            raise InputError(
                f"{error}. Save the page, or your changes end with this window"
            ) from None

    def save(self, folder: Path, overwrite: bool) -> None:
        """Save the page in a folder of results, as `EditablePage.save` does."""
        with ExitStack() as lock:
            drafting = False
            with suppress(InputError):  # A page is saved even if no draft can be written.
                lock.enter_context(drafts_locked())
                self._catch_up()
                if self.out_of_date:  # An older draft must not outlive a save that is cut short.
                    self._write()
                drafting = True
            self.page.save(folder, overwrite=overwrite)
            self.saved_state = self._kept = self._shared = self.page.state
            self.failed = False
            previous, self._file = self._file, DraftFile(self.page.scan, folder)
            if previous.path != self._file.path:
                self._version = MISSING
            if drafting:
                with suppress(InputError):  # The folder holds all. Only the way to it is not kept.
                    self._tidy_after_save(previous)

    def merge_folder(self, folder: Path) -> None:
        """Take in the corrections of a folder, which the page may then replace."""
        page = self.page
        with catch_notes():  # Whatever is not taken, the next save names.
            theirs = open_results(folder, page.scan)
        self._take(merge(page.state, theirs.state, page.seen), _FOLDER)
        page.seen |= theirs.seen | corrections_of(theirs.state).keys()

    def _restore(self, draft: Draft) -> None:
        """Put a draft on top of its folder, which someone may have saved in since."""
        page = self.page
        merged = merge(draft.state, page.state, draft.seen)
        page.commit(draft.state, "the changes since the last save")
        undo = "" if merged.added else ": Undo shows the page as it was saved"
        note(f"your unsaved changes were restored{undo}")
        self._take(merged, _FOLDER)
        if merged.alternative is not None:  # Saving will ask before it replaces theirs.
            page.seen = draft.seen

    def _read(self) -> Draft | None:
        self._version = self._file.version()
        return self._file.read()

    def _write(self) -> None:
        page = self.page
        if page.state is self.saved_state:
            self._file.remove()
        else:
            self._file.write(Draft(page.state, page.folder, page.seen))
        self._kept = self._shared = page.state
        self._version, self.failed = self._file.version(), False

    def _catch_up(self) -> None:
        """Take in what another window has done to the draft since this one last looked."""
        page = self.page
        while self._file.version() != self._version:
            common = set(corrections_of(self._shared))
            if (other := self._read()) is None:
                if page.folder is None or not holds_page(page.folder, page.scan):
                    return
                with catch_notes():  # The other window has saved the page.
                    saved = open_results(page.folder, page.scan)
                other, page.seen = Draft(saved.state, None, frozenset()), saved.seen
            if self._file is self._origin and other.folder is not None:  # It did so the first time.
                page.folder, page.seen = other.folder, other.seen
                self._file, self._version = DraftFile(page.scan, other.folder), MISSING
            elif page.folder is not None:  # What it only has from the folder is not its own work.
                common |= other.seen
            self._take(merge(page.state, other.state, common), _OTHER_WINDOW)
            self._shared = other.state

    def _take(self, merged: Merge, origin: str) -> None:
        if merged.state is self.page.state:
            return
        name = f"the changes from {origin}"
        said = counted(merged.added, "correction") if merged.added else "the reading"
        if merged.alternative is None:
            self.page.commit(merged.state, name)
            note(f"{said} came from {origin}")
        else:
            self.page.commit(merged.alternative, name)
            self.page.commit(merged.state, f"preferring your corrections to those from {origin}")
            note(f"{said} came from {origin}. Where yours differ they stay: Undo shows the others")

    def _tidy_after_save(self, previous: DraftFile) -> None:
        """Lead from the origin to the page's folder, and remove the drafts that this now holds."""
        page = self.page
        if self._origin is not None:
            self._origin.write(Draft(page.state, page.folder, page.seen))
        if previous is not self._origin and previous.path != self._file.path:
            previous.remove()
        self._catch_up()  # A folder that is new to this page may have a draft already.
        self._write()
