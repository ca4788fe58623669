"""The part of a search that can be read without running it."""

from typing import Protocol

from hnb_core.problems.base import Mechanism, Problem
from hnb_core.problems.rows import Rows
from hnb_core.trace.settings import Settings
from hnb_core.trace.trace import Trace


class Traced(Protocol):
    """A trace, and what produced it. A `Search` is one."""

    problem: Problem
    rows: Rows
    settings: Settings
    mechanism: Mechanism
    trace: Trace

    @property
    def cycles(self) -> int:
        """How many cycles have been spent."""
