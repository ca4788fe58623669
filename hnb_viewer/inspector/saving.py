"""Save pages in folders of results: the current one, or all that have changed."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path

from hnb_core.files.folders import make_folder
from hnb_core.pages.books.saving import page_folder_in
from hnb_core.pages.sorts.sort_files import OtherSortsError
from hnb_core.pages.storage.folder_contents import UnseenCorrectionsError, WouldReplaceError
from hnb_core.support.errors import InputError, catch_notes
from hnb_core.support.wording import counted
from hnb_viewer.common.jobs import Job
from hnb_viewer.common.messages import sentence
from hnb_viewer.inspector.draft_files import DraftIndex
from hnb_viewer.inspector.inspection import Inspection
from hnb_viewer.inspector.scan_layers import PageRequest
from hnb_viewer.inspector.session import PAGE_QUEUE, InspectorSession
from hnb_viewer.inspector.sorts.open_books import OpenBooks

SAVING = "Saving"  # the description of these jobs

Ask = Callable[[str, Mapping[str, Callable[[], None]]], None]

_KEEP_BOTH = "Keep both adds them to yours, and saves. Replace saves only yours."
_REPLACE = "Replace saves this page over them."
_REPLACE_SORTS = "The page is saved. Replace saves your sorts over those."
_CANCEL = "If you cancel, your work stays in its draft, and File can save it in another folder."


def save_page(
    session: InspectorSession,
    inspection: Inspection,
    chosen: Path | None,
    ask: Ask,
    then: Callable[[], None] | None = None,
) -> None:
    """Save a page, and its book's sorts, and `ask(why, choices)` before replacing other work.

    `chosen` is a new folder for the book's results, if the user has named one.
    `then` is called once the page is saved.
    """

    def submit(overwrite: bool = False, merge: bool = False, over_sorts: bool = False) -> None:
        def work(job: Job) -> tuple[WouldReplaceError | None, list[str]]:
            with catch_notes() as notes:
                try:
                    if merge:
                        inspection.drafts.merge_folder(_folder_for(inspection, chosen))
                    _save(inspection, chosen, overwrite)
                    _save_sorts(inspection, over_sorts)
                except WouldReplaceError as error:
                    return error, notes
            return None, notes

        def done(result: tuple[WouldReplaceError | None, list[str]]) -> None:
            refusal, notes = result
            said = "Not saved." if refusal else f"Saved in {inspection.page.folder}"
            if notes:
                said = " ".join([said if refusal else "Saved.", *map(sentence, notes)])
            session.run(inspection, lambda _: said)
            session.options_changed.emit()  # The learned type may have moved to the results.
            replace = {"Replace": partial(submit, overwrite=True)}
            if isinstance(refusal, OtherSortsError):
                choice = {"Replace": partial(submit, over_sorts=True)}
                ask(f"{refusal}.\n\n{_REPLACE_SORTS} {_CANCEL}", choice)
            elif isinstance(refusal, UnseenCorrectionsError) and not merge:
                both = {"Keep both": partial(submit, merge=True)}
                ask(f"{refusal}.\n\n{_KEEP_BOTH} {_CANCEL}", both | replace)
            elif refusal:
                ask(f"{refusal}.\n\n{_REPLACE} {_CANCEL}", replace)
            elif then is not None:
                then()

        session.jobs.submit(SAVING, work, done, queue=PAGE_QUEUE, essential=True)

    submit()


def save_changed_pages(
    session: InspectorSession,
    current: Inspection,
    chosen: Path | None,
    loaded: Sequence[Inspection],
    others: Sequence[PageRequest],
    just_saved: int = 0,
) -> None:
    """Save each page that has changes, replacing no other work.

    The changes of the `loaded` pages are in memory. Those of the `others` are in their drafts,
    or in the names of their sorts.
    `chosen` is a new folder for the results of the `current` page's book. The message also counts
    the pages that were `just_saved`.
    """

    def work(job: Job) -> tuple[int, list[str]]:
        if chosen is not None:
            _choose_book_folder(current, chosen)
        drafted, saved, failures = DraftIndex(), just_saved, []
        pages: list[Inspection | PageRequest] = [*loaded]
        pages += [page for page in others if _may_have_changed(session.books, drafted, page)]
        for done, page in enumerate(pages):
            job.count(done, len(pages))
            try:
                inspection = _opened(session.books, page)
                if inspection.drafts.unsaved:
                    _save(inspection)
                    saved += 1
                _save_sorts(inspection)
            except WouldReplaceError as error:
                failures.append(f"turn to {page.name} and press Save: {error}")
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
        session.options_changed.emit()

    session.jobs.submit(SAVING, work, done, queue=PAGE_QUEUE, essential=True)


def _choose_book_folder(inspection: Inspection, folder: Path) -> None:
    if page_folder_in(folder, inspection.page.scan) == folder:
        raise InputError(f"{folder} is one page's folder: choose one for the book")
    inspection.files.remember_results(make_folder(folder))


def _may_have_changed(books: OpenBooks, drafted: DraftIndex, page: PageRequest) -> bool:
    assert page.file is not None
    sorts = books.keeper_of(page)
    may_be_renamed = sorts is not None and drafted.may_be_read(page.file) and sorts.may_rename(page)
    return may_be_renamed or drafted.may_hold(page.file)


def _opened(books: OpenBooks, page: Inspection | PageRequest) -> Inspection:
    if isinstance(page, Inspection):
        return page
    with catch_notes():  # They are for someone who is about to look at the page.
        return books.open(page, *page.load())


def _save_sorts(inspection: Inspection, overwrite: bool = False) -> None:
    """Save the sorts beside a saved page, whose letters they would otherwise name as before."""
    if inspection.page.folder and (folder := inspection.files.sorts_folder(inspection.page.folder)):
        inspection.sorts.save(folder, overwrite)


def _save(inspection: Inspection, chosen: Path | None = None, overwrite: bool = False) -> None:
    folder, results = _folder_for(inspection, chosen), chosen or inspection.files.results()
    is_new = chosen is not None or inspection.page.folder is None
    inspection.drafts.save(folder, overwrite)
    if is_new and results is not None and folder != results:
        inspection.files.remember_results(results)


def _folder_for(inspection: Inspection, chosen: Path | None) -> Path:
    """Return a page's folder within `chosen`, or else where it was saved, or else with its book."""
    if chosen is None and inspection.page.folder is not None:
        return inspection.page.folder
    if (results := chosen or inspection.files.results()) is None:
        raise InputError("its book has no folder yet: turn to it, and press Save")
    return page_folder_in(results, inspection.page.scan)
