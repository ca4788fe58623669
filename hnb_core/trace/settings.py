"""The settings of a search."""

from dataclasses import dataclass
from numbers import Integral

from hnb_core.engine.bounding.kinds import BOUNDS, DEFAULT_BOUNDS, LARGEST_M, BoundsKind
from hnb_core.engine.foam.foam import FoAM, start_foam
from hnb_core.engine.foam.strategies import (
    ALPHA,
    BETA,
    CUSTOM,
    CUSTOM_QUEUE_ORDER,
    STRATEGIES,
    StrategyKind,
)
from hnb_core.support.arrays import Array
from hnb_core.support.errors import InputError
from hnb_core.trace.choice import Chooser
from hnb_core.trace.rows import ROWS

Strategy = str | Chooser


@dataclass(frozen=True)
class SearchSettings:
    """The arguments of `Search`, as `checked_settings` returns them."""

    bounds: str
    strategy: Strategy
    m: int
    alpha: float
    beta: float
    by: str

    @property
    def bounds_kind(self) -> BoundsKind:
        return BOUNDS[self.bounds]

    @property
    def strategy_kind(self) -> StrategyKind:
        return STRATEGIES[self.strategy] if isinstance(self.strategy, str) else CUSTOM

    @property
    def strategy_name(self) -> str:
        return self.strategy if isinstance(self.strategy, str) else "custom"

    @property
    def unused(self) -> set[str]:
        """The names of the settings that have no effect, given the others."""
        of_strategy = () if self.strategy_kind.predicts else ("alpha", "beta")
        return {*ROWS[self.by].unused_settings, *of_strategy}

    def start_foam(self, first_bounds: tuple[Array, Array, Array]) -> FoAM:
        """Return a FoAM with these settings, at cycle 0."""
        order = self.strategy if isinstance(self.strategy, str) else CUSTOM_QUEUE_ORDER
        return start_foam(*first_bounds, order, self.alpha, self.beta)

    def __str__(self) -> str:
        unused = self.unused
        first = f"by {self.by}" if "bounds" in unused else self.bounds
        numbers = {
            "m": f"m = {self.m}",
            "alpha": f"α = {self.alpha:g}",
            "beta": f"β = {self.beta:g}",
        }
        used = (text for name, text in numbers.items() if name not in unused)
        return ", ".join([first, self.strategy_name, *used])


def checked_settings(
    bounds: str | None = None,
    strategy: Strategy | None = None,
    m: int | None = None,
    alpha: float = ALPHA,
    beta: float = BETA,
    by: str = "pose",
) -> SearchSettings:
    """Check the arguments of `Search`, and put the default that applies in place of each None."""
    if by not in ROWS:
        raise InputError(f"by must be {' or '.join(map(repr, sorted(ROWS)))}, not {by!r}")
    bounds = DEFAULT_BOUNDS if bounds is None else bounds
    if bounds not in BOUNDS:
        raise InputError(f"bounds must be {' or '.join(map(repr, sorted(BOUNDS)))}, not {bounds!r}")
    strategy = ROWS[by].default_strategy if strategy is None else strategy
    if not callable(strategy) and strategy not in STRATEGIES:
        raise InputError(
            f"strategy must be {', '.join(STRATEGIES)} or a function, not {strategy!r}"
        )
    m = BOUNDS[bounds].default_m if m is None else m
    if not isinstance(m, Integral) or not 1 <= int(m) <= LARGEST_M:
        raise InputError(f"m must be a whole number from 1 to {LARGEST_M}, not {m!r}")
    if not (0 <= alpha <= 1 and 0 < beta <= 1):
        raise InputError(f"alpha must lie in [0, 1] and beta in (0, 1], not {alpha} and {beta}")
    return SearchSettings(bounds, strategy, int(m), float(alpha), float(beta), by)
