"""What the user can do to the selected letter's line, to a box, and to ink that was left out.

Each is run as a method of `Inspection` is, and may return a sentence for the user.
"""

from typing import Any

from hnb_core.pages.left_out import Reason
from hnb_core.pages.state import text_of
from hnb_core.support.boxes import Box, size_of
from hnb_core.support.errors import InputError
from hnb_core.support.wording import counted
from hnb_viewer.inspector.inspection import Inspection

_MIN_LINE_ASPECT = 2  # A box that is less than this many times as long as high holds one letter.


def retype(inspection: Inspection, box: Box, text: str) -> str:
    """Retype the line of the letter that has a box, and go on to the next line."""
    inspection.select_box(box)
    page, line = inspection.page, _selected_line(inspection)
    place = _lines(inspection).index(line) + 1
    page.retype(line, text)
    later = next((i for i, x in enumerate(page.letters) if x.line > line), None)
    own = next((i for i, x in enumerate(page.letters) if x.line == line), None)
    inspection.select(own if later is None else later)
    said = f"Retyped line {place}." if own is not None else f"Deleted line {place}."
    return said + " That was the last one." * (later is None)


def join(inspection: Inspection) -> str:
    """Join the next line to the selected one."""
    inspection.page.join_lines(_selected_line(inspection), _neighbour(inspection, 1))
    return f"Joined the next line to it: {_text(inspection)}"


def split(inspection: Inspection) -> str:
    inspection.page.split_line(inspection.selection.require())
    return f"Started a new line: {_text(inspection)}"


def move_line(inspection: Inspection, by: int, all_the_way: bool = False) -> str:
    """Read the selected line later, or with -1 earlier."""
    place = _neighbour(inspection, by)
    if all_the_way:
        place = _lines(inspection)[-1 if by > 0 else 0]
    inspection.page.move_line(_selected_line(inspection), place)
    lines = _lines(inspection)
    return f"It is now line {lines.index(_selected_line(inspection)) + 1} of {len(lines)}."


def move_letter(inspection: Inspection, by: int) -> str:
    """Put the selected letter on the next line, or with -1 on the previous one."""
    index = inspection.selection.require()
    label = inspection.page.letters[index].label
    inspection.page.move_to_line(index, _neighbour(inspection, by))
    return f"Moved “{label}” to this line: {_text(inspection)}"


def read_box(inspection: Inspection, box: Box, options: dict[str, Any]) -> str:
    """Read the ink in a box as one letter, or as a line if the box is long."""
    page, (height, length) = inspection.page, size_of(box)
    if (reader := page.state.reader) and reader.upright.turns % 2:
        height, length = length, height
    is_line = length >= _MIN_LINE_ASPECT * height
    indices = page.add_line(box, **options) if is_line else [page.add(box, **options)]
    inspection.select(indices[0] if indices else None)
    said = f"Read the box as “{text_of([page.letters[index] for index in indices])}”."
    return said + " F2 retypes its line." * is_line


def omit(inspection: Inspection, box: Box) -> str:
    before = len(inspection.page.letters)
    inspection.page.omit(box)
    count = before - len(inspection.page.letters)
    return f"Deleted {counted(count, 'letter') if count else 'unread ink'}. Ctrl+Z undoes that."


def toggle_left_out(inspection: Inspection) -> str:
    """Show the ink that was left out, or hide it again."""
    selection = inspection.selection
    if selection.shows_left_out:
        selection.shows_left_out = False
        return "Left-out ink is hidden."
    if inspection.page.state.ink is None:
        raise InputError("nothing is left out until the page has been read: press Read page")
    selection.shows_left_out = True
    if not (parts := selection.left_out()):
        return "No ink is left out."
    specks = sum(part.reason == Reason.SPECK.words for part in parts)
    return (
        f"In pink: {counted(len(parts) - specks, 'part')} and {counted(specks, 'speck')} "
        "that are left out. Click one, or press Tab, to see why."
    )


def _selected_line(inspection: Inspection) -> int:
    return inspection.page.letters[inspection.selection.require()].line


def _lines(inspection: Inspection) -> list[int]:
    """Return the numbers of the lines that have letters."""
    return sorted({letter.line for letter in inspection.page.letters})


def _neighbour(inspection: Inspection, by: int) -> int:
    lines = _lines(inspection)
    if not 0 <= (place := lines.index(_selected_line(inspection)) + by) < len(lines):
        raise InputError(f"this is the {'last' if by > 0 else 'first'} line")
    return lines[place]


def _text(inspection: Inspection) -> str:
    return text_of(inspection.page.state.letters_on(_selected_line(inspection)))
