"""The impressions that the user can ask for. Each query is answered anew when the book changes."""

from typing import NamedTuple

import numpy as np

from hnb_core.pages.sorts.sort import typical_first
from hnb_core.support.arrays import Array
from hnb_core.support.errors import InputError
from hnb_core.support.wording import counted
from hnb_viewer.inspector.sorts.keeper import SortsKeeper
from hnb_viewer.inspector.sorts.listing import Impression, Listing

_MAX_ALIKE = 200  # impressions in an answer: about ten sheets of them


class Answer(NamedTuple):
    """Some members of a listing's book, as rows of page and letter, and what they are."""

    listing: Listing
    members: Array
    heading: str


class MembersOf(NamedTuple):
    """A sort's impressions, the oddest first."""

    keeper: SortsKeeper
    sort: int

    def answer(self, listing: Listing) -> Answer | None:
        if (sort := listing.sorts.get(self.sort)) is None:  # It has lost all its members.
            return None
        heading = f"{counted(sort.count, 'impression')} of “{sort.label}”, oddest first"
        return Answer(listing, typical_first(sort.pages, sort.indices)[::-1], heading)


class Annotated(NamedTuple):
    """The impressions that have a tag or a note, by tag and then in reading order."""

    keeper: SortsKeeper

    def answer(self, listing: Listing) -> Answer:
        members = sorted(listing.notes, key=lambda member: listing.notes[member].tag)
        heading = f"{counted(len(members), 'impression')} with a tag or a note"
        return Answer(listing, np.array(members, int).reshape(-1, 2), heading)


class Alike(NamedTuple):
    """The impressions of a book that are most like a `model`, or that have its `damage`.

    A model from the same book comes first itself, so that it can be tagged with the others.
    """

    keeper: SortsKeeper
    model: Impression
    damage: bool

    def answer(self, listing: Listing) -> Answer | None:
        try:
            member = self.model.member()
        except InputError:  # It has been deleted, or cut anew.
            return None
        source, searched = self.model.keeper.book, self.keeper.book
        with searched.pages.lock:
            members = source.alike(member, _MAX_ALIKE, damage=self.damage, book=searched)
        members = [member] * (source is searched) + members
        # The pages may have changed since the listing, in which case another answer follows.
        members = [(x, i) for x, i in members if i < len(listing.numbers.get(x, ()))]
        heading = "Same damage first" if self.damage else "Most alike first"
        return Answer(listing, np.array(members, int).reshape(-1, 2), heading)


Query = MembersOf | Annotated | Alike
