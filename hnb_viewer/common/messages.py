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
