"""Find leaders: the rows of dots that lead from a title to its page number."""

from collections.abc import Sequence

import numpy as np

from hnb_core.pages.layout.pieces import Piece, boxes_of

_DOT_SIZES = (0.1, 0.55)
_MAX_STEP = 3.0  # from one dot to the next. Wide leaders have a dot to each em, which is about 2.2.
_MAX_SLOPE = 0.06  # of a row, as lines are followed to 2° and may curl
_STEP_TOLERANCE = 0.15  # over the step before
_MIN_DOTS = 5  # An ellipsis and a full stop are four.
_MAX_DOTS = 20_000  # More are a halftone.


def find_leaders(pieces: Sequence[Piece], size: float) -> list[list[Piece]]:
    """Return the level rows of evenly spaced dots, each from the left."""
    dots = [x for x in pieces if _DOT_SIZES[0] * size < x.extent < _DOT_SIZES[1] * size]
    if not _MIN_DOTS <= len(dots) <= _MAX_DOTS:
        return []
    dots.sort(key=lambda dot: dot.box[1])
    boxes = boxes_of(dots)
    rows, columns = ((boxes[:, :2] + boxes[:, 2:]) / 2).T
    reach = np.searchsorted(boxes[:, 1], columns + _MAX_STEP * size)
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
        if len(run) >= _MIN_DOTS:
            taken.update(run)
            leaders.append([dots[index] for index in run])
    return leaders
