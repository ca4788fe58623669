"""Keep every change to a page in a draft, so that leaving the page or quitting loses nothing."""

from contextlib import suppress
from pathlib import Path

from hnb_core.pages.books.editable import EditablePage
from hnb_core.pages.books.opening import is_transcription, open_results, own_folder
from hnb_core.pages.state import PageState
from hnb_core.pages.storage.page_files import holds_page
from hnb_core.pages.storage.scans import PageScan
from hnb_core.support.errors import InputError, note
from hnb_viewer.inspector.storage import Draft, draft_path, read_draft, remove_draft, write_draft


class DraftKeeper:
    """Opens a page as it was left, and keeps its draft up to date.

    A draft belongs to what was opened: a scan, a transcription, or a folder of results. Once a
    page is saved, its draft only holds changes that the folder lacks, and its scan leads there.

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
        self._path = draft_path(scan, folder or text)
        self._origin = None if folder else self._path  # the draft that leads to the page's folder
        draft = read_draft(self._path, scan)
        if folder is None and draft is not None and draft.folder is not None:
            self._path = draft_path(scan, draft.folder)
            if holds_page(draft.folder, scan):
                folder, draft = draft.folder, read_draft(self._path, scan)
            else:  # The folder is gone, or has been given to another page.
                draft = read_draft(self._path, scan) or draft
        self.page = EditablePage(scan) if folder is None else open_results(folder, scan)
        self.saved_state: PageState | None = None if folder is None else self.page.state
        if draft is not None and folder is not None:
            self.page.commit(draft.state, "the changes since the last save")
            self.page.mark_saved(folder, draft.revision)
            note("your unsaved changes were restored: Undo shows the page as it was saved")
        elif draft is not None:
            self.page.state = draft.state
        self._kept = self.page.state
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
        """Bring the draft up to date."""
        state = self.page.state
        if state is self._kept:
            return
        try:
            remove_draft(self._path) if state is self.saved_state else self._write(self._path)
        except InputError as error:
            self.failed = True
            raise InputError(
                f"{error}. Save the page, or your changes end with this window"
            ) from None
        self._kept, self.failed = state, False

    def save(self, folder: Path, overwrite: bool) -> None:
        """Save the page in a folder of results, as `EditablePage.save` does."""
        self.page.save(folder, overwrite=overwrite)
        self.saved_state = self._kept = self.page.state
        self.failed = False
        if self._path != self._origin:
            remove_draft(self._path)
        if self._origin is not None:
            with suppress(InputError):  # The folder holds all. Only the way to it is not kept.
                self._write(self._origin)
        self._path = draft_path(self.page.scan, folder)
        remove_draft(self._path)

    def _write(self, path: Path) -> None:
        page = self.page
        write_draft(path, Draft(page.state, page.folder, page.revision), page.scan)
