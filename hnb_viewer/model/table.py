"""The rows of the table of hypotheses. Only the rows that are looked at get sorted."""

from functools import cached_property

import numpy as np

from hnb_core.analysis.state import State
from hnb_core.arrays import Array
from hnb_viewer.style import number

COLUMNS = {
    "class": "The hypothesis's class and number",
    "state": "Best, active, finished (active and completely refined), or discarded",
    "lower": "Its lower bound on the evidence, in nats",
    "upper": "Its upper bound on the evidence, in nats",
    "margin": "Upper bound less lower bound",
    "cycles": "The cycles spent on it so far",
    "pose": "The first corner of its prior, and any scale, turn or shear",
}
_PAGE = 128


class Table:
    """The hypotheses of a state in the order of one column. Ties go by number."""

    def __init__(self, state: State, column: str, descending: bool) -> None:
        self.state, keys = state, _keys(state, column)
        self._keys = -keys if descending else keys
        self._pages: dict[int, Array] = {}

    def hypothesis(self, row: int) -> int:
        page, place = divmod(row, _PAGE)
        if page not in self._pages:
            self._pages[page] = self._sorted(page * _PAGE, min((page + 1) * _PAGE, len(self._keys)))
        return int(self._pages[page][place])

    def row(self, hypothesis: int) -> int:
        keys, key = self._keys, self._keys[hypothesis]
        return int(np.count_nonzero(keys < key) + np.count_nonzero(keys[:hypothesis] == key))

    def text(self, row: int, column: str) -> str:
        h, state = self.hypothesis(row), self.state
        match column:
            case "class":
                return state.problem.name(h)
            case "pose":
                return state.problem.describe_pose(h)
            case "cycles":
                return f"{state.cycles[h]:,}"
            case "state":
                return state.word(h)
        lower, upper = state.lower[h], state.upper[h]
        return number({"lower": lower, "upper": upper, "margin": upper - lower}[column])

    @cached_property
    def _ranked(self) -> Array:
        """Sorting the keys alone is many times quicker than sorting the hypotheses by them."""
        return np.sort(self._keys)

    def _sorted(self, start: int, stop: int) -> Array:
        keys = self._keys
        low, high = self._ranked[[start, stop - 1]]
        near = np.flatnonzero((keys >= low) & (keys <= high))
        first = start - self._ranked.searchsorted(low)
        return near[np.argsort(keys[near], kind="stable")][first : first + stop - start]


def _keys(state: State, column: str) -> Array:
    problem = state.problem
    match column:
        case "class":
            return np.argsort(np.argsort(problem.classes))[problem.class_of(slice(None))]
        case "pose":
            if (hypotheses := getattr(problem, "hypotheses", None)) is None:
                return np.arange(len(problem))
            offsets = [column - column.min() for column in hypotheses.offsets.T]
            return np.ravel_multi_index(offsets, [column.max() + 1 for column in offsets])
        case "state":
            return state.active.astype(np.int32) + (state.active & state.refinable)
        case "margin":
            return state.upper - state.lower
    return getattr(state, column)
