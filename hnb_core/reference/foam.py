"""The focus of attention mechanism (section 3). It knows nothing of images or shapes."""

import heapq
from collections.abc import Iterator, Sequence
from typing import Protocol

import numpy as np

STRATEGIES = ("potential", "upper", "margin", "round-robin")
ALPHA, BETA = 0.9, 0.25


class Bounded(Protocol):
    """A hypothesis, as the FoAM sees it through a bounding mechanism."""

    @property
    def lower(self) -> float: ...

    @property
    def upper(self) -> float: ...

    @property
    def refinable(self) -> bool:
        """Whether another cycle could tighten the bounds."""

    def refine(self) -> object:
        """RefineBounds: spend one cycle. The bounds never loosen (equation 2)."""


def focus_of_attention(
    hypotheses: Sequence[Bounded],
    strategy: str = "potential",
    alpha: float = ALPHA,
    beta: float = BETA,
) -> Iterator[int]:
    """Refine hypotheses until the best is known, and yield the index of each after its cycle.

    The comments give the lines of the paper's pseudocode. There are two departures from it.
    A hypothesis is active while its upper bound is at least γ, not above it, or the winner would be
    discarded once its bounds meet. And γ is raised before a key is computed, not after.
    """
    # Lines 1 to 6. Each hypothesis computed its first bounds when it was made.
    gamma = max(H.lower for H in hypotheses)
    uppers = np.array([H.upper for H in hypotheses])
    refinable = np.array([H.refinable for H in hypotheses])
    active = uppers >= gamma  # the set A

    # Lines 7 to 11.
    predicted = [beta * margin(H) for H in hypotheses]  # each one's next reduction of its margin
    spent = [0] * len(hypotheses)
    queue: list[tuple[float, int]] = []

    def insert(i: int) -> None:
        """A.Insert. The heap gives the least entry first, so ties go to the lowest index."""
        H = hypotheses[i]
        keys = {
            "potential": potential_reduction(H.lower, predicted[i], gamma, int(active.sum())),
            "upper": H.upper,
            "margin": margin(H),
            "round-robin": -spent[i],
        }
        heapq.heappush(queue, (-keys[strategy], i))

    for i in np.flatnonzero(active & refinable).tolist():
        insert(i)

    # Line 13. Stop when one is left (equation 3), or none of those left can be refined (4).
    while active.sum() > 1 and (active & refinable).any():
        _, i = heapq.heappop(queue)  # line 14
        if not active[i]:  # line 15
            continue
        H = hypotheses[i]
        margin_before = margin(H)
        H.refine()  # line 16
        spent[i], uppers[i], refinable[i] = spent[i] + 1, H.upper, H.refinable
        gamma = max(gamma, H.lower)  # lines 19 to 21
        active = uppers >= gamma
        predicted[i] = alpha * predicted[i] + (1 - alpha) * (margin_before - margin(H))
        if active[i] and refinable[i]:
            insert(i)  # lines 17 and 18
        yield i


def margin(H: Bounded) -> float:
    """M(H): the distance between a hypothesis's bounds."""
    return H.upper - H.lower


def potential_reduction(lower: float, predicted: float, gamma: float, active: int) -> float:
    """Equation 6: by how much refining a hypothesis is expected to reduce the potential.

    The potential is the sum of upper - γ over the `active` hypotheses (equation 5). Each bound is
    expected to move by half of the `predicted` reduction of the margin.
    """
    gamma_rise = max(lower + predicted / 2 - gamma, 0)
    return predicted / 2 + active * gamma_rise
