"""What the user has decided about a book's sorts. Each change gives a new record, for undo."""

from collections.abc import Iterable, Mapping, Set
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from hnb_core.support.arrays import Array

Entry = tuple[str, int]
"""A letter in the catalogue: its page's key, and its row there. No edit of the page changes it."""


class Note(NamedTuple):
    """A short tag, such as "K2", and any longer text about a sort or an impression."""

    tag: str = ""
    text: str = ""


@dataclass(frozen=True)
class Decisions:
    """The user's work on sorts, which are given by their numbers.

    Attributes
    ----------
    names
        The label of each sort that was named.
    moves
        For each page's key, the sort to which each row was split off.
    merges
        For each sort that was merged away, the sort that now has its members.
    notes
        Those of sorts and of single letters.
    """

    names: Mapping[int, str] = field(default_factory=dict)
    moves: Mapping[str, Mapping[int, int]] = field(default_factory=dict)
    merges: Mapping[int, int] = field(default_factory=dict)
    notes: Mapping[int | Entry, Note] = field(default_factory=dict)

    def named(self, sort: int, label: str) -> "Decisions":
        """Give a sort a name."""
        return replace(self, names={**self.names, sort: label})

    def unnamed(self, sorts: Set[int]) -> "Decisions":
        """Take the names of some sorts away."""
        return replace(self, names={x: name for x, name in self.names.items() if x not in sorts})

    def noted(self, changed: Mapping[int | Entry, Note]) -> "Decisions":
        """Replace the notes on some sorts or letters. An empty one is removed."""
        notes = {**self.notes, **changed}
        return replace(self, notes={key: value for key, value in notes.items() if any(value)})

    def moved(self, entries: Iterable[Entry], sort: int) -> "Decisions":
        """Move letters to a sort."""
        moves = {key: dict(rows) for key, rows in self.moves.items()}
        for key, row in entries:
            moves.setdefault(key, {})[row] = sort
        return replace(self, moves=moves)

    def merged(self, sorts: list[int]) -> "Decisions":
        """Merge sorts into the first. It takes the first name among them, and all their notes."""
        first, *others = sorts
        merges = {old: first if new in others else new for old, new in self.merges.items()}
        names = {sort: name for sort, name in self.names.items() if sort not in others}
        if given := [self.names[sort] for sort in sorts if sort in self.names]:
            names[first] = given[0]
        tags, texts = zip(*(self.notes.get(sort, Note()) for sort in sorts), strict=True)
        notes = {key: note for key, note in self.notes.items() if key not in others}
        merged = Decisions(names, self.moves, merges | dict.fromkeys(others, first), notes)
        return merged.noted({first: Note(_joined(tags, ", "), _joined(texts, "\n"))})

    def after_merges(self, sorts: Array) -> Array:
        """Return the sort that now has the members of each of some sorts."""
        found, positions = np.unique(sorts, return_inverse=True)
        return np.array([self.merges.get(sort, sort) for sort in found.tolist()], int)[positions]


def _joined(texts: Iterable[str], separator: str) -> str:
    return separator.join(dict.fromkeys(filter(None, texts)))
