"""Write to a console that may lack some characters, or be full or closed."""

import codecs
import errno
import io
import os
import sys
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, TextIO

_ERROR_HANDLER = "hnb-spell-out"
_SPELLINGS = {
    "≤": "<=", "≥": ">=", "≠": "!=", "≈": "~", "±": "+/-", "−": "-", "×": "x", "·": "*",
    "→": "->", "←": "<-", "∞": "inf", "–": "-", "—": "-", "⸗": "-", "§": "section ",
    "‘": "'", "’": "'", "“": '"', "”": '"', "„": '"', "°": " degrees",
    "ß": "ss", "æ": "ae", "œ": "oe", "Æ": "AE", "Œ": "OE", "ꝛ": "r", "ꝫ": "z", "⁊": "&",
    "λ": "lambda",  # Unicode spells it "lamda".
    "\N{COMBINING LATIN SMALL LETTER E}": "e",
}  # fmt: skip


class GuardedStream:
    """Standard output or standard error, which may be full or closed.

    Attributes
    ----------
    error
        Why writing first failed, if it did. What is written after that is discarded.
    raises
        Whether that failure is raised too, and so stops the command.
    """

    def __init__(self, stream: TextIO | None) -> None:
        self._is_closed = stream is None
        self._stream = io.StringIO() if stream is None else stream
        self.error: OSError | None = None
        self.raises = False

    def write(self, text: str) -> int:
        """Write text, if that can be done."""
        if self.error is None:
            with self._catching():
                if self._is_closed:
                    raise OSError(errno.EBADF, "it is closed")
                self._stream.write(text)
        return len(text)

    def flush(self) -> None:
        """Write what is buffered, if that can be done."""
        if self.error is None:
            with self._catching():
                self._stream.flush()

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    @contextmanager
    def _catching(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            self.error = error
            # Python flushes the stream again as it exits, and would print the error then.
            with suppress(OSError), open(os.devnull, "w") as nowhere:
                os.dup2(nowhere.fileno(), self._stream.fileno())
            if self.raises:
                raise


def tell(text: str) -> None:
    """Print a message of the command's own on standard error, as one line."""
    print("hnb:", *text.splitlines(), file=sys.stderr, flush=True)


def spell_out_missing_characters() -> None:
    """Make standard output and standard error write "tau" for τ if they cannot encode it."""
    codecs.register_error(_ERROR_HANDLER, _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_ERROR_HANDLER)


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return "".join(map(_in_ascii, error.object[error.start : error.end])), error.end


def _in_ascii(character: str) -> str:
    if character in _SPELLINGS:
        return _SPELLINGS[character]
    name = unicodedata.name(character, "")
    if name.startswith("GREEK") and " LETTER " in name:
        letter = name.partition(" LETTER ")[2].partition(" WITH ")[0]
        return letter.capitalize() if character.isupper() else letter.lower()
    parts = unicodedata.normalize("NFKD", character)
    plain = "".join(part for part in parts if not unicodedata.combining(part))
    return plain if plain.isascii() else f"<U+{ord(character):04X}>"
