"""Which letter of a page is selected, and how keys move on from it."""

from collections.abc import Sequence

import numpy as np

from hnb_core.pages.books.editable import EditablePage
from hnb_core.pages.geometry import distances, middle_of
from hnb_core.pages.left_out import LeftOut, Reason
from hnb_core.pages.state import PageState
from hnb_core.support.boxes import Box
from hnb_core.support.errors import InputError

_MAX_LETTER_SIZE = 3  # x-heights. A part is more like a letter the larger it is, up to this.
_CLICK_REACH = 4  # pixels beside a left-out part, since many are too small to hit


class Selection:
    """The selected letter. It is known by its box, since edits and readings change the indices.

    While `shows_left_out`, a `part` of the left-out ink may be selected in its place.
    """

    def __init__(self, page: EditablePage) -> None:
        self._page = page
        self.box: Box | None = None
        self._toured: list[Box] = []  # the doubtful letters that have been shown, in that order
        self.shows_left_out = False
        self._part_box: Box | None = None
        self._parts: tuple[PageState | None, list[LeftOut]] = (None, [])

    @property
    def part(self) -> LeftOut | None:
        """The selected part of the left-out ink."""
        return next((x for x in self.left_out() if x.box == self._part_box), None)

    def left_out(self) -> list[LeftOut]:
        """Return the left-out parts that are on show, those most like letters first."""
        state = self._page.state
        if self.shows_left_out and self._parts[0] is not state:
            x_height = np.median([x.x_height for x in state.text_lines if x.x_height] or [np.inf])

            def likeness(part: LeftOut) -> tuple[bool, bool, int]:
                is_small = max(part.mask.shape) <= _MAX_LETTER_SIZE * x_height
                return part.reason == Reason.ON_NO_LINE.words, bool(is_small), part.mask.sum()

            self._parts = state, sorted(state.left_out(), key=likeness, reverse=True)
        return self._parts[1] if self.shows_left_out else []

    def select_part_at(self, point: Sequence[float]) -> bool:
        """Select the left-out part at a point, and say whether there is one."""
        parts, nearest = self.left_out(), {}
        for i in np.flatnonzero(
            distances([x.box for x in parts], (*point, *point)) <= _CLICK_REACH
        ):
            pixels = np.argwhere(parts[i].mask) + parts[i].box[:2] + 0.5
            nearest[parts[i].box] = np.hypot(*(pixels - point).T).min()
        if min(nearest.values(), default=np.inf) > _CLICK_REACH:
            return False
        self.box, self._part_box = None, min(nearest, key=nearest.__getitem__)
        return True

    def step_part(self, by: int) -> None:
        """Go to the next left-out part, or with -1 the previous one."""
        parts, part = self.left_out(), self.part
        if not 0 <= (place := parts.index(part) + by if part else 0) < len(parts):
            raise InputError("there is no further left-out ink. F8 hides it")
        self.box, self._part_box = None, parts[place].box

    @property
    def index(self) -> int | None:
        """The index of the selected letter, or of the one that has taken its place."""
        if self.box is None:
            return None
        boxes = [letter.box for letter in self._page.letters]
        if self.box in boxes:
            return boxes.index(self.box)
        return self._page.state.index_at(middle_of(self.box))

    def require(self) -> int:
        """Return `index`, for an action that needs a letter."""
        if (index := self.index) is None:
            raise InputError("click a letter first")
        return index

    def select(self, index: int | None) -> None:
        """Select a letter, or none. An index beyond the last letter selects that one."""
        letters = self._page.letters
        chosen = index is not None and letters
        self.box = letters[min(index or 0, len(letters) - 1)].box if chosen else None
        self._part_box = None if chosen else self._part_box

    def step(self, by: int) -> None:
        """Go some letters on or back, in reading order."""
        index = self.index
        target = 0 if index is None else index + by
        if not 0 <= target < len(self._page.letters):
            raise self._no_more("letter")
        self.select(target)

    def step_line(self, by: int) -> None:
        """Go to the nearest letter of the next or the previous line."""
        letters = self._page.letters
        letter, lines = letters[self.require()], sorted({letter.line for letter in letters})
        if not 0 <= (place := lines.index(letter.line) + by) < len(lines):
            raise self._no_more("line")
        row, column = middle_of(letter.box)

        def distance(index: int) -> float:
            other_row, other_column = middle_of(letters[index].box)
            return abs(other_row - row) + abs(other_column - column)

        self.select(min((i for i, x in enumerate(letters) if x.line == lines[place]), key=distance))

    def next_doubtful(self) -> None:
        """Go to the most doubtful letter that is not confirmed, and has not had its turn."""
        letters, seen = self._page.letters, {*self._toured, self.box}
        waiting = [i for i, x in enumerate(letters) if not (x.confirmed or x.box in seen)]
        if not waiting:
            self.restart_tour()
            raise self._no_more("unconfirmed letter")
        self.select(max(waiting, key=lambda index: letters[index].doubt))
        self._toured.append(letters[self.require()].box)

    def previous_doubtful(self) -> None:
        """Go back to the doubtful letter that was shown before this one."""
        if self._toured[-1:] == [self.box]:
            self._toured.pop()
        if not self._toured:
            raise InputError("no doubtful letter was shown before this one")
        self.box = self._toured[-1]

    def restart_tour(self) -> None:
        """Let `next_doubtful` start again from the most doubtful letter."""
        self._toured = []

    def _no_more(self, what: str) -> InputError:
        hint = "" if self._page.state.ink is not None else ": press Read page to find them all"
        return InputError(f"there is no further {what}{hint}")
