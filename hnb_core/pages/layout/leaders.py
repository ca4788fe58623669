"""Tables of contents: page numbers, and the leaders, or rows of dots, that lead to them."""

from collections.abc import Sequence

import numpy as np

from hnb_core.pages.geometry import middles_of
from hnb_core.pages.layout.lines import Line
from hnb_core.pages.pieces import Piece, box_round, boxes_of
from hnb_core.support.arrays import Array

_DOT_SIZES = (0.1, 0.55)
_MAX_STEP = 3.0  # from one dot to the next. Wide leaders have a dot to each em, which is about 2.2.
_MAX_SLOPE = 0.06  # of a row, as lines are followed to 2° and may curl
_STEP_TOLERANCE = 0.15  # over the step before
_MIN_DOTS = 5  # An ellipsis and a full stop are four.
_MAX_DOTS = 20_000  # More are a halftone.
_MAX_NUMBER_WIDTH = 5.0  # over its height, as of "xviii"
# Over the x-height of the title:
_NUMBER_HEIGHTS = (0.6, 1.9)
_MAX_OFF_BASELINE = 0.6  # Old-style figures descend.
_MIN_BARE_GAP = 5.0  # before a number with no leader, and half that after it. A note is closer.
_MIN_BARE_PAIRS = 3  # Fewer may be a running head and a signature.


def find_leaders(pieces: Sequence[Piece], size: float) -> list[list[Piece]]:
    """Return the level rows of evenly spaced dots, each from the left."""
    dots = [x for x in pieces if _DOT_SIZES[0] * size < x.extent < _DOT_SIZES[1] * size]
    if not _MIN_DOTS <= len(dots) <= _MAX_DOTS:
        return []
    dots.sort(key=lambda dot: dot.box[1])
    boxes = boxes_of(dots)
    rows, columns = middles_of(boxes).T
    reach = np.searchsorted(boxes[:, 1], columns + _MAX_STEP * size)
    letters = boxes_of([piece for piece in pieces if piece.extent >= _DOT_SIZES[1] * size])
    leaders, taken = [], set()

    def following(index: int) -> int | None:
        ahead = np.arange(index + 1, reach[index])
        slack = 1 + _MAX_SLOPE * (columns[ahead] - columns[index])
        level = ahead[np.abs(rows[ahead] - rows[index]) <= slack]
        return int(level[0]) if len(level) else None

    for start in range(len(dots)):
        run = [start]
        while start not in taken and (after := following(run[-1])) is not None:
            steps = np.diff(columns[[*run[-2:], after]])
            if np.ptp(steps) > 1 + _STEP_TOLERANCE * steps[0]:
                break
            run.append(after)
        row = [dots[index] for index in run]
        if len(row) >= _MIN_DOTS and not _has_ink_between(row, letters, size):
            taken.update(run)
            leaders.append(row)
    return leaders


def with_page_numbers(
    lines: Sequence[Line],
    others: Sequence[Line],
    leaders: Sequence[list[Piece]],
    slope: float,
    width: int,
) -> list[Line]:
    """Return the lines, with each page number of a table of contents joined to its title.

    A number is a short line, or one of some `others` that would not be text by themselves, which
    stands level with a title. A leader must lie between them, unless several such numbers are flush
    with each other and well within the page's `width`, as the facing page's letters are not.
    """
    pairs = []
    for number in (*lines, *others):
        if number.box[3] - number.box[1] > _MAX_NUMBER_WIDTH * number.height:
            continue
        titles = [line for line in lines if _is_level_with(line, number, slope)]
        if title := max(titles, key=lambda line: line.box[3], default=None):
            is_led = any(_lies_between(dots, title, number) for dots in leaders)
            room = min(number.box[1] - title.box[3], 2 * (width - number.box[3]))
            if is_led or room > _MIN_BARE_GAP * title.height:
                pairs.append((title, number, is_led))
    joined = list(lines)
    ends = np.array([number.box[3] + slope * number.box[2] for _, number, _ in pairs])
    for (title, number, is_led), end in zip(pairs, ends, strict=True):
        flush = np.count_nonzero(np.abs(ends - end) < title.height)
        if (is_led or flush >= _MIN_BARE_PAIRS) and title in joined:
            entry = Line([*title.letters, *number.letters])
            entry.pieces, entry.initial = [*title.pieces, *number.pieces], title.initial
            joined = [entry if line is title else line for line in joined if line is not number]
    return joined


def _is_level_with(title: Line, number: Line, slope: float) -> bool:
    """Whether a number stands on a title's baseline, to its right, in type of about its size."""
    gap = number.box[1] - title.box[3]
    if gap <= 0 or not _NUMBER_HEIGHTS[0] < number.height / title.height < _NUMBER_HEIGHTS[1]:
        return False
    baseline = title.band_at(title.box[3])[1] + slope * gap
    return bool(abs(number.band_at(number.box[1])[1] - baseline) < _MAX_OFF_BASELINE * title.height)


def _lies_between(dots: list[Piece], title: Line, number: Line) -> bool:
    top, left, _, right = dots[-1].box
    is_level = number.box[0] < top < number.box[2] + number.height / 2
    return is_level and title.box[3] < left and right <= number.box[1]


def _has_ink_between(dots: list[Piece], boxes: Array, size: float) -> bool:
    """Whether letters stand between most dots, as under the dots of i's and in "a. b. c."."""
    top, left, bottom, right = box_round(dots)
    middles = (boxes[:, 1] + boxes[:, 3]) / 2
    is_near = (boxes[:, 0] < bottom + size / 2) & (boxes[:, 2] > top - size / 4)
    return bool(2 * np.count_nonzero(is_near & (middles > left) & (middles < right)) > len(dots))
