"""Problems whose bounding mechanism is a user's Python generator."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from hnb_core.engine.bounding.kinds import BoundsKind
from hnb_core.engine.bounding.loop import Log
from hnb_core.engine.foam.foam import FoAM, choose, tell
from hnb_core.problems.base import Problem
from hnb_core.support.arrays import Array
from hnb_core.support.errors import InputError

Pair = tuple[float, float]  # a lower and an upper bound
Bounds = Callable[[int], Iterable[Pair]]
_UNBOUNDED = -math.inf, math.inf
# A rounding error is at most the first share of the value itself, which is some thousands of
# roundings, plus the second share of the problem's scale, for a sum that cancels to nearly zero.
_MAX_ERROR_OF_VALUE, _MAX_ERROR_OF_SCALE = 1e-12, 1e-9


class CustomProblem(Problem):
    def __init__(
        self, labels: Sequence[str], bounds: Bounds, evidence: Callable[[int], float] | None
    ) -> None:
        self.labels = [str(label) for label in labels]
        if not self.labels:
            raise InputError("a problem needs at least one hypothesis")
        numbers: dict[str, int] = {}
        self._class_of = np.array([numbers.setdefault(k, len(numbers)) for k in self.labels])
        self.classes = tuple(numbers)
        self.bounds, self._evidence = bounds, evidence
        self.has_evidence = evidence is not None

    def __len__(self) -> int:
        return len(self.labels)

    def mechanism(self, bounds: BoundsKind, m: int) -> "GeneratorMechanism":
        return GeneratorMechanism(self)

    def class_of(self, which: Any) -> Array:
        return self._class_of[which]

    def evidence(self, which: Array | None = None) -> Array:
        if self._evidence is None:
            raise InputError("this problem was given no function for the exact evidence")
        indices = range(len(self)) if which is None else which
        values = np.array([self._evidence(int(h)) for h in indices], float)
        if not np.isfinite(values).all():
            name = self.name(int(indices[int(np.isfinite(values).argmin())]))
            raise InputError(f"the exact evidence of {name} is not a finite number")
        return values


def custom_problem(
    labels: Sequence[str], bounds: Bounds, evidence: Callable[[int], float] | None = None
) -> CustomProblem:
    """Pose any problem whose evidence can be bounded.

    Parameters
    ----------
    labels : list of str
        One for each hypothesis.
    bounds : generator function
        ``bounds(i)`` yields finite pairs ``(lower, upper)`` for hypothesis i: the first at the
        start, and one more for each cycle spent on it. They must never loosen or cross by more
        than a rounding error, and must be the same each time. The hypothesis is completely refined
        once they meet, or once a cycle finds the generator exhausted.
    evidence : function, optional
        ``evidence(i)`` is the exact value. Only an audit calls it.
    """
    return CustomProblem(labels, bounds, evidence)


class GeneratorMechanism:
    """Runs the FoAM over a user's generators, and checks what they yield.

    A generator that has raised an exception is finished, and would pass for exhausted. So it is
    taken out of `_generators` during its cycle, and put back only when that has succeeded. One
    that is missing is started again.
    """

    choose = staticmethod(choose)

    def __init__(self, problem: CustomProblem) -> None:
        self.first_pairs = len(problem)
        self._problem = problem
        self._generators: dict[int, Iterator[Pair]] = {}
        self._scale = 1.0  # the greatest size of a first bound, but at most 1

    def rounding_error(self, values: Any) -> Any:
        """Return by how much rounding may have moved numbers of this size."""
        return _MAX_ERROR_OF_VALUE * abs(values) + _MAX_ERROR_OF_SCALE * self._scale

    def start(self) -> tuple[Array, Array, Array]:
        count = len(self._problem)
        self._generators = {h: iter(self._problem.bounds(h)) for h in range(count)}
        pairs = []
        for h, generator in self._generators.items():
            if (pair := self._next(generator, h, 0)) is None:
                raise InputError(f"hypothesis {self._problem.name(h)} gave no bounds at cycle 0")
            pairs.append(pair)
        self._scale = min(float(np.abs(pairs).max()), 1.0)
        nested = [self._nested(pair, _UNBOUNDED, h, 0) for h, pair in enumerate(pairs)]
        lower, upper = np.array(nested).T.copy()
        return lower, upper, lower < upper

    def advance(self, foam: FoAM, log: Log, row: int, stop: int, scripted: bool) -> int:
        """Run at most one cycle, so that other threads see each as soon as it is over."""
        h = -1 if row == stop else int(log.hypothesis[row] if scripted else choose(foam))
        if h < 0 or not foam.refinable[h]:
            return row
        before = float(foam.lower[h]), float(foam.upper[h])
        generator = self._generators.pop(h, None)
        if generator is None:
            generator = self._restarted(h, int(foam.spent[h]), before, row + 1)
        pair = self._next(generator, h, row + 1)
        lower, upper = self._nested(pair or before, before, h, row + 1)
        refinable = pair is not None and lower < upper
        log.hypothesis[row], log.refinable[row] = h, refinable
        log.lower[row], log.upper[row] = lower, upper
        log.node[row], log.pairs[row] = -1, pair is not None
        tell(foam, h, lower, upper, refinable)
        self._generators[h] = generator
        return row + 1

    def best(self, log: Log) -> range:
        return range(self.first_pairs)

    def split_boxes(self, log: Log) -> Array:
        raise InputError("this problem has no image, so it has no cells")

    def _restarted(self, h: int, spent: int, bounds: Pair, cycle: int) -> Iterator[Pair]:
        """Return a new generator that has given the pairs of a hypothesis's cycles so far."""
        generator = iter(self._problem.bounds(h))
        reached: Pair | None = _UNBOUNDED
        for _ in range(spent + 1):
            pair = self._next(generator, h, cycle)
            reached = pair and reached and self._nested(pair, reached, h, cycle)
        if reached != bounds:
            raise InputError(
                f"hypothesis {self._problem.name(h)} was interrupted at cycle {cycle}, and gave "
                "other bounds when it was started again: they must be the same each time"
            )
        return generator

    def _next(self, generator: Iterator[Pair], h: int, cycle: int) -> Pair | None:
        """Return a generator's next pair, which must be two finite numbers, or None at its end."""
        for pair in generator:
            try:
                lower, upper = map(float, pair)
            except (TypeError, ValueError):
                raise InputError(
                    f"hypothesis {self._problem.name(h)} at cycle {cycle} gave {pair!r}, "
                    "not (lower, upper)"
                ) from None
            if not (math.isfinite(lower) and math.isfinite(upper)):
                raise self._fault((lower, upper), h, cycle, "are not finite")
            return lower, upper
        return None

    def _nested(self, pair: Pair, before: Pair, h: int, cycle: int) -> Pair:
        """Return a pair in order and within the one before, if only rounding kept it from that."""
        lower, upper = pair
        if lower - upper > self.rounding_error(lower):
            raise self._fault(pair, h, cycle, "cross")
        fall, rise = before[0] - lower, upper - before[1]
        if fall > self.rounding_error(lower) or rise > self.rounding_error(upper):
            raise self._fault(pair, h, cycle, f"loosen from [{before[0]!r}, {before[1]!r}]")
        lower, upper = (min(max(bound, before[0]), before[1]) for bound in pair)
        return min(lower, upper), upper

    def _fault(self, pair: Pair, h: int, cycle: int, fault: str) -> InputError:
        where = f"{self._problem.name(h)} at cycle {cycle}"
        return InputError(f"the bounds [{pair[0]!r}, {pair[1]!r}] of hypothesis {where} {fault}")
