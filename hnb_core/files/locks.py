"""Let one thread or process at a time check and change a folder."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from hnb_core.files.folders import make_folder
from hnb_core.support.errors import InputError

LOCK = ".hnb.lock"
_MAX_WAIT_SECONDS = 60  # A large page takes a few seconds to save, even on a slow disk.


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Hold a folder's lock, making the folder if need be. A process that dies releases it."""
    lock = FileLock(make_folder(folder) / LOCK, timeout=_MAX_WAIT_SECONDS)
    try:
        lock.acquire()
    except Timeout:
        raise InputError(f"another program is still writing in {folder}: try again") from None
    except OSError as error:
        raise InputError(f"cannot write in {folder}: {error.strerror or error}") from error
    try:
        yield
    finally:
        lock.release()


@contextmanager
def between_writes(folder: Path) -> Iterator[None]:
    """Keep writers out while a folder is read. One that cannot be locked is read as it is."""
    with ExitStack() as stack:
        with suppress(InputError, OSError):
            if (folder / LOCK).exists():
                stack.enter_context(locked(folder))
        yield
