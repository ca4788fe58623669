"""A search appends to a trace, and everything else is a function of the trace and a cycle."""

from hnb_core.search.search import Search
from hnb_core.trace.result import Result, Solution

__all__ = ["Result", "Search", "Solution"]
