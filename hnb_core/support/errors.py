"""How input is answered: an error if it is unusable, a note if part is left out or guessed."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from numbers import Integral

_note_receiver: ContextVar[Callable[[str], None] | None] = ContextVar("notes", default=None)


class InputError(ValueError):
    """Input that cannot be used. The message is one line and names the cause."""


class InputNote(UserWarning):
    """The warning that a note becomes outside `catch_notes`."""


def require_whole(name: str, value: object, least: int) -> None:
    """Refuse an argument that is not a whole number, or is too small."""
    if not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{name} must be a whole number of at least {least}, not {value!r}")


def note(text: str) -> None:
    """Tell the user, in one sentence, what was left out of the input or guessed about it."""
    receiver = _note_receiver.get()
    if receiver is None:
        # A note is about the input and not about a line of code, so it names none.
        warnings.warn_explicit(text, InputNote, filename="hnb", lineno=0)
    else:
        receiver(text)


@contextmanager
def catch_notes(callback: Callable[[str], None] | None = None) -> Iterator[list[str]]:
    """Collect the notes that this thread makes inside the block, without repeats.

    Parameters
    ----------
    callback : function, optional
        Called with each new note as it is made.

    Yields
    ------
    list of str
        The notes so far. They are not passed on to an enclosing block.
    """
    notes: list[str] = []

    def receive(text: str) -> None:
        if text not in notes:
            notes.append(text)
            if callback:
                callback(text)

    token = _note_receiver.set(receive)
    try:
        yield notes
    finally:
        _note_receiver.reset(token)
