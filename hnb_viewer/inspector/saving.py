"""Save pages in folders of results: the current one, or all that have changed."""

from collections.abc import Callable, Sequence
from pathlib import Path

from hnb_core.files.folders import make_folder
from hnb_core.pages.books.book_folders import page_folder_in
from hnb_core.pages.storage.page_files import WouldReplaceError
from hnb_core.support.errors import InputError, catch_notes
from hnb_viewer.common.jobs import Job
from hnb_viewer.common.messages import sentence
from hnb_viewer.common.style import counted
from hnb_viewer.inspector.book import BookPage
from hnb_viewer.inspector.drafts import DraftKeeper
from hnb_viewer.inspector.inspection import Inspection
from hnb_viewer.inspector.session import PAGE_QUEUE, InspectorSession
from hnb_viewer.inspector.storage import BookFiles, drafted_pages

SAVING = "Saving"  # the description of these jobs

Ask = Callable[[str, Callable[[], None]], None]


def save_page(
    session: InspectorSession, inspection: Inspection, chosen: Path | None, ask: Ask
) -> None:
    """Save a page. If that would replace other work, `ask(why, go_ahead)` is called.

    `chosen` is a new folder for the book's results, if the user has named one.
    """

    def submit(overwrite: bool) -> None:
        def work(job: Job) -> str:
            try:
                _save(inspection.drafts, inspection.book, chosen, overwrite)
            except WouldReplaceError as error:
                return str(error)
            return ""

        def done(refusal: str) -> None:
            if refusal:
                ask(refusal, lambda: submit(overwrite=True))
            else:
                session.run(inspection, lambda _: f"Saved in {inspection.page.folder}")

        session.jobs.submit(SAVING, work, done, queue=PAGE_QUEUE, essential=True)

    submit(overwrite=False)


def save_changed_pages(
    session: InspectorSession,
    current: Inspection,
    chosen: Path | None,
    loaded: Sequence[Inspection],
    others: Sequence[BookPage],
) -> None:
    """Save each page that has changes, replacing no other work.

    The changes of the `loaded` pages are in memory, and those of the `others` in their drafts.
    `chosen` is a new folder for the results of the `current` page's book.
    """

    def work(job: Job) -> tuple[int, list[str]]:
        if chosen is not None:
            _choose_book_folder(current, chosen)
        drafted, saved, failures = drafted_pages(), 0, []
        pages: list[Inspection | BookPage] = [*loaded]
        pages += [page for page in others if (page.path.resolve(), page.number) in drafted]
        for done, page in enumerate(pages):
            job.count(done, len(pages))
            try:
                drafts, book = _files_of(page)
                if drafts.unsaved:
                    _save(drafts, book)
                    saved += 1
            except InputError as error:
                failures.append(f"{page.name}: {error}")
        return saved, failures

    def done(result: tuple[int, list[str]]) -> None:
        saved, failures = result

        def report(_: Inspection) -> str:
            said = f"Saved {counted(saved, 'page')}."
            if failures:
                raise InputError(f"{said} {len(failures):,} not saved. {sentence(failures[0])}")
            return said if saved else "No page has changes to save."

        session.run(current, report)

    session.jobs.submit(SAVING, work, done, queue=PAGE_QUEUE, essential=True)


def _choose_book_folder(inspection: Inspection, folder: Path) -> None:
    if page_folder_in(folder, inspection.page.scan) == folder:
        raise InputError(f"{folder} is one page's folder: choose one for the book")
    inspection.book.remember_results(make_folder(folder))


def _files_of(page: Inspection | BookPage) -> tuple[DraftKeeper, BookFiles]:
    if isinstance(page, Inspection):
        return page.drafts, page.book
    with catch_notes():  # They are for someone who is about to look at the page.
        scan = page.scan()
        return DraftKeeper(scan, page.path), BookFiles(scan, page.name)


def _save(
    drafts: DraftKeeper, book: BookFiles, chosen: Path | None = None, overwrite: bool = False
) -> None:
    """Save a page within `chosen`, or else where it was last saved, or else with its book."""
    if chosen is None and drafts.page.folder is not None:
        drafts.save(drafts.page.folder, overwrite)
        return
    if (results := chosen or book.results()) is None:
        raise InputError("its book has no folder yet: turn to it, and press Save")
    folder = page_folder_in(results, drafts.page.scan)
    drafts.save(folder, overwrite)
    if folder != results:
        book.remember_results(results)
