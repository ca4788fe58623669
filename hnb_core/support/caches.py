"""Caches for what `functools.lru_cache` would let grow: results, or arguments, of any size."""

import threading
import weakref
from collections.abc import Callable
from functools import lru_cache, wraps
from typing import Any, TypeVar, cast

from cachetools import LRUCache, cached

F = TypeVar("F", bound=Callable[..., Any])

_MAX_RESULTS = 64  # however small they are, since each also keeps its arguments alive


def cache_by_bytes(
    max_bytes: int, bytes_of: Callable[[Any], int], min_results: int = 1
) -> Callable[[F], F]:
    """Keep a function's latest results up to a total size, and `min_results` however large."""

    def charge(result: Any) -> float:
        return min(max(bytes_of(result), max_bytes // _MAX_RESULTS), max_bytes // min_results)

    def decorate(function: F) -> F:
        return cast(F, cached(LRUCache(max_bytes, charge), lock=threading.Lock())(function))

    return decorate


def weak_lru_cache(maxsize: int) -> Callable[[F], F]:
    """Like `lru_cache`, but without keeping the first argument alive, which may be a search."""

    def decorate(function: F) -> F:
        by_reference = lru_cache(maxsize)(lambda owner, *others: function(owner(), *others))
        return cast(
            F, wraps(function)(lambda owner, *others: by_reference(weakref.ref(owner), *others))
        )

    return decorate
