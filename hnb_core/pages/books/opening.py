"""Open a page to edit: a scan, a folder of results, or a transcription with its scan."""

import os
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hnb_core.files.images import read_image
from hnb_core.files.index import read_index
from hnb_core.files.pixels import check_pixels
from hnb_core.files.suffixes import TRANSCRIPTION_SUFFIXES
from hnb_core.letters.field import ImageLike
from hnb_core.pages.books.editable import EditablePage
from hnb_core.pages.storage.derived_files import TABLE, XML
from hnb_core.pages.storage.old_folders import read_old_folder
from hnb_core.pages.storage.page_files import edited_files, is_page_folder, revision_of
from hnb_core.pages.storage.scans import PageScan, transcription_for
from hnb_core.pages.storage.state_files import ARCHIVE, read_about, read_state
from hnb_core.pages.transcriptions import read_transcription
from hnb_core.priors.library import LibraryLike
from hnb_core.support.errors import InputError, note
from hnb_core.support.progress import Cancel, Progress
from hnb_core.trace.settings import Strategy


def open_page(
    source: ImageLike,
    page: int = 0,
    *,
    image: ImageLike | None = None,
    alphabet: str | None = None,
    priors: LibraryLike = None,
    typeface: str | None = None,
    epsilon: float | None = None,
    aspect: float | None = None,
    field: ArrayLike | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
    cancel: Cancel | None = None,
    by: str | None = None,
    bounds: str | None = None,
    strategy: Strategy | None = None,
    m: int | None = None,
    alpha: float | None = None,
    beta: float | None = None,
    max_cycles: int | None = None,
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
        If a file is missing, damaged, or made for another image.
    """
    given = {name: value for name, value in locals().items() if value is not None}
    options = {name: given[name] for name in given if name not in ("source", "page", "image")}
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
        return _scan_of_folder(folder)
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
        return _open_folder(folder, scan)
    page = EditablePage(scan)
    if is_transcription(path):
        page.read(text=path, **options)
    return EditablePage(scan, page.state)


def own_folder(path: Path) -> Path | None:
    """Like `results_in`. A page.xml that is as we saved it says less than its folder does."""
    folder = path.parent
    if path.name == XML and path.is_file() and (folder / ARCHIVE).is_file():
        return None if XML in edited_files(folder) else folder
    return results_in(path)


def _scan_of_folder(folder: Path) -> PageScan:
    if (folder / ARCHIVE).is_file():
        about = read_about(folder)
        named, number = folder / str(about.get("image")), about.get("page")
        elsewhere = [Path(str(about.get("absolute_image")))]
        if type(number) is not int:
            raise InputError(f"{folder / ARCHIVE} is damaged: it does not name its page")
    else:
        old = read_old_folder(folder)
        named, number, elsewhere = old.image, old.page_number(), []
    for path in (named, *elsewhere, folder / named.name, folder.resolve().parent / named.name):
        if path.is_file():
            return PageScan(read_image(path, number), path, number)
    note(
        f"the scan {named.name} was not found, so mask.png stands in: put it in or beside {folder}"
    )
    return PageScan(np.invert(read_image(folder / "mask.png")), named, number)


def _open_folder(folder: Path, scan: PageScan) -> EditablePage:
    revision = revision_of(folder)
    if (folder / ARCHIVE).is_file():
        state, edited = read_state(folder, scan), edited_files(folder)
        _check_shape(state.shape, scan, folder)
    else:
        old, edited = read_old_folder(folder), [TABLE]
        _check_shape(old.shape, scan, folder)
        state = old.state(scan)
    page = EditablePage(scan, state)
    all_taken = TABLE not in edited or _take_labels(page, folder / TABLE)
    if XML in edited:
        note(f"another program has changed {folder / XML}: open that file to see its changes")
    # Changes that the page does not hold must not be saved over without a question.
    page.mark_saved(folder, revision if all_taken and XML not in edited else "")
    return page


def _check_shape(shape: tuple[int, int], scan: PageScan, folder: Path) -> None:
    if shape != scan.shape:
        raise InputError(
            f"{folder} holds the results of an image of {shape[1]} × {shape[0]} pixels, "
            f"but the scan has {scan.shape[1]} × {scan.shape[0]}"
        )


def _take_labels(page: EditablePage, table: Path) -> bool:
    """Take the labels that were changed in a spreadsheet. Say whether nothing else was."""
    try:
        rows = read_index(table)
    except InputError as error:
        note(f"{error}. Changes to that table are left out")
        return False
    labels, boxes = {row.box: row.label for row in rows}, [letter.box for letter in page.letters]
    for index, letter in enumerate(page.letters):
        if labels.get(letter.box, letter.label) != letter.label:
            page.label(index, labels[letter.box])
    if unmatched := len(labels.keys() ^ set(boxes)):
        note(f"{table}: {unmatched} boxes were added, changed or removed. Only labels are taken")
    return not unmatched
