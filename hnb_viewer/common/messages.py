"""What the window has to tell the user."""

from enum import Enum, auto
from typing import NamedTuple


class Kind(Enum):
    NOTE = auto()  # shown instead of the narration
    ERROR = auto()  # the same, as a warning
    LEAD_IN = auto()  # shown in front of the narration


class Message(NamedTuple):
    """A line of plain text. An empty one takes the last message away."""

    text: str = ""
    kind: Kind = Kind.NOTE


def sentence(text: str) -> str:
    """Give a message a full stop, and a capital unless it begins with a name such as a file's."""
    first_word = text.partition(" ")[0].rstrip(",:")
    if first_word.isalpha():
        text = text[0].upper() + text[1:]
    return text if text.endswith((".", "?", "!")) else f"{text}."
