"""The letters of a book's pages as they are now, each with its sort."""

from typing import NamedTuple

import numpy as np

from hnb_core.pages.reading.clusters import groups_of
from hnb_core.pages.sorts.catalogue import UNSORTED, Catalogue, PageEntries
from hnb_core.pages.sorts.decisions import Decisions, Entry, Note
from hnb_core.pages.sorts.impressions import Impressions, Member, impressions_of
from hnb_core.pages.sorts.sort import Sort, commonest
from hnb_core.pages.state import PageState
from hnb_core.support.arrays import Array


class IndexedPage(NamedTuple):
    """A page's key in the catalogue, its letters, and the row that each has there."""

    key: str
    impressions: Impressions
    rows: Array


_UNREAD = IndexedPage("", impressions_of(PageState((1, 1))), np.zeros(0, int))


class SortIndex:
    """Joins the pages' letters to a catalogue and to the user's decisions.

    Arrays over the whole book have a row for each letter, page after page.
    """

    def __init__(self, catalogue: Catalogue, decisions: Decisions) -> None:
        self.catalogue, self.decisions = catalogue, decisions
        self.pages: dict[int, IndexedPage] = {}

    def update(self, number: int, key: str, state: PageState) -> None:
        """Take a page's letters in place of those that it had."""
        earlier = self.pages[number].impressions if number in self.pages else None
        impressions = impressions_of(state, earlier)
        self.pages[number] = IndexedPage(key, impressions, self.catalogue.rows_of(key, impressions))

    def impressions(self) -> list[Impressions]:
        """Return those of each page."""
        return [page.impressions for page in self._in_order()]

    def members(self) -> Array:
        """Return the page and the index of each letter of the book."""
        counts = np.array([len(page.rows) for page in self._in_order()])
        letters = np.arange(counts.sum()) - np.repeat(counts.cumsum() - counts, counts)
        return np.column_stack([np.repeat(np.arange(len(counts)), counts), letters])

    def numbers(self) -> Array:
        """Return the sort of each letter of the book."""
        return self.decisions.after_merges(self._before_merges())

    def column(self, name: str) -> Array:
        """Return a column of `Impressions` for the whole book."""
        return np.concatenate([getattr(page, name) for page in self.impressions()])

    def labels(self) -> Array:
        """Return the label of each letter of the book, as it is once the names have reached it."""
        labels = []
        for page in self._in_order():
            own, names = page.impressions, self._names(page)
            labels.append(np.where(own.confirmed | (names == ""), own.readings, names))
        return np.concatenate(labels)

    def settled(self) -> Array:
        """Return whether each letter of the book is confirmed, singly or by its sort's name."""
        pages = self._in_order()
        return np.concatenate([x.impressions.confirmed | (self._names(x) != "") for x in pages])

    def sort_new_letters(self) -> None:
        """Give a sort to each letter that has none. No other letter's sort changes."""
        before = self._before_merges()
        if not (is_new := before == UNSORTED).any():
            return
        members = self.members()
        sorts = self.catalogue.sort_new_letters(self.impressions(), members, before, self.decisions)
        members, sorts = members[is_new], sorts[is_new]
        for number, positions in groups_of(members[:, 0]).items():
            key, _, rows = self.pages[number]
            entries = self.catalogue.pages[key]
            own = entries.sorts.copy()
            own[rows[members[positions, 1]]] = sorts[positions]
            self.catalogue.pages[key] = PageEntries(entries.boxes, own)

    def sorts(self) -> list[Sort]:
        """Return the sorts that have members, the most used first."""
        members, labels, pages = self.members(), self.labels(), self.impressions()
        names, notes = self.decisions.names, self.decisions.notes
        groups = sorted(groups_of(self.numbers()).items(), key=lambda pair: -len(pair[1]))
        return [
            Sort(
                number,
                names.get(number) or commonest(labels[positions]),
                number in names,
                *notes.get(number, Note()),
                members[positions],
                pages,
                self.catalogue,
            )
            for number, positions in groups
        ]

    def entry(self, member: Member) -> Entry:
        """Return a letter's place in the catalogue."""
        key, _, rows = self.pages[member[0]]
        return key, int(rows[member[1]])

    def number_of(self, member: Member) -> int:
        """Return a letter's sort."""
        return int(self.sorts_on(member[0])[member[1]])

    def sorts_on(self, number: int) -> Array:
        """Return the sort of each letter of a page."""
        return self._sorts(self.pages[number])

    def annotations(self) -> dict[Member, Note]:
        """Return the notes on the letters that the pages have now."""
        numbers = {page.key: number for number, page in self.pages.items()}
        found = {}
        for subject, note in self.decisions.notes.items():
            if isinstance(subject, tuple) and (number := numbers.get(subject[0])) is not None:
                for letter in np.flatnonzero(self.pages[number].rows == subject[1]).tolist():
                    found[number, letter] = note
        return dict(sorted(found.items()))

    def due_names(self, number: int) -> dict[int, str]:
        """Return the names that have yet to reach a page's letters, as `with_names` takes them."""
        own, names = self.pages[number].impressions, self._names(self.pages[number])
        is_due = ~own.confirmed & (np.where(own.named, own.labels, "") != names)
        return {index: names[index] for index in np.flatnonzero(is_due).tolist()}

    def _in_order(self) -> list[IndexedPage]:
        return [self.pages.get(number, _UNREAD) for number in range(max([0, *self.pages]) + 1)]

    def _before_merges(self) -> Array:
        of_pages = [
            self.catalogue.sorts_of(x.key, x.rows, self.decisions) for x in self._in_order()
        ]
        return np.concatenate(of_pages)

    def _sorts(self, page: IndexedPage) -> Array:
        sorts = self.catalogue.sorts_of(page.key, page.rows, self.decisions)
        return self.decisions.after_merges(sorts)

    def _names(self, page: IndexedPage) -> Array:
        """Return the name of each letter's sort, or else the one that it came with, or ""."""
        found, positions = np.unique(self._sorts(page), return_inverse=True)
        names = np.array([self.decisions.names.get(x, "") for x in found.tolist()], object)
        names = names[positions]
        if earlier := self.catalogue.earlier_names.get(page.key):
            came_with = np.array([earlier.get(row, "") for row in page.rows.tolist()], object)
            names = np.where(names == "", came_with, names)
        return names
