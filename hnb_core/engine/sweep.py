"""When, and in which order, a long search makes plans for all of its hypotheses at once.

The FoAM jumps from one template to another, and would wait for memory at every cycle. Neighbours
in a sweep share their summaries, which stay in the cache.
"""

from collections.abc import Iterator

from hnb_core.arrays import Array
from hnb_core.engine.foam import UPPER, FoAM
from hnb_core.engine.plans import Plans

FEW_CYCLES = 1024  # too few to be worth a sweep
_LEAD = 32  # steps that may be planned for each cycle that has been asked for
_SAMPLES = 1021, 127  # strides: primes, so as not to keep step with a grid of poses
_PART = 16384  # hypotheses between two looks at the lead


class Sweep:
    """Goes through the hypotheses again and again, and may be interrupted."""

    def __init__(self, plans: Plans) -> None:
        self._count, self._used, self._favourite = len(plans.progress), plans.used, plans.favourite
        self._ended_at, self._rest = 0, _parts(self._count, self._favourite)

    def due(self, foam: FoAM) -> int:
        """Return the cycle from which to sweep: once γ has risen, unless it can be foreseen."""
        at_once = foam.strategy == UPPER and not self._ended_at
        return self._ended_at + FEW_CYCLES + (0 if at_once else self._count // 6)

    def go_on(self, cycle: int, asked: int) -> Iterator[range]:
        """Yield hypotheses to plan for, until the sweep ends or is too far ahead of `asked`."""
        for part in self._rest:
            yield part
            if self._used[0] > _LEAD * asked:
                return
        self._ended_at, self._rest = cycle, _parts(self._count, self._favourite)


def _parts(count: int, favourite: Array) -> Iterator[range]:
    """Yield samples, and then everything from just before the best hypothesis in them.

    Plans are too long until the winner's lower bound is foreseen, so it should come early.
    """
    for stride in _SAMPLES:
        yield from _cut(range(0, count, stride))
    middle = max(int(favourite[0]) - _PART // 4, 0)
    yield from _cut(range(middle, count))
    yield from _cut(range(middle))


def _cut(whole: range) -> Iterator[range]:
    return (whole[i : i + _PART] for i in range(0, len(whole), _PART))
