"""What the rows of the FoAM stand for: hypotheses in a search by pose, and classes in one by class.

The FoAM, the trace and every question put to a trace number rows, and know nothing more of them.
"""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np

from hnb_core.problems.base import Problem
from hnb_core.support.arrays import Array


class Rows(ABC):
    """The names and the classes of the rows of a search."""

    by: str
    noun: str
    plural: str

    def __init__(self, problem: Problem) -> None:
        self.problem = problem

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def name(self, row: int) -> str:
        """Return the short name by which a row is shown everywhere."""

    @abstractmethod
    def class_of(self, which: Any) -> Array:
        """Return the positions in `problem.classes` of the rows that the index `which` selects."""

    @abstractmethod
    def row_of(self, hypothesis: int) -> int:
        """Return the row that holds a hypothesis."""

    def label(self, row: int) -> str:
        """Return a row's class."""
        return self.problem.classes[int(self.class_of(row))]


class PoseRows(Rows):
    """Row i is hypothesis i."""

    by, noun, plural = "pose", "hypothesis", "hypotheses"

    def __len__(self) -> int:
        return len(self.problem)

    def name(self, row: int) -> str:
        return self.problem.name(row)

    def class_of(self, which: Any) -> Array:
        return self.problem.class_of(which)

    def row_of(self, hypothesis: int) -> int:
        return hypothesis


class ClassRows(Rows):
    """Row i is ``problem.classes[i]``, whose evidence is that of its best hypothesis."""

    by, noun, plural = "class", "class", "classes"

    def __len__(self) -> int:
        return len(self.problem.classes)

    def name(self, row: int) -> str:
        return self.label(row)

    def class_of(self, which: Any) -> Array:
        return np.arange(len(self))[which]

    def row_of(self, hypothesis: int) -> int:
        return int(self.problem.class_of(hypothesis))


ROWS: dict[str, type[Rows]] = {"pose": PoseRows, "class": ClassRows}
