"""A sort as the user sees it: its label, its members and its mean."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from hnb_core.pages.reading.clusters import evenly, mean_prior
from hnb_core.pages.sorts.catalogue import Catalogue
from hnb_core.pages.sorts.impressions import Impressions, Member, gather, impressions_of
from hnb_core.pages.state import PageState
from hnb_core.priors.library import LetterPrior
from hnb_core.support.arrays import Array

_MAX_AVERAGED = 200  # members. More would hardly change their mean.


@dataclass(frozen=True, eq=False)
class Sort:
    """One form of a character in a book's type, as it was when `Book.sorts` was called.

    Attributes
    ----------
    number
        What identifies it in its book, through all edits and saves.
    label
        Its name, or else the commonest reading of its members.
    confirmed
        Whether the user has named it.
    tag, note
        What the user has written about it, or "".
    """

    number: int
    label: str
    confirmed: bool
    tag: str
    note: str
    indices: Array = field(repr=False)  # the members, in reading order
    pages: Sequence[Impressions] = field(repr=False)
    catalogue: Catalogue = field(repr=False)  # to which `number` refers

    @property
    def count(self) -> int:
        """The number of its members."""
        return len(self.indices)

    @cached_property
    def members(self) -> list[Member]:
        """Its impressions as (page, letter) indices, the most typical first."""
        return as_members(typical_first(self.pages, self.indices))

    @cached_property
    def prior(self) -> LetterPrior:
        """The mean of its members."""
        return prior_of(self.label, self.pages, self.indices)


def as_members(indices: Array) -> list[Member]:
    """Return an array of (page, letter) indices as a list."""
    return [(page, letter) for page, letter in indices.tolist()]


def prior_of(label: str, pages: Sequence[Impressions], members: Array) -> LetterPrior:
    """Return the mean of some impressions as a prior."""
    members = evenly(members, _MAX_AVERAGED)
    squares, sizes, extents = (gather(pages, members, x) for x in ("squares", "sizes", "extents"))
    return mean_prior(label, squares, sizes, extents, blur=0)  # The squares have blur enough.


def typical_first(pages: Sequence[Impressions], members: Array) -> Array:
    """Order some impressions by their distance from their centre."""
    if len(members) < 3:
        return members
    points = gather(pages, members, "points")
    points -= points.mean(axis=0)
    return members[np.argsort(np.einsum("ij,ij->i", points, points), kind="stable")]


def oddest_first(state: PageState, indices: Sequence[int]) -> list[int]:
    """Order some of a page's letters as `typical_first` does, but from the other end."""
    chosen = impressions_of(replace(state, letters=[state.letters[index] for index in indices]))
    members = np.array([(0, row) for row in range(len(indices))]).reshape(-1, 2)
    return [indices[row] for _, row in typical_first([chosen], members)[::-1]]


def commonest(values: Array) -> str:
    """Return the commonest of some texts, and of those the first."""
    return str(Counter(values.tolist()).most_common(1)[0][0])
