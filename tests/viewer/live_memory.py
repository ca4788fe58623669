"""Count what is alive. The resident size would also count what the allocator has not given back."""

import gc

import numpy as np


def live_objects():
    """Return every object that the collector tracks, once the garbage is gone."""
    gc.unfreeze()
    gc.collect()
    return gc.get_objects()


def array_bytes(objects):
    """Return the bytes of the distinct arrays that these objects hold, also through views."""
    owners, seen, pending = {}, set(), gc.get_referents(*objects)
    while pending:
        item = pending.pop()
        if type(item) is np.ndarray:
            while isinstance(item.base, np.ndarray):
                item = item.base
            owners[id(item)] = item.nbytes
        elif type(item) in (tuple, dict) and not gc.is_tracked(item) and id(item) not in seen:
            seen.add(id(item))  # The collector leaves out containers that hold only arrays.
            pending += gc.get_referents(item)
    return sum(owners.values())
