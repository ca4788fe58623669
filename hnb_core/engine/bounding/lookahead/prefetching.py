"""Load into the processor's cache what the next few cycles will probably read."""

from numpy import uint64

from hnb_core.engine.bounding.lookahead.plans import Plans
from hnb_core.engine.compiler.jit import inline
from hnb_core.engine.compiler.prefetch import prefetch
from hnb_core.engine.foam.foam import POTENTIAL, FoAM


@inline
def prefetch_next_cycles(foam: FoAM, plans: Plans) -> None:
    """The entries near the top of the FoAM's heap are the hypotheses that come next.

    A plan can be found only once `next` has arrived, so that is asked for one level lower.
    """
    heap = foam.queue.heap
    if foam.queue.size[0] < 7:
        return
    for row in (3, 4, 5, 6):
        h = heap[row].index
        prefetch(foam.records, h)
        prefetch(foam.queue.keys, h)
        prefetch(plans.next, h)
        if foam.strategy == POTENTIAL:
            prefetch(foam.predicted, h)
    for row in (1, 2):
        prefetch(plans.cycles, plans.next[uint64(heap[row].index)])
