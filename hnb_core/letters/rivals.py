"""A released import path. The code is in `hnb_core.search.ranking`."""

from hnb_core.search.ranking import best_classes

__all__ = ["best_classes"]
