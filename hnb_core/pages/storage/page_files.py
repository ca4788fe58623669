"""Save a page in its folder, so that it reopens whole wherever the save may be cut short."""

import os
import shutil
from collections.abc import Set
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path

from hnb_core.files.atomic import sync_folder
from hnb_core.files.images import write_image
from hnb_core.files.locks import LOCK, locked
from hnb_core.files.pixels import as_scan
from hnb_core.pages.editing.merging import corrections_of
from hnb_core.pages.state import PageState
from hnb_core.pages.storage.derived_files import DERIVED_FILES, write_derived_files
from hnb_core.pages.storage.exchange.writing import write_page_xml
from hnb_core.pages.storage.folder_contents import check_replaceable, check_writable, file_hash
from hnb_core.pages.storage.page_priors import OLD_PRIORS
from hnb_core.pages.storage.scans import PageScan, own_scan_name, relative_name
from hnb_core.pages.storage.state_files import ARCHIVE, FolderNote, read_note, write_state
from hnb_core.support.errors import InputError, note
from hnb_core.support.memory import require_memory

_BYTES_A_PIXEL = 6  # for the labels and the two masks, while they are written
_STAGING = ".saving"  # One name serves every save, so the next clears what a killed one left.


def write_folder(state: PageState, scan: PageScan, folder: Path, seen: Set[str] | None) -> None:
    """Save a page, and its scan too if that has no file.

    All files are first written aside. The rename of the archive is the save: before it the
    folder holds the previous state, and after it the new one. The derived files follow.

    Parameters
    ----------
    seen
        What may be replaced, as for `check_replaceable`. With None, anything may.
    """
    size = _BYTES_A_PIXEL * state.shape[0] * state.shape[1]
    require_memory(size, "saving this page", "save a smaller part of the scan")
    check_writable(folder)
    is_new, staging = not folder.exists(), folder / _STAGING
    with locked(folder):
        try:
            shutil.rmtree(staging, ignore_errors=True)
            staging.mkdir()
            about = _stage_derived_files(state, scan, folder, staging)
            write_state(state, staging, asdict(about))
            # The check comes last, as a spreadsheet or a paint program does not heed the lock.
            if seen is not None:
                check_replaceable(folder, scan, seen | corrections_of(state).keys())
            _commit(staging, folder)
        except OSError as error:
            raise InputError(f"cannot write {folder}: {error.strerror or error}") from error
        finally:
            shutil.rmtree(staging, ignore_errors=True)
            if is_new and not (folder / ARCHIVE).exists():
                with suppress(OSError):
                    (folder / LOCK).unlink()
                    folder.rmdir()


def _stage_derived_files(
    state: PageState, scan: PageScan, folder: Path, staging: Path
) -> FolderNote:
    image, page = scan.path, scan.number
    if image is None:
        image, page = folder / own_scan_name(scan.digest), 0
        write_image(staging / image.name, as_scan(scan.whole()))
    image_name = relative_name(image, folder)
    write_derived_files(state, staging, image_name, page)
    return FolderNote(
        image_name,
        str(image.resolve()),
        page,
        scan.digest,
        state.corrected,
        files={name: file_hash(staging / name) for name in DERIVED_FILES},
        replaced={name: file_hash(folder / name) for name in DERIVED_FILES},
    )


def _commit(staging: Path, folder: Path) -> None:
    """Move the staged files in: first the scan that they refer to, then the archive, then them."""

    def move(name: str) -> None:
        with suppress(OSError):
            shutil.copymode(folder / name, staging / name)
        (staging / name).replace(folder / name)

    for scan in set(os.listdir(staging)) - {ARCHIVE, *DERIVED_FILES}:
        move(scan)
    _keep_unreadable_archive(folder)
    move(ARCHIVE)
    sync_folder(folder)
    for name in DERIVED_FILES:
        try:
            move(name)
        except OSError as error:  # On Windows, a file that is open in a spreadsheet is locked.
            note(f"the page is saved, but {name} is out of date ({error.strerror}): save again")
    with suppress(OSError):
        (folder / OLD_PRIORS).unlink()


def _keep_unreadable_archive(folder: Path) -> None:
    """Copy it aside, since a repair or a later release may yet get the user's work out of it."""
    if (archive := folder / ARCHIVE).exists():
        try:
            read_note(folder)
        except InputError:
            shutil.copyfile(archive, folder / f"{ARCHIVE}.unreadable-{file_hash(archive)[:6]}")


def write_xml(state: PageState, scan: PageScan, path: Path) -> list[Path]:
    """Write only the PAGE XML, and return the files written. A scan with no file goes beside it."""
    image, written = scan.path, [path]
    if image is None or scan.number:  # PAGE cannot name a later page of a file.
        image = path.with_name(f"{path.stem}-{scan.digest[:8]}.png")
        write_image(image, as_scan(scan.whole()))
        written.append(image)
    write_page_xml(state, path, relative_name(image, path.parent))
    return written
