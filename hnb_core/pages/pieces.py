"""Pieces of ink: the connected components of a page, and their measurements."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import ndimage

from hnb_core.support.arrays import Array
from hnb_core.support.boxes import EIGHT_NEIGHBOURS, Box, Mask, crop_or_pad, shift, window

_MIN_STROKED_RATIO = 36  # of the squared perimeter to the area. A disc or a square has 16 to 21.
_MIN_WORD_ASPECT = 1.3  # A piece that is this much wider than high may be several letters.
_MIN_BODY_INK = 0.4  # in a row of such a piece's body, over that of its fuller rows


@dataclass(frozen=True, eq=False)
class Piece:
    """Some ink: a letter, part of one, or several that touch. `mask` fills `box`."""

    box: Box
    mask: Mask

    @property
    def height(self) -> int:
        """The rows of its box."""
        return self.box[2] - self.box[0]

    @property
    def width(self) -> int:
        """The columns of its box."""
        return self.box[3] - self.box[1]

    @property
    def extent(self) -> int:
        """The longer side of its box."""
        return max(self.height, self.width)

    @cached_property
    def area(self) -> int:
        """The number of its pixels."""
        return int(np.count_nonzero(self.mask))

    @property
    def density(self) -> float:
        """The share of its box that it fills."""
        return self.area / self.mask.size

    @cached_property
    def perimeter(self) -> int:
        """The length of its outline, with that of its holes."""
        mask = self.mask
        shared = np.count_nonzero(mask[1:] & mask[:-1])
        shared += np.count_nonzero(mask[:, 1:] & mask[:, :-1])
        return 4 * self.area - 2 * int(shared)

    @property
    def stroke_width(self) -> float:
        """The mean width of its strokes."""
        return 2 * self.area / self.perimeter

    @property
    def is_stroked(self) -> bool:
        """Whether it is made of strokes, as a letter is, and is not a dot or a blot."""
        return self.perimeter**2 > _MIN_STROKED_RATIO * self.area

    @cached_property
    def body(self) -> tuple[int, int]:
        """Its first and last rows, but for the ascenders and descenders of touching letters."""
        if self.width < _MIN_WORD_ASPECT * self.height:
            return self.box[0], self.box[2]
        ink = self.mask.sum(axis=1)
        full = np.flatnonzero(ink >= _MIN_BODY_INK * np.percentile(ink, 80))
        return self.box[0] + int(full[0]), self.box[0] + int(full[-1]) + 1

    def peak(self, values: Array) -> float:
        """Return the greatest value that an image has on the piece."""
        return float(values[window(self.box)][self.mask].max())

    def lies_mostly_on(self, area: Mask) -> bool:
        """Whether a mask over the page has more than half of the piece."""
        return bool(area[window(self.box)][self.mask].mean() > 0.5)

    def drawn_in(self, box: Box) -> Mask:
        """Return the mask over a larger box."""
        return crop_or_pad(self.mask, self.box, box)


def find_pieces(ink: Mask, origin: Sequence[int] = (0, 0)) -> list[Piece]:
    """Return the connected pieces of some ink, whose first pixel lies at `origin`."""
    numbers = ndimage.label(ink, EIGHT_NEIGHBOURS)[0]
    return [
        Piece(
            shift((rows.start, columns.start, rows.stop, columns.stop), origin[0], origin[1]),
            numbers[rows, columns] == number,
        )
        for number, (rows, columns) in enumerate(ndimage.find_objects(numbers), 1)
    ]


def of_height(pieces: Sequence[Piece], heights: tuple[float, float], size: float) -> list[Piece]:
    """Return the pieces whose height, in units of `size`, lies in a half-open range."""
    return [piece for piece in pieces if heights[0] * size <= piece.height < heights[1] * size]


def in_strip(pieces: Sequence[Piece], origin: Sequence[int]) -> list[Piece]:
    """Return pieces from the left, in the coordinates of a strip that starts at `origin`."""
    moved = [Piece(shift(piece.box, -origin[0], -origin[1]), piece.mask) for piece in pieces]
    return sorted(moved, key=lambda piece: piece.box[1])


def draw(pieces: Sequence[Piece], shape: Sequence[int]) -> Mask:
    """Return an image of some pieces."""
    ink = np.zeros(shape, bool)
    for piece in pieces:
        ink[window(piece.box)] |= piece.mask
    return ink


def boxes_of(pieces: Sequence[Piece]) -> Array:
    """Return the pieces' boxes, one a row."""
    return np.array([piece.box for piece in pieces], int).reshape(-1, 4)


def box_round(pieces: Sequence[Piece]) -> Box:
    """Return the least box that holds one or more pieces."""
    boxes = boxes_of(pieces)
    (top, left), (bottom, right) = boxes[:, :2].min(axis=0), boxes[:, 2:].max(axis=0)
    return int(top), int(left), int(bottom), int(right)
