"""The ink of an upright page, before any of it is given to a line."""

from dataclasses import dataclass
from functools import cached_property

from hnb_core.pages.layout.leaders import find_leaders
from hnb_core.pages.layout.pictures import find_rules, is_bar
from hnb_core.pages.pieces import Piece, find_pieces
from hnb_core.support.boxes import Floats, Mask

_MIN_DOT_SIZE = 0.1


@dataclass(frozen=True, eq=False)
class PageInk:
    """The ink of an upright page, at one pixel for each `reduction` x `reduction`.

    Attributes
    ----------
    size
        The usual height of a piece.
    grey
        The page itself, dark on light, or None if its ink was given.
    sharp
        Each pixel's share of ink, with hairlines brought out.
    is_paper
        Where the page has paper, and not a binding or the like.
    """

    reduction: int
    size: float
    grey: Floats | None
    sharp: Floats
    is_paper: Mask

    @cached_property
    def mask(self) -> Mask:
        """Which pixels are ink."""
        return self.sharp > 0.5

    @cached_property
    def rules(self) -> Mask:
        """Which are part of a thin rule."""
        return find_rules(self.mask, self.size)

    @cached_property
    def pieces(self) -> list[Piece]:
        """The pieces that may be text: all but the rules and the specks."""
        pieces = find_pieces(self.mask & ~self.rules)
        pieces = [piece for piece in pieces if piece.area > (_MIN_DOT_SIZE * self.size) ** 2]
        return [piece for piece in pieces if not is_bar(piece, self.size)]

    @cached_property
    def leaders(self) -> list[list[Piece]]:
        """The rows of dots among the pieces."""
        return find_leaders(self.pieces, self.size)
