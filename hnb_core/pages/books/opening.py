"""Open a page to edit: a scan, a folder of results, or a transcription with its scan."""

import os
from pathlib import Path
from typing import Any

from hnb_core.files.archive import DamagedFileError
from hnb_core.files.images import read_image
from hnb_core.files.locks import between_writes
from hnb_core.files.pixels import check_pixels
from hnb_core.files.suffixes import TRANSCRIPTION_SUFFIXES
from hnb_core.letters.field import ImageLike
from hnb_core.pages.books.editable import EditablePage
from hnb_core.pages.books.keywords import takes_reading_keywords
from hnb_core.pages.books.saved_scans import check_scan, intact_note, scan_of_folder
from hnb_core.pages.editing.merging import corrections_of
from hnb_core.pages.storage.derived_files import TABLE, XML
from hnb_core.pages.storage.folder_contents import changed_files, file_hash, is_page_folder
from hnb_core.pages.storage.letter_table import read_letter_table, with_table
from hnb_core.pages.storage.old_folders import read_old_folder
from hnb_core.pages.storage.scans import PageScan, transcription_for
from hnb_core.pages.storage.state_files import ARCHIVE, read_note, read_state
from hnb_core.pages.transcriptions import read_transcription
from hnb_core.support.errors import InputError, note


@takes_reading_keywords("text")
def open_page(
    source: ImageLike, page: int = 0, *, image: ImageLike | None = None, **options: Any
) -> EditablePage:
    """Open a page, to read, correct and save it.

    Parameters
    ----------
    source : array or path
        A scan, which opens unread; a folder of results from `EditablePage.save` or ``hnb page``;
        or a PAGE, ALTO or hOCR file, whose glyphs or text are found on its scan.
    page : int
        The page of a TIFF or PDF file, from 0.
    image : array or path, optional
        The scan of a folder or a transcription, if it is not where they say.
    alphabet, priors, typeface, and the rest : optional
        How the letters of a transcription are found, as for `read_page`.

    Raises
    ------
    InputError
        If a file is missing, made for another image, or too damaged. What is intact of a folder
        of results opens, with a warning that names the damage.
    """
    options = {name: value for name, value in options.items() if value is not None}
    scan = find_scan(source if image is None else image, page)
    path = Path(source) if isinstance(source, str | os.PathLike) else None
    if options and not (path and is_read_on_opening(path)):
        note(f"nothing is read on opening this page, so give {', '.join(options)} to its `read`")
    return EditablePage(scan) if path is None else open_results(path, scan, **options)


def results_in(path: Path) -> Path | None:
    """Return the folder of results that a path names, or whose archive or table it names."""
    folder = path.parent if path.name in (ARCHIVE, TABLE) else path
    return folder if is_page_folder(folder) else None


def is_transcription(path: Path) -> bool:
    """Whether a path is named as a PAGE, ALTO or hOCR file is."""
    return path.suffix.lower() in TRANSCRIPTION_SUFFIXES and not path.is_dir()


def is_read_on_opening(path: Path) -> bool:
    """Whether a path is a transcription that does not stand for a folder of results."""
    return is_transcription(path) and own_folder(path) is None


def find_scan(source: ImageLike, page: int = 0) -> PageScan:
    """Read the scan of anything that `open_page` opens. This starts no search."""
    if not isinstance(source, str | os.PathLike):
        return PageScan(check_pixels(source))
    path = Path(source)
    if (folder := own_folder(path)) is not None:
        return scan_of_folder(folder)
    if path.is_dir():
        raise InputError(f"{path} is not a folder of one page's results: it has no {ARCHIVE}")
    if not is_transcription(path):
        return PageScan(read_image(path, page), path, page)
    transcription = read_transcription(path, page)
    image = transcription.find_image()
    page = page or transcription.find_page(image)
    scan = PageScan(read_image(image, page), image, page)
    transcription_for(path, scan)  # refuses one that is for another image
    return scan


def open_results(path: Path, scan: PageScan, **options: Any) -> EditablePage:
    """Return a scan as a page, with the results that `path` holds for it, if it holds any."""
    if (folder := own_folder(path)) is not None:
        with between_writes(folder):
            return _open_folder(folder, scan)
    page = EditablePage(scan)
    if is_transcription(path):
        page.read(text=path, **options)
    return EditablePage(scan, page.state)


def own_folder(path: Path) -> Path | None:
    """Like `results_in`. A page.xml that is as we saved it says less than its folder does."""
    folder = path.parent
    if path.name == XML and path.is_file() and (saved := intact_note(folder)):
        return None if XML in changed_files(folder, saved).edited else folder
    return results_in(path)


def _open_folder(folder: Path, scan: PageScan) -> EditablePage:
    """Open a folder's archive, or else what can be rebuilt, with the changes to its table."""
    if not (folder / ARCHIVE).is_file():
        return _rebuilt(folder, scan)
    try:
        saved, state = read_note(folder), read_state(folder, scan)
    except DamagedFileError:
        note(
            f"{ARCHIVE} is truncated or damaged, so the page is rebuilt from its other files. "
            "They lack what was learned or deleted"
        )
        return _rebuilt(folder, scan)
    check_scan(state, saved.pixels, scan, folder)
    page, changes = EditablePage(scan, state), changed_files(folder, saved)
    page.folder, page.seen = folder.resolve(), frozenset([saved.pixels, *corrections_of(state)])
    for name in changes.edited:
        if name == TABLE:
            _take_table(page, folder / TABLE)
        else:
            advice = "open it to see its changes" if name == XML else "the saved page is shown"
            note(f"{name} is damaged, or another program has changed it: {advice}")
    if changes.outdated:
        note(f"saving will write what is missing or out of date: {', '.join(changes.outdated)}")
    return page


def _rebuilt(folder: Path, scan: PageScan) -> EditablePage:
    old = read_old_folder(folder)
    check_scan(old.masks(), "", scan, folder)
    page = EditablePage(scan, old.state(scan))
    page.folder, page.seen = folder.resolve(), frozenset([file_hash(folder / ARCHIVE)])
    _take_table(page, folder / TABLE)
    return page


def _take_table(page: EditablePage, table: Path) -> None:
    """Take a spreadsheet's changes. If some are left out, saving over them will need consent."""
    version = file_hash(table)
    state, all_taken = with_table(page.state, read_letter_table(table))
    page.commit(state, f"the changes in {table.name}")
    if all_taken:
        page.seen |= {version}
