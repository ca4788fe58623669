"""Ink that is neither a letter nor unread text, and why it is left out."""

from dataclasses import dataclass, field
from enum import IntEnum

from hnb_core.pages.pieces import find_pieces
from hnb_core.support.arrays import Array
from hnb_core.support.boxes import Box, Mask, bounding_box, window


class Reason(IntEnum):
    """Why ink is left out. Saved pages hold these numbers, so none may change."""

    ON_NO_LINE = 1
    SPECK = 2
    RULE = 3
    DOT_LEADER = 4
    PICTURE = 5
    EDGE_OF_THE_BOOK = 6
    SHOW_THROUGH = 7
    DELETED = 8

    @property
    def words(self) -> str:
        """The reason as users read it."""
        return "show-through" if self is self.SHOW_THROUGH else self.name.lower().replace("_", " ")


@dataclass(frozen=True, eq=False)
class LeftOut:
    """A connected part of the ink that is left out.

    Attributes
    ----------
    box, mask
        Its box on the page, and its pixels within that.
    reason
        ``on no line``, ``speck``, ``rule``, ``dot leader``, ``picture``, ``edge of the book``,
        ``show-through`` or ``deleted``.
    """

    box: Box
    mask: Mask = field(repr=False)
    reason: str


def parts_of(reasons: Array) -> list[LeftOut]:
    """Return the parts, from the top, of an image that holds a `Reason` or 0 in each pixel."""
    parts = []
    for reason in Reason:
        if (ink := reasons == reason.value).any():
            around = bounding_box(ink)
            pieces = find_pieces(ink[window(around)], around[:2])
            parts += [LeftOut(piece.box, piece.mask, reason.words) for piece in pieces]
    return sorted(parts, key=lambda part: part.box)
