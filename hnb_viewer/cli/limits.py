"""Answer a lack of memory with one line, however the library that met it reports it."""

import os
import re
import signal
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager

from hnb_core.support.errors import InputError
from hnb_core.support.memory import process_limits

# What numpy, scipy and numba take to load and run the smallest search, measured on Linux and
# rounded up. With less, no command can finish.
_MIN_BYTES = {"ulimit -v": 450_000_000, "ulimit -d": 170_000_000}
_RESERVE_BYTES = 4_000_000  # freed when memory runs out, so that there is room to say so
# How the loader, the threads and compiled libraries say that they were refused memory.
_SYMPTOMS = re.compile(
    "failed to map segment|cannot map zero-fill|allocate memory|memory allocation|out of memory"
    "|bad_alloc|can't start new thread|without (setting an )?exception",
    re.IGNORECASE,
)


def fork_if_limited() -> None:
    """Under a limit on memory, go on in a child process, and let this one report how it ends.

    OpenBLAS and LLVM end the process when they are refused memory, so no handler inside it runs.
    """
    if not process_limits() or sys.stderr is None:
        return
    with tempfile.TemporaryFile() as held:  # what compiled libraries write to standard error
        child = os.fork()
        if child == 0:
            descriptor = sys.stderr.fileno()
            sys.stderr = os.fdopen(os.dup(descriptor), "w", 1, sys.stderr.encoding)
            os.dup2(held.fileno(), descriptor)
            return
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C reaches the child by itself.
        for number in (signal.SIGTERM, signal.SIGHUP):
            signal.signal(number, lambda received, _: os.kill(child, received))
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        held.seek(0)
        text = held.read().decode(errors="replace")
    if status not in (0, 2) and _SYMPTOMS.search(text):
        status, text = 2, f"hnb: {_shortage()}\n"
    elif status in (-signal.SIGABRT, -signal.SIGSEGV):
        status, text = 2, f"hnb: a library crashed, most likely since {_shortage()}\n"
    sys.stderr.write(text)
    sys.exit(status if status >= 0 else 128 - status)


@contextmanager
def naming_memory_errors() -> Iterator[None]:
    """Refuse a limit that is too low to start, and turn running out into an InputError."""
    limits = {name: limit for name, (limit, _) in process_limits().items()}
    for name, limit in limits.items():
        if limit < _MIN_BYTES[name]:
            raise InputError(
                f"`{name}` allows {limit / 1e6:,.0f} MB of memory, "
                f"and at least {_MIN_BYTES[name] / 1e6:,.0f} MB is needed: raise the limit"
            )
    if limits:  # OpenBLAS reserves memory for every core as it loads.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    reserve = bytes(_RESERVE_BYTES if limits else 0)
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        del reserve
        if not _is_lack_of_memory(error, bool(limits)):
            raise
        raise InputError(_shortage()) from error


def _shortage() -> str:
    limits = process_limits().items()
    under = " and ".join(f"`{name}` allows {limit / 1e6:,.0f} MB" for name, (limit, _) in limits)
    advice = f"{under}, so raise the limit" if under else "use a smaller input"
    return f"there is not enough memory: {advice}"


def _is_lack_of_memory(error: BaseException | None, is_limited: bool) -> bool:
    """Whether an error, or one that led to it, says so. A failed import is often wrapped."""
    while error is not None:
        if isinstance(error, MemoryError) or (is_limited and _SYMPTOMS.search(str(error))):
            return True
        error = error.__context__
    return False
