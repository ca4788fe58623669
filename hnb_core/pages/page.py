"""Find and read the letters of a page, or the one under a click."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hnb_core.arrays import Array
from hnb_core.boxes import Box, grow, size_of, window
from hnb_core.engine.bounding.fields import EPSILON
from hnb_core.errors import InputError
from hnb_core.files.pixels import as_scan
from hnb_core.letters.field import ImageLike, box_in_input, check_rates, pixels_of
from hnb_core.letters.ink import NoInkError
from hnb_core.letters.problem import LetterProblem
from hnb_core.pages.layout import find_strips
from hnb_core.pages.lines import LineReader, PageLetter, Reader
from hnb_core.parallel import spread
from hnb_core.priors.library import LibraryLike, load_library
from hnb_core.problems.shapes import Frame
from hnb_core.progress import Cancel, Progress

_CLICK_RADII = (120, 400, 1300)


@dataclass(frozen=True, eq=False)
class Page:
    """The letters of a page of this `shape`, line by line and from left to right."""

    shape: tuple[int, ...]
    letters: list[PageLetter]
    _reader: Reader = field(repr=False)

    def problem(self, index: int) -> LetterProblem:
        """Return the very problem whose answer is ``letters[index]``."""
        letter = self.letters[index]
        return self._reader.pose(letter._field, letter._place, letter._scales)

    def labels(self) -> Array:
        """Return an image in which the mask of ``letters[i]`` is i + 1, and the rest 0."""
        labels = np.zeros(self.shape, np.uint16 if len(self.letters) < 2**16 else np.uint32)
        for number, letter in enumerate(self.letters, 1):
            labels[window(letter.box)][letter.mask] = number
        return labels

    def lines(self) -> list[list[PageLetter]]:
        """Return the letters of each line."""
        lines: dict[int, list[PageLetter]] = {}
        for letter in self.letters:
            lines.setdefault(letter.line, []).append(letter)
        return list(lines.values())


def read_page(
    image: ImageLike,
    alphabet: str = "all",
    *,
    priors: LibraryLike = None,
    epsilon: float = EPSILON,
    page: int = 0,
    field: ArrayLike | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
    cancel: Cancel | None = None,
    **settings: Any,
) -> Page:
    """Find and read every letter of a page.

    Parameters
    ----------
    image, alphabet, priors, epsilon, page, field
        As for `letter_problem`.
    scheduler : str, optional
        The address of a dask.distributed scheduler. By default this machine's cores are used.
    progress : function, optional
        Called as ``progress(done, total)`` with numbers of lines, on the caller's thread.
    cancel : function, optional
        Polled after each line. If it returns True, `concurrent.futures.CancelledError` is raised.
    **settings
        Keywords of `Search`, and `max_cycles`, for each letter.

    Raises
    ------
    InputError
        If the page is blank or unusable.
    """
    reader = Reader(load_library(priors).select(alphabet), epsilon, settings)
    scan = as_scan(pixels_of(image, page))
    strips = find_strips(scan, check_rates(field, scan), Frame(scan.shape[:2], (0, 0)))
    lines = spread(reader.read, list(enumerate(strips)), scheduler, progress, cancel)
    letters = [letter for line in lines for letter in line]
    if not letters:
        raise NoInkError("no ink on the page has the shape of a letter")
    return Page(scan.shape[:2], letters, reader)


def find_box(
    image: ImageLike, point: Sequence[float], *, priors: LibraryLike = None, page: int = 0
) -> Box:
    """Return the box of the letter at a point (row, column), looking only round it.

    Touching letters are cut apart, and broken ones joined, as by `read_page`.

    Raises
    ------
    InputError
        If the point is outside the image, or no letter is there.
    """
    pixels = pixels_of(image, page)
    if len(point) != 2 or not all(0 <= point[i] < pixels.shape[i] for i in range(2)):
        raise InputError(f"the point {tuple(point)} is not a row and a column of the image")
    reader = Reader(load_library(priors).select("all"), EPSILON)
    row, column = int(point[0]), int(point[1])
    for radius in _CLICK_RADII:
        around = grow((row, column, row + 1, column + 1), radius, pixels.shape)
        boxes = _boxes_near(reader, pixels, around, row, column)
        box = min(boxes, key=lambda box: _distance(box, row, column), default=None)
        whole = size_of(around) == pixels.shape[:2] or radius == _CLICK_RADII[-1]
        if box and (whole or max(size_of(box)) < 0.7 * radius):
            return box
        if whole:
            break
    raise NoInkError(f"no ink: there is no letter at ({row}, {column})")


def _boxes_near(reader: Reader, pixels: Array, around: Box, row: int, column: int) -> list[Box]:
    try:
        frame = Frame(pixels.shape[:2], around[:2])
        strips = find_strips(as_scan(pixels[window(around)]), None, frame)
    except NoInkError:
        return []

    def within(box: Box, sizes: float) -> bool:
        return _distance(box, row, column)[0] <= sizes * size_of(box)[0]

    boxes = []
    for strip in strips:
        placed = [(piece, box_in_input(piece.box, strip.frame)) for piece in strip.pieces]
        if any(within(box, 0.3) for _, box in placed):
            reach = max(size_of(box)[0] for _, box in placed)
            near = [piece for piece, box in placed if _distance(box, row, column)[0] <= reach]
            boxes += [trial.box for trial in LineReader(reader, strip).segment(near)]
    return [box for box in boxes if within(box, 0.3)]


def _distance(box: Box, row: int, column: int) -> tuple[float, float]:
    """Return a point's distance from a box, and from its middle column."""
    top, left, bottom, right = box
    outside = math.hypot(max(top - row, row - bottom, 0), max(left - column, column - right, 0))
    return outside, abs((left + right) / 2 - column)
