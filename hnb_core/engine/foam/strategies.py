"""The built-in strategies, by which the FoAM ranks the hypotheses that it could refine.

An entry of `STRATEGIES` is all that the engine, the commands and the window know of a strategy.
This module loads no numba, so that the commands can list the strategies at once.
"""

from collections.abc import Callable
from typing import NamedTuple

ALPHA, BETA = 0.9, 0.25  # the paper's values for the potential heuristic


class KeyInputs(NamedTuple):
    """What the key of a hypothesis may be computed from."""

    lower: float
    upper: float
    previous_key: float  # 1 before it is first queued
    potential_drop: float  # ΔP of equation 6, which is right only for a strategy that `predicts`


class StrategyKind(NamedTuple):
    """A strategy: its words, and how the engine computes it."""

    about: str  # follows its name in tooltips and in the commands' help
    criterion: str  # follows the name of the chosen hypothesis in the narration
    key_name: str  # heads a column of its keys
    key: Callable[[KeyInputs], float]  # numba compiles it. The greatest key gets the next cycle.
    predicts: bool  # whether it needs the predicted reductions of the margins, and so α and β
    counts_cycles: bool  # whether its key is minus a number of cycles, and not an evidence
    best_first: bool  # whether it never refines a hypothesis that is below the final γ


STRATEGIES = {
    "potential": StrategyKind(
        about="the paper's heuristic",
        criterion="is predicted to lower the potential most",
        key_name="key",
        key=lambda h: h.potential_drop,
        predicts=True,
        counts_cycles=False,
        best_first=False,
    ),
    "upper": StrategyKind(
        about="the greatest upper bound",
        criterion="has the greatest upper bound",
        key_name="upper bound",
        key=lambda h: h.upper,
        predicts=False,
        counts_cycles=False,
        best_first=True,
    ),
    "margin": StrategyKind(
        about="the widest interval",
        criterion="has the widest margin",
        key_name="margin",
        key=lambda h: h.upper - h.lower,
        predicts=False,
        counts_cycles=False,
        best_first=False,
    ),
    "round-robin": StrategyKind(
        about="each in turn",
        criterion="has had the fewest cycles",
        key_name="−cycles",
        key=lambda h: h.previous_key - 1,
        predicts=False,
        counts_cycles=True,
        best_first=False,
    ),
}

# A user's function does not consult the FoAM's queue, which is then kept in this order.
CUSTOM_QUEUE_ORDER = "upper"
CUSTOM = STRATEGIES[CUSTOM_QUEUE_ORDER]._replace(
    about="a Python function", criterion="is the choice of your strategy", key_name="your key"
)
