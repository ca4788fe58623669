"""What is kept of a page's letters, to compare them while the page is not in memory."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hnb_core.pages.layout.upright import Upright
from hnb_core.pages.reading.clusters import groups_of, shape_points
from hnb_core.pages.reading.features import edge_histograms, stretched
from hnb_core.pages.results import Ink, PageLetter
from hnb_core.pages.state import PageState
from hnb_core.support.arrays import Array

Member = tuple[int, int]
"""An impression: the index of its page in the book, and that of its letter on the page."""

SQUARE = 32
"""The side of the square to which each letter's ink is stretched."""

_EDGE_SQUARE = ((24, 24), 2, 0.7)  # the size, the border and the blur with which the reader works
_EDGE_UNIT = 1 / 512  # An outline's histogram is kept in bytes. Hardly a value is above a half.
# Of the squared log ratios of two letters' heights and of their widths. It parts founts that differ
# by a quarter, and up to twice this names as many of the benchmark's letters right.
_SIZE_WEIGHT = 0.4
_MAX_IGNORED_SKEW = 2.0  # degrees. So little moves no pixel of a letter by more than one.


class Impressions(NamedTuple):
    """The letters of a page, one row for each.

    Attributes
    ----------
    boxes, lines, typefaces, labels, doubts
        As in `PageLetter`.
    readings
        Its label, or the one that it had before its sort was named.
    named
        Whether its label is its sort's name.
    confirmed, transcribed
        Whether it was confirmed singly, and whether its label comes from a transcription.
    x_heights
        That of its line in pixels, or 0.
    inked
        Whether it has ink of the print's own, and was not just painted on bare paper.
    sizes, extents
        The height and width of its upright ink, and its place on the line as in `LetterPrior`.
    squares, edges
        That ink stretched to a square, and the directions of its outline.
    """

    boxes: Array
    lines: Array
    typefaces: Array
    labels: Array
    doubts: Array
    readings: Array
    named: Array
    confirmed: Array
    transcribed: Array
    x_heights: Array
    inked: Array
    sizes: Array
    extents: Array
    squares: Array
    edges: Array

    def points(self, rows: Array | slice) -> Array:
        """Return the `shape_points` of some letters, followed by their sizes in pixels."""
        points = shape_points(self.edges[rows] * np.float32(_EDGE_UNIT), self.extents[rows])
        sizes = np.log(self.sizes[rows], dtype=np.float32)
        return np.hstack([points, sizes * _SIZE_WEIGHT**0.5])

    def coverage(self, row: int) -> Array:
        """Return a letter's ink at its own size, with as much detail as its square has."""
        return stretched(self.squares[row].astype(np.float32), self.sizes[row].tolist(), 0)


def without_size(points: Array) -> Array:
    """Return `Impressions.points` with only the proportions of each letter's height and width."""
    sizes = points[..., -2:]
    return np.concatenate([points[..., :-2], sizes - sizes.mean(axis=-1, keepdims=True)], axis=-1)


def impressions_of(state: PageState, earlier: Impressions | None = None) -> Impressions:
    """Describe a page's letters. The shapes of an `earlier` state with the same ink are kept."""
    letters = state.letters
    boxes = np.array([x.box for x in letters], np.int32).reshape(-1, 4)
    lines = np.array([x.line for x in letters], np.int32)
    x_heights = np.array([line.x_height for line in state.text_lines], np.float32)[lines]
    same_ink = earlier is not None and np.array_equal(earlier.boxes, boxes)
    return Impressions(
        boxes,
        lines,
        np.array([x.typeface for x in letters], object),
        np.array([x.label for x in letters], object),
        np.array([x.doubt for x in letters], np.float32),
        np.array([x.read_as or x.label for x in letters], object),
        np.array([bool(x.read_as) for x in letters], bool),
        np.array([x.confirmed and not x.read_as for x in letters], bool),
        np.array([x.transcribed for x in letters], bool),
        x_heights,
        *(earlier[-5:] if earlier and same_ink else _shapes(state, lines, x_heights)),
    )


def upright_of(state: PageState) -> Upright:
    """Return the map that brings a page's letters upright, without enlarging them."""
    upright = state.reader.upright if state.reader else Upright(state.shape)
    skew = upright.skew if abs(upright.skew) > _MAX_IGNORED_SKEW else 0.0
    return replace(upright, skew=skew, zoom=1.0)


def upright_ink(letter: PageLetter, upright: Upright) -> Ink:
    """Return a letter's own ink, or its mask if the user painted it on bare paper."""
    coverage = letter.coverage if letter.ink.any() else letter.mask * np.uint8(255)
    return Ink.surviving(*upright.patch_from_input(letter.box, coverage))


def by_page(members: Array) -> Iterator[tuple[int, Array, Array]]:
    """Yield each page of some members, with their positions and their letters' indices."""
    for page, positions in groups_of(members[:, 0]).items():
        yield page, positions, members[positions, 1]


def gather(pages: Sequence[Impressions], members: Array, column: str) -> Array:
    """Return a column of `Impressions`, or their ``points``, for at least one member."""
    parts = [
        (at, pages[page].points(rows) if column == "points" else getattr(pages[page], column)[rows])
        for page, at, rows in by_page(members)
    ]
    first = parts[0][1]
    values = np.empty((len(members), *first.shape[1:]), first.dtype)
    for positions, part in parts:
        values[positions] = part
    return values


def _shapes(state: PageState, lines: Array, x_heights: Array) -> tuple[Array, ...]:
    """Return the last five columns of `Impressions`."""
    upright = upright_of(state)
    inks = [upright_ink(letter, upright) for letter in state.letters]
    boxes = np.array([ink.box for ink in inks], np.int32).reshape(-1, 4)
    baselines = np.full(len(inks), np.nan)
    for line, rows in groups_of(lines).items():
        if (baseline := state.text_lines[line].baseline) and state.text_lines[line].x_height:
            down, across = upright.points_from_input(baseline).T
            baselines[rows] = np.interp(boxes[rows, 1::2].mean(axis=1), across, down)
    extents = (baselines[:, None] - boxes[:, ::2]) / x_heights.clip(min=1)[:, None]
    squares = np.empty((len(inks), SQUARE, SQUARE), np.uint8)
    outlines = []
    for square, ink in zip(squares, inks, strict=True):
        coverage = ink.coverage.astype(np.float32)
        square[:] = stretched(coverage, (SQUARE, SQUARE), 0) + 0.5
        outlines.append(stretched(coverage, *_EDGE_SQUARE))
    edges = edge_histograms(np.array(outlines)) if inks else np.zeros((0, 0))
    edges = np.rint(edges / _EDGE_UNIT).clip(max=255).astype(np.uint8)
    inked = np.array([letter.ink.any() for letter in state.letters], bool)
    return inked, boxes[:, 2:] - boxes[:, :2], extents.astype(np.float32), squares, edges
