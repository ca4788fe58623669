"""The inspector's longer commands: reading a page, and learning from its corrections."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from hnb_core.pages.books.editable import EditablePage
from hnb_core.support.errors import catch_notes
from hnb_viewer.common.jobs import Job
from hnb_viewer.common.messages import sentence
from hnb_viewer.inspector.book_files import fingerprints_in
from hnb_viewer.inspector.inspection import Inspection
from hnb_viewer.inspector.reading_progress import ReadingProgress
from hnb_viewer.inspector.session import PAGE_QUEUE, READING_QUEUE, InspectorSession


def read_page(session: InspectorSession, text: Path | None = None) -> None:
    """Read the current page, or align a transcription to it. The user may go on meanwhile."""
    options = session.options  # as they are now, on the GUI thread

    def read(page: EditablePage, job: Job) -> Any:
        progress = ReadingProgress(job, aligning=text is not None)
        callbacks = {"progress": progress.count, "cancel": progress.cancelled}
        return page.reading({"text": text, **callbacks, **options})

    description = "Aligning the text" if text else "Reading the page"
    _in_two_steps(session, description, read, Inspection.take_reading)


def learn(session: InspectorSession) -> None:
    """Learn the book's priors from the corrections, and read the unconfirmed letters again."""
    base, learned = session.options["priors"], session.learned_priors

    def take(inspection: Inspection, result: Any) -> str:
        seen, relearning = result
        message = inspection.take_relearning(relearning)
        inspection.book.store_type(relearning.library, seen, inspection.page.folder)
        return message

    def work(page: EditablePage, job: Job) -> Any:
        seen = fingerprints_in(learned) if learned else frozenset()
        return seen, page.relearning(base, progress=job.count)

    _in_two_steps(
        session, "Learning from your corrections", work, take, partial(use_learned, session)
    )


def use_learned(session: InspectorSession) -> None:
    """Read with the priors that have been learned from the book, from now on."""
    session.preferences.use_learned = True
    session.save_preferences()
    session.options_changed.emit()


def _in_two_steps(
    session: InspectorSession,
    description: str,
    work: Callable[[EditablePage, Job], Any],
    take: Callable[[Inspection, Any], str],
    finish: Callable[[], None] = lambda: None,
) -> None:
    """Do slow `work` beside the user's edits, and then `take` its result in turn with them."""
    if (inspection := session.inspection) is None:
        session.say_no_page()
        return
    if inspection.being_read:
        session.said.emit("This page is being read already.", True)
        return

    def slow(job: Job) -> tuple[Any, list[str]]:
        with catch_notes() as notes:
            return work(inspection.page, job), notes

    def done(found: tuple[Any, list[str]]) -> None:
        result, notes = found

        def action(_: Inspection) -> str:
            return " ".join([take(inspection, result), *map(sentence, notes)])

        session.run(inspection, action, essential=True)
        session.afterwards(finish)
        session.readings += 1

    def start(_: None) -> None:
        inspection.reading_job = session.jobs.submit(description, slow, done, queue=READING_QUEUE)

    # The edits that are already under way come first, so that `work` sees them.
    inspection.reading_job = session.jobs.submit(description, lambda job: None, start, PAGE_QUEUE)
    session.said.emit(f"{description} …", False)
