"""How a remedy is named to each kind of user.

A message gives its remedy in plain words, which a window shows as they are. A command adds its flag
to those words, and Python shows its keyword under the traceback.
"""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar

from hnb_core.support.errors import InputError

_flags: ContextVar[Mapping[str, str]] = ContextVar("flags")


@contextmanager
def naming_flags(flags: Mapping[str, str]) -> Iterator[None]:
    """Inside the block, let this thread's messages name a command's flags, given by option."""
    token = _flags.set(flags)
    try:
        yield
    finally:
        _flags.reset(token)


def flag(option: str) -> str:
    """Return an option's flag in brackets, to follow a remedy, or "" if no command has it."""
    name = _flags.get({}).get(option)
    return f" ({name})" if name else ""


def with_python_remedy(message: str, code: str) -> InputError:
    """Return an error that names the code for its remedy, but only in a traceback."""
    error = InputError(message)
    error.add_note(f"In Python: {code}")
    return error
