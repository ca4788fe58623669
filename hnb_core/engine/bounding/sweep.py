"""The order in which a long search makes plans for all of its hypotheses at once.

The FoAM jumps from one template to another, and would wait for memory at every cycle. Neighbours
in a sweep share their summaries, which stay in the cache.
"""

from collections.abc import Iterator

from hnb_core.engine.bounding.forecast import Forecast

_SAMPLES = 1021, 127  # strides: primes, so as not to keep step with a grid of poses
_PART = 16384


def sweep(count: int, forecast: Forecast) -> Iterator[range]:
    """Yield samples, and then all hypotheses from just before the best of those, in parts.

    Plans are too long until the winner's lower bounds are foreseen, so it should come early.
    """
    for stride in _SAMPLES:
        yield from _parts(range(0, count, stride))
    middle = max(int(forecast.favourite[0]) - _PART // 4, 0)
    yield from _parts(range(middle, count))
    yield from _parts(range(middle))


def _parts(whole: range) -> Iterator[range]:
    return (whole[i : i + _PART] for i in range(0, len(whole), _PART))
