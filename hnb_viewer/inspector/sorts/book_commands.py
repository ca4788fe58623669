"""The long commands on a book's sorts: learning from them, the specimen, and the export."""

from collections.abc import Callable
from concurrent.futures import CancelledError
from pathlib import Path

from hnb_core.pages.specimen.export import export_impressions
from hnb_core.pages.specimen.web_page import write_specimen
from hnb_viewer.common.jobs import Job
from hnb_viewer.common.style import counted
from hnb_viewer.inspector import commands
from hnb_viewer.inspector.book_files import fingerprints_in
from hnb_viewer.inspector.inspection import describe_changes
from hnb_viewer.inspector.session import PAGE_QUEUE, InspectorSession
from hnb_viewer.inspector.sorts.browser import SortsBrowser
from hnb_viewer.inspector.sorts.keeper import SortsKeeper

_WRITING_QUEUE = "writing"
_STOPPED = "Stopped. The pages that were read again by then stay so."


def learn(session: InspectorSession, browser: SortsBrowser) -> None:
    """Learn from all of a book's pages if it has named sorts, and otherwise from the current one.

    The former changes every page, so it takes its turn among the user's edits.
    """
    inspection = session.inspection
    if inspection is None or not inspection.sorts.decisions.names:
        commands.learn(session)
        return
    keeper, listed, base = inspection.sorts, browser.lister(), session.options["priors"]
    stops = session.stops

    def work(job: Job) -> str | None:
        seen = fingerprints_in(inspection.learned_type)
        listed(keeper, job)
        session.books.load_again(keeper, job)
        try:
            library = keeper.book.learn(
                base, progress=job.count, cancel=lambda: session.stops > stops
            )
            inspection.book.store_type(library, seen, inspection.page.folder)
        except CancelledError:
            return None
        finally:
            session.books.keep_pages(keeper, "learning from the sorts", job)
        sorts = counted(len(keeper.decisions.names), "named sort")
        return f"Learned the type from {sorts}. {describe_changes(keeper.book.changes)}"

    def done(message: str | None) -> None:
        if message is not None:
            commands.use_learned(session)
        session.readings += 1
        session.run(inspection, lambda _: message or _STOPPED, essential=True)

    session.jobs.submit("Learning the book's type", work, done, queue=PAGE_QUEUE, essential=True)
    session.said.emit("Learning the book's type …", False)


def specimen(
    session: InspectorSession, browser: SortsBrowser, books: list[SortsKeeper], path: Path
) -> None:
    """Write the specimen of a book, or of two side by side."""
    listed = browser.lister()

    def work(job: Job) -> str:
        first, *others = (listed(keeper, job).keeper.book for keeper in books)
        write_specimen(first, path, *others, progress=job.count)
        return f"Wrote {path}. Open it in a web browser."

    _write(session, "Writing the specimen", work)


def export(
    session: InspectorSession, browser: SortsBrowser, keeper: SortsKeeper, folder: Path
) -> None:
    """Write the crop and the mask of each of a book's letters, with an index."""
    listed = browser.lister()

    def work(job: Job) -> str:
        count = export_impressions(listed(keeper, job).keeper.book, folder, progress=job.count)
        return f"Wrote {counted(count, 'impression')} and index.csv in {folder}."

    _write(session, "Exporting the impressions", work)


def _write(session: InspectorSession, description: str, work: Callable[[Job], str]) -> None:
    """Start a job once the edits that are under way are done, and say what it returns."""

    def start() -> None:
        session.jobs.submit(
            description, work, lambda text: session.said.emit(text, False), _WRITING_QUEUE
        )

    session.afterwards(start)
