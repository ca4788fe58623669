"""Find a page's pieces of ink, and the lines of text that they stand on."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import ndimage, stats

from hnb_core.arrays import Array
from hnb_core.boxes import (
    EIGHT_NEIGHBOURS,
    Box,
    Floats,
    Mask,
    bounding_box,
    grow,
    shift,
    size_of,
    union,
    window,
)
from hnb_core.files.pixels import Scan, grey_of
from hnb_core.letters.field import box_in_input, coverage_from_rates, reduced
from hnb_core.letters.ink import NoInkError, coverage_of, dark_on_light, darkness, sharpened
from hnb_core.letters.isolate import SMALLEST
from hnb_core.pages.layout.upright import Upright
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
class Piece:
    """Some ink: a letter, part of one, or several that touch. `mask` fills `box`."""

    box: Box
    mask: Mask

    def joined(self, other: "Piece") -> "Piece":
        """Return two pieces as one."""
        box = union(self.box, other.box)
        return Piece(box, self.drawn_in(box) | other.drawn_in(box))

    def cut(self, column: int) -> tuple["Piece", "Piece"]:
        """Return what lies left and right of a column of the mask."""
        left = np.arange(self.mask.shape[1]) < column
        return self._part(self.mask & left), self._part(self.mask & ~left)

    def drawn_in(self, box: Box) -> Mask:
        """Return the mask over a larger box."""
        mask = np.zeros(size_of(box), bool)
        mask[window(shift(self.box, -box[0], -box[1]))] = self.mask
        return mask

    def _part(self, mask: Mask) -> "Piece":
        box = bounding_box(mask)
        return Piece(shift(box, *self.box[:2]), mask[window(box)])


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


@dataclass(frozen=True, eq=False)
class Layout:
    """A page's lines on the upright page, and all ink of its text at the input's size."""

    strips: list[Strip]
    ink: Mask
    upright: Upright


def find_layout(scan: Scan, rates: Array | None = None, *, aspect: float = 1.0) -> Layout:
    """Return the lines of a page from the top down, with its pixels made square."""
    upright = Upright((scan.shape[0], scan.shape[1]), aspect)
    given = None if rates is None else upright.to_upright(rates).clip(0, 1)
    strips = find_strips(upright.to_upright(scan), given, Frame(upright.shape, (0, 0)))
    ink = np.zeros(upright.shape, bool)
    for strip in strips:
        step = int(strip.frame.step)
        for piece in strip.pieces:
            part = ink[window(box_in_input(piece.box, strip.frame))]
            part |= piece.mask.repeat(step, 0).repeat(step, 1)[: len(part), : part.shape[1]]
    ink = upright.patch_to_input((0, 0, *upright.shape), ink * np.uint8(255))[1] > 127
    return Layout(strips, ink, upright)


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
