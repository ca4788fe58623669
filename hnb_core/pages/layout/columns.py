"""Part lines at the gutters between columns, and put them in reading order."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from hnb_core.pages.geometry import middles_of
from hnb_core.pages.layout.lines import Line
from hnb_core.pages.pieces import boxes_of
from hnb_core.support.arrays import Array

# A gutter of this width needs so many lines that end or start flush with it. The narrower it is,
# the more easily the spaces between words line up by chance.
_GUTTERS = ((2.0, 3), (1.3, 5), (0.6, 7))
_MIN_NOTE_GAP = 0.3  # before a marginal note
_GUTTER_REACH = 25.0  # how far up and down a gutter is followed
_MARGIN_REACH = (10.0, 15.0)  # how far up or down, and sideways, the ends of lines are compared
_FLUSH_TOLERANCE = 0.5
_MIN_COLUMN_WIDTH = 3.5  # The numbers of a list stay with their lines.
_MAX_LEADING = 3.0  # between the lines of a block
_MAX_NOTE_WIDTH = 0.4  # of the block beside it


def split_at_gutters(lines: Sequence[Line], size: float, slope: float) -> list[Line]:
    """Return the lines, parted where they run on into another column or a marginal note.

    `slope` is the rows that the lines fall for each column.
    """
    letters = [_levelled(boxes_of(line.letters), slope) for line in lines]
    everything = np.concatenate([np.empty((0, 4)), *letters])
    line_ends = np.array([boxes[boxes[:, 3].argmax()] for boxes in letters])
    parted = []
    for line, boxes in zip(lines, letters, strict=True):
        ends = np.maximum.accumulate(boxes[:-1, 3])
        starts = np.minimum.accumulate(boxes[:0:-1, 1])[::-1]
        room = np.minimum(ends - boxes[0, 1], boxes[-1, 3] - starts)
        gaps = (starts - ends >= _MIN_NOTE_GAP * size) & (room > _MIN_COLUMN_WIDTH * size)
        rows = boxes[:, ::2].mean(axis=1)
        nearby = everything[np.abs(everything[:, 0] - rows.mean()) < _GUTTER_REACH * size]
        cuts = [
            int(index) + 1
            for index in np.flatnonzero(gaps)
            if _is_right_margin(line_ends, rows[index], ends[index], size)
            or _is_gutter(nearby, rows[index], ends[index], starts[index], size)
        ]
        parts = pairwise([0, *cuts, len(boxes)])
        parted += [Line(line.letters[start:stop]) for start, stop in parts] if cuts else [line]
    return parted


def reading_order(lines: Sequence[Line], size: float, slope: float) -> list[list[Line]]:
    """Return blocks of lines: columns from the left, each followed by its marginal notes."""
    if not lines:
        return []
    extents = np.array([_extent(line, slope) for line in lines]).reshape(-1, 4)
    blocks = _blocks(extents, size)
    boxes = np.array([[*extents[b, :2].min(axis=0), *extents[b, 2:].max(axis=0)] for b in blocks])
    counts = np.array([len(block) for block in blocks])
    hosts = [_annotated_block(box, boxes, counts) for box in boxes]
    main = [number for number, host in enumerate(hosts) if host is None]
    order = []
    for place in _sort_blocks(boxes[main], counts[main]) if main else ():
        order += [main[place], *(note for note, host in enumerate(hosts) if host == main[place])]
    order += [number for number in range(len(blocks)) if number not in order]  # notes on notes
    return [[lines[index] for index in blocks[number]] for number in order]


def _levelled(boxes: Array, slope: float) -> Array:
    """Move boxes to where they would lie if the page were not skewed."""
    rows, columns = middles_of(boxes).T
    return boxes + slope * np.stack([-columns, rows, -columns, rows], axis=1)


def _extent(line: Line, slope: float) -> tuple[float, ...]:
    boxes = _levelled(boxes_of(line.letters), slope)
    return np.median(boxes[:, 0]), boxes[:, 1].min(), np.median(boxes[:, 2]), boxes[:, 3].max()


def _is_right_margin(line_ends: Array, row: float, column: float, size: float) -> bool:
    """Whether most lines above a place end flush with it, and so do most below."""
    offsets = line_ends[:, ::2].mean(axis=1) - row
    distances = np.abs(line_ends[:, 3] - column)
    is_flush = distances < _FLUSH_TOLERANCE * size
    is_near = (np.abs(offsets) < _MARGIN_REACH[0] * size) & (distances < _MARGIN_REACH[1] * size)
    sides = (is_flush[is_near & (offsets < -size)], is_flush[is_near & (offsets > size)])
    return all(side.sum() >= max(2, len(side) / 2) for side in sides)


def _is_gutter(letters: Array, row: float, start: float, stop: float, size: float) -> bool:
    """Whether a gap in a line goes on up and down the page, with a straight edge on one side."""
    rows, lefts, rights = letters[:, ::2].mean(axis=1), letters[:, 1], letters[:, 3]
    slack = _FLUSH_TOLERANCE * size
    for width, least_lines in _GUTTERS:
        if stop - start < width * size:
            continue
        sides = (
            (start + slack / 2, start + width * size, np.abs(rights - start) < slack),
            (stop - width * size, stop - slack / 2, np.abs(lefts - stop) < slack),
        )
        for first, last, is_flush in sides:
            crossing = rows[(rights > first) & (lefts < last)]
            top = crossing[crossing < row].max(initial=-np.inf) + size
            bottom = crossing[crossing > row].min(initial=np.inf) - size
            flush_rows = np.sort(rows[is_flush & (rows > top) & (rows < bottom)])
            if 1 + np.count_nonzero(np.diff(flush_rows) > size) >= least_lines:
                return True
    return False


def _blocks(extents: Array, size: float) -> list[list[int]]:
    """Group lines that follow each other down the page, with no other line beside either."""
    top, left, bottom, right = extents.T
    middle = (top + bottom) / 2
    overlap = np.minimum(right, right[:, None]) > np.maximum(left, left[:, None])
    drop = np.where(overlap & (middle > bottom[:, None]), middle - middle[:, None], np.inf)
    is_near = top - bottom[:, None] < _MAX_LEADING * np.maximum(bottom - top, size)
    is_next = is_near & (drop < drop.min(axis=1, keepdims=True, initial=np.inf) + size)
    is_previous = is_near & (drop < drop.min(axis=0, initial=np.inf) + size)
    blocks: list[list[int]] = []
    for line in np.argsort(middle, kind="stable").tolist():
        above = np.flatnonzero(is_previous[:, line])
        follows = len(above) == 1 and np.flatnonzero(is_next[above[0]]).tolist() == [line]
        block = next((block for block in blocks if follows and block[-1] == above[0]), None)
        if block is None:
            blocks.append([line])
        else:
            block.append(line)
    return blocks


def _annotated_block(box: Array, boxes: Array, counts: Array) -> int | None:
    """Return the block beside which a block is a marginal note, if it is one."""
    top, left, bottom, right = boxes.T
    is_beside = (top < box[2]) & (box[0] < bottom) & ((box[3] <= left) | (right <= box[1]))
    hosts = np.flatnonzero(
        is_beside & (box[3] - box[1] < _MAX_NOTE_WIDTH * (right - left)) & (counts > 2)
    )
    distance = np.maximum(left - box[3], box[1] - right)
    return int(hosts[distance[hosts].argmin()]) if len(hosts) else None


def _sort_blocks(boxes: Array, counts: Array) -> list[int]:
    """Sort blocks by Breuel's rules ("High performance document layout analysis", 2003).

    A block precedes those under it. It also precedes those to its right, unless a block that
    spans both lies between them, as a heading over two columns does.
    """
    top, left, bottom, right = boxes.T
    middle = (top + bottom) / 2
    overlap = np.minimum(right, right[:, None]) > np.maximum(left, left[:, None])
    is_above = middle[:, None] < middle
    over, under = (overlap & is_above).astype(np.float32), (overlap & is_above.T).astype(np.float32)
    is_parted = (over @ over + under @ under) > 0
    is_beside = (top < bottom[:, None]) & (top[:, None] < bottom)
    # A lone line above and to the right, such as a page number or a date, is not a column.
    is_column = is_beside | (counts > 1)
    precedes = (overlap & is_above) | ((right[:, None] <= left) & ~is_parted & is_column)
    order: list[int] = []
    waiting = np.argsort(top, kind="stable").tolist()
    while waiting:
        order.append(waiting.pop(int(precedes[np.ix_(waiting, waiting)].sum(axis=0).argmin())))
    return order
