"""What every problem offers to a search."""

from abc import ABC, abstractmethod
from typing import Any, Protocol

import numpy as np

from hnb_core.engine.bounding.kinds import BoundsKind
from hnb_core.engine.bounding.loop import Log
from hnb_core.engine.foam.foam import FoAM
from hnb_core.support.arrays import Array


def pose_value(value: float) -> str:
    """Write a scale, an angle or a shear. Values that are written alike count as the same."""
    return f"{value + 0.0:.4g}"


class Mechanism(Protocol):
    """A bounding mechanism, with the state of one search."""

    first_pairs: int  # how many pairs of bounds `start` computes

    def start(self) -> tuple[Array, Array, Array]:
        """Return every row's first lower and upper bound, and whether it can be refined."""

    def choose(self, foam: FoAM) -> int:
        """Return the row to refine next, or -1 if the search has ended."""

    def advance(self, foam: FoAM, log: Log, row: int, stop: int, scripted: bool) -> int:
        """Fill the log from `row` towards `stop`, and return the row that was reached."""

    def best(self, log: Log) -> Array | range:
        """Return the hypothesis that stands for each row after the cycles of a log."""

    def split_boxes(self, log: Log) -> Array:
        """Return the box of the field that each cycle split, as (cycles, [start, stop], axes).

        For a group it is the box in which the centres of its members lie.
        """


class Problem(ABC):
    """A set of hypotheses, numbered from 0, and a way to bound their evidence."""

    classes: tuple[str, ...]
    unit: float = 1.0  # the evidence that one step of the mechanism's bounds stands for
    has_evidence = True  # whether `evidence` can be computed, which an audit needs

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def mechanism(self, bounds: BoundsKind, m: int) -> Mechanism:
        """Return a fresh bounding mechanism, whose rows are the hypotheses."""

    @abstractmethod
    def class_of(self, which: Any) -> Array:
        """Return the positions in `classes` of the hypotheses that the index `which` selects."""

    @abstractmethod
    def evidence(self, which: Array | None = None) -> Array:
        """Return the exact evidence L(H) of all hypotheses, or of those with these indices."""

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self._summary()}>"

    def _summary(self) -> str:
        shown = ", ".join(self.classes[:6]) + (", …" if len(self.classes) > 6 else "")
        return f"hypotheses = {len(self):,}, classes = {len(self.classes):,} ({shown})"

    def evidence_of(self, hypothesis: int) -> float:
        """Return the exact evidence L(H) of one hypothesis."""
        return float(self.evidence(np.array([hypothesis]))[0])

    def label(self, hypothesis: int) -> str:
        """Return a hypothesis's class."""
        return self.classes[int(self.class_of(hypothesis))]

    def name(self, hypothesis: int) -> str:
        """Return the short name by which a hypothesis is shown everywhere."""
        return self.numbered_name(hypothesis)

    def numbered_name(self, hypothesis: int) -> str:
        """Return a hypothesis's class and number, such as "A #2"."""
        return f"{self.label(hypothesis)} #{hypothesis}"

    def describe(self, hypothesis: int) -> str:
        """Return a hypothesis's name, with its pose if it has one."""
        return self.name(hypothesis)

    def pose(self, hypothesis: int) -> dict[str, Any]:
        """Return a hypothesis's offset, scale, angle and shear, if it has them."""
        return {}

    def caveat(self, hypothesis: int) -> str:
        """Return a sentence if the best hypothesis is not to be taken as the answer, or else ""."""
        return ""

    def details(self, hypothesis: int) -> dict[str, Any]:
        """Return what this kind of problem adds to a result's JSON, given its best solution."""
        return {}

    def mask_changes(self, hypothesis: int) -> tuple[Array, Array] | None:
        """Return the pixels that `mask` adds to the input's ink and those it removes, if known."""
        return None

    def mask(self, hypothesis: int) -> Array | None:
        """Return a hypothesis's segmentation at the input's size, if there is an input image."""
        return None
