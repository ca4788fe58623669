"""The long commands on a book: learning its type, the specimen, and the export."""

from collections import Counter
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError
from contextlib import suppress
from pathlib import Path

from hnb_core.pages.specimen.export import export_impressions
from hnb_core.pages.specimen.web_page import write_specimen
from hnb_core.support.progress import report
from hnb_core.support.wording import counted
from hnb_viewer.common.jobs import Job
from hnb_viewer.inspector.book_files import fingerprints_in
from hnb_viewer.inspector.session import PAGE_QUEUE, InspectorSession
from hnb_viewer.inspector.sorts.browser import SortsBrowser
from hnb_viewer.inspector.sorts.keeper import SortsKeeper

_WRITING_QUEUE = "writing"
_MAX_CHANGES_LISTED = 6  # kinds of change, in the message after learning
_LEARNING = "Learning the book's type"


def learn(session: InspectorSession, browser: SortsBrowser) -> None:
    """Learn from all of a book's pages if it has named sorts, and otherwise from the current one.

    That changes pages, so it takes its turn among the user's edits.
    """
    if (inspection := session.inspection) is None:
        session.say_no_page()
        return
    keeper, listed, base = inspection.sorts, browser.lister(), session.options["priors"]
    page, stops = inspection.page, session.stops

    def work(job: Job) -> str:
        def progress(done: int, total: int) -> None:
            report(done, total, job.count, cancel=lambda: session.stops > stops)

        seen = fingerprints_in(inspection.learned_type)
        if not (names := keeper.decisions.names):
            relearning = page.relearning(base, progress=progress)
            library, changes = relearning.library, page.take_relearning(relearning)
            learned = f"{counted(len(relearning.new_priors), 'prior')} for this book"
        else:
            listed(keeper, job)
            session.books.load_again(keeper, job)
            try:
                library, changes = keeper.book.learn(base, progress=progress), keeper.book.changes
            finally:
                session.books.keep_pages(keeper, "learning from the sorts", job)
            learned = f"the type from {counted(len(names), 'named sort')}"
        inspection.book.store_type(library, seen, page.folder)
        inspection.selection.restart_tour()
        session.preferences.use_learned = True
        return f"Learned {learned}. {counted(len(changes), 'letter')} changed{_listed(changes)}."

    def until_stopped(job: Job) -> str:
        with suppress(CancelledError):
            return work(job)
        return "Stopped. The pages that were read again by then stay so."

    def show() -> None:  # also after an error, by which pages may have changed
        session.save_preferences()
        session.options_changed.emit()
        session.readings += 1
        session.run(inspection, lambda _: None, essential=True, quiet=True)

    session.jobs.submit(_LEARNING, until_stopped, session.say, PAGE_QUEUE, essential=True)
    session.afterwards(show)
    session.say(f"{_LEARNING} …")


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
    session.afterwards(lambda: session.jobs.submit(description, work, session.say, _WRITING_QUEUE))


def _listed(changes: Sequence[tuple[str, str]]) -> str:
    """List changes of label, the commonest first, as in ": n→u (3), E→C"."""
    kinds = [f"{a}→{b}" + f" ({n})" * (n > 1) for (a, b), n in Counter(changes).most_common()]
    others = " and others" * (len(kinds) > _MAX_CHANGES_LISTED)
    return f": {', '.join(kinds[:_MAX_CHANGES_LISTED])}{others}" if kinds else ""
