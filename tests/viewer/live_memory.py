"""Count what is alive. The resident size would also count what the allocator has not given back."""

import gc
from collections import Counter
from itertools import compress, filterfalse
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
    owners, seen, pending = {}, set(), untracked_in(*objects)
    while pending:
        item = pending.pop()
        if type(item) is np.ndarray:
            while isinstance(item.base, np.ndarray):
                item = item.base
            owners[id(item)] = item.nbytes
        elif id(item) not in seen:
            seen.add(id(item))  # The collector leaves out containers that hold only arrays.
            pending += untracked_in(item)
    return sum(owners.values())


def untracked_in(*objects):
    """Return the arrays, tuples and dicts in these objects that the collector does not list.

    There are millions of references, so no Python code runs for each.
    """
    items = gc.get_referents(*objects)
    is_wanted = map({np.ndarray, tuple, dict}.__contains__, map(type, items))
    return list(filterfalse(gc.is_tracked, compress(items, is_wanted)))
