"""A search appends to a trace, and everything else is a function of the trace and a cycle."""

from hnb_core.search.result import Result, Solution
from hnb_core.search.search import Search

__all__ = ["Result", "Search", "Solution"]
