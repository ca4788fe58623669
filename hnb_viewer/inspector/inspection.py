"""One page under inspection: its selection, what the user can do to it, and its draft.

The window calls these methods on a background thread, one after another, and draws the
`Snapshot` that it takes after each. A method may return a sentence for the user.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from hnb_core.pages.books.book import Book
from hnb_core.pages.books.editable import EditablePage
from hnb_core.pages.books.opening import open_page
from hnb_core.pages.geometry import middle_of
from hnb_core.pages.left_out import LeftOut
from hnb_core.pages.results import DOUBTFUL
from hnb_core.pages.state import EditableLetter, PageState, text_of
from hnb_core.pages.storage.scans import PageScan
from hnb_core.support.arrays import Array
from hnb_core.support.boxes import Box
from hnb_core.support.data import data_path
from hnb_core.support.errors import InputError, catch_notes
from hnb_core.support.wording import counted
from hnb_viewer.common.jobs import Job
from hnb_viewer.inspector.book_files import BookFiles
from hnb_viewer.inspector.drafts import DraftKeeper
from hnb_viewer.inspector.letter_detail import LetterDetail, letter_detail
from hnb_viewer.inspector.pictures import CloseUp, close_up_of_part, tinted_region, tints
from hnb_viewer.inspector.scan_layers import PageRequest
from hnb_viewer.inspector.selection import Selection
from hnb_viewer.inspector.sorts.keeper import SortsKeeper


@dataclass(frozen=True, eq=False)
class Snapshot:
    """All that the window shows of a page. `tints` fills `region`.

    `to_undo` and `to_redo` name a change, or are empty. While left-out ink is on show, `left_out`
    fills `region` with its reasons, and a `part` of it may be selected, which has a `close_up` too.
    """

    scan: PageScan
    state: PageState
    region: Box
    tints: Array
    selected: int | None
    detail: LetterDetail | None
    folder: Path | None
    to_undo: str
    to_redo: str
    left_out: Array | None = None
    part: LeftOut | None = None
    close_up: CloseUp | None = None

    @property
    def box(self) -> Box | None:
        """That of the selected letter or part."""
        selected = self.letter or self.part
        return selected.box if selected else None

    @property
    def letter(self) -> EditableLetter | None:
        """The selected letter."""
        return None if self.selected is None else self.state.letters[self.selected]


class Inspection:
    """A page with its selection.

    Attributes
    ----------
    request : PageRequest
    name : str
    page : EditablePage
    selection : Selection
    drafts : DraftKeeper
    files : BookFiles
    sorts : SortsKeeper
    latest_job, latest_edit, reading_job : Job or None
        The latest job that ran one of the actions, that ran a correction, and that read the page.
    """

    def __init__(
        self, request: PageRequest, drafts: DraftKeeper, files: BookFiles, sorts: SortsKeeper
    ) -> None:
        self.request, self.name = request, request.name
        self.drafts, self.files, self.sorts = drafts, files, sorts
        self.page, self.selection = drafts.page, Selection(drafts.page)
        self.latest_job: Job | None = None
        self.latest_edit: Job | None = None
        self.reading_job: Job | None = None
        self._advance: Callable[[], None] | None = None  # how the user came to the selected letter
        self._last: Snapshot | None = None

    @property
    def being_read(self) -> bool:
        job = self.reading_job
        return job is not None and not (job.finished or job.cancelled)

    @property
    def learned_type(self) -> Path:
        """Where the priors of the page's book are kept, whether or not it has any yet."""
        return self.files.learned_type(self.page.folder)

    def join_book(self) -> None:
        """Share the sorts of the page's book, and with them its names and its steps of undo."""
        self.sorts.take(self.request, self.page, self.page.state is self.drafts.saved_state)

    def snapshot(self) -> Snapshot:
        """Draw whatever has changed since the last snapshot."""
        page, state, index = self.page, self.page.state, self.selection.index
        self.selection.select(index)
        region, part, left_out = tinted_region(state, index), self.selection.part, None
        last = self._last if self._last and self._last.state is state else None
        if last and last.selected == index:
            detail = last.detail
        else:
            detail = None if index is None else letter_detail(page, index)
        drawn = last if last and last.region == region else None
        if self.selection.shows_left_out:
            left_out = drawn.left_out if drawn else None
            left_out = state.left_out_reasons(region) if left_out is None else left_out
        self._last = Snapshot(
            page.scan,
            state,
            region,
            drawn.tints if drawn else tints(state, region),
            index,
            detail,
            page.folder,
            to_undo=self._undone_by("to_undo").history.to_undo,
            to_redo=self._undone_by("to_redo").history.to_redo,
            left_out=left_out,
            part=part,
            close_up=close_up_of_part(page, part) if part else detail.close_up if detail else None,
        )
        return self._last

    # Selecting

    def click(self, point: Sequence[float], options: dict[str, Any]) -> None:
        """Select the letter at a point, reading it with `options` if the page is unread."""
        on_letter = self.page.state.index_at(point, slack=0) is not None
        if not on_letter and self.selection.select_part_at(point):
            return
        try:
            self.select(self.page.letter_at(point, **options))
        except InputError as error:
            raise InputError(
                f"{error}. To read what was missed, press F3 and drag round it"
            ) from None

    def select(self, index: int | None) -> None:
        """Go straight to a letter. The next doubtful one is then the worst again."""
        self.selection.select(index)
        self.selection.restart_tour()
        self._advance = None

    def select_box(self, box: Box) -> None:
        """Select the letter that has a box, or had it before the latest edits."""
        self.selection.box = box
        self.select(self.selection.index)

    def step(self, by: int) -> None:
        self._advance = lambda: self.selection.step(1)
        self.selection.step(by)

    def step_line(self, by: int) -> None:
        self._advance = None
        self.selection.step_line(by)

    def step_doubtful(self, by: int) -> None:
        if self.selection.shows_left_out:
            self.selection.step_part(by)
            return
        self._advance = self.selection.next_doubtful
        self.selection.next_doubtful() if by > 0 else self.selection.previous_doubtful()

    # Correcting

    def accept(self, label: str) -> str:
        """Give the letter a label, or with "" confirm its own. Then go on as the user was going."""
        if self.selection.part is not None:
            said = self.bring_back()
            return self.accept(label) if label else said
        index = self.selection.require()
        before = self.page.letters[index].label
        self.page.label(index, label) if label else self.page.confirm(index)
        self.selection.select(index)
        after = self.page.letters[index].label
        said = f"Confirmed “{after}”." if after == before else f"Changed “{before}” to “{after}”."
        try:
            if self._advance is not None:
                self._advance()
        except InputError:
            return f"{said} That was the last one."
        return said

    def bring_back(self, line: bool = False) -> str:
        """Read the selected part of the left-out ink, or all of its `line`."""
        if (part := self.selection.part) is None:
            raise InputError("click some left-out ink first. F8 shows it")
        indices = self.page.bring_back(part, line=line)
        self.select(indices[0] if indices else None)
        return f"Brought back “{text_of([self.page.letters[index] for index in indices])}”."

    def delete(self) -> str:
        index = self.selection.require()
        label = self.page.letters[index].label
        self.page.delete(index)
        self.selection.select(index)
        if self._advance == self.selection.next_doubtful:
            with suppress(InputError):  # none is left
                self.selection.next_doubtful()
        return f"Deleted “{label}”. Ctrl+Z brings it back."

    def merge(self, by: int) -> str:
        """Merge the letter with the next one of its line, or with -1 the previous one."""
        index, letters = self.selection.require(), self.page.letters
        if not (0 <= index + by < len(letters) and letters[index + by].line == letters[index].line):
            raise InputError(f"no letter comes {'after' if by > 0 else 'before'} it on its line")
        self.selection.select(self.page.merge([index, index + by]))
        return f"Merged, and read as “{self.page.letters[self.selection.require()].label}”."

    def split(self, column: int | None = None) -> str:
        index = self.selection.require()
        self.page.split(index, column)
        self.selection.select(index)
        self._advance = lambda: self.selection.step(1)  # so that both parts can be labelled in turn
        first, second = self.page.letters[index : index + 2]
        return f"Split into “{first.label}” and “{second.label}”."

    def cut(self, point: Sequence[float], options: dict[str, Any]) -> str:
        """Split the letter at a point, there."""
        self.click(point, options)
        return self.split(round(point[1]))

    def paint(self, painted: Array, erased: Array, origin: tuple[int, int]) -> str:
        """Apply a brush stroke to the selected letter."""
        index = self.selection.require()
        before, count = self.page.letters[index].label, len(self.page.letters)
        if painted.any():
            index = self.page.paint(index, painted, origin)
        elif erased.any():
            self.page.erase(erased, origin, index)
            if len(self.page.letters) < count:
                self.selection.select(None)
                return f"Erased all of “{before}”. Ctrl+Z brings it back."
        else:
            return "That stroke changed nothing. Esc ends."
        self.selection.select(index)
        after = self.page.letters[index].label
        now = "" if after == before else f", which now reads as “{after}”"
        return f"{'Painted' if painted.any() else 'Erased from'} “{before}”{now}. Esc ends."

    def scribble(self, marks: Array | None, options: dict[str, Any]) -> str:
        self.page.scribble(marks)
        if marks is not None and not self.page.uses_scribbles:
            return "Scribble on some ink, and on some paper too."
        found = "from your scribbles" if self.page.uses_scribbles else "automatically"
        return f"Ink is told from paper {found}. {self.refresh(options)}"

    def undo(self) -> str:
        name = (owner := self._undone_by("to_undo")).history.to_undo
        self._undo_or_redo(owner.undo, "undo")
        return f"Undid {name}."

    def redo(self) -> str:
        name = (owner := self._undone_by("to_redo")).history.to_redo
        self._undo_or_redo(owner.redo, "redo")
        return f"Redid {name}."

    # Reading

    def refresh(self, options: dict[str, Any]) -> str:
        """Heed new options. Letters that only a click has read are forgotten, and read again."""
        if self.page.state.ink is not None:
            return "Press Read page to read with that."
        self.page.forget_clicks()
        if self.selection.box is not None:
            self.click(middle_of(self.selection.box), options)
        return ""

    def take_reading(self, reading: PageState) -> str:
        self.page.take_reading(reading)
        self.join_book()
        self.selection.restart_tour()
        letters = self.page.letters
        doubtful = sum(letter.doubt >= DOUBTFUL for letter in letters)
        return (
            f"Read {counted(len(letters), 'letter')}, of which {doubtful:,} are doubtful. "
            "Tab goes to the worst. F8 shows left-out ink."
        )

    def _undo_or_redo(self, change: Callable[[], bool], name: str) -> None:
        """Undo or redo, and select the letter that this changed."""
        before = set(self.page.letters)
        if not change():
            raise InputError(f"there is nothing to {name}")
        changed = [i for i, letter in enumerate(self.page.letters) if letter not in before]
        if changed and 2 * len(changed) <= len(self.page.letters):
            self.selection.select(changed[0])
            self._advance = None

    def _undone_by(self, step: str) -> EditablePage | Book:
        """Return the page, or its book if it has no such step: an unread page is not in that."""
        return self.page if getattr(self.page.history, step) else self.sorts.book


def warm_up() -> None:
    """Inspect a letter of a sample, which loads the priors and compiles the searches."""
    with catch_notes():
        page = open_page(data_path("letters/degraded-letter.png"))
        letter_detail(page, page.letter_at(middle_of(page.state.whole)))
