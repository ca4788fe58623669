"""Learn the current book's type from its names and corrections, and keep it for later readings."""

from collections import Counter
from collections.abc import Sequence
from concurrent.futures import CancelledError
from contextlib import suppress
from pathlib import Path

from hnb_core.pages.books.book import Book
from hnb_core.pages.books.learned_type import read_type
from hnb_core.pages.state import fingerprint
from hnb_core.pages.storage.state_files import read_learned, read_note
from hnb_core.priors.library import LetterPrior, Library
from hnb_core.support.errors import InputError
from hnb_core.support.progress import report
from hnb_core.support.wording import counted
from hnb_viewer.common.jobs import Job
from hnb_viewer.inspector.draft_files import drafts_of_other_scans
from hnb_viewer.inspector.navigator import Navigator
from hnb_viewer.inspector.session import PAGE_QUEUE, InspectorSession

_MAX_CHANGES_LISTED = 6  # kinds of change, in the message after learning
_LEARNING = "Learning the book's type"


def learn(session: InspectorSession, navigator: Navigator) -> None:
    """Start learning. That changes pages, so it takes its turn among the user's edits."""
    if (inspection := session.inspection) is None:
        session.say_no_page()
        return
    page, requests = inspection.page, session.scans.requests()
    base, stops = session.options["priors"], session.stops

    def is_stopped() -> bool:  # The job is not cancelled, since it must still write the drafts.
        return session.stops > stops

    def work(job: Job) -> str:
        def progress(done: int, total: int) -> None:
            report(done, total, job.count, is_stopped)

        replaced = read_type(inspection.learned_type)
        try:
            with session.books.whole_book(inspection, requests, progress, job) as book:
                book.shared_priors = _shared_priors(book, replaced, inspection.learned_type.parent)
                library = book.learn(base, progress=job.count, cancel=is_stopped)
        except CancelledError:
            return "Stopped. The pages that were read again by then stay so."
        inspection.files.store_type(library, replaced, page.folder)
        inspection.selection.restart_tour()
        session.preferences.use_learned = True
        changed = f"{counted(len(book.changes), 'letter')} changed{_listed(book.changes)}"
        return f"Learned the type from {_teachers(book)}. {changed}."

    def show() -> None:  # also after an error, by which pages may have changed
        session.save_preferences()
        session.options_changed.emit()
        session.readings += 1
        navigator.look_up_statuses(again=True)
        session.run(inspection, lambda _: None, essential=True, quiet=True)

    session.jobs.submit(_LEARNING, work, session.say, PAGE_QUEUE, essential=True)
    session.afterwards(show)
    session.say(f"{_LEARNING} …")


def _shared_priors(book: Book, learned: Library | None, results: Path) -> tuple[LetterPrior, ...]:
    """Return the learned priors that pages which are not open, saved or not, helped to teach."""
    if learned is None:
        return ()
    with book.pages.lock:
        digests = set(map(book.pages.store.digest, range(len(book.pages))))
    taught: set[str] = set()
    for folder in results.glob("*/"):
        with suppress(InputError):  # It is not a page's, or opening that gives the reason.
            if read_note(folder).pixels not in digests:
                taught |= read_learned(folder)
    for folder in drafts_of_other_scans(digests):
        with suppress(InputError):  # Another window may just have saved it.
            taught |= read_learned(folder)
    return tuple(prior for prior in learned.priors if fingerprint(prior) in taught)


def _teachers(book: Book) -> str:
    """Say what a book has learned from, as in "3 named sorts and 20 confirmed letters"."""
    with book.pages.lock:
        index = book.pages.sorts
        confirmed = int(index.column("confirmed").sum())
    counts = {"named sort": len(index.decisions.names), "confirmed letter": confirmed}
    said = " and ".join(counted(count, noun) for noun, count in counts.items() if count)
    return said or "the labels that its pages came with"


def _listed(changes: Sequence[tuple[str, str]]) -> str:
    """List changes of label, the commonest first, as in ": n→u (3), E→C"."""
    kinds = [f"{a}→{b}" + f" ({n})" * (n > 1) for (a, b), n in Counter(changes).most_common()]
    others = " and others" * (len(kinds) > _MAX_CHANGES_LISTED)
    return f": {', '.join(kinds[:_MAX_CHANGES_LISTED])}{others}" if kinds else ""
