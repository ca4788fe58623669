"""The file that holds a book's sorts, names and notes. One rename, under a lock, replaces it."""

from collections.abc import Set
from pathlib import Path
from typing import Any

import numpy as np

from hnb_core.files.archive import DamagedFileError, read_archive, write_archive
from hnb_core.files.atomic import sync_folder
from hnb_core.files.locks import between_writes, locked
from hnb_core.pages.editing.corrections import checked_label
from hnb_core.pages.sorts.catalogue import UNSORTED, Catalogue, PageEntries
from hnb_core.pages.sorts.decisions import Decisions, Entry, Note
from hnb_core.pages.storage.folder_contents import MISSING, WouldReplaceError, file_hash
from hnb_core.support.arrays import Array
from hnb_core.support.errors import InputError

SORTS = "sorts.hnbsorts"
_KIND, _VERSION = "sorts", 1


class OtherSortsError(WouldReplaceError):
    """A folder holds work on sorts that saving would replace."""


def write_sorts(
    folder: Path, catalogue: Catalogue, decisions: Decisions, seen: Set[str] | None
) -> str:
    """Save a book's sorts, and return the file's hash.

    Raises
    ------
    OtherSortsError
        If the folder's file holds any work, and its hash is not in `seen`, unless that is None.
    """
    entries = [PageEntries(), *catalogue.pages.values()]
    header = {
        "count": catalogue.count,
        "width": catalogue.width,
        "pages": [(key, len(page.sorts)) for key, page in catalogue.pages.items()],
        "order": catalogue.order,
        "earlier_names": {key: list(x.items()) for key, x in catalogue.earlier_names.items()},
        "names": list(decisions.names.items()),
        "merges": list(decisions.merges.items()),
        "moves": {key: list(rows.items()) for key, rows in decisions.moves.items()},
        "notes": [(subject, *note) for subject, note in decisions.notes.items()],
    }
    arrays = {
        "boxes": np.concatenate([page.boxes for page in entries]),
        "sorts": np.concatenate([page.sorts for page in entries]),
    }
    with locked(folder):
        if seen is not None and file_hash(folder / SORTS) not in {*seen, MISSING}:
            _check_holds_no_work(folder)
        write_archive(folder / SORTS, _KIND, _VERSION, header, arrays)
        sync_folder(folder)
        return file_hash(folder / SORTS)


def read_sorts(folder: Path) -> tuple[Catalogue, Decisions, str]:
    """Return what a folder holds of sorts, which may be nothing, and the hash of its file.

    Raises
    ------
    InputError
        If the file is damaged, or of a later version.
    """
    with between_writes(folder):
        if (version := file_hash(folder / SORTS)) == MISSING:
            return Catalogue(), Decisions(), MISSING
        return *_read(folder / SORTS), version


def _check_holds_no_work(folder: Path) -> None:
    try:
        if _read(folder / SORTS)[1] == Decisions():
            return
        cause = "names or notes of sorts that were made elsewhere"
    except InputError:
        cause = f"a {SORTS} that cannot be opened"
    raise OtherSortsError(
        f"{folder} holds {cause}, so nothing was saved: choose another folder, or overwrite it"
    )


def _read(path: Path) -> tuple[Catalogue, Decisions]:
    header, arrays = read_archive(path, _KIND, _VERSION)
    try:
        catalogue = _catalogue(header, arrays["boxes"], arrays["sorts"])
        return catalogue, _decisions(header, catalogue)
    except (AttributeError, KeyError, OverflowError, TypeError, ValueError) as error:
        raise DamagedFileError(f"{path} is damaged: {error}") from None


def _catalogue(header: dict[str, Any], boxes: Array, sorts: Array) -> Catalogue:
    catalogue, start = Catalogue({}, int(header["count"]), float(header["width"])), 0
    boxes, sorts = boxes.astype(np.int32), sorts.astype(np.int32)
    for key, length in header["pages"]:
        rows = slice(start, start := start + int(length))
        catalogue.pages[str(key)] = PageEntries(boxes[rows], sorts[rows])
    if (boxes.shape, sorts.shape) != ((start, 4), (start,)):
        raise ValueError("its pages do not have the letters that it lists")
    if ((sorts < UNSORTED) | (sorts >= catalogue.count)).any():
        raise ValueError("a letter has a sort that it does not list")
    for key, names in header["earlier_names"].items():
        catalogue.earlier_names[key] = {int(row): checked_label(name) for row, name in names}
    catalogue.order = [str(name) for name in header.get("order", [])]
    return catalogue


def _decisions(header: dict[str, Any], catalogue: Catalogue) -> Decisions:
    def sort(number: Any) -> int:
        if not 0 <= int(number) < catalogue.count:
            raise ValueError(f"it has no sort {number}")
        return int(number)

    def entry(key: str, row: Any) -> Entry:
        if not 0 <= int(row) < len(catalogue.pages[key].sorts):
            raise ValueError(f"a page has no letter {row}")
        return key, int(row)

    return Decisions(
        {sort(number): checked_label(name) for number, name in header["names"]},
        {
            key: {entry(key, row)[1]: sort(number) for row, number in rows}
            for key, rows in header["moves"].items()
        },
        {sort(old): sort(new) for old, new in header["merges"]},
        {
            entry(*subject) if isinstance(subject, list) else sort(subject): Note(str(tag), str(x))
            for subject, tag, x in header["notes"]
        },
    )
