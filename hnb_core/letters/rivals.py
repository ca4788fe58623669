"""A released import path. The code is in `hnb_core.letters.runners_up`."""

from hnb_core.letters.runners_up import best_classes

__all__ = ["best_classes"]
