"""Give a page's ink to the lines of a transcription, by their polygons or their baselines."""

from collections.abc import Sequence

import numpy as np
from skimage.measure import points_in_poly

from hnb_core.pages.geometry import middles_of
from hnb_core.pages.layout.assignment import assign_pieces
from hnb_core.pages.layout.lines import LETTER_HEIGHTS, Line, chain_lines
from hnb_core.pages.layout.page_ink import PageInk
from hnb_core.pages.layout.upright import Upright
from hnb_core.pages.pieces import Piece, boxes_of, find_pieces, of_height
from hnb_core.pages.transcriptions import Segment
from hnb_core.support.arrays import Array

_MAX_PIECE_HEIGHT = 1.15  # over that of the polygon that it belongs to
# Lengths are in x-heights.
_MIN_THICKNESS = 0.3  # of a polygon that can hold letters. A thinner one only marks the baseline.
_ASCENT, _DESCENT = 2.0, 0.8  # A line's ink reaches this far from its baseline, with accents.
_MAX_OFF_BASELINE = 0.5  # of the foot of a letter that stands on it
_BEYOND_ENDS = 0.5  # A baseline that was drawn by hand may stop short of the ink.


def fill_given_lines(
    page: PageInk, given: Sequence[Segment], upright: Upright
) -> list[list[Piece]]:
    """Return the pieces of each of the given lines."""
    if not given:
        return []
    polygons = _polygons(given, page, upright)
    held = _pieces_within(polygons, page.pieces)
    lines: dict[int, Line] = {}
    for number, own in enumerate(held):
        if letters := of_height(own, (LETTER_HEIGHTS[0], np.inf), page.size) or own:
            lines[number] = max(chain_lines(letters, np.inf), key=_width)
    left_over = set(assign_pieces(list(lines.values()), page.pieces))
    filled: list[list[Piece]] = [[] for _ in given]
    for number, line in lines.items():
        left, right = polygons[number][:, 1].min(), polygons[number][:, 1].max()
        own = line.pieces_with_initial + [piece for piece in held[number] if piece in left_over]
        filled[number] = [piece for piece in own if piece.box[3] > left and piece.box[1] < right]
    return filled


def _polygons(lines: Sequence[Segment], page: PageInk, upright: Upright) -> list[Array]:
    """Return each line's polygon over the page's ink. One that has only a baseline gets a band."""
    polygons = [upright.points_from_input(line.polygon) / page.reduction for line in lines]
    flat = [
        number
        for number, (line, polygon) in enumerate(zip(lines, polygons, strict=True))
        if line.baseline and _thickness(polygon) < _MIN_THICKNESS * page.size
    ]
    boxes = boxes_of(find_pieces(page.mask) if flat else [])
    for number in flat:
        baseline = upright.points_from_input(lines[number].baseline) / page.reduction
        polygons[number] = _band(baseline[baseline[:, 1].argsort()], boxes, page.size)
    return polygons


def _pieces_within(polygons: Sequence[Array], pieces: list[Piece]) -> list[list[Piece]]:
    """Polygons may overlap, so a piece goes to the one that it lies most centrally in."""
    boxes = boxes_of(pieces)
    middles = middles_of(boxes)
    offsets = np.full((len(polygons), len(pieces)), np.inf)
    for offset, polygon in zip(offsets, polygons, strict=True):
        (top, left), (bottom, right) = polygon.min(axis=0), polygon.max(axis=0)
        inside = ((middles >= (top, left)) & (middles <= (bottom, right))).all(axis=1)
        inside &= boxes[:, 2] - boxes[:, 0] < _MAX_PIECE_HEIGHT * (bottom - top)
        if len(polygon) > 2:
            inside[inside] = points_in_poly(middles[inside], polygon)
        offset[inside] = np.abs(middles[inside, 0] - (top + bottom) / 2)
    owners = np.where(np.isfinite(offsets).any(axis=0), offsets.argmin(axis=0), -1)
    return [[pieces[i] for i in np.flatnonzero(owners == x)] for x in range(len(polygons))]


def _width(line: Line) -> int:
    return sum(piece.width for piece in line.letters)


def _thickness(polygon: Array) -> float:
    """Return a polygon's area over its width."""
    rows, columns = polygon.T
    area = abs(rows @ np.roll(columns, 1) - columns @ np.roll(rows, 1)) / 2
    return float(area / max(np.ptp(columns), 1))


def _band(baseline: Array, boxes: Array, size: float) -> Array:
    """Return the polygon round a baseline. It is higher if larger type stands there."""
    rows = np.interp(boxes[:, 1], baseline[:, 1], baseline[:, 0], left=np.inf, right=np.inf)
    standing = boxes[np.abs(boxes[:, 2] - rows) < _MAX_OFF_BASELINE * size]
    if len(standing):
        size = max(size, float(np.percentile(standing[:, 2] - standing[:, 0], 35)))
    reach = np.array([0, _BEYOND_ENDS * size])
    baseline = np.array([baseline[0] - reach, *baseline, baseline[-1] + reach])
    above, below = np.array([[-_ASCENT * size, 0], [_DESCENT * size, 0]])
    return np.concatenate([baseline + above, baseline[::-1] + below])
