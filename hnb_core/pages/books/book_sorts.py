"""The part of a book that names its sorts and compares their impressions."""

from collections.abc import Iterable, Mapping
from numbers import Integral

import numpy as np

from hnb_core.pages.books.book_history import SortHistory
from hnb_core.pages.books.sorted_pages import SortedPages
from hnb_core.pages.editing.corrections import checked_label
from hnb_core.pages.sorts.decisions import Decisions, Entry, Note
from hnb_core.pages.sorts.impressions import Member, gather, upright_ink, upright_of
from hnb_core.pages.sorts.likeness import most_alike
from hnb_core.pages.sorts.overlay import Overlay, coverage_of, overlay
from hnb_core.pages.sorts.sort import Sort, as_members
from hnb_core.support.arrays import Array
from hnb_core.support.errors import InputError
from hnb_core.support.progress import Cancel, Progress


class BookSorts:
    """The sorts of some pages. See `Book`, which also reads, learns and saves."""

    def __init__(self, pages: SortedPages) -> None:
        self.pages = pages

    @property
    def history(self) -> SortHistory:
        """It names what `undo` and `redo` would do, as ``to_undo`` and ``to_redo``."""
        return self.pages.history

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
        book: "BookSorts | None" = None,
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
            size = np.median(gather(subject.pages, subject.indices, "sizes"), axis=0)
            values = coverage_of(subject.prior, size)
        else:
            page, letter = self._member(subject)
            values = self.pages.sorts.pages[page].impressions.coverage(letter)
        return np.asarray(np.rint(values).clip(0, 255), np.uint8)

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
        book: "BookSorts | None" = None,
    ) -> Overlay:
        """Enlarge and align two impressions or sorts' means.

        By default `second` is the sort of `first`. If it belongs to another `book`, it is brought
        to the same height.
        """
        if second is None:
            second = first if isinstance(first, Sort) else self.sort_of(first)
        one, other = (
            owner.picture(x) if isinstance(x, Sort) else owner.ink(x)
            for owner, x in ((self, first), (book or self, second))
        )
        return overlay(one, other, 1.0 if book in (None, self) else len(one) / len(other))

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
