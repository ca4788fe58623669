"""The folder of a page's results: what it holds, and when it may be replaced."""

import hashlib
import os
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from hnb_core.files.atomic import atomic_folder
from hnb_core.files.images import count_pages, write_image
from hnb_core.files.pixels import as_scan
from hnb_core.pages.state import PageState
from hnb_core.pages.storage.derived_files import DERIVED_FILES, TABLE, XML, PageToWrite
from hnb_core.pages.storage.exchange.writing import write_page_xml
from hnb_core.pages.storage.old_folders import read_old_folder
from hnb_core.pages.storage.scans import PageScan, relative_name
from hnb_core.pages.storage.state_files import ARCHIVE, read_about, write_state
from hnb_core.support.errors import InputError
from hnb_core.support.memory import require_memory

_BYTES_A_PIXEL = 6  # for the labels and the two masks, while they are written


class WouldReplaceError(InputError):
    """Saving would replace corrections, or the results of another page."""


class OtherPageError(WouldReplaceError):
    """Saving would replace the results of another page."""


def is_page_folder(path: Path) -> bool:
    """Whether a path is a folder of one page's results, of any version."""
    first_version = all((path / name).is_file() for name in (TABLE, XML, "labels.tif"))
    return first_version or (path / ARCHIVE).is_file()


def write_folder(state: PageState, scan: PageScan, folder: Path) -> None:
    """Write all of a page's files, or none. A scan that has no file is saved with them."""
    size = _BYTES_A_PIXEL * state.shape[0] * state.shape[1]
    require_memory(size, "saving this page", "save a smaller part of the scan")
    with atomic_folder(folder) as staging:
        digest = scan.digest
        if scan.path is None:
            name = f"scan-{digest[:8]}.png"
            write_image(staging / name, as_scan(scan.whole()))
            scan = replace(scan, path=folder / name, number=0)
        assert scan.path is not None
        image = relative_name(scan.path, folder)
        page = PageToWrite(state, scan, image)
        for name, write in DERIVED_FILES.items():
            write(page, staging / name)
        about = {
            "image": image,
            "absolute_image": str(scan.path.resolve()),
            "page": scan.number,
            "pixels": digest,
            "corrected": state.corrected,
            "files": {name: _hash(staging / name) for name in (TABLE, XML)},
        }
        write_state(state, staging, about)


def write_xml(state: PageState, scan: PageScan, path: Path) -> list[Path]:
    """Write only the PAGE XML, and return the files written. A scan with no file goes beside it."""
    image, written = scan.path, [path]
    if image is None or scan.number:  # PAGE cannot name a later page of a file.
        image = path.with_name(f"{path.stem}-{scan.digest[:8]}.png")
        write_image(image, as_scan(scan.whole()))
        written.append(image)
    write_page_xml(state, path, relative_name(image, path.parent))
    return written


def holds_page(folder: Path, scan: PageScan) -> bool:
    """Whether a folder holds results, of the current version, for these very pixels."""
    try:
        return bool(read_about(folder).get("pixels") == scan.digest)
    except InputError:
        return False


def revision_of(folder: Path) -> str:
    """Return a text that changes whenever the results in a folder do."""
    return " ".join(_hash(folder / name) for name in (ARCHIVE, TABLE, XML))


def edited_files(folder: Path) -> list[str]:
    """Name the files of a folder that another program has changed since they were saved."""
    saved = read_about(folder).get("files", {})
    present = [name for name in (TABLE, XML) if (folder / name).is_file()]
    return [name for name in present if _hash(folder / name) != saved.get(name)]


def check_writable(folder: Path) -> None:
    """Refuse a path at which no folder can be written, without making one."""
    existing = next(path for path in (folder, *folder.absolute().parents) if path.exists())
    if not existing.is_dir():
        raise InputError(f"cannot make the folder {folder}: {existing} is a file")
    if not os.access(existing, os.W_OK):
        raise InputError(f"cannot write in {existing}: permission denied")


def check_replaceable(folder: Path, scan: PageScan) -> None:
    """Refuse a folder whose results could not be had again by reading this scan.

    Raises
    ------
    WouldReplaceError
        Saying what the folder holds.
    """
    if not any((folder / name).exists() for name in (ARCHIVE, TABLE, XML)):
        return
    try:
        other_page, corrected = _contents(folder, scan)
    except InputError:
        raise WouldReplaceError(
            f"{folder} holds results that cannot be opened, or that another program wrote"
        ) from None
    if other_page:
        raise OtherPageError(f"{folder} holds the results of another page ({other_page})")
    if corrected:
        raise WouldReplaceError(f"{folder} holds corrections")


def _contents(folder: Path, scan: PageScan) -> tuple[str, bool]:
    """Return the name of a folder's page, or "" if it is the scan, and whether it is corrected."""
    if (folder / ARCHIVE).exists():
        about = read_about(folder)
        image, number = folder / str(about.get("image")), about.get("page")
        same_pixels = about.get("pixels") == scan.digest
        corrected = about.get("corrected") or edited_files(folder)
    else:
        first = read_old_folder(folder)
        image, number, same_pixels = first.image, first.page_number(), False
        written = Counter((letter.label, letter.box) for letter in first.letters)
        corrected = written != Counter((row.label, row.box) for row in first.rows)
    same_file = scan.path is not None and scan.path.resolve() == image.resolve()
    same_page = same_pixels or (same_file and number == scan.number)
    return "" if same_page else _page_name(image, number), bool(corrected)


def _page_name(image: Path, number: object) -> str:
    several = bool(number)
    with suppress(InputError):  # The scan may be gone.
        several = several or count_pages(image) > 1
    return f"page {number} of {image.name}" if several else image.name


def _hash(path: Path) -> str:
    try:
        return hashlib.sha256(path.read_bytes()).hexdigest()[:32]
    except OSError:
        return "missing"
