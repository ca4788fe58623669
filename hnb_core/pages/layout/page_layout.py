"""The steps from a scan to its strips of text."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from hnb_core.files.pixels import Scan
from hnb_core.letters.field import coverage_from_rates
from hnb_core.pages.layout.clutter import Clutter
from hnb_core.pages.layout.coloured_ink import grey_of_page
from hnb_core.pages.layout.given_lines import fill_given_lines
from hnb_core.pages.layout.ink import find_ink
from hnb_core.pages.layout.page_ink import PageInk
from hnb_core.pages.layout.polarity import dark_on_light
from hnb_core.pages.layout.survey import is_upside_down, survey
from hnb_core.pages.layout.text_lines import find_lines
from hnb_core.pages.layout.upright import Upright
from hnb_core.pages.pieces import Piece, box_round, in_strip
from hnb_core.pages.transcriptions import Segment
from hnb_core.problems.shapes import Frame
from hnb_core.support.arrays import Array
from hnb_core.support.boxes import Box, Floats, Mask, grow, shift, window
from hnb_core.support.errors import note
from hnb_core.support.grids import enlarged, reduced

_MAX_TYPE_SIZE = 64  # pixels. Larger type is reduced by a whole factor.


@dataclass(frozen=True, eq=False)
class Strip:
    """One line of text, cut from the upright page.

    Attributes
    ----------
    frame
        Where `sharp` and the `pieces` lie on the upright page.
    sharp
        Each pixel's share of ink, with hairlines brought out.
    pieces
        All of the line's ink, from the left.
    block
        The number of its column or other block of lines.
    initial
        Whether it holds only the drop capital of the next strip.
    """

    frame: Frame
    sharp: Floats
    pieces: list[Piece]
    block: int = 0
    initial: bool = False


@dataclass(frozen=True, eq=False)
class PageLayout:
    """A page's `strips` in reading order, and all `ink` of its text at the input's size.

    They were found in the ink of the `page`. Its `clutter` is unknown if the lines were given.
    """

    strips: list[Strip]
    ink: Mask
    upright: Upright
    page: PageInk
    clutter: Clutter | None = None

    def box_in_input(self, box: Box) -> Box:
        """Return the least box of the input that holds a box of the page's ink."""
        top, left, bottom, right = (side * self.page.reduction for side in box)
        return self.upright.box_to_input((top, left, bottom, right))


def find_layout(
    scan: Scan,
    rates: Array | None = None,
    *,
    aspect: float = 1.0,
    turns: int | None = None,
    lines: Sequence[Segment] | None = None,
    is_window: bool = False,
) -> PageLayout:
    """Find the lines of a page. What is turned, too coarse or left out gets a note.

    Parameters
    ----------
    scan
        The page.
    rates : optional
        Each pixel's probability of being ink, to use in place of the scan's grey levels.
    aspect
        The height of a pixel over its width.
    turns : optional
        The quarter turns anticlockwise that bring the page upright. By default they are found.
    lines : optional
        The lines, if they are known. Then there is one strip for each, which may have no pieces.
    is_window
        Whether the scan is only a part of a page, and so is not looked at as an open book.

    Raises
    ------
    NoInkError
        If the page is blank.
    """
    image = dark_on_light(grey_of_page(scan)) if rates is None else coverage_from_rates(rates)
    is_grey = rates is None
    if lines and turns is None:  # A page whose lines are given is taken to be upright.
        turns = 0
    upright, size, slope = survey(image, is_grey, aspect, turns, is_window)
    ink = _upright_ink(image, is_grey, upright, size)
    if lines is not None:
        filled = fill_given_lines(ink, lines, upright)
        return _layout([_strip(ink, upright, pieces) for pieces in filled], ink, upright)

    blocks, clutter = find_lines(ink, slope)
    found = [line for block in blocks for line in block]
    if turns is None and is_upside_down(found, either_way=upright.turns == 1):
        upright = replace(upright, turns=upright.turns + 2)
        ink = _upright_ink(image, is_grey, upright, size)
        blocks, clutter = find_lines(ink, slope)
    if upright.turns:
        way = ("on its side", "upside down", "on its side")[upright.turns - 1]
        note(f"the page lies {way}: it is read turned by {90 * upright.turns}° anticlockwise")
    strips = []
    for number, block in enumerate(blocks):
        for line in block:
            if line.initial:
                strips.append(_strip(ink, upright, [line.initial], number, initial=True))
            strips.append(_strip(ink, upright, line.pieces, number))
    return _layout(strips, ink, upright, clutter)


def ink_of_strips(strips: Sequence[Strip], page: PageInk) -> Mask:
    """Return which pixels of a page's ink belong to some strips."""
    text = np.zeros(page.sharp.shape, bool)
    for strip in strips:
        top, left = (side // page.reduction for side in strip.frame.origin)
        for piece in strip.pieces:
            text[window(shift(piece.box, top, left))] |= piece.mask
    return text


def mask_in_input(mask: Mask, page: PageInk, upright: Upright) -> Mask:
    """Bring a mask over a page's ink back to the input."""
    full_size = enlarged(mask * np.uint8(255), page.reduction, upright.shape)
    return upright.patch_to_input((0, 0, *upright.shape), full_size)[1] > 127


def _upright_ink(image: Floats, is_grey: bool, upright: Upright, size: float) -> PageInk:
    reduction = math.ceil(size / _MAX_TYPE_SIZE)
    image, size = reduced(upright.to_upright(image), reduction), size / reduction
    if is_grey:
        return PageInk(reduction, size, image, *find_ink(image, size))
    return PageInk(reduction, size, None, image.clip(0, 1), np.ones(image.shape, bool))


def _strip(
    ink: PageInk, upright: Upright, pieces: list[Piece], block: int = 0, initial: bool = False
) -> Strip:
    box = grow(box_round(pieces) if pieces else (0, 0, 1, 1), round(ink.size / 2), ink.sharp.shape)
    frame = Frame(upright.shape, (box[0] * ink.reduction, box[1] * ink.reduction), ink.reduction)
    return Strip(frame, ink.sharp[window(box)], in_strip(pieces, box[:2]), block, initial)


def _layout(
    strips: list[Strip], ink: PageInk, upright: Upright, clutter: Clutter | None = None
) -> PageLayout:
    text = mask_in_input(ink_of_strips(strips, ink), ink, upright)
    return PageLayout(strips, text, upright, ink, clutter)
