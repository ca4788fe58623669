"""Find the line of text under a point, looking only at a window of the scan round it."""

import math

import numpy as np

from hnb_core.arrays import Array
from hnb_core.boxes import Box, grow, size_of
from hnb_core.files.pixels import as_scan
from hnb_core.letters.ink import NoInkError
from hnb_core.pages.layout import Strip, find_strips
from hnb_core.pages.layout.upright import Upright
from hnb_core.problems.shapes import Frame

_RADII = (120, 400, 1300)  # rows above and below the point, for ever larger type
_WIDTH = 3  # A window is this many times as wide as it is high.
_NEAR = 0.3  # of the height of the ink: how far from it a click may land
_LARGEST = 0.7  # of the radius: larger ink may go on beyond the window


def strips_in(scan: Array, rates: Array | None, upright: Upright, box: Box) -> list[Strip]:
    """Return the lines of text within a box of the input."""
    box = grow(upright.box_from_input(box), 0, upright.shape)
    pixels = as_scan(upright.to_upright(scan, box))
    given = None if rates is None else upright.to_upright(rates, box).clip(0, 1)
    try:
        return find_strips(pixels, given, Frame(upright.shape, box[:2]))
    except NoInkError:
        return []


def strip_at(scan: Array, rates: Array | None, upright: Upright, row: int, column: int) -> Strip:
    """Return the stretch of a line that lies under a point of the input.

    Raises
    ------
    NoInkError
        If no ink of any line is near.
    """
    point = upright.points_from_input((row, column))
    for radius in _RADII:
        wider = (_WIDTH - 1) * radius
        around = grow((row, column - wider, row + 1, column + 1 + wider), radius, scan.shape)
        whole = size_of(around) == scan.shape[:2] or radius == _RADII[-1]
        near = []
        for strip in strips_in(scan, rates, upright, around):
            boxes = np.array([piece.box for piece in strip.pieces]).reshape(-1, 2, 2)
            placed = strip.frame.to_input(boxes).reshape(-1, 4)
            heights = placed[:, 2] - placed[:, 0]
            away = np.array([distance(box, *point)[0] for box in placed.tolist()])
            nearest = away.argmin()
            if away[nearest] <= _NEAR * max(heights[nearest], np.median(heights)):
                near.append((away[nearest], heights.max(), strip))
        if near:
            _, height, strip = min(near, key=lambda found: found[0])
            if whole or height < _LARGEST * radius:
                return strip
        if whole:
            break
    raise NoInkError(f"no ink: there is no letter at ({row}, {column})")


def distance(box: Box, row: float, column: float) -> tuple[float, float]:
    """Return a point's distance from a box, and from the box's middle column."""
    top, left, bottom, right = box
    outside = math.hypot(max(top - row, row - bottom, 0), max(left - column, column - right, 0))
    return outside, abs((left + right) / 2 - column)
