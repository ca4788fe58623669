"""What the rows of the FoAM stand for: hypotheses in a search by pose, and classes in one by class.

The FoAM, the trace and every question put to a trace only number the rows. Whatever differs between
the two searches is asked of a `Rows`, or of its mechanism.
"""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np

from hnb_core.engine.bounding.kinds import BOUNDS
from hnb_core.engine.bounding.loop import Log
from hnb_core.engine.groups.mechanism import GroupMechanism
from hnb_core.problems.base import Mechanism, Problem
from hnb_core.problems.cell_function import CellFunction
from hnb_core.problems.function_mechanism import FunctionMechanism
from hnb_core.problems.shapes import ShapeProblem
from hnb_core.support.arrays import Array
from hnb_core.support.errors import InputError
from hnb_core.trace.class_result import ClassResult
from hnb_core.trace.result import Result, RowBounds, Soundness


class Rows(ABC):
    """The rows of one search, and the mechanism that bounds them."""

    by: str
    noun: str
    plural: str
    default_strategy: str
    unused_settings: tuple[str, ...]  # the arguments of `Search` that have no effect
    # Whether a row's lower bound is the exact evidence of its best hypothesis so far. The last row
    # that is left must then be refined completely, to prove that no other of its own is better.
    evaluates_best: bool
    problem: Problem
    mechanism: Mechanism
    soundness: Soundness

    @abstractmethod
    def __init__(self, problem: Problem, bounds: str | CellFunction, m: int) -> None: ...

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def name(self, row: int) -> str:
        """Return the short name by which a row is shown everywhere."""

    @abstractmethod
    def class_of(self, which: Any) -> Array:
        """Return the positions in `problem.classes` of the rows that the index `which` selects."""

    @abstractmethod
    def row_of(self, hypotheses: Any) -> Any:
        """Return the row that holds a hypothesis, or the rows for an array of them."""

    @abstractmethod
    def result(self, bounds: RowBounds, log: Log) -> Result:
        """Return what the cycles of a log have established, given the bounds after them."""

    def label(self, row: int) -> str:
        """Return a row's class."""
        return self.problem.classes[int(self.class_of(row))]


class PoseRows(Rows):
    """Row i is hypothesis i."""

    by, noun, plural = "pose", "hypothesis", "hypotheses"
    default_strategy, unused_settings, evaluates_best = "upper", (), False

    def __init__(self, problem: Problem, bounds: str | CellFunction, m: int) -> None:
        self.problem = problem
        self.soundness = Soundness(isinstance(bounds, str) and isinstance(problem, ShapeProblem))
        if isinstance(bounds, str):
            self.mechanism = problem.mechanism(BOUNDS[bounds], m)
        elif isinstance(problem, ShapeProblem):
            self.mechanism = FunctionMechanism(problem, bounds)
        else:
            raise InputError(
                "a function for the bounds of a cell needs a problem about shapes: "
                "this one brings its own bounds, and has no cells"
            )

    def __len__(self) -> int:
        return len(self.problem)

    def name(self, row: int) -> str:
        return self.problem.name(row)

    def class_of(self, which: Any) -> Array:
        return self.problem.class_of(which)

    def row_of(self, hypotheses: Any) -> Any:
        return hypotheses

    def result(self, bounds: RowBounds, log: Log) -> Result:
        return Result(self.problem, self.soundness, bounds, len(self), log.pairs)


class ClassRows(Rows):
    """Row i is ``problem.classes[i]``, whose evidence is that of its best hypothesis."""

    by, noun, plural = "class", "class", "classes"
    # The paper's heuristic needs no more cycles here than `upper`, and it discards classes as it
    # goes, whereas `upper` keeps nearly all of them to the end.
    default_strategy, unused_settings, evaluates_best = "potential", ("bounds", "m"), True
    problem: ShapeProblem
    mechanism: GroupMechanism

    def __init__(self, problem: Problem, bounds: str | CellFunction, m: int) -> None:
        if not isinstance(problem, ShapeProblem):
            raise InputError(
                "only a problem about shapes can be searched by class: "
                "this one has no bounds over groups of hypotheses"
            )
        self.problem, self.mechanism = problem, problem.class_mechanism()
        self.soundness = Soundness()

    def __len__(self) -> int:
        return len(self.problem.classes)

    def name(self, row: int) -> str:
        return self.label(row)

    def class_of(self, which: Any) -> Array:
        return np.arange(len(self))[which]

    def row_of(self, hypotheses: Any) -> Any:
        return self.problem.class_of(hypotheses).tolist()

    def result(self, bounds: RowBounds, log: Log) -> Result:
        return ClassResult(self.problem, self.soundness, self.mechanism, bounds, log)


ROWS: dict[str, type[Rows]] = {rows.by: rows for rows in (PoseRows, ClassRows)}
