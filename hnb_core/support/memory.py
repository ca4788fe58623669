"""Refuse work that cannot fit in memory, and give back the memory that work has freed."""

import ctypes
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import psutil

from hnb_core.support.errors import InputError

_MIN_CHECKED_BYTES = 64 << 20  # Less is taken to fit, without asking the system.
# For versions 2 and 1 of Linux's control groups, by the controller's name in /proc/self/cgroup:
# the files of the limit and of the usage, and the statistic of the file cache that can be freed.
_CGROUP_FILES = {
    "": ("memory.max", "memory.current", "inactive_file"),
    "memory": ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file"),
}


class LowMemoryError(InputError):
    """Work was refused because too little memory is free. Nothing has been lost."""


def fits_in_memory(size: float) -> bool:
    """Return whether so many bytes are free."""
    return size < _MIN_CHECKED_BYTES or size <= free_memory()


def require_memory(size: float, what: str, advice: str) -> None:
    """Raise LowMemoryError if `what`, of `size` bytes, exceeds the memory that is free."""
    if not fits_in_memory(size):
        raise LowMemoryError(
            f"{what} would need about {size / 1e9:,.1f} GB of memory "
            f"and {free_memory() / 1e9:,.1f} GB is free: {advice}"
        )


def free_memory(root: Path = Path("/")) -> int:
    """Return the bytes that are free on the machine, or under a limit if fewer.

    `root` is the folder that holds ``proc`` and ``sys``.
    """
    free: int = psutil.virtual_memory().available
    for folder, (limit_file, usage_file, cache_name) in _control_groups(root):
        with suppress(OSError, ValueError):  # A group with no limit has no such file, or "max".
            room = int((folder / limit_file).read_text()) - int((folder / usage_file).read_text())
            with suppress(OSError, ValueError):
                statistics = (folder / "memory.stat").read_text().split()
                room += int(statistics[statistics.index(cache_name) + 1])
            free = min(free, max(room, 0))
    return min([free, *(max(limit - used, 0) for limit, used in process_limits().values())])


def release_freed_memory() -> None:
    """Return freed memory to the system. glibc would keep it, in a heap for each thread."""
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)


def process_limits() -> dict[str, tuple[int, int]]:
    """Return the bytes that this process may use and does use, by the command that limits them."""
    if not hasattr(psutil, "RLIMIT_AS"):  # Windows has no such limits, and macOS ignores them.
        return {}
    process = psutil.Process()
    used = process.memory_info()
    limits = {
        "ulimit -v": (process.rlimit(psutil.RLIMIT_AS)[0], used.vms),
        "ulimit -d": (process.rlimit(psutil.RLIMIT_DATA)[0], used.data),
    }
    return {name: pair for name, pair in limits.items() if pair[0] != psutil.RLIM_INFINITY}


def _control_groups(root: Path) -> Iterator[tuple[Path, tuple[str, str, str]]]:
    """Yield this process's control groups and their ancestors, any of which may set a limit."""
    try:
        memberships = (root / "proc/self/cgroup").read_text().splitlines()
    except OSError:
        return
    for membership in memberships:
        _, controller, name = membership.split(":", 2)
        if controller in _CGROUP_FILES:
            group = Path(name.lstrip("/"))
            for ancestor in (group, *group.parents):
                yield root / "sys/fs/cgroup" / controller / ancestor, _CGROUP_FILES[controller]
