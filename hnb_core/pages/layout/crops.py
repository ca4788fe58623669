"""Find a page's pieces of ink, and the lines of text that they stand on."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import ndimage, stats

from hnb_core.arrays import Array
from hnb_core.boxes import (
    EIGHT_NEIGHBOURS,
    Floats,
    Mask,
    grow,
    shift,
    window,
)
from hnb_core.files.pixels import Scan, grey_of
from hnb_core.letters.field import coverage_from_rates, reduced
from hnb_core.letters.ink import NoInkError, coverage_of, dark_on_light, darkness, sharpened
from hnb_core.letters.isolate import SMALLEST
from hnb_core.pages.layout.pieces import Piece
from hnb_core.problems.shapes import Frame

_OVERVIEW = 1500  # The size of the type is measured on a page of at most this many pixels a side.
_DETAIL = 48  # Larger type is reduced by a whole factor.

# Lengths are over the usual height of a piece, which is near the x-height.
_LEAST_HEIGHT = 0.55
_MOST_HEIGHT = 6.0
_RULE_LENGTH = 3.0
_RULE_WIDTH = 0.35
_WIDEST_SPACE = 4.0


@dataclass(frozen=True, eq=False)
class Strip:
    """All that is needed to read one line of text.

    `frame` places `coverage`, `sharp` and the `pieces` in the input; `scan` is the input there.
    """

    frame: Frame
    scan: Scan
    coverage: Floats
    sharp: Floats
    pieces: list[Piece]
    block: int = 0
    initial: bool = False


def find_strips(scan: Scan, rates: Array | None, frame: Frame) -> list[Strip]:
    """Return the lines of a scan that lies at `frame` in the input, from the top down.

    Raises
    ------
    NoInkError
        If the scan is blank.
    """
    overview = math.ceil(max(scan.shape[:2]) / _OVERVIEW)
    rough = _coverage(scan, rates, overview, max(max(scan.shape[:2]) // overview // 4, 15))
    height = _usual_height(_pieces(rough > 0.5)) * overview
    reduction = math.ceil(height / _DETAIL)
    height /= reduction
    coverage = _coverage(scan, rates, reduction, round(1.5 * height))
    sharp = sharpened(coverage, round(1.2 * height)) if rates is None else coverage
    pieces = _pieces(_without_rules(sharp > 0.5, height))
    strips = []
    for line in _lines(pieces, height):
        boxes = np.array([piece.box for piece in line])
        whole = (*boxes[:, :2].min(axis=0).tolist(), *boxes[:, 2:].max(axis=0).tolist())
        box = grow(whole, round(height / 2), coverage.shape)
        top, left, bottom, right = (side * reduction for side in box)
        strips.append(
            Strip(
                Frame(frame.shape, (frame.origin[0] + top, frame.origin[1] + left), reduction),
                scan[top:bottom, left:right],
                coverage[window(box)],
                sharp[window(box)],
                [Piece(shift(p.box, -box[0], -box[1]), p.mask) for p in line],
            )
        )
    return strips


def measure_line(pieces: list[Piece]) -> tuple[Array, Array]:
    """Return a line's baseline at each column up to its end, and its letters' heights above it."""
    boxes = np.array([piece.box for piece in pieces], float)
    heights = boxes[:, 2] - boxes[:, 0]
    usual = _usual_height(pieces, 1)
    boxes = boxes[heights >= 0.75 * usual]
    middles, bottoms = (boxes[:, 1] + boxes[:, 3]) / 2, boxes[:, 2]
    slope = stats.siegelslopes(bottoms, middles).slope if np.ptp(middles) > 8 * usual else 0.0
    level = bottoms - slope * middles
    # Descenders only ever lie lower. Pages curl, so the rest are followed piece by piece.
    standing = level < np.percentile(level, 35, method="lower") + 0.25 * usual
    order = np.argsort(middles[standing])
    curl = ndimage.median_filter(level[standing][order], 7, mode="mirror")
    columns = np.arange(max(piece.box[3] for piece in pieces) + 1)
    baseline = np.interp(columns, middles[standing][order], curl) + slope * columns
    return baseline, baseline[middles.astype(int)] - boxes[:, 0]


def _coverage(scan: Scan, rates: Array | None, reduction: int, reach: int) -> Floats:
    if rates is not None:
        return reduced(coverage_from_rates(rates), reduction)
    grey = grey_of(reduced(scan, reduction))
    rows, columns = grey.shape
    middle = (rows // 8, columns // 8, rows - rows // 8, columns - columns // 8)
    dark = darkness(dark_on_light(grey, middle), reach | 1)
    try:
        return coverage_of(dark, middle)  # The edges of a book are darker than its ink.
    except NoInkError:
        return coverage_of(dark, (0, 0, rows, columns))


def _pieces(ink: Mask) -> list[Piece]:
    numbers = ndimage.label(ink, EIGHT_NEIGHBOURS)[0]
    return [
        Piece((rows.start, columns.start, rows.stop, columns.stop), numbers[rows, columns] == n)
        for n, (rows, columns) in enumerate(ndimage.find_objects(numbers), 1)
    ]


def _usual_height(pieces: list[Piece], least: int = SMALLEST) -> float:
    """Return the median height, weighted by height so that specks count for little."""
    heights = np.array([piece.mask.shape[0] for piece in pieces])
    heights = heights[heights >= least]
    if not len(heights):
        raise NoInkError
    return float(np.percentile(heights, 40, weights=heights, method="inverted_cdf"))


def _without_rules(ink: Mask, height: float) -> Mask:
    """Take out underlines, which would join the letters that they touch."""
    wavy = ndimage.maximum_filter1d(ink, 3, axis=0)
    long = ndimage.grey_opening(wavy, (1, round(_RULE_LENGTH * height) | 1), mode="constant")
    thick = ndimage.grey_opening(ink, (round(_RULE_WIDTH * height) | 1, 1))
    return ink & ~(long & ~thick)


def _lines(pieces: list[Piece], height: float) -> list[list[Piece]]:
    """Chain the pieces of a letter's size from left to right, then add the small ones."""
    lines: list[list[Piece]] = []
    ends = np.empty((len(pieces), 3))  # each line's middle row, height and last column
    small = []
    for piece in sorted(pieces, key=lambda piece: piece.box[1]):
        top, left, bottom, right = piece.box
        if bottom - top < _LEAST_HEIGHT * height:
            small.append(piece)
        if not _LEAST_HEIGHT * height <= bottom - top <= _MOST_HEIGHT * height:
            continue
        middle, tall, last = ends[: len(lines)].T
        apart = np.abs((top + bottom) / 2 - middle) / np.maximum(tall, height)
        gap = (left - last) / np.maximum(tall, height)
        cost = np.where((apart < 0.7) & (gap < _WIDEST_SPACE), apart + 0.2 * gap, np.inf)
        number = int(cost.argmin()) if np.isfinite(cost).any() else len(lines)
        if number == len(lines):
            lines.append([])
        lines[number].append(piece)
        recent = np.array([p.box for p in lines[number][-5:]])
        ends[number] = (
            np.median(recent[:, 0] + recent[:, 2]) / 2,
            np.median(recent[:, 2] - recent[:, 0]),
            max(right, recent[:, 3].max()),
        )
    _attach(lines, [piece for piece in small if piece.mask.sum() > (0.1 * height) ** 2], height)
    rows = [np.median([piece.box[2] for piece in line]) for line in lines]
    return [lines[number] for number in np.argsort(rows, kind="stable")]


def _attach(lines: list[list[Piece]], small: list[Piece], height: float) -> None:
    """Give dots and fragments to the line of a piece that they lie just over or beside."""
    owners = [line for line in lines for _ in line]
    boxes = np.array([piece.box for line in lines for piece in line]).reshape(-1, 4)
    for piece in small if lines else ():
        top, left, bottom, right = piece.box
        sideways = np.maximum(boxes[:, 1] - right, left - boxes[:, 3]).clip(min=0)
        upright = np.maximum(boxes[:, 0] - bottom, 3 * (top - boxes[:, 2])).clip(min=0)
        distance = 5 * sideways + upright
        if distance.min() < 0.7 * height:
            owners[distance.argmin()].append(piece)
