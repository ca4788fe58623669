"""The kinds of bounds on a cell.

An entry of `BOUNDS` is all that the engine, the commands and the window know of a kind. This module
loads no numba, so that the commands can list the kinds at once.
"""

from typing import NamedTuple

DEFAULT_BOUNDS = "tight"
LARGEST_M = 256


class BoundsKind(NamedTuple):
    """A kind of bounds: its words, its defaults, and how the engine computes it."""

    about: str  # follows its name in tooltips and in the commands' help
    mean_caption: str  # names the bound of Theorem 1 in the plot of a cell
    default_m: int
    own_strategy: str | None  # the strategy that it was published with, if any
    function: str  # the name of the function in `bounds` that bounds one cell
    rounds_up: bool  # whether it reads m-summaries and mean-summaries, and not exact hinge sums


BOUNDS = {
    "tight": BoundsKind(
        about="never looser than the paper's, and ends on exactly the best hypotheses",
        mean_caption="Theorem 1 gives",
        default_m=2,  # It hardly gains from more thresholds, and four fill one vector register.
        own_strategy=None,
        function="tight_bounds",
        rounds_up=False,
    ),
    "paper": BoundsKind(
        about="Theorems 1 and 2",
        mean_caption="lower bound",
        default_m=6,
        own_strategy="potential",
        function="paper_bounds",
        rounds_up=True,
    ),
}
