"""Read an index of labelled letters, as typed or as a spreadsheet saves it."""

import codecs
import csv
import io
import re
import unicodedata
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

from hnb_core.errors import InputError

COLUMNS = ("file", "label", "top", "left", "bottom", "right")

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Not 1.000 or 1,000, which may be a thousand.
_NUMBER = re.compile(r"[+-]?\d{1,9}(?:[.,]0{1,2}|(?:[.,]\d+)?[eE]\+?0?\d)?")


@dataclass(frozen=True)
class IndexRow:
    """One labelled letter: its image, its class and its half-open box."""

    file: Path
    label: str
    box: tuple[int, int, int, int]


def read_index(path: str | PathLike[str]) -> list[IndexRow]:
    """Read a CSV file with the columns ``file,label,top,left,bottom,right``.

    Parameters
    ----------
    path
        UTF-8 or UTF-16 text, split by commas, semicolons, tabs or bars. Lines above
        the header, blank rows and other columns are passed over.

    Returns
    -------
    list of IndexRow
        With each file resolved against the index's folder.

    Raises
    ------
    InputError
        Naming the line and the value that could not be read.
    """
    path = Path(path)
    try:
        rows = [
            _parse(cells, line, path.parent) for line, cells in _records(_decode(path.read_bytes()))
        ]
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from error
    except (InputError, csv.Error) as error:
        raise InputError(f"{path}: {error}") from None
    if not rows:
        raise InputError(f"{path}: the index lists no letters")
    return rows


def _decode(data: bytes) -> str:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and b"\0" in data[:2]:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        return data.decode(encoding or "utf-8-sig")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"line {line} is not UTF-8 or UTF-16 text: save the index as CSV UTF-8"
        ) from None


def _records(text: str) -> list[tuple[int, list[str]]]:
    """Return the line number and the cells, in the order of `COLUMNS`, of each row."""
    for delimiter in ",;\t|":
        lines = io.StringIO(text.rstrip("\x1a"), newline=None)
        reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
        for header in reader:
            names = [name.strip().lower() for name in header]
            if not set(COLUMNS) <= set(names):
                continue
            if twice := [name for name in COLUMNS if names.count(name) > 1]:
                raise InputError(f"the header has two columns named {twice[0]}")
            places = [names.index(name) for name in COLUMNS]
            return [
                (reader.line_num, [(row + [""] * len(names))[i].strip() for i in places])
                for row in reader
                if row != header and any(cell.strip() for cell in row)
            ]
    raise InputError(f"no header with the columns {','.join(COLUMNS)}")


def _parse(cells: list[str], line: int, folder: Path) -> IndexRow:
    if "" in cells:
        raise InputError(f"line {line} has no {COLUMNS[cells.index('')]}")
    sides = []
    for name, cell in zip(COLUMNS[2:], cells[2:], strict=True):
        number = float(cell.replace(",", ".")) if _NUMBER.fullmatch(cell) else None
        if number is None or not number.is_integer():
            raise InputError(f"line {line}: {name} is {cell!r}, not a plain whole number of pixels")
        sides.append(int(number))
    top, left, bottom, right = sides
    return IndexRow(
        folder / cells[0].replace("\\", "/"),
        unicodedata.normalize("NFC", cells[1]),
        (top, left, bottom, right),
    )
