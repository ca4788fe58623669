"""A book: its pages, and the sorts of its type."""

import os
from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral
from pathlib import Path
from typing import Any

import numpy as np

from hnb_core.pages.books.editable import EditablePage
from hnb_core.pages.books.history import SortHistory
from hnb_core.pages.books.learned_type import LEARNED_TYPE, read_type, write_type
from hnb_core.pages.books.learning import learn_book
from hnb_core.pages.books.page_store import Origin
from hnb_core.pages.books.saving import check_book_folder, save_pages
from hnb_core.pages.books.sorted_pages import SortedPages
from hnb_core.pages.books.sources import (
    Source,
    find_pages,
    in_order,
    origin_of,
    position_of,
    title_of,
)
from hnb_core.pages.editing.corrections import checked_label
from hnb_core.pages.sorts.catalogue import Catalogue
from hnb_core.pages.sorts.decisions import Decisions, Entry, Note
from hnb_core.pages.sorts.impressions import Impressions, Member, gather, upright_ink, upright_of
from hnb_core.pages.sorts.likeness import most_alike
from hnb_core.pages.sorts.overlay import Overlay, coverage_of, overlay
from hnb_core.pages.sorts.sort import Sort, as_members, prior_of
from hnb_core.pages.sorts.sort_files import read_sorts, write_sorts
from hnb_core.pages.storage.folder_contents import MISSING
from hnb_core.priors.library import LetterPrior, Library, LibraryLike, load_library
from hnb_core.support.arrays import Array
from hnb_core.support.errors import InputError, catch_notes, note
from hnb_core.support.progress import Cancel, Progress, tracked


def open_book(source: Source | Iterable[Source]) -> "Book":
    """Open a book, to read it, name its sorts and compare their impressions.

    Parameters
    ----------
    source : path, array or page, or a list of them
        Scans, a folder of scans, a PDF, or a folder of results from `Book.save` or ``hnb page``.
        One page's results are a book of one.

    Raises
    ------
    InputError
        If there is no page, or the saved sorts are damaged or of a later version.
    """
    origins, folder = find_pages(source)
    return Book(origins, folder, read_type(folder / LEARNED_TYPE) if folder else None)


class Book:
    """Pages in one type. `open_book` makes one.

    An impression is given as a member: the index of its page, and that of its letter there.

    Attributes
    ----------
    pages : sequence of EditablePage
        They are loaded when asked for. One that nobody holds keeps its changes, but not its undo.
    folder : Path or None
        Where the book was last saved, or opened from.
    library : Library or None
        What `learn` last gave, or what was saved in `folder`. `read` reads with it.
    changes : list
        The old and the new label of each letter that `learn` last changed.
    heading : str
        What its specimen is called. If this is "", that takes the name of its folder.
    shared_priors : tuple
        What pages that are not among its `pages` helped to teach. `learn` keeps these.
    """

    def __init__(
        self, origins: list[Origin], folder: Path | None = None, library: Library | None = None
    ) -> None:
        catalogue, decisions, seen = read_sorts(folder) if folder else (None, Decisions(), MISSING)
        catalogue = catalogue or Catalogue()
        self.pages = SortedPages(in_order(origins, catalogue.order), catalogue, decisions)
        self.folder, self._seen = folder, {seen}
        self.library, self._saved_type = library, (folder, library)
        self._new_priors: tuple[LetterPrior, ...] = ()  # those that `learn` last added
        self.changes: list[tuple[str, str]] = []
        self.heading = ""
        self.shared_priors: tuple[LetterPrior, ...] = ()

    @property
    def history(self) -> SortHistory:
        """It names what `undo` and `redo` would do, as ``to_undo`` and ``to_redo``."""
        return self.pages.history

    def title(self, page: int) -> str:
        """Return the name of a page's folder or scan, without loading it."""
        return title_of(self.pages.store.origin(page), page)

    def add(self, page: EditablePage) -> int:
        """Put an open page in place of the book's page of the same scan, or else after the last.

        Its index is returned.
        """
        with self.pages.lock:
            number = position_of(page, self.pages.store)
            if self.pages.store.in_memory(number) is not page:
                self.pages.store.set_dropped_pages_aside()
                self.pages.store.put(number, origin_of(page), page)
            self.pages[number]
        return number

    def read(
        self,
        alphabet: str = "all",
        *,
        again: bool = False,
        progress: Progress | None = None,
        cancel: Cancel | None = None,
        **options: Any,
    ) -> None:
        """Read the pages that have not been read, or with `again` all. Corrections and names stay.

        The `options` are those of `EditablePage.read`, and `progress` counts pages. A page that
        cannot be read, such as a blank one, is named in a warning.

        Raises
        ------
        InputError
            If no page could be read.
        """
        options = {"priors": self.library} | options
        failures, read = [], 0
        for number in tracked(range(len(self.pages)), progress, cancel):
            try:
                with catch_notes() as notes:
                    if again or not self._is_read(number):
                        self.pages[number].read(alphabet, cancel=cancel, **options)
                    read += 1
            except InputError as error:
                failures.append(f"{self.title(number)} is not read: {error}")
            for text in notes:
                note(f"{self.title(number)}: {text}")
        if not read:
            raise InputError(failures[0])
        for text in failures:
            note(text)
        if self.pages.sorts.decisions.names:
            self.pages.refresh()

    def learn(
        self,
        base: LibraryLike = None,
        *,
        progress: Progress | None = None,
        cancel: Cancel | None = None,
    ) -> Library:
        """Learn the book's type from its names and corrections, and read the other letters again.

        If a sort is a piece of the letter that it was named as, its impressions are first joined
        to their other pieces, and any others lose the name. Only that changes any letter's index.

        Parameters
        ----------
        base : path or Library, optional
            The priors to keep beside the new ones. By default, those that were read with.

        Returns
        -------
        Library
            The book's priors, for ``priors=``.
        """
        library = None if base is None else load_library(base)
        learned, self.changes = learn_book(
            self.pages, library, self._new_priors, self.shared_priors, progress, cancel
        )
        self.library, self._new_priors = learned.library, learned.new_priors
        return self.library

    def save(
        self,
        folder: str | os.PathLike[str] | None = None,
        *,
        overwrite: bool = False,
        progress: Progress | None = None,
    ) -> None:
        """Save the sorts, `library`, and each read page in its own folder. The default is `folder`.

        Raises
        ------
        InputError
            If the folder holds names, notes or corrections that this book has not seen, and
            `overwrite` is not set.
        """
        if (folder := folder or self.folder) is None:
            raise InputError("this book has not been saved yet: name a folder for it")
        folder, index = Path(folder).resolve(), self.pages.refresh()
        check_book_folder(folder, self.pages)
        self._save_sorts(folder, overwrite)
        self._save_type(folder, overwrite)
        order = save_pages(self.pages, folder, overwrite, progress)
        if order != index.catalogue.order:  # New pages' folders get their names as they are saved.
            index.catalogue.order = order
            self._save_sorts(folder, overwrite)

    # Sorts

    def sorts(self, progress: Progress | None = None, cancel: Cancel | None = None) -> list[Sort]:
        """Return the sorts of all read pages, the most used first.

        Letters that are new since the last call join the nearest sort, or else make new ones.
        """
        index = self.pages.refresh(progress, cancel)
        with self.pages.lock:
            return index.sorts()

    def sort_of(self, member: Member) -> Sort:
        """Return the sort of an impression."""
        number = self.pages.refresh().number_of(self._member(member))
        return next(sort for sort in self.sorts() if sort.number == number)

    def name(self, sort: Sort, label: str) -> None:
        """Label and confirm a sort's members on every page, but for those confirmed singly."""
        self.name_each({sort: label})

    def name_each(self, labels: Mapping[Sort, str]) -> None:
        """Name several sorts, as one step for `undo`."""
        decisions = self._decisions
        for sort, label in labels.items():
            decisions = decisions.named(self._number(sort), checked_label(label))
        named = f"a sort “{checked_label(label)}”" if len(labels) == 1 else f"{len(labels)} sorts"
        self._commit(f"naming {named}", decisions)

    def split(self, members: Iterable[Member], label: str | None = None) -> Sort:
        """Make some impressions a new sort, and return it. It has no name but for a `label`."""
        index = self.pages.refresh()
        if not (chosen := [self._member(member) for member in members]):
            raise InputError("name at least one impression to split off")
        number = index.catalogue.new_sort()
        moved = self._decisions.moved(map(index.entry, chosen), number)
        named = moved if label is None else moved.named(number, checked_label(label))
        self._commit("splitting a sort", named)
        return self.sort_of(chosen[0])

    def merge(self, sorts: Iterable[Sort]) -> Sort:
        """Make several sorts one, and return it. It takes the first name among them."""
        if len(numbers := list(dict.fromkeys(map(self._number, sorts)))) < 2:
            raise InputError("merging takes at least two sorts")
        self._commit(f"merging {len(numbers)} sorts", self._decisions.merged(numbers))
        return next(sort for sort in self.sorts() if sort.number == numbers[0])

    def annotate(
        self, subject: Sort | Member, *, tag: str | None = None, note: str | None = None
    ) -> None:
        """Set the tag or the note of a sort or an impression. Its reading stays as it is."""
        self.annotate_each([subject], tag=tag, note=note)

    def annotate_each(
        self, subjects: Iterable[Sort | Member], *, tag: str | None = None, note: str | None = None
    ) -> None:
        """Do the same for several, as one step for `undo`."""
        notes = {}
        for key in map(self._subject, subjects):
            old = self._decisions.notes.get(key, Note())
            notes[key] = Note(
                old.tag if tag is None else tag.strip(), old.text if note is None else note.strip()
            )
        self._commit("changing a tag or a note", self._decisions.noted(notes))

    def annotation(self, subject: Sort | Member) -> Note:
        """Return the ``tag`` and the ``text`` of the note on a sort or an impression."""
        return self._decisions.notes.get(self._subject(subject), Note())

    def annotations(self) -> dict[Member, Note]:
        """Return the impressions that have a tag or a note, in reading order."""
        return self.pages.refresh().annotations()

    def undo(self) -> bool:
        """Take back the last change to the sorts, and say whether there was one."""
        return self.history.apply_undo()

    def redo(self) -> bool:
        """Make the last change that was undone again, and say whether there was one."""
        return self.history.apply_redo()

    # Comparing

    def alike(
        self,
        member: Member,
        count: int = 20,
        *,
        damage: bool = False,
        book: "Book | None" = None,
    ) -> list[Member]:
        """Return the impressions most like one, the closest first, without that one itself.

        Parameters
        ----------
        member, count
            The impression, and the most to return.
        damage
            Rank them by how they depart from their sort's mean, to find the same damaged piece.
        book
            Search another book, and return its members. Sizes in pixels then do not count.
        """
        if not (isinstance(count, Integral) and count >= 0):
            raise InputError(f"the count must be a whole number, and at least 0, not {count!r}")
        own, (page, letter) = self.pages.refresh(), self._member(member)
        searched = own if book is None else book.pages.refresh()
        ranked = most_alike(own, (page, letter), searched, damage=damage)
        return as_members(ranked[:count])

    def picture(self, subject: Sort | Member) -> Array:
        """Return an impression's ink or a sort's mean, from 0 to 255, upright and at its own size.

        No page is loaded, so a large letter has less detail than in `ink`.
        """
        if isinstance(subject, Sort):
            return _mean_of(subject.pages, subject.indices)
        page, letter = self._member(subject)
        return _as_bytes(self.pages.sorts.pages[page].impressions.coverage(letter))

    def ink(self, member: Member) -> Array:
        """Return an impression's upright ink, from 0 to 255, with all the detail of its page."""
        page, letter = self._member(member)
        with self.pages.lock:
            state = self.pages.store.state(page)
        assert state is not None  # It has a letter.
        return upright_ink(state.letters[letter], upright_of(state)).coverage

    def overlay(
        self,
        first: Sort | Member,
        second: Sort | Member | None = None,
        book: "Book | None" = None,
    ) -> Overlay:
        """Enlarge and align two impressions or sorts' means.

        By default `second` is the sort of `first`. If it belongs to another `book`, it is brought
        to the same height. Beside a mean, an impression has no more detail than that has, or even
        the only member of a sort would seem to differ from it.
        """
        if second is None:
            second = first if isinstance(first, Sort) else self.sort_of(first)
        owner = book or self
        if isinstance(first, Sort) or isinstance(second, Sort):
            one, other = self._as_mean(first), owner._as_mean(second)
        else:
            one, other = self.ink(first), owner.ink(second)
        return overlay(one, other, 1.0 if owner is self else len(one) / len(other))

    # Checks and helpers

    def _save_sorts(self, folder: Path, overwrite: bool) -> None:
        with self.pages.lock:
            index, seen = self.pages.sorts, None if overwrite else self._seen
            self._seen.add(write_sorts(folder, index.catalogue, index.decisions, seen))
            self.folder = folder

    def _save_type(self, folder: Path, overwrite: bool) -> None:
        if self.library is not None and (folder, self.library) != self._saved_type:
            path = folder / LEARNED_TYPE
            write_type(self.library, path, read_type(path) if overwrite else self._saved_type[1])
            self._saved_type = folder, self.library

    def _as_mean(self, subject: Sort | Member) -> Array:
        """Return a sort's mean, or an impression as it enters one."""
        if isinstance(subject, Sort):
            return self.picture(subject)
        return _mean_of(self.pages.sorts.impressions(), np.array([self._member(subject)]))

    def _is_read(self, number: int) -> bool:
        with self.pages.lock:
            state = self.pages.store.state(number)
        return state is not None and state.ink is not None

    @property
    def _decisions(self) -> Decisions:
        return self.pages.sorts.decisions

    def _commit(self, name: str, decisions: Decisions) -> None:
        self.history.commit(name, decisions)

    def _subject(self, subject: Sort | Member) -> int | Entry:
        if isinstance(subject, Sort):
            return self._number(subject)
        return self.pages.sorts.entry(self._member(subject))

    def _number(self, sort: Sort) -> int:
        """Return the number that a sort has now, which differs if it has been merged away."""
        if getattr(sort, "catalogue", None) is not self.pages.sorts.catalogue:
            raise InputError(f"{sort!r} is not one of this book's sorts: take one from its sorts()")
        return self._decisions.merges.get(sort.number, sort.number)

    def _member(self, member: Member) -> Member:
        indices = tuple(member) if isinstance(member, Iterable) else ()
        if len(indices) != 2 or not all(isinstance(index, Integral) for index in indices):
            raise InputError(f"an impression is a page's index and a letter's, not {member!r}")
        page, letter = map(int, indices)
        if not 0 <= page < len(self.pages):
            raise InputError(f"there is no page {page}: the book has {len(self.pages)}")
        if not 0 <= letter < (count := self.pages.letter_count(page)):
            raise InputError(f"there is no letter {letter} on page {page}, which has {count}")
        return page, letter


def _mean_of(pages: Sequence[Impressions], members: Array) -> Array:
    size = np.median(gather(pages, members, "sizes"), axis=0)
    return _as_bytes(coverage_of(prior_of("mean", pages, members), size))


def _as_bytes(coverage: Array) -> Array:
    return np.asarray(np.rint(coverage).clip(0, 255), np.uint8)
