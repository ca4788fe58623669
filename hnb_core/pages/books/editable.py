"""A page that can be read, corrected, taught and saved, by a script or by the window."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from numbers import Integral
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hnb_core.engine.bounding.fields import EPSILON
from hnb_core.files.rates import INK, PAPER
from hnb_core.letters.problem import LetterProblem
from hnb_core.letters.scribbles import scribble_field
from hnb_core.pages.books.keywords import takes_reading_keywords
from hnb_core.pages.editing import areas, arranging, corrections, lines
from hnb_core.pages.editing.line_keeping import with_own_lines
from hnb_core.pages.editing.merging import corrections_of
from hnb_core.pages.editing.relearning import Relearning, with_relearning
from hnb_core.pages.editing.restoring import brought_back
from hnb_core.pages.editing.retyping import retyped
from hnb_core.pages.editing.undo import UndoHistory
from hnb_core.pages.layout.upright import Upright
from hnb_core.pages.left_out import LeftOut
from hnb_core.pages.page import read_near, read_page
from hnb_core.pages.reading.ink_reader import InkReader
from hnb_core.pages.reading.options import library_of
from hnb_core.pages.sorts.learning import relearn
from hnb_core.pages.sorts.sort import oddest_first
from hnb_core.pages.state import EditableLetter, PageState, Scribbles
from hnb_core.pages.storage.exchange.lines import saved_text_of
from hnb_core.pages.storage.folder_contents import WouldReplaceError
from hnb_core.pages.storage.page_files import write_folder
from hnb_core.pages.storage.scans import PageScan, transcription_for
from hnb_core.priors.library import Library, LibraryLike, load_library
from hnb_core.support.arrays import Array
from hnb_core.support.boxes import (
    Box,
    Mask,
    area,
    bounding_box,
    check_box,
    crop_or_pad,
    grow,
    shift,
    window,
)
from hnb_core.support.errors import InputError

# That the steps to undo may keep alive. Each reading and each learning brings one, of about 8 MB.
_MAX_LIBRARIES = 10

Indices = int | Iterable[int]


class EditablePage:
    """A scan with its letters. `open_page` makes one.

    Letters are named by their index in `letters`, which is in reading order. Each method that
    changes the page is one step for `undo`, and leaves the page as it was if it raises.

    Attributes
    ----------
    scan : PageScan
    state : PageState
        An immutable snapshot, which another thread may safely draw or save.
    history : UndoHistory
        It names what `undo` and `redo` would do.
    folder : Path or None
        Where the page was last saved, or opened from.
    seen : frozenset of str
        What that folder held then, and so what a save may replace: see `folder_contents`.
    """

    def __init__(self, scan: PageScan, state: PageState | None = None) -> None:
        state = state or PageState(scan.shape)
        self.scan, self.history = scan, UndoHistory[PageState]()
        self.state = replace(
            state, letters=tuple(state.letters), text_lines=tuple(state.text_lines)
        )
        self.folder: Path | None = None
        self.seen: frozenset[str] = frozenset()
        self._field: tuple[Scribbles | None, Array | None] = (None, None)

    @property
    def letters(self) -> Sequence[EditableLetter]:
        """The letters, line by line."""
        return self.state.letters

    @property
    def uses_scribbles(self) -> bool:
        """Whether there are scribbles on both ink and paper, from which a field can be learned."""
        scribbles = self.state.scribbles
        return scribbles is not None and bool(np.isin((INK, PAPER), scribbles.marks).all())

    def text(self) -> str:
        """Return the labels as lines of words."""
        return self.state.text()

    def problem(self, index: int) -> LetterProblem:
        """Return the problem of choosing a class for a letter's ink."""
        return self.state.problem(self._checked(index)[0])

    def instances(self, label: str) -> list[int]:
        """Return the indices of all letters of a class, the one least like the others first."""
        indices = [index for index, letter in enumerate(self.letters) if letter.label == label]
        return oddest_first(self.state, indices)

    def left_out(self) -> list[LeftOut]:
        """Return the parts of the ink that is neither a letter's nor unread, from the top."""
        return self.state.left_out()

    # Reading

    @takes_reading_keywords()
    def read(self, alphabet: str = "all", **options: Any) -> None:
        """Read the whole page, with the keywords of `read_page`. Corrections stay.

        By default, `aspect` is the scan's, and `field` is that which the scribbles give.
        """
        self.take_reading(self.reading({"alphabet": alphabet, **options}))

    def reading(self, keywords: Mapping[str, Any]) -> PageState:
        """Do the slow part of `read`, which changes nothing, so that edits may go on."""
        options = dict(keywords)
        if isinstance(text := options.get("text"), str | os.PathLike):
            options["text"] = transcription_for(Path(text), self.scan)
        if options.get("aspect") is None:
            options["aspect"] = self.scan.aspect
        if options.get("field") is None:
            options["field"] = self._scribbled_field()
        return read_page(self.scan.whole(), **options)

    def take_reading(self, reading: PageState) -> None:
        """Put a reading of the whole page in place of all letters that are not corrected."""
        name = "aligning the text" if reading.letters[0].transcribed else "reading the page"
        state = arranging.with_page_reading(self.state, reading)
        self.commit(with_own_lines(state, self.state), name)

    def letter_at(
        self,
        point: Sequence[float],
        alphabet: str = "all",
        *,
        priors: LibraryLike = None,
        typeface: str = "auto",
        epsilon: float = EPSILON,
    ) -> int:
        """Return the index of the letter at a point (row, column).

        On a page that has not been read, this reads the stretch of the line round the point.
        """
        if self.state.ink is None and self.state.index_at(point, slack=0) is None:
            near = read_near(
                self.scan.pixels,
                point,
                alphabet,
                priors=priors,
                typeface=typeface,
                epsilon=epsilon,
                aspect=self.scan.aspect,
                field=self._scribbled_field(),
            )
            self.state = arranging.with_line_reading(self.state, near, point)
        if (index := self.state.index_at(point)) is None:
            raise InputError(f"there is no letter at ({point[0]:.0f}, {point[1]:.0f})")
        return index

    def forget_clicks(self) -> None:
        """Forget the letters that `letter_at` has read, except those that were corrected."""
        if self.state.ink is None:
            on = self.state.text_lines
            kept = tuple(x for x in self.letters if x.corrected or on[x.line].corrected)
            self.state = replace(
                self.state, letters=kept, reader=self.state.reader if kept else None
            )

    # Correcting

    def label(self, indices: Indices, label: str) -> None:
        """Give letters a label, which also confirms them."""
        chosen = self._checked(indices)
        state = corrections.labelled(self.state, self._reader(), chosen, label)
        self.commit(state, f"labelling {self._named(chosen)} as “{label}”")

    def confirm(self, indices: Indices) -> None:
        """Accept the labels of letters as they are."""
        chosen = self._checked(indices)
        self.commit(corrections.confirmed(self.state, chosen), f"confirming {self._named(chosen)}")

    def delete(self, indices: Indices) -> None:
        """Take away letters that are not text. Reading the page again does not bring them back."""
        chosen = self._checked(indices)
        self.commit(corrections.deleted(self.state, chosen), f"deleting {self._named(chosen)}")

    def merge(self, indices: Iterable[int]) -> int:
        """Read several letters as one, and return its index."""
        chosen = self._checked(indices)
        state = corrections.merged(self.state, self._reader(), chosen)
        self.commit(state, f"merging {self._named(chosen)}")
        return min(chosen)

    def split(self, index: int, column: int | None = None) -> None:
        """Cut a letter in two, at a column of the page or else where both parts fit best."""
        (index,) = self._checked(index)
        state = corrections.split(self.state, self._reader(), index, column)
        self.commit(state, f"splitting {self._named([index])}")

    def add(
        self,
        box: Sequence[float],
        *,
        alphabet: str = "all",
        priors: LibraryLike = None,
        typeface: str = "auto",
    ) -> int:
        """Read the ink in a box as one letter, and return its index.

        `alphabet`, `typeface` and `priors` choose the priors if nothing has been read yet.
        """
        state = self._state_with_reader(alphabet, typeface, priors)
        state, index = corrections.added(state, self._reader(state), check_box(box, state.shape))
        self.commit(state, f"adding “{state.letters[index].label}”")
        return index

    def add_line(
        self,
        box: Sequence[float],
        *,
        alphabet: str = "all",
        priors: LibraryLike = None,
        typeface: str = "auto",
    ) -> list[int]:
        """Like `add`, but read the ink as a word or a line, and return its letters' indices."""
        state = self._state_with_reader(alphabet, typeface, priors)
        state, indices = areas.added_line(state, self._reader(state), check_box(box, state.shape))
        self.commit(state, "reading a box as a line")
        return indices

    def omit(self, box: Sequence[float]) -> None:
        """Delete all letters and unread ink in a box, such as one round an ornament."""
        self.commit(areas.omitted(self.state, check_box(box, self.state.shape)), "omitting a box")

    def bring_back(self, part: LeftOut, *, line: bool = False) -> list[int]:
        """Read one of the parts that `left_out` gives, and return the new letters' indices.

        With `line`, all the left-out and unread ink of the line that it lies on is read with it.
        """
        state, indices = brought_back(self.state, self._reader(), part, line)
        self.commit(state, f"bringing back {'a line' if line else 'ink'} that was left out")
        return indices

    def paint(self, index: int, pixels: ArrayLike, origin: Sequence[int] = (0, 0)) -> int:
        """Add pixels to a letter's mask, within its box or beyond it, and return its index.

        `pixels` is a boolean image whose first pixel lies at `origin` on the page.
        """
        (index,), stroke = self._checked(index), self._stroke(pixels, origin)
        name = f"painting {self._named([index])}"
        state, index = corrections.painted(self.state, self._reader(), index, *stroke)
        self.commit(state, name)
        return index

    def erase(
        self, pixels: ArrayLike, origin: Sequence[int] = (0, 0), index: int | None = None
    ) -> None:
        """Take pixels, given as for `paint`, out of one letter's mask, or by default out of all."""
        name = "erasing" if index is None else f"erasing from {self._named(self._checked(index))}"
        stroke = self._stroke(pixels, origin)
        self.commit(corrections.erased(self.state, self._reader(), *stroke, index), name)

    def retype(self, line: int, text: str) -> None:
        """Align a line's true text to its ink, spaces included, and confirm its letters.

        Parameters
        ----------
        line : int
            The line's number from 0, as a letter's `line` gives it.
        text : str
            What the line says. An empty text deletes its letters.

        Warns
        -----
        UserWarning
            If a character gets no ink. It is then no letter, but the saved text has it.
        """
        line = self._checked_line(line)
        self.commit(retyped(self.state, self._reader(), line, text), f"retyping line {line + 1}")

    def join_lines(self, first: int, second: int) -> None:
        """Make two lines one, in the place of the first."""
        first, second = self._checked_line(first), self._checked_line(second)
        if not (self.state.letters_on(first) and self.state.letters_on(second)):
            raise InputError("a line that has no letters cannot be joined")
        texts = [saved_text_of(self.state, line) for line in (first, second)]
        state = lines.joined_lines(self.state, first, second, texts)
        self.commit(state, f"joining lines {first + 1} and {second + 1}")

    def split_line(self, index: int) -> None:
        """Start a new line with the letter that has this index."""
        (index,) = self._checked(index)
        name = f"splitting the line before {self._named([index])}"
        self.commit(lines.split_line(self.state, index), name)

    def move_line(self, line: int, place: int) -> None:
        """Move a line in the reading order, so that its number becomes `place`."""
        line, place = self._checked_line(line), self._checked_line(place)
        self.commit(lines.moved_line(self.state, line, place), f"moving line {line + 1}")

    def move_to_line(self, indices: Indices, line: int) -> None:
        """Put letters on another line, at the place where they lie along it."""
        chosen, line = self._checked(indices), self._checked_line(line)
        name = f"moving {self._named(chosen)} to line {line + 1}"
        self.commit(lines.moved_letters(self.state, chosen, line), name)

    def scribble(self, marks: ArrayLike | None) -> None:
        """Mark some ink with 1 and some paper with 2, in an image of the page's size.

        Later readings take their field from the colours under the marks. None removes them.
        """
        scribbles, image = None, np.asarray(0 if marks is None else marks)
        if image.any():
            if image.shape != self.state.shape:
                raise InputError(
                    f"the scribbles have shape {image.shape}, the page {self.scan.shape}"
                )
            box = bounding_box(image > 0)
            scribbles = Scribbles(box, image[window(box)].astype(np.uint8))
        self.commit(replace(self.state, scribbles=scribbles), "changing the scribbles")

    # Learning

    def learn(self, base: LibraryLike = None) -> Library:
        """Learn the book's type from the corrections, and read the unconfirmed letters again.

        Parameters
        ----------
        base : path or Library, optional
            The book's priors so far. By default, those that the page was read with.

        Returns
        -------
        Library
            The book's priors, to read its next page with.
        """
        library = None if base is None else load_library(base)
        self.take_relearning(relearning := relearn(self.state, self._reader(), library))
        return relearning.library

    def take_relearning(self, relearning: Relearning) -> list[tuple[str, str]]:
        """Take the priors that were learned, and return the old and new label of each change."""
        before = self.letters
        self.commit(with_relearning(self.state, relearning), "learning the type")
        labels = ((old.label, new.label) for old, new in zip(before, self.letters, strict=True))
        return [(old, new) for old, new in labels if old != new]

    # Files

    def save(self, folder: str | os.PathLike[str], *, overwrite: bool = False) -> None:
        """Save the page in a folder. If that is cut short, the folder keeps its previous state.

        Raises
        ------
        InputError
            If the folder holds another page's results, or corrections or changed files that
            this page has not seen, and `overwrite` is not set.
        """
        folder, state = Path(folder), self.state
        try:
            write_folder(state, self.scan, folder, None if overwrite else self.seen)
        except WouldReplaceError as error:
            error.add_note("Nothing was changed. Save in another folder, or give overwrite=True.")
            raise
        self.folder = folder.resolve()
        self.seen = frozenset([self.scan.digest, *corrections_of(state)])

    # History

    def commit(self, state: PageState, name: str) -> None:
        """Make a state the current one, as one step for `undo`, which may forget the oldest."""
        if state is not self.state:
            self.history.record(name, self.state)
            self.state, steps = state, self.history.done
            while len({x.state.reader.library for x in steps if x.state.reader}) > _MAX_LIBRARIES:
                steps.popleft()

    def undo(self) -> bool:
        """Take back the last change, and say whether there was one."""
        before, self.state = self.state, self.history.undo(self.state)
        return self.state is not before

    def redo(self) -> bool:
        """Make the last change that was undone again, and say whether there was one."""
        before, self.state = self.state, self.history.redo(self.state)
        return self.state is not before

    # Checks and helpers

    def _named(self, indices: Sequence[int]) -> str:
        if len(indices) > 2:
            return f"{len(indices):,} letters"
        return " and ".join(f"“{self.letters[index].label}”" for index in sorted(indices))

    def _checked(self, indices: Indices) -> list[int]:
        chosen = list(indices) if isinstance(indices, Iterable) else [indices]
        for index in chosen:
            if not (isinstance(index, Integral) and 0 <= index < len(self.letters)):
                raise InputError(f"there is no letter {index!r}: the page has {len(self.letters)}")
        if not chosen:
            raise InputError("name at least one letter")
        return [int(index) for index in chosen]

    def _checked_line(self, line: int) -> int:
        count = len(self.state.text_lines)
        if not (isinstance(line, Integral) and 0 <= line < count):
            raise InputError(f"there is no line {line!r}: the page has {count}, numbered from 0")
        return int(line)

    def _stroke(self, pixels: ArrayLike, origin: Sequence[int]) -> tuple[Box, Mask]:
        """Return the part of a boolean image that is set and lies on the page, with its box."""
        stroke = np.asarray(pixels, bool)
        if stroke.ndim == 2 and stroke.any():
            placed = shift((0, 0, stroke.shape[0], stroke.shape[1]), int(origin[0]), int(origin[1]))
            box = grow(shift(bounding_box(stroke), *placed[:2]), 0, self.state.shape)
            if area(box) and (clipped := crop_or_pad(stroke, placed, box)).any():
                return box, clipped
        raise InputError("the pixels must be a 2-D boolean image with some set on the page")

    def _scribbled_field(self) -> Array | None:
        """Return the field that the scribbles give, once there are some of both kinds."""
        state, (scribbles, field) = self.state, self._field
        if state.scribbles is not scribbles:
            field = None
            if self.uses_scribbles:
                field = scribble_field(self.scan.whole(), state.marks())
            self._field = state.scribbles, field
        return field

    def _state_with_reader(self, alphabet: str, typeface: str, priors: LibraryLike) -> PageState:
        if self.state.reader is not None:
            return self.state
        library = library_of(alphabet, typeface, priors)
        reader = InkReader(self.scan.pixels, library, Upright(self.scan.shape))
        return replace(self.state, reader=reader)

    def _reader(self, state: PageState | None = None) -> InkReader:
        """Return the reader of a state, by default the current one, with the scribbles' field."""
        return replace((state or self.state).require_reader(), field=self._scribbled_field())
