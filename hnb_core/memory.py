"""Refuse work that cannot fit in memory, before any of it is allocated."""

import psutil

from hnb_core.errors import InputError

_ALWAYS_FITS = 64 << 20


def require_memory(size: float, what: str, advice: str) -> None:
    """Raise InputError if `what`, of `size` bytes, exceeds the memory that is free."""
    if size < _ALWAYS_FITS:
        return
    free = psutil.virtual_memory().available
    if size > free:
        raise InputError(
            f"{what} would need about {size / 1e9:,.1f} GB of memory "
            f"and {free / 1e9:,.1f} GB is free: {advice}"
        )
