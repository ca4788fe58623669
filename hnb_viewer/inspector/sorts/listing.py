"""A book's sorts and impressions as they were at one time, which the GUI thread may safely read."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hnb_core.pages.reading.clusters import evenly
from hnb_core.pages.sorts.decisions import Note
from hnb_core.pages.sorts.impressions import Impressions, Member
from hnb_core.pages.sorts.sort import Sort, as_members, typical_first
from hnb_core.support.arrays import Array
from hnb_core.support.boxes import Box
from hnb_core.support.errors import InputError
from hnb_viewer.common.jobs import Job
from hnb_viewer.inspector.scan_layers import PageRequest
from hnb_viewer.inspector.sorts.keeper import SortsKeeper

_MAX_COMPARED = 60  # members, among which a sort's examples are chosen while it is being painted


class Impression(NamedTuple):
    """A letter of a book, by its page's index and its box, which edits of other letters leave."""

    keeper: SortsKeeper
    page: int
    box: Box

    def member(self) -> Member:
        """Return its indices as they are now. This is for jobs."""
        pages = self.keeper.book.pages
        with pages.lock:
            pages.letter_count(self.page)  # which takes in the page's changes
            found = letter_with(pages.sorts.pages[self.page].impressions, self.box)
        if found is None:
            raise InputError("that letter has been changed since: select it again")
        return self.page, found


@dataclass(frozen=True, eq=False)
class Listing:
    """All that the tab shows of a book.

    Attributes
    ----------
    sorts
        By their numbers, the most used first.
    pages, numbers, requests, places
        For each page's index: its letters, their sorts, how it is opened, and its place among the
        book's open pages, from 1.
    x_height
        That of most letters, in pixels, to which all are drawn.
    """

    keeper: SortsKeeper
    sorts: dict[int, Sort]
    pages: Sequence[Impressions]
    numbers: dict[int, Array]
    requests: dict[int, PageRequest]
    places: dict[int, int]
    notes: dict[Member, Note]
    x_height: float

    def sort_of(self, member: Member) -> Sort:
        return self.sorts[int(self.numbers[member[0]][member[1]])]

    def label_of(self, member: Member) -> str:
        """Return a letter's label, as it is once its sort's name has reached it."""
        (page, letter), sort = member, self.sort_of(member)
        is_named = sort.confirmed and not self.pages[page].confirmed[letter]
        return sort.label if is_named else str(self.pages[page].readings[letter])

    def place_of(self, member: Member) -> str:
        """Return a letter's page and line in a few characters."""
        page, letter = member
        return f"p.{self.places.get(page, '?')} l.{self.pages[page].lines[letter] + 1}"

    def impression(self, member: Member) -> Impression:
        top, left, bottom, right = self.pages[member[0]].boxes[member[1]].tolist()
        return Impression(self.keeper, member[0], (top, left, bottom, right))

    def page_number(self, request: PageRequest) -> int | None:
        """Return an open page's index in the book, if it has been read."""
        return next((n for n, x in self.requests.items() if x.key == request.key), None)

    def examples(self, members: Array) -> list[Member]:
        """Return some of many members, the most typical first."""
        return as_members(typical_first(self.pages, evenly(members, _MAX_COMPARED)))


def list_sorts(keeper: SortsKeeper, open_pages: Sequence[PageRequest], job: Job) -> Listing:
    """Find the sorts of a book's pages. `open_pages` are all of the book's, in their order."""
    book = keeper.book
    book.pages.refresh(cancel=lambda: job.cancelled)
    with book.pages.lock:
        sorts, index = {sort.number: sort for sort in book.sorts()}, book.pages.sorts
        numbers = {page: index.sorts_on(page) for page in index.pages}
        requests = {page: x for page, x in keeper.requests.items() if page in numbers}
        pages, notes, heights = index.impressions(), index.annotations(), index.column("x_heights")
    order = {request.key: place for place, request in enumerate(open_pages, 1)}
    places = {page: order[x.key] for page, x in requests.items() if x.key in order}
    if len({x.key[0] for x in requests.values()}) == 1 and len(open_pages) < len(requests):
        places = {page: x.number + 1 for page, x in requests.items()}  # planes of a stack
    x_height = float(np.median(heights[heights > 0])) if heights.any() else 1.0
    return Listing(keeper, sorts, pages, numbers, requests, places, notes, x_height)


def letter_with(letters: Impressions, box: Box) -> int | None:
    """Return the index of a page's letter that has a box."""
    found = np.flatnonzero((letters.boxes == box).all(axis=1))
    return int(found[0]) if len(found) else None
