"""Read an index of labelled letters, as typed or as a spreadsheet saves it."""

import re
import unicodedata
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

from hnb_core.files.garbling import looks_garbled
from hnb_core.files.tables import read_csv
from hnb_core.support.errors import InputError

COLUMNS = ("file", "label", "top", "left", "bottom", "right")

# This leaves out 1.000 and 1,000, which may mean either one or a thousand.
_NUMBER = re.compile(r"[+-]?\d{1,9}(?:[.,]0{1,2}|(?:[.,]\d+)?[eE]\+?0?\d)?")


@dataclass(frozen=True)
class IndexRow:
    """One labelled letter: its image, its class, its half-open box, and its page from 0."""

    file: Path
    label: str
    box: tuple[int, int, int, int]
    page: int = 0


def read_index(path: str | PathLike[str]) -> list[IndexRow]:
    """Read a CSV file with the columns ``file,label,top,left,bottom,right``, and perhaps ``page``.

    Parameters
    ----------
    path
        A table that `read_csv` accepts. Other columns are passed over.

    Returns
    -------
    list of IndexRow
        With each file resolved against the index's folder.

    Raises
    ------
    InputError
        Naming the line and the value that could not be read.
    """
    rows = []
    for line, cells in read_csv(path, COLUMNS):
        rows.append(row := index_row(cells, f"{path}: line {line}", Path(path).parent))
        if looks_garbled(row.label):
            raise InputError(
                f"{path}: line {line}: the label {row.label!r} is garbled: "
                "the table was once opened in another encoding than UTF-8"
            )
    if not rows:
        raise InputError(f"{path}: the index lists no letters")
    return rows


def index_row(cells: dict[str, str], where: str, folder: Path) -> IndexRow:
    """Read one row of a table in `folder`. An InputError starts with `where`."""
    if missing := [name for name in COLUMNS if not cells[name]]:
        raise InputError(f"{where} has no {missing[0]}")
    top, left, bottom, right = (_whole_number(cells, name, where) for name in COLUMNS[2:])
    return IndexRow(
        folder / cells["file"].replace("\\", "/"),
        unicodedata.normalize("NFC", cells["label"]),
        (top, left, bottom, right),
        _whole_number(cells, "page", where) if cells.get("page") else 0,
    )


def _whole_number(cells: dict[str, str], name: str, where: str) -> int:
    cell = cells[name]
    number = float(cell.replace(",", ".")) if _NUMBER.fullmatch(cell) else None
    if number is None or not number.is_integer():
        raise InputError(f"{where}: {name} is {cell!r}, not a plain whole number")
    return int(number)
