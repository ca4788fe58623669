"""Find the scan of a folder of results, and make sure that it is still the one that was read."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from hnb_core.files.archive import DamagedFileError
from hnb_core.files.images import read_image
from hnb_core.files.pixels import as_scan, grey_of
from hnb_core.pages.state import PageState
from hnb_core.pages.storage.old_folders import read_old_folder
from hnb_core.pages.storage.scans import PageScan, own_scan_name
from hnb_core.pages.storage.state_files import ARCHIVE, FolderNote, read_note, read_state
from hnb_core.support.boxes import window
from hnb_core.support.errors import InputError, catch_notes, note

# Between the letters' masks and the grey in their boxes. In two early printed books, the scan that
# was read gave about 0.9, and another page of the same book under 0.1.
_MIN_CORRELATION = 0.6

NO_PIXELS = PageScan(np.zeros((0, 0), np.uint8))
"""It stands for the scan where only a folder's letters are needed."""


def intact_note(folder: Path) -> FolderNote | None:
    """Return what a folder's archive says of it, or None if that is missing or damaged."""
    try:
        return read_note(folder) if (folder / ARCHIVE).is_file() else None
    except DamagedFileError:
        return None


def named_scan(folder: Path) -> tuple[Path, int] | None:
    """Return the file and the page that a folder gives for its scan, if it can be read."""
    try:
        saved = _note_of(folder)
    except InputError:
        return None
    return (folder / saved.image).resolve(), saved.page


def scan_of_folder(folder: Path) -> PageScan:
    """Read a folder's scan. If that is gone or has been replaced, the saved ink stands in."""
    saved = _note_of(folder)
    named = folder / saved.image
    places = (named, Path(saved.absolute_image), folder / named.name)
    scans, fault = [], f"the scan {named.name} was not found"
    for path in dict.fromkeys((*places, folder.resolve().parent / named.name)):
        try:
            if path.is_file():
                scans.append(scan := PageScan(read_image(path, saved.page), path, saved.page))
                if saved.pixels == scan.digest:
                    return scan
        except InputError as error:
            fault = str(error)
    state = _saved_state(folder)
    for scan in scans:
        if scan.path == folder / own_scan_name(saved.pixels):  # Saving made 8-bit pixels of it.
            return replace(scan, saved_digest=saved.pixels)
        if letters_lie_on(state, scan):
            return scan
        fault = f"{named.name} is no longer the scan that was read, or is now decoded differently"
    warning = f"{fault}, so the saved ink stands in: put the original in or beside {folder.name}"
    pixels = ~((state.labels() > 0) | state.unread()) * np.uint8(255)
    return PageScan(pixels, named, saved.page, saved_digest=saved.pixels, warning=warning)


def check_scan(state: PageState, saved_digest: str, scan: PageScan, folder: Path) -> None:
    """Refuse a scan that a folder's letters do not belong to, and note one that has changed."""
    if state.shape != scan.shape:
        raise InputError(
            f"{folder} holds the results of an image of {state.shape[1]} × {state.shape[0]} "
            f"pixels, but the scan has {scan.shape[1]} × {scan.shape[0]}"
        )
    name = scan.path.name if scan.path else "the image"
    if saved_digest != scan.digest and not letters_lie_on(state, scan):
        raise InputError(f"{name} is not the scan that the letters in {folder} were read from")
    if scan.warning:
        note(scan.warning)
    elif saved_digest not in ("", scan.digest):
        note(f"{name} has changed since this page was saved, but the letters still lie on its ink")


def letters_lie_on(state: PageState, scan: PageScan) -> bool:
    """Whether a scan has its ink where a page's letters are, be it darker or lighter than paper."""
    if state.shape != scan.shape or not state.letters:
        return state.shape == scan.shape
    grey = grey_of(as_scan(scan.whole()))
    masks = np.concatenate([letter.mask.ravel() for letter in state.letters])
    patches = [grey[window(letter.box)].ravel().astype(float) for letter in state.letters]
    greys = np.concatenate([patch - patch.mean() for patch in patches])  # The light may be uneven.
    if masks.all() or not greys.any():
        return bool(masks.all())
    return bool(abs(np.corrcoef(masks, greys)[0, 1]) >= _MIN_CORRELATION)


def _note_of(folder: Path) -> FolderNote:
    """Return the archive's note, or one that is made up from the other files and has no digest."""
    damage = ""
    try:
        if (folder / ARCHIVE).is_file():
            return read_note(folder)
    except DamagedFileError as error:
        damage = f"{error}. Nor can the page be rebuilt: "
    try:
        old = read_old_folder(folder)
    except InputError as error:
        raise InputError(f"{damage}{error}") from None
    return FolderNote(str(old.image.absolute()), "", old.page_number(), "")


def _saved_state(folder: Path) -> PageState:
    """Return a folder's letters and ink, for which no scan is needed."""
    with catch_notes():  # They are told when the page is opened.
        if (folder / ARCHIVE).is_file():
            with suppress(DamagedFileError):
                return read_state(folder, NO_PIXELS)
        return read_old_folder(folder).masks()
