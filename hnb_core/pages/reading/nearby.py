"""Find the line of text under a point, looking only at a window of the scan round it."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from hnb_core.files.pixels import as_scan
from hnb_core.letters.ink import NoInkError
from hnb_core.pages.geometry import distances
from hnb_core.pages.layout import PageLayout, Strip, find_layout
from hnb_core.pages.layout.upright import Upright
from hnb_core.pages.reading.outlines import outlined_inks
from hnb_core.pages.reading.strips import ink_in_input, strip_ink
from hnb_core.pages.results import Ink
from hnb_core.pages.transcriptions import Segment
from hnb_core.pages.transcriptions.structure import make_segment, rectangle
from hnb_core.problems.shapes import Frame
from hnb_core.support.arrays import Array
from hnb_core.support.boxes import Box, area, grow, shift, size_of, window
from hnb_core.support.errors import catch_notes

CLICK_SLACK = 0.3
"""How far from some ink a click on it may land, as a share of its height."""

_WINDOW_RADII = (120, 400, 1300)  # rows above and below the point, for ever larger type
_WINDOW_ASPECT = 3  # A window is this many times as wide as it is high.
_MAX_INK_HEIGHT = 0.7  # of the radius: larger ink may go on beyond the window


def strip_at(
    scan: Array, rates: Array | None, aspect: float, row: int, column: int
) -> tuple[Strip, Upright]:
    """Return the stretch of a line that lies under a point, and the upright page that it is on.

    Raises
    ------
    NoInkError
        If no ink of any line is near.
    """
    for radius in _WINDOW_RADII:
        wider = (_WINDOW_ASPECT - 1) * radius
        around = grow((row, column - wider, row + 1, column + 1 + wider), radius, scan.shape)
        whole = size_of(around) == scan.shape[:2] or radius == _WINDOW_RADII[-1]
        strips, upright = _strips_in(scan, rates, aspect, around)
        point, near = upright.points_from_input((row, column)), []
        for strip in strips:
            corners = np.reshape([piece.box for piece in strip.pieces], (-1, 2, 2))
            boxes = strip.frame.to_input(corners).reshape(-1, 4)
            heights = boxes[:, 2] - boxes[:, 0]
            away = distances(boxes, point)
            if away.min() <= CLICK_SLACK * max(heights[away.argmin()], np.median(heights)):
                near.append((away.min(), heights.max() / upright.zoom, strip))
        if near:
            _, height, strip = min(near, key=lambda found: found[0])
            if whole or height < _MAX_INK_HEIGHT * radius:
                return strip, upright
        if whole:
            break
    raise NoInkError(f"no ink: there is no letter at ({row}, {column})")


def ink_within(scan: Array, rates: Array | None, upright: Upright, box: Box) -> Ink | None:
    """Return the ink in a box, whether or not it stands on a line of text."""
    box = grow(box, 0, scan.shape)
    if not area(box):
        return None
    around = grow(box, max(*size_of(box), _WINDOW_RADII[0]), scan.shape)
    # The box is taken as a line of text, which is made high enough for ink that sticks out of it.
    overhang = np.rint(
        CLICK_SLACK * np.multiply(size_of(box), (1 - upright.turns % 2, upright.turns % 2))
    )
    sides = shift(box, -around[0], -around[1]) + np.r_[-overhang, overhang].astype(int)
    line = make_segment("", "", rectangle(*sides.tolist()))
    strips, upright = _strips_in(scan, rates, upright.aspect, around, [line], upright.turns)
    if not (strips and strips[0].pieces):
        return None
    ink = ink_in_input(strip_ink(strips[0]), strips[0].frame, upright)
    if rates is None:
        (ink,), _ = outlined_inks(scan, [ink])
    return Ink.of(box, ink.drawn_in(box))


def window_layout(
    scan: Array,
    rates: Array | None,
    aspect: float,
    box: Box,
    lines: list[Segment] | None,
    turns: int,
) -> PageLayout | None:
    """Return `find_layout` of a box of a scan, or None if that has no ink."""
    pixels = as_scan(np.asarray(scan[window(box)]))
    given = None if rates is None else rates[window(box)]
    # Its notes would speak of the window as if it were the page.
    with suppress(NoInkError), catch_notes():
        return find_layout(pixels, given, aspect=aspect, turns=turns, lines=lines, is_window=True)
    return None


def _strips_in(
    scan: Array,
    rates: Array | None,
    aspect: float,
    box: Box,
    lines: list[Segment] | None = None,
    turns: int = 0,
) -> tuple[list[Strip], Upright]:
    """Lay out a window of a scan, and place its lines on an upright copy of the whole scan."""
    if (layout := window_layout(scan, rates, aspect, box, lines, turns)) is None:
        return [], Upright(scan.shape[:2], aspect)
    upright = replace(layout.upright, input_shape=scan.shape[:2])
    moved = upright.points_from_input(box[:2]) - layout.upright.points_from_input((0, 0))
    strips = []
    for strip in layout.strips:
        origin = tuple(np.rint(moved + strip.frame.origin).astype(int).tolist())
        strips.append(replace(strip, frame=Frame(upright.shape, origin, strip.frame.step)))
    return strips, upright
