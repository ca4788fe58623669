"""In a long search, make a plan for every active hypothesis, in the order of their numbers.

The FoAM jumps from one template to another, and would wait for memory at every cycle. Hypotheses
with neighbouring numbers share their summaries, which then stay in the processor's cache.
"""

from collections.abc import Iterator

from numpy import uint64

from hnb_core.engine.bounding.lookahead.forecast import (
    Forecast,
    current_outlook,
    will_be_discarded,
)
from hnb_core.engine.bounding.lookahead.plans import Plans, ensure_plan
from hnb_core.engine.bounding.refine import BoundingInputs
from hnb_core.engine.compiler.jit import as_int64, kernel
from hnb_core.engine.foam.foam import FoAM

LONG_SEARCH = 1024  # cycles. A search that has had fewer, or is asked for fewer, does not sweep.
PLANNED_PER_CYCLE = 32  # the sweep pauses at so many planned cycles for each that was asked for

_SAMPLE_STRIDES = 1021, 127  # primes, so as not to keep step with a grid of poses
_HYPOTHESES_PER_CALL = 16384  # Ctrl+C and other threads get their turn between compiled calls.
_MAX_PLAN_LENGTH = as_int64(256)


def sweep_order(hypotheses: int, forecast: Forecast) -> Iterator[range]:
    """Yield two samples, and then all hypotheses from just before the best of those, in parts.

    Plans come out too long until the forecast has the winner's lower bounds, so it should be early.
    """
    for stride in _SAMPLE_STRIDES:
        yield from _parts(range(0, hypotheses, stride))
    start = max(int(forecast.best_planned_hypothesis[0]) - _HYPOTHESES_PER_CALL // 4, 0)
    yield from _parts(range(start, hypotheses))
    yield from _parts(range(start))


@kernel
def plan_range(
    plans: Plans, inputs: BoundingInputs, foam: FoAM, start: int, stop: int, step: int
) -> int:
    """Plan for the hypotheses in ``range(start, stop, step)`` that are likely to need it.

    Returns `stop`, or the hypothesis for which the tables were too full.
    """
    for index in range(start, stop, step):
        h = uint64(index)
        hopeless = will_be_discarded(plans.forecast, foam, current_outlook(foam, h))
        needed = foam.refinable[h] & (not hopeless)
        if needed and not ensure_plan(plans, inputs, foam, h, _MAX_PLAN_LENGTH):
            return index
    return stop


def _parts(whole: range) -> Iterator[range]:
    return (whole[i : i + _HYPOTHESES_PER_CALL] for i in range(0, len(whole), _HYPOTHESES_PER_CALL))
