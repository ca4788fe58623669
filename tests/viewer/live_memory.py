"""Count what is alive. The resident size would also count what the allocator has not given back."""

import gc
from collections import Counter
from typing import NamedTuple

import numpy as np

from hnb_core.trace.rows import Rows


class LiveMemory(NamedTuple):
    array_bytes: int
    searches: int  # whose tables are alive


def live_memory():
    gc.unfreeze()
    gc.collect()
    objects = gc.get_objects()
    kinds = Counter(map(type, objects))  # `isinstance` would wake lazy modules and proxies
    searches = sum(count for kind, count in kinds.items() if Rows in kind.__mro__)
    memory = LiveMemory(array_bytes(objects), searches)
    del objects
    gc.freeze()  # as the tests' fixture had it, to keep napari's collections quick
    return memory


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
