"""Write CSV that spreadsheets open as it is meant, and read it back as they save it."""

import codecs
import csv
import io
import os
from collections.abc import Iterable, Sequence
from itertools import chain
from pathlib import Path

from hnb_core.files.atomic import atomic_path
from hnb_core.support.errors import InputError

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)

Row = tuple[int, dict[str, str]]
"""A row's line number, and its cells by the names of their columns in lower case."""


def write_csv(
    path: str | os.PathLike[str],
    header: Sequence[str],
    rows: Iterable[Sequence[object]],
    *,
    byte_order_mark: bool = False,
) -> None:
    """Write a UTF-8 table. Text that a spreadsheet would run as a formula gets a leading ``'``.

    Without the `byte_order_mark`, Excel garbles all characters that are not ASCII.
    """
    encoding = "utf-8-sig" if byte_order_mark else "utf-8"
    with atomic_path(path) as temporary, temporary.open("w", encoding=encoding, newline="") as file:
        writer = csv.writer(file)
        writer.writerows([_guard(value) for value in row] for row in chain([header], rows))


def read_csv(path: str | os.PathLike[str], required: Sequence[str]) -> list[Row]:
    """Read a table as it was typed, saved by a spreadsheet, or written by `write_csv`.

    Parameters
    ----------
    path
        UTF-8 or UTF-16 text, split by commas, semicolons, tabs or bars. Blank rows, and the
        lines above the header, are passed over.
    required
        The columns by which the header is recognised.

    Raises
    ------
    InputError
        If the file cannot be read, or has no such header.
    """
    try:
        return _rows(_decode(Path(path).read_bytes()), required)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from error
    except (InputError, csv.Error) as error:
        raise InputError(f"{path}: {error}") from None


def unguard(cell: str) -> str:
    """Take off the ``'`` that `write_csv` puts before text that looks like a formula."""
    return cell.removeprefix("'") if _needs_guard(cell) else cell


def _guard(value: object) -> object:
    return f"'{value}" if isinstance(value, str) and _needs_guard(value) else value


def _needs_guard(text: str) -> bool:
    """Whether text looks like a formula, or like a guarded one, which must survive `unguard`."""
    return text.lstrip("'").startswith(_FORMULA_STARTS)


def _decode(data: bytes) -> str:
    encoding = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), None)
    if encoding is None and b"\0" in data[:2]:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        return data.decode(encoding or "utf-8-sig")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"line {line} is not UTF-8 or UTF-16 text: save the table as CSV UTF-8"
        ) from None


def _rows(text: str, required: Sequence[str]) -> list[Row]:
    for delimiter in ",;\t|":
        lines = io.StringIO(text.rstrip("\x1a"), newline=None)  # DOS ends a file with Ctrl-Z.
        reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
        for header in reader:
            names = [name.strip().lower() for name in header]
            if not set(required) <= set(names):
                continue
            if twice := [name for name in required if names.count(name) > 1]:
                raise InputError(f"the header has two columns named {twice[0]}")
            return [
                (reader.line_num, _by_name(names, row))
                for row in reader
                if row != header and any(cell.strip() for cell in row)
            ]
    raise InputError(f"no header with the columns {','.join(required)}")


def _by_name(names: list[str], row: list[str]) -> dict[str, str]:
    cells = row + [""] * len(names)
    return {name: unguard(cell.strip()) for name, cell in zip(names, cells, strict=False)}
