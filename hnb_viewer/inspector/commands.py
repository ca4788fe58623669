"""The inspector's longer commands: reading a page, learning, and watching a search."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from hnb_core import letter_problem
from hnb_core.boxes import grow
from hnb_core.errors import catch_notes
from hnb_core.files.folders import make_folder
from hnb_core.pages.editing.editable import EditablePage
from hnb_core.problems.base import Problem
from hnb_viewer.control.worker import Job
from hnb_viewer.inspector.inspection import Inspection
from hnb_viewer.inspector.reading_progress import ReadingProgress
from hnb_viewer.inspector.session import PAGE_QUEUE, READING_QUEUE, InspectorSession, sentence
from hnb_viewer.model.scenes import LETTER_SETTINGS, Source
from hnb_viewer.model.settings import Settings
from hnb_viewer.widgets.explorer import watch_search


def read_page(session: InspectorSession, text: Path | None = None) -> None:
    """Read the current page, or align a transcription to it. The user may go on meanwhile."""
    options: dict[str, Any] = session.options | ({"text": text} if text else {})

    def read(page: EditablePage, job: Job) -> Any:
        progress = ReadingProgress(job, aligning=text is not None)
        return page.reading(progress=progress.count, cancel=progress.cancelled, **options)

    def take(inspection: Inspection, reading: Any) -> str:
        return inspection.take_reading(reading, transcribed=text is not None)

    _in_two_steps(session, "Aligning the text" if text else "Reading the page", read, take)


def learn(session: InspectorSession) -> None:
    """Learn the book's priors from the corrections, and read the unconfirmed letters again."""
    base = session.options["priors"]

    def take(inspection: Inspection, relearning: Any) -> str:
        message, library = inspection.take_relearning(relearning)
        make_folder(inspection.book.priors.parent)
        library.save(inspection.book.priors)
        return message

    def use_them() -> None:
        session.preferences.use_learned = True
        session.save_preferences()
        session.options_changed.emit()

    def work(page: EditablePage, job: Job) -> Any:
        return page.relearning(base, progress=job.count)

    _in_two_steps(session, "Learning from your corrections", work, take, use_them)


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
        session.jobs.submit(description, lambda job: None, lambda _: finish(), queue=PAGE_QUEUE)

    def start(_: None) -> None:
        inspection.reading_job = session.jobs.submit(description, slow, done, queue=READING_QUEUE)

    # The edits that are already under way come first, so that `work` sees them.
    inspection.reading_job = session.jobs.submit(description, lambda job: None, start, PAGE_QUEUE)
    session.said.emit(f"{description} …", False)


def watch(session: InspectorSession) -> None:
    """Open the selected letter's search in the Explorer, at cycle 0."""
    snapshot, scan, priors = session.snapshot, session.scans.layer, session.options["priors"]
    if snapshot is None or scan is None or snapshot.selected is None:
        session.said.emit("Click a letter first.", True)
        return
    page, index = EditablePage(snapshot.scan, snapshot.state), snapshot.selected
    letter = page.letters[index]
    defaults = Settings(by="class", alphabet="all", epsilon=snapshot.state.epsilon)

    def build(settings: Settings) -> Problem:
        """Return the very search that read it, or with other settings a wider one in its box."""
        if settings.letter_options() == defaults.letter_options():
            return page.problem(index)
        box = grow(letter.box, 2, page.state.shape)
        return letter_problem(page.scan.pixels, box, priors=priors, **settings.letter_options())

    title = f"“{letter.label}” of {scan.name} at ({letter.box[0]}, {letter.box[1]})"
    source = Source(title, build, LETTER_SETTINGS, defaults=defaults, layer=scan.unique_id)
    watch_search(session.viewer, source)
