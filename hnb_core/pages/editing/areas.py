"""Overrule the layout within a box that the user has drawn: it is one line, or it is not text."""

from dataclasses import replace

import numpy as np

from hnb_core.letters.field import check_rates
from hnb_core.pages.editing.arranging import with_letters_on, with_lines, without_letters
from hnb_core.pages.editing.corrections import deleted
from hnb_core.pages.editing.restoring import accepted, read_as_line, upright_pieces
from hnb_core.pages.geometry import stamp
from hnb_core.pages.layout.page_layout import mask_in_input
from hnb_core.pages.pieces import draw, find_pieces
from hnb_core.pages.reading.ink_reader import InkReader
from hnb_core.pages.reading.nearby import window_layout
from hnb_core.pages.reading.outlines import outlined_inks
from hnb_core.pages.results import Ink
from hnb_core.pages.state import PageState
from hnb_core.support.boxes import Box, Mask, crop_or_pad, grow, size_of
from hnb_core.support.errors import InputError
from hnb_core.support.extremes import local_max

# Over the box's shorter side. Letters may stick out so far, and other type hardly comes in.
_MARGIN = 0.3


def added_line(state: PageState, reader: InkReader, box: Box) -> tuple[PageState, list[int]]:
    """Read all ink in a box as a line, in place of the letters there. Also return its indices."""
    upright, inside = reader.upright, _letters_within(state, box)
    rest, free = without_letters(state, inside), _ink_at_own_scale(reader, box)
    if state.ink is not None:  # The page's outline may be a little wider.
        free |= local_max(free, 1) & state.ink
    for letter in rest.letters:
        stamp(free, state.whole, letter.box, letter.mask_or_ink, False)
    if not free.any():
        raise InputError(f"no ink: the box {box} holds no whole letter")
    pieces = upright_pieces(free, upright)
    x_height = float(np.median([piece.height for piece in pieces]))
    line, letters = read_as_line(reader, pieces, free, x_height)

    # A line that has lost all its letters gives the new one its place and its identifier.
    lines = rest.lines_with_letters()
    largest = max((state.letters[i] for i in inside), key=lambda x: x.mask.sum(), default=None)
    emptied = largest.line if largest and not lines[largest.line][1] else None
    if emptied is not None:
        moved = replace(lines[emptied][0], box=line.box, baseline=line.baseline)
        lines[emptied] = replace(moved, x_height=line.x_height, arranged=True), letters
    state = with_lines(rest, [(x, own) for x, own in lines if own or x.id])
    if emptied is None:
        state = with_letters_on(state, replace(line, arranged=True), letters)
    return accepted(state, letters)


def omitted(state: PageState, box: Box) -> PageState:
    """Delete the letters in a box, and its unread ink."""
    inside = _letters_within(state, box)
    unread = Ink.of(box, state.unread(box))
    if not (inside or unread):
        raise InputError("that box holds no letter and no unread ink")
    state = deleted(state, inside)
    return replace(state, rejected=(*state.rejected, unread)) if unread else state


def _letters_within(state: PageState, box: Box) -> list[int]:
    near = state.indices_meeting(box)
    return [i for i in near if _lies_mostly_in(box, state.letters[i].box, state.letters[i].mask)]


def _lies_mostly_in(region: Box, box: Box, mask: Mask) -> bool:
    return bool(2 * crop_or_pad(mask, box, region).sum() > mask.sum())


def _ink_at_own_scale(reader: InkReader, box: Box) -> Mask:
    """Return an image of the page with the ink of a box, told from paper as if it were a page.

    The rest of the page would set the size and the darkness of type, and so lose a title's.
    """
    shape = reader.upright.input_shape
    around = grow(box, round(_MARGIN * min(size_of(box))), shape)
    rates = check_rates(reader.field, reader.scan)
    aspect, turns = reader.upright.aspect, reader.upright.turns
    if (layout := window_layout(reader.scan, rates, aspect, around, [], turns)) is None:
        return np.zeros(shape, bool)
    page = layout.page
    seen = mask_in_input(draw(page.pieces, page.mask.shape), page, layout.upright)
    pieces = find_pieces(seen, around[:2])
    ink = draw([x for x in pieces if _lies_mostly_in(box, x.box, x.mask)], shape)
    outlined = outlined_inks(reader.scan, [], ink)[1] if rates is None else None
    return ink if outlined is None else outlined
