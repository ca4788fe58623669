"""Bring ink that was left out back into the text, and read it."""

from dataclasses import replace

import numpy as np

from hnb_core.pages.editing.arranging import line_under, with_letters_in, with_letters_on
from hnb_core.pages.geometry import stamp
from hnb_core.pages.layout import Strip
from hnb_core.pages.layout.assignment import assign_pieces
from hnb_core.pages.layout.lines import chain_lines
from hnb_core.pages.layout.upright import Upright
from hnb_core.pages.left_out import LeftOut, Reason
from hnb_core.pages.pieces import Piece, box_round, draw, find_pieces, in_strip, of_height
from hnb_core.pages.reading.context import Context
from hnb_core.pages.reading.ink_reader import InkReader, Question
from hnb_core.pages.reading.line_reader import cut_strip
from hnb_core.pages.reading.matcher import matcher_of
from hnb_core.pages.reading.passes import Found, read_line
from hnb_core.pages.reading.strips import ink_in_input, strip_ink, text_line
from hnb_core.pages.results import HALF, Ink, TextLine
from hnb_core.pages.state import EditableLetter, PageState
from hnb_core.problems.shapes import Frame
from hnb_core.support.boxes import Box, Mask, bounding_box, crop_or_pad, grow, size_of, window
from hnb_core.support.errors import InputError
from hnb_core.support.extremes import local_max

# Over the height of the chosen part, or the page's x-height if that is greater:
_LETTER_HEIGHTS = (0.4, 2.5)  # of the other letters of its line
_LINE_REACH = 6  # how far above and below the part its line is followed
_MARGIN = 2  # pixels of paper round a strip


def brought_back(
    state: PageState, reader: InkReader, part: LeftOut, whole_line: bool
) -> tuple[PageState, list[int]]:
    """Read a part that is left out, or all free ink on its line. Also return the new indices."""
    reasons = state.left_out_reasons()
    if grow(part.box, 0, state.shape) != part.box or not reasons[window(part.box)][part.mask].all():
        raise InputError("that ink is not left out of this page, or no longer is")
    upright = reader.upright
    x_heights = [line.x_height for line in state.text_lines if line.x_height]
    x_height = float(np.median(x_heights or [len(part.mask)])) * upright.zoom
    free = crop_or_pad(part.mask, part.box, state.whole)
    pieces = upright_pieces(free, upright)
    if whole_line:
        # A line has its dots, and may have been dropped by several rules.
        kinds = [reasons[window(part.box)][part.mask][0], Reason.ON_NO_LINE, Reason.SPECK]
        free = np.isin(reasons, kinds) | state.unread()
        pieces = _line_through(pieces, upright_pieces(free, upright), x_height, upright)

    host = None if whole_line else line_under(state, part.box)
    if host is None:
        line, letters = read_as_line(reader, pieces, free, x_height)
        state = _with_unread(state, pieces, free, upright) if whole_line else state
        return accepted(with_letters_on(state, line, letters), letters)
    _, letters = read_as_line(reader, pieces, free, x_height, state.text_lines[host])
    return accepted(with_letters_in(state, host, letters), letters)


def read_as_line(
    reader: InkReader,
    pieces: list[Piece],
    free: Mask,
    x_height: float,
    host: TextLine | None = None,
) -> tuple[TextLine, list[EditableLetter]]:
    """Read pieces of the upright page as a line, or as a part of the line `host`.

    The letters take their pixels from the `free` ones of the input.
    """
    upright = reader.upright
    strip, matcher = strip_of(pieces, upright), matcher_of(reader.library, reader.epsilon)
    cut = cut_strip(strip, matcher, x_height)
    # The user says that this is text, so ink that fits no prior is read too.
    whole = strip_ink(strip)
    found = read_line(cut, matcher) or [
        Found(Ink.surviving(whole.box, whole.coverage), 0, Context())
    ]
    line = host or text_line(strip, cut.guides, np.array([x.ink.box for x in found]), upright)
    questions = [
        Question(ink, line, 0, x.word, x.context)
        for x in found
        if (ink := take_ink(ink_in_input(x.ink, strip.frame, upright), free, upright))
    ]
    return line, [EditableLetter.of(answer, shaped=True) for answer in reader.answer(questions)]


def accepted(state: PageState, letters: list[EditableLetter]) -> tuple[PageState, list[int]]:
    """Let the ink of some new letters no longer count as deleted, and find their indices."""
    masks = {id(letter.mask) for letter in letters}  # Letters are copied as they are placed.
    indices = [index for index, letter in enumerate(state.letters) if id(letter.mask) in masks]
    return replace(state, rejected=_without(state.rejected, letters)), indices


def upright_pieces(ink: Mask, upright: Upright) -> list[Piece]:
    """Return the connected pieces of some of the input's ink, on the upright page."""
    box = bounding_box(ink)
    moved = Ink.surviving(*upright.patch_from_input(box, ink[window(box)] * np.uint8(255)))
    return find_pieces(moved.mask, moved.box[:2])


def _with_unread(state: PageState, pieces: list[Piece], free: Mask, upright: Upright) -> PageState:
    """Count as unread text what is still `free` of a line's pieces, so that it can be retyped."""
    strip = strip_of(pieces, upright)
    rest = take_ink(ink_in_input(strip_ink(strip), strip.frame, upright), free, upright)
    if rest is None or state.ink is None:
        return state
    return replace(state, ink=state.ink | crop_or_pad(rest.mask, rest.box, state.whole))


def _line_through(
    seed: list[Piece], pieces: list[Piece], x_height: float, upright: Upright
) -> list[Piece]:
    """Return the pieces of the line that the ink of `seed` lies on, or just that ink."""
    box = box_round(seed)
    size = max(size_of(box)[0], x_height)
    pieces = [x for x in pieces if abs(x.box[0] - box[0]) < _LINE_REACH * size]
    lines = chain_lines(of_height(pieces, _LETTER_HEIGHTS, size), size)
    assign_pieces(lines, pieces)
    chosen = [x for x in pieces if x.drawn_in(seed[0].box)[seed[0].mask].any()]
    of_lines = (line.pieces_with_initial for line in lines)
    own = next((x for x in of_lines if set(x) & set(chosen)), chosen)
    # What the image's edge leaves of a line may be too low and too sparse to be chained.
    if edges := _edges_that_cut(box, upright):
        others = [x for x in of_height(pieces, (0, _LETTER_HEIGHTS[1]), size) if x not in own]
        own = own + [x for x in others if edges & _edges_that_cut(x.box, upright)]
    return own or seed


def _edges_that_cut(box: Box, upright: Upright) -> set[int]:
    """Return which of the image's two edges along its lines an upright box reaches."""
    axis = upright.turns % 2
    return set(upright.box_to_input(box)[axis::2]) & {0, upright.input_shape[axis]}


def strip_of(pieces: list[Piece], upright: Upright) -> Strip:
    """Return some pieces of the upright page as a line to be read."""
    top, left, bottom, right = box_round(pieces)
    top, left = top - _MARGIN, left - _MARGIN
    moved = in_strip(pieces, (top, left))
    sharp = draw(moved, (bottom - top + _MARGIN, right - left + _MARGIN)).astype(np.float32)
    return Strip(Frame(upright.shape, (top, left), 1), sharp, moved)


def take_ink(ink: Ink, free: Mask, upright: Upright) -> Ink | None:
    """Take a letter's pixels out of the `free` ones. Resampling may have moved its outline."""
    slack = 0 if upright.is_input else 1
    box = grow(ink.box, slack, free.shape)
    own = local_max(ink.drawn_in(box) > HALF, slack) & free[window(box)]
    free[window(box)] &= ~own
    return Ink.of(box, own)


def _without(rejected: tuple[Ink, ...], letters: list[EditableLetter]) -> tuple[Ink, ...]:
    """Return rejected ink less that of some letters. What they do not touch stays as it is."""
    kept = []
    for ink in rejected:
        coverage = ink.coverage.copy()
        for letter in letters:
            stamp(coverage, ink.box, letter.box, letter.mask_or_ink, 0)
        kept.append(ink if np.array_equal(coverage, ink.coverage) else Ink.of(ink.box, coverage))
    return tuple(filter(None, kept))
