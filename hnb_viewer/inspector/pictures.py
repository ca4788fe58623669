"""What the inspector shows of a page and of its letters, as arrays."""

from dataclasses import dataclass
from enum import IntEnum
from functools import reduce

import numpy as np

from hnb_core.files.pixels import as_scan
from hnb_core.pages.books.editable import EditablePage
from hnb_core.pages.geometry import stamp
from hnb_core.pages.left_out import LeftOut
from hnb_core.pages.results import DOUBTFUL, UNSURE
from hnb_core.pages.state import EditableLetter, PageState
from hnb_core.support.arrays import Array
from hnb_core.support.boxes import (
    Box,
    Mask,
    area,
    crop_or_pad,
    grow,
    intersection,
    size_of,
    union,
    window,
)
from hnb_viewer.common.style import AGAINST, FOR, PRIOR_COLOUR

_MAX_TINTED_PIXELS = 60_000_000  # Of a larger page, only a part round the selection is tinted.
_TINTED_TILE_SIDE = 2048
_WORD_REACH = 1.3  # letter sizes: how much of its word is shown on each side of a letter
_MAX_WHOLE_WORD = 4  # letter sizes: a word up to this length is shown whole
_MIN_PART_MARGIN = 24  # pixels round a left-out part, so that a speck is seen among its neighbours


class Tint(IntEnum):
    """The values of the layer that lies over the scan."""

    SURE = 1
    UNSURE = 2
    DOUBTFUL = 3
    CONFIRMED = 4
    UNREAD = 5
    BEHIND_DOUBTFUL = 6  # A shaded box marks a doubtful letter for those who see no hue.
    BRUSH = 7


# Blue speaks for a reading and red against it, as in the picture of who gains where. The brush has
# the colour of added pixels, from which the yellow is kept well apart.
TINT_COLOURS = {
    Tint.SURE: FOR,
    Tint.UNSURE: "#f2d600",
    Tint.DOUBTFUL: AGAINST,
    Tint.CONFIRMED: "#00c040",
    Tint.UNREAD: "#a6a6a6",
    Tint.BEHIND_DOUBTFUL: "#ff5a3c50",
    Tint.BRUSH: PRIOR_COLOUR,
}
LEFT_OUT_COLOUR = "#ff3fc8"


def tint_of(letter: EditableLetter) -> Tint:
    """Return the tint that says how far a letter can be trusted."""
    if letter.confirmed:
        return Tint.CONFIRMED
    if letter.doubt >= DOUBTFUL:
        return Tint.DOUBTFUL
    return Tint.UNSURE if letter.doubt >= UNSURE else Tint.SURE


def tinted_region(state: PageState, selected: int | None) -> Box:
    """Return the part of a page that is tinted, which is all of it unless it is huge."""
    if area(state.whole) <= _MAX_TINTED_PIXELS:
        return state.whole
    corner = state.letters[selected or 0].box[:2] if state.letters else (0, 0)
    row, column = (side // _TINTED_TILE_SIDE * _TINTED_TILE_SIDE for side in corner)
    tile = (row, column, row + _TINTED_TILE_SIDE, column + _TINTED_TILE_SIDE)
    return grow(tile, _TINTED_TILE_SIDE // 2, state.shape)


def tints(state: PageState, region: Box) -> Array:
    """Return the `Tint` of each pixel of a region, or 0."""
    image = np.zeros(size_of(region), np.uint8)
    for letter in state.letters:
        if tint_of(letter) is Tint.DOUBTFUL:
            box = grow(letter.box, size_of(letter.box)[0] // 8, state.shape)
            stamp(image, region, box, np.ones(size_of(box), bool), Tint.BEHIND_DOUBTFUL)
    image[state.unread(region)] = Tint.UNREAD
    for letter in sorted(state.letters, key=lambda letter: letter.corrected):
        stamp(image, region, letter.box, letter.mask, tint_of(letter))
    return image


@dataclass(frozen=True, eq=False)
class CloseUp:
    """A letter within its word, turned upright. All arrays have the same rows and columns.

    `captions` holds, for each letter in sight, its middle column, its label and its index.
    """

    scan: Array
    mask: Mask
    added: Mask
    removed: Mask
    captions: list[tuple[float, str, int]]


def close_up(page: EditablePage, index: int) -> CloseUp:
    """Cut a letter and its word, or the nearer part of a long word, out of the scan."""
    state, letter = page.state, page.letters[index]
    size = round(max(*size_of(letter.box), 1.5 * state.text_lines[letter.line].x_height))
    word = [
        (number, other)
        for number, other in enumerate(state.letters)
        if (other.line, other.word) == (letter.line, letter.word)
    ]
    reach = state.whole
    if max(size_of(reduce(union, [other.box for _, other in word]))) > _MAX_WHOLE_WORD * size:
        reach = grow(letter.box, round(_WORD_REACH * size), state.shape)
        word = [(n, x) for n, x in word if 2 * area(intersection(x.box, reach)) > area(x.box)]
    around = grow(reduce(union, [other.box for _, other in word]), size // 5 + 2, state.shape)
    region = intersection(around, reach)
    turns = _quarter_turns(state)

    def upright(values: Array, box: Box) -> Array:
        return np.rot90(crop_or_pad(values, box, region), turns)

    def middle(other: EditableLetter) -> float:
        columns = np.flatnonzero(upright(np.ones_like(other.mask), other.box).any(axis=0))
        return float(columns.mean() + 0.5)

    return CloseUp(
        np.rot90(scan_part(page, region), turns),
        upright(letter.mask, letter.box),
        upright(letter.added, letter.box),
        upright(letter.removed, letter.box),
        [(middle(other), other.label, number) for number, other in word],
    )


def close_up_of_part(page: EditablePage, part: LeftOut) -> CloseUp:
    """Cut a part of the left-out ink out of the scan, with its surroundings."""
    margin = max(min(size_of(part.box)), _MIN_PART_MARGIN)
    region, turns = grow(part.box, margin, page.state.shape), _quarter_turns(page.state)
    mask = np.rot90(crop_or_pad(part.mask, part.box, region), turns)
    unchanged = np.zeros_like(mask)
    return CloseUp(np.rot90(scan_part(page, region), turns), mask, unchanged, unchanged, [])


def scan_part(page: EditablePage, region: Box) -> Array:
    """Read a part of the scan, which may be lazy, as grey or RGB bytes."""
    return as_scan(np.asarray(page.scan.pixels[window(region)]))


def _quarter_turns(state: PageState) -> int:
    return state.require_reader().upright.turns


def to_bytes(shares: Array) -> Array:
    """Return levels from 0 to 1 as bytes."""
    return np.rint(255 * np.clip(shares, 0, 1)).astype(np.uint8)
