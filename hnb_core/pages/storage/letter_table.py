"""Read a page's ``letters.csv`` back, after a spreadsheet or a person may have changed it."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

from hnb_core.files.garbling import is_garbling_of, looks_garbled
from hnb_core.files.index import COLUMNS, IndexRow, index_row
from hnb_core.files.tables import read_csv
from hnb_core.pages.editing import corrections
from hnb_core.pages.state import EditableLetter, PageState
from hnb_core.support.boxes import Box
from hnb_core.support.errors import InputError, note
from hnb_core.support.wording import and_more, counted

_MAX_FAULTS_NAMED = 3
_CONFIRMED = dict.fromkeys(("1", "1.0", "1,0", "1.00", "1,00", "true", "yes", "y", "x"), True)
_CONFIRMED |= dict.fromkeys(("0", "0.0", "0,0", "0.00", "0,00", "false", "no", "n"), False)


class TableRow(NamedTuple):
    """One letter of the table. `confirmed` and `text_line` are None if their cells are empty."""

    letter: IndexRow
    confirmed: bool | None
    text_line: int | None
    where: str


@dataclass
class LetterTable:
    """The rows that could be read, and for each of the others a sentence that names its line."""

    path: Path
    rows: list[TableRow] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)


def read_letter_table(path: Path) -> LetterTable:
    """Read as much of a table as is intact. This raises no error."""
    table = LetterTable(path)
    try:
        lines = read_csv(path, COLUMNS)
    except InputError as error:
        return replace(table, faults=[str(error).removeprefix(f"{path}: ")])
    for line, cells in lines:
        where, flag, number = f"line {line}", cells.get("confirmed", ""), cells.get("line", "")
        try:
            letter = index_row(cells, where, path.parent)
            if flag and flag.lower() not in _CONFIRMED:
                raise InputError(f"{where}: confirmed is {flag!r}, not 1 or 0")
        except InputError as error:
            table.faults.append(str(error))
            continue
        text_line = int(number) if number.isdecimal() else None
        table.rows.append(TableRow(letter, _CONFIRMED.get(flag.lower()), text_line, where))
    return table


def with_table(state: PageState, table: LetterTable) -> tuple[PageState, bool]:
    """Take a table's new labels and confirmations, and say whether it holds no other change.

    Notes tell what was taken and what was left out.
    """
    by_box: dict[Box, list[int]] = {}
    for index, letter in enumerate(state.letters):
        by_box.setdefault(letter.box, []).append(index)
    labels, confirmed, garbled, faults = {}, [], 0, [*table.faults]
    for row in table.rows:
        if not (indices := by_box.get(row.letter.box)):
            faults.append(f"{row.where}: no letter has the box {row.letter.box}")
            continue
        index = max(indices, key=lambda i: state.letters[i].label == row.letter.label)
        letter = state.letters[index]
        try:
            if is_garbling_of(row.letter.label, letter.label):
                garbled += 1
            elif row.letter.label != letter.label:
                labels[index] = _new_label(row, letter)
            if row.confirmed and not letter.confirmed and index not in labels:
                confirmed.append(index)
        except InputError as error:
            faults.append(f"{row.where}: {error}")
    for index, label in labels.items():
        state = corrections.labelled(state, state.require_reader(), [index], label)
    unlisted = len(by_box.keys() - {row.letter.box for row in table.rows})
    if unlisted and not faults:
        faults.append(f"it has no row for {counted(unlisted, 'letter')} of the page")
    _tell(table.path, len(labels), len(confirmed), garbled, faults)
    return corrections.confirmed(state, confirmed), not faults


def _new_label(row: TableRow, letter: EditableLetter) -> str:
    if looks_garbled(row.letter.label):
        raise InputError(f"the label {row.letter.label!r} is garbled")
    if letter.confirmed and row.confirmed is False:
        # A spreadsheet that was left open has saved its older copy over the table.
        raise InputError(
            f"the letter has since been confirmed as {letter.label!r} "
            f"(set confirmed to 1 to make it {row.letter.label!r})"
        )
    return corrections.checked_label(row.letter.label)


def _tell(path: Path, labels: int, confirmed: int, garbled: int, faults: list[str]) -> None:
    counts = {"label": labels, "confirmation": confirmed}
    if taken := [counted(count, noun) for noun, count in counts.items() if count]:
        note(f"{' and '.join(taken)} came from {path.name}")
    if garbled:
        note(f"{counted(garbled, 'label')} in {path.name} had been garbled: the saved text stays")
    if faults:
        more = and_more(len(faults) - _MAX_FAULTS_NAMED, "; ")
        listed = "; ".join(faults[:_MAX_FAULTS_NAMED]) + more
        note(f"{path.name}: {listed}. Those letters stay as they were saved")
