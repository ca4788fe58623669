"""Shrink a cell on which a function fails to one that can be worked by hand."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from hnb_core.support.arrays import Array

# Shrinking stops after so many trials, or once they have read so many logits: a few seconds.
_MAX_TRIALS, _MAX_LOGITS_READ = 20_000, 200_000_000
_MAX_DECIMALS = 3


def shrink(cell: Array, fails: Callable[[Array], bool], limit: float) -> Array:
    """Return a cell that still `fails`, with fewer pixels and rounder logits within ±`limit`.

    A cell is the field and the prior, stacked. This is delta debugging: make one change after
    another, large ones first, and keep each after which the cell still fails.
    """
    trials = logits_read = 0

    def keep_first(candidates: Iterator[Array]) -> bool:
        nonlocal cell, trials, logits_read
        while trials < _MAX_TRIALS and logits_read < _MAX_LOGITS_READ:
            if (candidate := next(candidates, None)) is None:
                break
            trials, logits_read = trials + 1, logits_read + candidate.size
            if fails(candidate):
                cell = candidate
                return True
        return False

    changed = True
    while changed:
        while keep_first(_smaller(cell)):
            pass
        changed = False
        for run in _runs(cell.size):
            changed |= keep_first(_rounder(cell, run, limit))
    return cell


def _runs(length: int) -> Iterator[slice]:
    """Yield the whole of a range, then its halves, its quarters, and at last each place."""
    width = length
    while width:
        yield from (slice(start, start + width) for start in range(0, length, width))
        width //= 2


def _smaller(cell: Array) -> Iterator[Array]:
    """Yield the cell without some of its rows or columns. Two pixels are always left."""
    for axis in range(1, cell.ndim):
        for run in _runs(cell.shape[axis]):
            if (rest := np.delete(cell, run, axis))[0].size >= 2:
                yield rest


def _rounder(cell: Array, run: slice, limit: float) -> Iterator[Array]:
    """Yield the cell with a run of its logits replaced by simpler numbers, the simplest first."""
    old = cell.reshape(-1)[run]
    if not old.any():
        return
    whole = sorted(range(-math.floor(limit), math.floor(limit) + 1), key=lambda n: (abs(n), -n))
    rounded = [np.trunc(old * 10**n) / 10**n + 0.0 for n in range(_MAX_DECIMALS + 1)]
    rounded += [np.round(old, n) + 0.0 for n in range(_MAX_DECIMALS + 1)]  # + 0.0 turns -0 into 0
    complexity = _complexity(old)
    for new in (*(np.full(len(old), float(n)) for n in whole), np.sign(old), *rounded):
        if _complexity(new) < complexity and np.abs(new).max() <= limit:
            candidate = cell.copy()
            candidate.reshape(-1)[run] = new
            yield candidate


def _complexity(values: Array) -> float:
    """Say how hard numbers are to work with: first by their decimals, then their size and sign."""
    decimals = sum(
        np.count_nonzero(np.round(values, n) != values) for n in range(_MAX_DECIMALS + 1)
    )
    return float(100 * decimals + np.abs(values).sum() + np.count_nonzero(values < 0) / 2)
