"""What a search has established at some cycle."""

from dataclasses import asdict, dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from hnb_core.problems.base import Problem
from hnb_core.problems.shapes import ShapeProblem
from hnb_core.support.arrays import Array
from hnb_core.support.jupyter import html_table
from hnb_core.support.memory import require_memory
from hnb_core.support.wording import and_more, counted

_MAX_SOLUTIONS_SHOWN = 10  # in a notebook's table
_MAX_CLASSES_NAMED = 6  # in the verdict on a tie
_BYTES_PER_SOLUTION = 1700  # measured, with its entry in the JSON


@dataclass(frozen=True)
class Solution:
    """A hypothesis that is still active. `index` is its number, and `offset` its first corner."""

    index: int
    label: str
    lower: float
    upper: float
    offset: list[int] = field(default_factory=list)
    scale: list[float] = field(default_factory=list)
    angle: float = 0.0
    shear: float = 0.0
    angles: list[float] = field(default_factory=list)  # about each axis, if a volume is rotated

    def as_dict(self) -> dict[str, Any]:
        """Return its entry in the JSON."""
        return {key: value for key, value in asdict(self).items() if key != "angles" or value}


@dataclass
class Soundness:
    """What is known of whether a search's bounds hold.

    An audit writes this, and the results of the search read it, even those made before.
    """

    built_in: bool = True  # whether the bounds are ours, which docs/algorithm.md proves
    audited_until: int = -1  # the last cycle that an audit has passed
    refuted: bool = False  # whether an audit has failed

    def at(self, cycle: int) -> bool | None:
        """Return whether the bounds up to a cycle hold, or None if nobody has checked."""
        if self.refuted:
            return False
        return True if self.built_in or cycle <= self.audited_until else None


class RowBounds(NamedTuple):
    """The bounds of all rows of the FoAM in steps of `unit`, and the active rows, ascending."""

    lower: Array
    upper: Array
    refinable: Array
    unit: float
    active: Array


class ActiveSet(NamedTuple):
    """Some active hypotheses, or rows, ascending, and their bounds in nats."""

    indices: Array
    lower: Array
    upper: Array

    def first(self, count: int) -> list[tuple[int, float, float]]:
        """Return the first few with their bounds, in the order of `Result.solutions`."""
        order = np.lexsort((-self.lower, -self.upper))[:count]
        return list(zip(*(column[order].tolist() for column in self), strict=True))


class Result:
    """The outcome of a search. One by class gives a `ClassResult`.

    Attributes
    ----------
    status : str
        "optimal" if one hypothesis is left, "indistinguishable" if all that are left are
        completely refined, and otherwise "stopped".
    by : str
        "pose" or "class", as the search was.
    bounds_hold : bool or None
        None for a user's bounds until an audit has checked them, and False once one has failed.
    hypotheses, cycles : int
    bound_pairs : int
        Pairs of bounds computed. By class, it counts the groups that were bounded.
    tau : float
        Pairs of bounds computed for each hypothesis.
    solutions : list of Solution
        The active hypotheses, by descending upper bound, then descending lower bound, then index.
    best : Solution
        The first of them.
    fit : float or None
        How well it fits the field: 1 at best, and 0 if no better than nothing there. It is None
        for a problem that is not about shapes.
    caveat : str
        The reasons not to take it as the answer, with their remedies, or "".
    indices : array of int
        The numbers of the active hypotheses, ascending. Quicker than `solutions` if many.
    mask : array of bool
        The first solution's segmentation, at the input's size.
    added, removed : array of bool
        For a letter, the pixels that `mask` adds to the scan's ink, and those that it removes.
    """

    by = "pose"

    def __init__(
        self,
        problem: Problem,
        soundness: Soundness,
        bounds: RowBounds,
        first_pairs: int,
        pairs: Array,
    ) -> None:
        lower, upper, _, unit, active = bounds
        self._rows = ActiveSet(active, lower[active] * unit, upper[active] * unit)
        self._problem, self.soundness, self.status = problem, soundness, "stopped"
        self._ended = self._has_ended(bounds)
        if self._ended:
            self.status = "optimal" if len(self.indices) == 1 else "indistinguishable"
        self.hypotheses, self.cycles = len(problem), len(pairs)
        self.bound_pairs = first_pairs + int(pairs.sum(dtype=np.int64))
        self.tau = self.bound_pairs / self.hypotheses

    @property
    def bounds_hold(self) -> bool | None:
        return self.soundness.at(self.cycles)

    @property
    def indices(self) -> Array:
        return self._active.indices

    @cached_property
    def solutions(self) -> list[Solution]:
        count, advice = len(self.indices), "use fewer hypotheses, or let the search go on"
        require_memory(_BYTES_PER_SOLUTION * count, f"a list of {count:,} solutions", advice)
        return [self._solution(*entry) for entry in self._active.first(count)]

    @cached_property
    def best(self) -> Solution:
        return self._solution(*self._leaders().first(1)[0])

    @cached_property
    def fit(self) -> float | None:
        problem = self._problem
        return problem.fit(self.best.index) if isinstance(problem, ShapeProblem) else None

    @cached_property
    def caveat(self) -> str:
        return self._problem.caveat(self.best.index)

    @cached_property
    def mask(self) -> Array | None:
        return self._problem.mask(self.best.index)

    @property
    def added(self) -> Array | None:
        return self._mask_changes and self._mask_changes[0]

    @property
    def removed(self) -> Array | None:
        return self._mask_changes and self._mask_changes[1]

    def as_dict(self) -> dict[str, Any]:
        """Return what ``--json`` prints."""
        keys = ["status", "hypotheses", "cycles", "bound_pairs", "tau", "by"]
        if not self.soundness.built_in:
            keys.append("bounds_hold")
        solutions = {"solutions": [solution.as_dict() for solution in self.solutions]}
        details = self._problem.details(self.best.index)
        return {key: getattr(self, key) for key in keys} | solutions | details

    def __str__(self) -> str:
        """The verdict, in words."""
        effort = f"{counted(self.cycles, 'cycle')} ({self._effort()})"
        if self.bounds_hold is False:
            return f"Nothing is established after {effort}: the bounds failed their audit."
        proviso = "" if self.bounds_hold else ", if these bounds hold,"
        if self.status == "stopped":
            return f"Not decided after {effort}: {self._undecided()}."
        problem, count = self._problem, len(self.indices)
        named = [problem.describe(h) for h, _, _ in self._active.first(2)]
        caveat = self.caveat
        if self.status == "optimal":
            rank = f"{'only ' if caveat else ''}the best of {self.hypotheses:,}"
            claim = f"{named[0]} is {rank if self.hypotheses > 1 else 'the only hypothesis'}"
            opening = f"{caveat} The search ended" if caveat else "Proved"
            return f"{opening}{proviso} in {effort}: {claim}."
        classes = [problem.classes[k] for k in np.unique(problem.class_of(self.indices))]
        kinds = f"all {classes[0]}"
        if len(classes) > 1:
            kinds = "classes " + ", ".join(classes[:_MAX_CLASSES_NAMED])
            kinds += and_more(len(classes) - _MAX_CLASSES_NAMED, ", ")
        tied = "; ".join(named) + and_more(count - len(named), "; ")
        return (
            f"{caveat} Ended{proviso} in {effort}: {count:,} of {self.hypotheses:,} hypotheses "
            f"({kinds}) cannot be told apart: {tied}."
        ).lstrip()

    def __repr__(self) -> str:
        return f"<Result: {self}>"

    def _repr_html_(self) -> str:
        """The verdict and the first few solutions, for Jupyter."""
        rows = [
            [self._problem.describe(h), f"{lower:,.3f}", f"{upper:,.3f}", str(h)]
            for h, lower, upper in self._active.first(_MAX_SOLUTIONS_SHOWN)
        ]
        if rest := len(self.indices) - len(rows):
            rows.append([f"and {rest:,} more"])
        return html_table(str(self), ["hypothesis", "lower", "upper", "number"], rows)

    @property
    def _active(self) -> ActiveSet:
        """The active hypotheses."""
        return self._rows

    def _leaders(self) -> ActiveSet:
        """Return some of the active hypotheses, with all those of greatest upper bound."""
        return self._active

    def _has_ended(self, bounds: RowBounds) -> bool:
        return len(bounds.active) == 1 or not bounds.refinable[bounds.active].any()

    def _effort(self) -> str:
        """Say how many bounds were computed."""
        return f"τ = {self.tau:.2f} bound pairs a hypothesis"

    def _undecided(self) -> str:
        """Say what a search that has not ended has left."""
        return f"{len(self.indices):,} of {self.hypotheses:,} hypotheses are still active"

    @cached_property
    def _mask_changes(self) -> tuple[Array, Array] | None:
        return self._problem.mask_changes(self.best.index)

    def _solution(self, h: int, lower: float, upper: float) -> Solution:
        return Solution(h, self._problem.label(h), lower, upper, **self._problem.pose(h))
