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
from hnb_core.problems.cell_function import FUNCTION_KIND, CellFunction, function_name
from hnb_core.support.arrays import Array
from hnb_core.support.errors import InputError
from hnb_core.trace.choice import Chooser
from hnb_core.trace.rows import ROWS

Bounds = str | CellFunction
Strategy = str | Chooser


@dataclass(frozen=True)
class SearchSettings:
    """The arguments of `Search`, as `checked_settings` returns them."""

    bounds: Bounds
    strategy: Strategy
    m: int
    alpha: float
    beta: float
    by: str

    @property
    def bounds_kind(self) -> BoundsKind:
        return BOUNDS[self.bounds] if isinstance(self.bounds, str) else FUNCTION_KIND

    @property
    def bounds_name(self) -> str:
        """The name of built-in bounds, or that of a function followed by brackets."""
        return self.bounds if isinstance(self.bounds, str) else function_name(self.bounds)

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
        of_bounds = () if isinstance(self.bounds, str) else ("m",)
        return {*ROWS[self.by].unused_settings, *of_strategy, *of_bounds}

    def start_foam(self, first_bounds: tuple[Array, Array, Array]) -> FoAM:
        """Return a FoAM with these settings, at cycle 0."""
        order = self.strategy if isinstance(self.strategy, str) else CUSTOM_QUEUE_ORDER
        return start_foam(*first_bounds, order, self.alpha, self.beta)

    def __str__(self) -> str:
        unused = self.unused
        first = f"by {self.by}" if "bounds" in unused else self.bounds_name
        numbers = {
            "m": f"m = {self.m}",
            "alpha": f"α = {self.alpha:g}",
            "beta": f"β = {self.beta:g}",
        }
        used = (text for name, text in numbers.items() if name not in unused)
        return ", ".join([first, self.strategy_name, *used])


def checked_settings(
    bounds: Bounds | None = None,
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
    if not (callable(bounds) or (isinstance(bounds, str) and bounds in BOUNDS)):
        names = " or ".join(map(repr, sorted(BOUNDS)))
        raise InputError(f"bounds must be {names} or a function, not {bounds!r}")
    if callable(bounds) and "bounds" in ROWS[by].unused_settings:
        raise InputError(
            f"a search by {by} bounds groups of poses, and cannot use a function that bounds one "
            "cell: search by pose"
        )
    strategy = ROWS[by].default_strategy if strategy is None else strategy
    if not callable(strategy) and strategy not in STRATEGIES:
        raise InputError(
            f"strategy must be {', '.join(STRATEGIES)} or a function, not {strategy!r}"
        )
    if m is None:
        m = (BOUNDS[bounds] if isinstance(bounds, str) else FUNCTION_KIND).default_m
    if not isinstance(m, Integral) or not 1 <= int(m) <= LARGEST_M:
        raise InputError(f"m must be a whole number from 1 to {LARGEST_M}, not {m!r}")
    if not (0 <= alpha <= 1 and 0 < beta <= 1):
        raise InputError(f"alpha must lie in [0, 1] and beta in (0, 1], not {alpha} and {beta}")
    return SearchSettings(bounds, strategy, int(m), float(alpha), float(beta), by)
