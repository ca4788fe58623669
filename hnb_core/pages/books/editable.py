"""A page that can be read, corrected, taught and saved, by a script or by the window."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from hnb_core.engine.bounding.fields import EPSILON
from hnb_core.letters.problem import LetterProblem
from hnb_core.pages.books.correctable import CorrectablePage
from hnb_core.pages.books.keywords import takes_reading_keywords
from hnb_core.pages.editing import arranging
from hnb_core.pages.editing.line_keeping import with_own_lines
from hnb_core.pages.editing.merging import corrections_of
from hnb_core.pages.editing.oddness import oddest_first
from hnb_core.pages.editing.relearning import Relearning, with_relearning
from hnb_core.pages.left_out import LeftOut
from hnb_core.pages.page import read_near, read_page
from hnb_core.pages.sorts.learning import relearn
from hnb_core.pages.state import PageState
from hnb_core.pages.storage.folder_contents import WouldReplaceError
from hnb_core.pages.storage.page_files import write_folder
from hnb_core.pages.storage.scans import PageScan, transcription_for
from hnb_core.priors.library import Library, LibraryLike, load_library
from hnb_core.support.errors import InputError
from hnb_core.support.progress import Progress


class EditablePage(CorrectablePage):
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
        super().__init__(scan, state or PageState(scan.shape))
        self.folder: Path | None = None
        self.seen: frozenset[str] = frozenset()

    def text(self) -> str:
        """Return the labels as lines of words."""
        return self.state.text()

    def problem(self, index: int) -> LetterProblem:
        """Return the problem of choosing a class for a letter's ink."""
        return self.state.problem(self._checked(index)[0])

    def instances(self, label: str) -> list[int]:
        """Return the indices of all letters of a class, the one least like the others first."""
        indices = [index for index, letter in enumerate(self.letters) if letter.label == label]
        return [indices[i] for i in oddest_first([self.letters[index] for index in indices])]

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
        self.take_relearning(relearning := self.relearning(base))
        return relearning.library

    def relearning(self, base: LibraryLike = None, progress: Progress | None = None) -> Relearning:
        """Do the slow part of `learn`, which changes nothing, so that edits may go on."""
        state = self.state
        library = None if base is None else load_library(base)
        return relearn(state, self._reader(state), library, progress)

    def take_relearning(self, relearning: Relearning) -> list[tuple[str, str]]:
        """Apply the result of `relearning`, and return the old and new label of each change."""
        before = self.letters
        self.commit(with_relearning(self.state, relearning), "learning from the corrections")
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
