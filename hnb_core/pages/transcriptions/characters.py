"""Which characters of a transcription's text stand for ink."""

import unicodedata
from collections.abc import Iterator

from hnb_core.priors.classes import as_printed, is_label, split_characters

_SOFT_HYPHEN = "\N{SOFT HYPHEN}"


def characters_of(text: str) -> list[tuple[str, int]]:
    """Return each printed character of a line's text, with the number of its word."""
    words = map(split_characters, as_printed(text).split())
    return [(c, number) for number, word in enumerate(words) for c in word if is_label(c)]


def printed_characters(text: str) -> list[str]:
    """Return `characters_of` a text without the numbers of their words."""
    return [character for character, _ in characters_of(text)]


def spellings(text: str) -> Iterator[tuple[str, list[str]]]:
    """Yield each character as it is written, with its combining marks, and what it stands for.

    A ligature stands for several printed characters, and a joiner or a mark of direction for none.
    White space stands for a space, or for a line break.
    """
    start = 0
    for stop in range(1, len(text) + 1):
        written, following = text[start:stop], text[stop : stop + 1]
        if following and unicodedata.combining(following) and not written.isspace():
            continue
        if written.isspace():
            yield written, ["\n" if written == "\n" else " "]
        elif written == _SOFT_HYPHEN and following.strip():
            yield written, []
        else:
            yield written, printed_characters(written)
        start = stop
