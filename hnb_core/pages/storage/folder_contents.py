"""What a folder of results holds, and whether saving a page there would lose any of it.

A page remembers what it has *seen* of its folder, as a set of hashes: that of the scan, one for
each correction, and one for each file whose changes it has taken. Only that may be replaced.
"""

import hashlib
import os
from collections.abc import Set
from contextlib import suppress
from fnmatch import fnmatch
from pathlib import Path
from typing import NamedTuple

from hnb_core.files.archive import DamagedFileError
from hnb_core.files.images import count_pages
from hnb_core.pages.editing.merging import corrections_of
from hnb_core.pages.storage.derived_files import DERIVED_FILES, LABELS, TABLE, XML
from hnb_core.pages.storage.old_folders import edited_images, read_old_folder
from hnb_core.pages.storage.scans import PageScan, own_scan_name
from hnb_core.pages.storage.state_files import ARCHIVE, FolderNote, read_note, read_state
from hnb_core.support.errors import InputError, catch_notes

MISSING = "missing"  # in place of a file's hash


class WouldReplaceError(InputError):
    """Saving would replace work that the page does not hold."""


class OtherPageError(WouldReplaceError):
    """Saving would replace the results of another page."""


class UnseenCorrectionsError(WouldReplaceError):
    """Saving would replace corrections of the same page, which could be merged with its own."""


class Changes(NamedTuple):
    """The derived files that differ from what the last save wrote.

    Attributes
    ----------
    edited
        Another program has changed them, or they are damaged.
    outdated
        They are missing, or the save did not get as far as replacing them.
    """

    edited: list[str]
    outdated: list[str]


def is_page_folder(path: Path) -> bool:
    """Whether a path is a folder of one page's results, of any version."""
    first_version = all((path / name).is_file() for name in (TABLE, XML, LABELS))
    return first_version or (path / ARCHIVE).is_file()


def is_result_image(name: str) -> bool:
    """Whether an image in a page's folder is named as those that saving writes there."""
    return name in DERIVED_FILES or fnmatch(name, own_scan_name("?" * 8))


def holds_page(folder: Path, scan: PageScan) -> bool:
    """Whether a folder has an archive for these very pixels."""
    try:
        return read_note(folder).pixels == scan.digest
    except InputError:
        return False


def file_hash(path: Path) -> str:
    """Return a hash of a file's bytes, or `MISSING`."""
    try:
        return hashlib.sha256(path.read_bytes()).hexdigest()[:32]
    except (FileNotFoundError, NotADirectoryError):
        return MISSING
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from error


def changed_files(folder: Path, note: FolderNote) -> Changes:
    """Compare a folder's derived files with what its archive says of them."""
    changes = Changes([], [])
    for name, written in note.files.items():
        if name in DERIVED_FILES and (found := file_hash(folder / name)) != written:
            is_old = found in (MISSING, note.replaced.get(name))
            (changes.outdated if is_old else changes.edited).append(name)
    return changes


def check_writable(folder: Path) -> None:
    """Refuse a path at which no folder of results can be written, without making one."""
    existing = next(path for path in (folder, *folder.absolute().parents) if path.exists())
    if not existing.is_dir():
        raise InputError(f"cannot make the folder {folder}: {existing} is a file")
    if not os.access(existing, os.W_OK):
        raise InputError(f"cannot write in {existing}: permission denied")
    for path in (folder / name for name in (ARCHIVE, *DERIVED_FILES)):
        if path.exists() and not path.is_file():
            raise InputError(f"cannot write {path}: it is not a regular file")


def check_replaceable(folder: Path, scan: PageScan, seen: Set[str] = frozenset()) -> None:
    """Refuse a folder that holds work which has not been `seen`, and which no reading gives.

    Raises
    ------
    WouldReplaceError
        Saying what the folder holds.
    """
    present = [name for name in DERIVED_FILES if (folder / name).is_file()]
    try:
        with catch_notes():  # They are for someone who opens the folder.
            if note := _note_of_archive(folder, seen):
                edited = _check_archive(folder, note, scan, seen, present)
            else:
                edited = _check_without_archive(folder, scan, seen, present)
    except WouldReplaceError:
        raise
    except InputError:
        raise WouldReplaceError(
            f"{folder} holds results that cannot be opened, or that another program wrote"
        ) from None
    if unseen := [name for name in edited if file_hash(folder / name) not in seen]:
        names = " and ".join(unseen)
        if TABLE in unseen:
            raise UnseenCorrectionsError(f"{folder} holds corrections: {names} changed elsewhere")
        raise WouldReplaceError(f"{folder} holds another program's changes to {names}")


def _note_of_archive(folder: Path, seen: Set[str]) -> FolderNote | None:
    """Return None if there is no archive, or a damaged one that the page has seen."""
    try:
        return read_note(folder) if (folder / ARCHIVE).exists() else None
    except DamagedFileError:
        if file_hash(folder / ARCHIVE) in seen:
            return None
        raise


def _check_archive(
    folder: Path, note: FolderNote, scan: PageScan, seen: Set[str], present: list[str]
) -> list[str]:
    """Refuse another page, and unseen corrections. Return the derived files that were edited."""
    edited = changed_files(folder, note).edited
    if note.pixels != scan.digest and note.pixels not in seen:
        _check_same_file(folder, folder / note.image, note.page, scan)
        if note.corrected or edited:
            raise OtherPageError(f"{folder} holds corrections of another scan of the same name")
    # Version 1 kept no hashes of its images, and a file of a newer kind is then the user's own.
    unhashed = [name for name in present if name not in note.files]
    if note.corrected or unhashed:
        state = read_state(folder, scan)
        if corrections_of(state).keys() - seen:
            raise UnseenCorrectionsError(f"{folder} holds corrections that were made elsewhere")
        edited += edited_images(folder, unhashed, state)
    return edited


def _check_without_archive(
    folder: Path, scan: PageScan, seen: Set[str], present: list[str]
) -> list[str]:
    """Like `_check_archive`, for a folder of release 0.1, or one whose archive is lost."""
    if TABLE not in present and XML not in present:
        return present
    old = read_old_folder(folder)
    if file_hash(folder / TABLE) not in seen:
        _check_same_file(folder, old.image, old.page_number(), scan)
    others = [name for name in present if name not in (TABLE, XML, LABELS)]
    edited = edited_images(folder, others, old.masks()) + [TABLE] * old.corrected
    # A page that has seen a damaged archive was rebuilt from the files beside it.
    return [TABLE] if (folder / ARCHIVE).exists() and TABLE in present else edited


def _check_same_file(folder: Path, image: Path, number: int, scan: PageScan) -> None:
    if scan.path is None or (scan.path.resolve(), scan.number) != (image.resolve(), number):
        several = bool(number)
        with suppress(InputError):  # The scan may be gone.
            several = several or count_pages(image) > 1
        name = f"page {number} of {image.name}" if several else image.name
        raise OtherPageError(f"{folder} holds the results of another page ({name})")
