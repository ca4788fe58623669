"""The sort that the clustering gave each letter of a book. Entries are added, but never changed."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from hnb_core.pages.geometry import overlaps
from hnb_core.pages.reading.clusters import cluster_many, evenly, groups_of, nearest_centres
from hnb_core.pages.sorts.decisions import Decisions
from hnb_core.pages.sorts.impressions import Impressions, gather
from hnb_core.support.arrays import Array

UNSORTED = -1
"""The sort of a letter that has not been clustered yet."""

# A letter that was painted or read again keeps its entry if its box has this share of their union
# in common with the old one. Two letters that are merged, or the halves of one, have about a half.
_MIN_OVERLAP = 0.75
_MAX_CENTRE_MEMBERS = 200  # More would hardly move a sort's centre.


class PageEntries(NamedTuple):
    """Every letter that a page has had, so that one which comes back by undo finds its sort.

    Attributes
    ----------
    boxes, sorts
        Its box, by which it is recognised, and the number of its sort.
    """

    boxes: Array = np.zeros((0, 4), np.int32)
    sorts: Array = np.zeros(0, np.int32)


@dataclass
class Catalogue:
    """All that is known of a book's sorts without the user's decisions.

    Attributes
    ----------
    pages
        The entries of each page, by its key.
    count, width
        The number of sorts so far, and the width of their clusters.
    earlier_names
        For each page, the labels of the rows that had been named before they were entered, as in
        a page that is opened apart from its book. They hold until their new sorts are named.
    order
        The names of the pages' folders as they follow in the book, when it was last saved.
    """

    pages: dict[str, PageEntries] = field(default_factory=dict)
    count: int = 0
    width: float = 0.0
    earlier_names: dict[str, dict[int, str]] = field(default_factory=dict)
    order: list[str] = field(default_factory=list)

    def new_sort(self) -> int:
        """Return a number that no sort has had."""
        self.count += 1
        return self.count - 1

    def rows_of(self, key: str, letters: Impressions) -> Array:
        """Return the row of each of a page's letters. New letters are entered, as `UNSORTED`."""
        entries, boxes = self.pages.get(key, PageEntries()), letters.boxes
        if np.array_equal(entries.boxes, boxes):
            return np.arange(len(boxes))
        known: dict[bytes, list[int]] = {}
        for row, box in enumerate(entries.boxes):
            known.setdefault(box.tobytes(), []).append(row)
        rows = np.array([(known.get(box.tobytes()) or [-1]).pop(0) for box in boxes], int)
        free = np.setdiff1d(np.arange(len(entries.boxes)), rows)
        for index in np.flatnonzero(rows < 0) if len(free) else ():
            shares = overlaps(boxes[index], entries.boxes[free])
            if shares.max(initial=0) >= _MIN_OVERLAP:
                rows[index], free = free[shares.argmax()], np.delete(free, shares.argmax())
        new = np.flatnonzero(rows < 0)
        rows[new] = len(entries.boxes) + np.arange(len(new))
        for index in new[letters.named[new]]:
            self.earlier_names.setdefault(key, {})[int(rows[index])] = letters.labels[index]
        self.pages[key] = PageEntries(
            np.concatenate([entries.boxes, boxes[new]]),
            np.concatenate([entries.sorts, np.full(len(new), UNSORTED, np.int32)]),
        )
        return rows

    def sorts_of(self, key: str, rows: Array, decisions: Decisions) -> Array:
        """Return the sorts of some rows of a page, after the user's moves but before the merges."""
        sorts = self.pages.get(key, PageEntries()).sorts.copy()
        moves = decisions.moves.get(key, {})
        sorts[list(moves)] = list(moves.values())
        return sorts[rows]

    def sort_new_letters(
        self, pages: Sequence[Impressions], members: Array, sorts: Array, decisions: Decisions
    ) -> Array:
        """Return `sorts` with a sort for each `UNSORTED` member: the nearest, or else a new one.

        A letter whose label is settled does not join a sort that has another name.
        """

        def points(which: Array) -> Array:
            return gather(pages, members[which], "points")

        sorts, old = sorts.copy(), groups_of(sorts)
        new = old.pop(UNSORTED)
        if old:
            centres = [points(evenly(x, _MAX_CENTRE_MEMBERS)).mean(axis=0) for x in old.values()]
            nearest = nearest_centres(points, new, np.array(centres), self.width)
            joined = np.array([*old, UNSORTED])[nearest]
            labels, confirmed, transcribed = (
                gather(pages, members[new], x) for x in ("labels", "confirmed", "transcribed")
            )
            merged = decisions.after_merges(joined)
            for i in np.flatnonzero(confirmed | transcribed):
                if decisions.names.get(int(merged[i]), labels[i]) != labels[i]:
                    joined[i] = UNSORTED
            sorts[new], new = joined, new[joined == UNSORTED]
        numbers, self.width = cluster_many(points, new, self.width)
        sorts[new] = self.count + numbers
        self.count += int(numbers.max(initial=-1)) + 1
        return sorts
