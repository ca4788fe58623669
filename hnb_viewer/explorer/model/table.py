"""The table of a search's rows: its hypotheses, or its classes.

There may be millions, so only the page of lines that is looked at gets sorted.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from hnb_core.analysis.state import State
from hnb_core.support.arrays import Array
from hnb_core.trace.rows import Rows
from hnb_viewer.explorer.model.columns import Column
from hnb_viewer.explorer.model.names import find_hypothesis

_PAGE_LINES = 128  # a few screens of the table


class Filter(NamedTuple):
    """Which rows to list: those whose class contains some text, and perhaps only active ones."""

    text: str = ""
    active_only: bool = False


class HypothesisTable:
    """The rows of a state that pass a filter, a line each, in the order of one column.

    Ties go by the rows' numbers.
    """

    def __init__(self, state: State, column: Column, descending: bool, wanted: Filter) -> None:
        self.state, self._listed = state, _passing(state, wanted)
        keys = column.sort_keys(state)
        keys = keys if self._listed is None else keys[self._listed]
        self._keys = -keys if descending else keys
        self._pages: dict[int, Array] = {}

    def __len__(self) -> int:
        return len(self._keys)

    def row_at(self, line: int) -> int:
        """Return the row of the search that a line of the table shows."""
        page, place = divmod(line, _PAGE_LINES)
        if page not in self._pages:
            self._pages[page] = self._sorted(
                page * _PAGE_LINES, min((page + 1) * _PAGE_LINES, len(self))
            )
        index = int(self._pages[page][place])
        return index if self._listed is None else int(self._listed[index])

    def line_of(self, row: int) -> int | None:
        """Return the line that shows a row, or None if the filter leaves it out."""
        index = row if self._listed is None else int(self._listed.searchsorted(row))
        if self._listed is not None and row not in self._listed[index : index + 1]:
            return None
        keys, key = self._keys, self._keys[index]
        return int(np.count_nonzero(keys < key) + np.count_nonzero(keys[:index] == key))

    @cached_property
    def _ranked(self) -> Array:
        """The keys in order. Sorting them alone is many times quicker than sorting rows by them."""
        return np.sort(self._keys)

    def _sorted(self, start: int, stop: int) -> Array:
        """Return the indices of the keys whose ranks lie in a range."""
        keys = self._keys
        low, high = self._ranked[[start, stop - 1]]
        near = np.flatnonzero((keys >= low) & (keys <= high))
        first = start - self._ranked.searchsorted(low)
        return near[np.argsort(keys[near], kind="stable")][first : first + stop - start]


def find_row(rows: Rows, text: str) -> int | None:
    """Return the row of a hypothesis's number or, by class, of a class. Other text gives None."""
    text, problem = text.strip(), rows.problem
    if rows.by == "class" and text in problem.classes:
        return problem.classes.index(text)
    number = find_hypothesis(problem, text)
    return None if number is None else rows.row_of(number)


def _passing(state: State, wanted: Filter) -> Array | None:
    """Return the rows that pass a filter, in order, or None for all."""
    if wanted == Filter():
        return None
    passing = state.active.copy() if wanted.active_only else np.ones(len(state.rows), bool)
    if wanted.text:
        classes = state.problem.classes
        exact = wanted.text in classes  # so that "c" does not also list "ch" and "ck"
        matches = [label == wanted.text if exact else wanted.text in label for label in classes]
        passing &= np.array(matches)[state.rows.class_of(slice(None))]
    return np.flatnonzero(passing)
