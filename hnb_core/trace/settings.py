"""The settings of a search."""

from dataclasses import dataclass
from numbers import Integral

from hnb_core.engine.foam.foam import STRATEGIES
from hnb_core.problems.rows import ROWS
from hnb_core.support.errors import InputError
from hnb_core.trace.choice import Chooser

# `tight` hardly gains from more thresholds, and four of them fill one vector register.
DEFAULT_M = {"tight": 2, "paper": 6}
LARGEST_M = 256
# By class the paper's heuristic needs no more cycles than `upper`, and it discards classes as it
# goes, whereas `upper` keeps nearly all of them to the end.
DEFAULT_STRATEGY = {"pose": "upper", "class": "potential"}


Strategy = str | Chooser


@dataclass(frozen=True)
class Settings:
    """The arguments of `Search`, checked."""

    bounds: str
    strategy: Strategy
    m: int
    alpha: float
    beta: float
    by: str = "pose"

    def __post_init__(self) -> None:
        if self.by not in ROWS:
            raise InputError(f"by must be 'class' or 'pose', not {self.by!r}")
        if self.bounds not in DEFAULT_M:
            raise InputError(f"bounds must be 'paper' or 'tight', not {self.bounds!r}")
        if not callable(self.strategy) and self.strategy not in STRATEGIES:
            raise InputError(
                f"strategy must be {', '.join(STRATEGIES)} or a function, not {self.strategy!r}"
            )
        if not isinstance(self.m, Integral) or not 1 <= int(self.m) <= LARGEST_M:
            raise InputError(f"m must be a whole number from 1 to {LARGEST_M}, not {self.m!r}")
        if not (0 <= self.alpha <= 1 and 0 < self.beta <= 1):
            raise InputError(
                f"alpha must lie in [0, 1] and beta in (0, 1], not {self.alpha} and {self.beta}"
            )

    @property
    def strategy_name(self) -> str:
        return self.strategy if isinstance(self.strategy, str) else "custom"

    @property
    def queue_order(self) -> str:
        """The strategy that orders the FoAM's queue. A user's strategy does not consult it."""
        return self.strategy if isinstance(self.strategy, str) else "upper"

    def __str__(self) -> str:
        text = f"{self.bounds}, {self.strategy_name}, m = {self.m}"
        if self.by == "class":
            text = f"by class, {self.strategy_name}"
        return (
            f"{text}, α = {self.alpha:g}, β = {self.beta:g}"
            if self.strategy == "potential"
            else text
        )
