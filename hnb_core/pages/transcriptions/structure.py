"""What PAGE, ALTO, hOCR and plain text files are all read into."""

import math
import os
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path, PurePosixPath
from statistics import median

import numpy as np

from hnb_core.files.folders import visible_files
from hnb_core.files.images import count_pages
from hnb_core.files.index import read_index
from hnb_core.files.suffixes import IMAGE_SUFFIXES
from hnb_core.priors.classes import class_label
from hnb_core.support.boxes import Box, size_of
from hnb_core.support.errors import InputError, note

Points = tuple[tuple[float, float], ...]

_MAX_SLIVER_WIDTH = 2  # pixels. PAGE counts both ends, and a turn or a scale may round up.
_MIN_GLYPH_COVER = 0.4  # of the step to the next glyph. Letters that are spaced out cover more.
_MAX_COORDINATE = 1e7


@dataclass(frozen=True)
class Segment:
    """A region, a line, a word or a glyph.

    Attributes
    ----------
    id
        Its identifier in the file, or "".
    text
        Its text in NFC with ligatures spelt out, or "".
    box
        Its half-open box (top, left, bottom, right).
    polygon, baseline
        Points (row, column). Only a line may have a baseline. If the file does not say where the
        segment lies, the polygon and the box are empty.
    parts
        A region's lines, a line's words, or a word's glyphs.
    written
        Its text exactly as the file has it.
    position
        That of its element among those of a PAGE or ALTO file.
    """

    id: str
    text: str
    box: Box
    polygon: Points = field(repr=False)
    baseline: Points = field(default=(), repr=False)
    parts: tuple["Segment", ...] = field(default=(), repr=False)
    written: str = field(default="", repr=False)
    position: int = field(default=-1, repr=False)

    @property
    def glyphs(self) -> list["Segment"]:
        """A line's glyphs."""
        return [glyph for word in self.parts for glyph in word.parts]

    @property
    def has_slivers(self) -> bool:
        """Whether a line's glyphs only point at its letters.

        A recogniser such as kraken knows just a column for each character.
        """
        along = int(np.argmax(size_of(self.box))) if len(self.glyphs) > 1 else 1
        covers = [
            size_of(glyph.box)[along] / max(abs(following.box[along] - glyph.box[along]), 1)
            for word in self.parts
            for glyph, following in pairwise(word.parts)
        ]
        thin = sum(min(size_of(glyph.box)) <= _MAX_SLIVER_WIDTH for glyph in self.glyphs)
        return 2 * thin > len(self.glyphs) or median(covers or [1]) < _MIN_GLYPH_COVER

    @property
    def has_outlined_glyphs(self) -> bool:
        """Whether all of a line's words have glyphs whose boxes can be taken as they are."""
        glyphs, complete = self.glyphs, all(word.parts for word in self.parts if word.text)
        return bool(glyphs) and complete and all(x.polygon for x in glyphs) and not self.has_slivers

    def holds(self, point: tuple[float, float]) -> bool:
        """Whether it has a place, and a point (row, column) lies in its box or on the edge."""
        top, left, bottom, right = self.box
        return bool(self.polygon) and top <= point[0] <= bottom and left <= point[1] <= right


NO_SEGMENT = Segment("", "", (0, 0, 0, 0), ())
"""Stands for the segment of what the transcription does not have."""


@dataclass(frozen=True)
class Transcription:
    """The text of one page, and where it lies.

    Attributes
    ----------
    path
        The file.
    image_name, shape
        The image's name, or "", and its rows and columns, or None, as the file states them.
    regions
        In reading order.
    in_pixels
        Whether the coordinates are sure to be pixels. ALTO has other units too.
    page, page_count
        Which of the file's pages was asked for, and how many it describes.
    data, root_tag
        All of the file, and the tag that tells its format, or "" for plain text.
    link
        The scan and the page of it, if this program wrote the file: see `image_link`.
    """

    path: Path
    image_name: str
    shape: tuple[int, int] | None
    regions: tuple[Segment, ...] = field(repr=False)
    in_pixels: bool = True
    page_count: int = 1
    page: int = 0
    data: bytes = field(default=b"", repr=False)
    root_tag: str = ""
    link: tuple[str, int] | None = None

    @property
    def lines(self) -> list[Segment]:
        """All lines, in reading order."""
        return [line for region in self.regions for line in region.parts]

    @property
    def words(self) -> list[Segment]:
        """All words, in reading order."""
        return [word for line in self.lines for word in line.parts]

    @property
    def glyphs(self) -> list[Segment]:
        """All glyphs, in reading order."""
        return [glyph for word in self.words for glyph in word.parts]

    def find_image(self) -> Path:
        """Return the image that the file names, or else the one of the same stem beside it.

        The name is looked up from the file's folder, and from the one above.
        """
        folder = self.path.absolute().parent
        names = []
        for stated in [*(self.link or ())[:1], self.image_name]:
            named = PurePosixPath(stated.replace("\\", "/"))
            # Of a network share's path only the last part is used, so that nothing is fetched.
            names += [named.name] if named.root == "//" else [str(named), named.name]
        candidates = [base / name for name in names for base in (folder, folder.parent)]
        stems = (self.path.stem, self.path.name.split(".")[0])
        beside = [file for file in visible_files(folder) if file.suffix.lower() in IMAGE_SUFFIXES]
        candidates += [file for stem in stems for file in beside if file.stem == stem]
        for candidate in candidates:
            if os.path.isfile(candidate):
                return candidate
        raise InputError(
            f"{self.path}: its image {self.image_name!r} is not in its folder or the one above, "
            f"and no image named {self.path.stem} lies beside it"
        )

    def find_page(self, image: Path) -> int:
        """Return which page of its image a file of one page describes.

        Without a `link`, the table of a folder of results may say. Else it is the first.
        """
        if (pages := count_pages(image)) == 1:
            return 0
        if self.link:
            return self.link[1]
        with suppress(InputError, IndexError):
            row = read_index(self.path.with_name("letters.csv"))[0]
            if row.file.resolve() == image.resolve():
                return row.page
        if self.page_count == 1:
            note(
                f"{self.path} does not say which of the {pages} pages of {image.name} "
                "it describes, so the first is taken"
            )
        return 0


def make_segment(
    name: str,
    text: str,
    polygon: Points,
    parts: Sequence[Segment] = (),
    *,
    separator: str = "",
    inclusive: bool = False,
    baseline: Points = (),
    position: int = -1,
) -> Segment:
    """Return a segment, whose missing text or outline is made up from those of its parts.

    `separator` joins the parts' texts. With `inclusive`, the polygon's points are pixels of the
    segment, and otherwise they are the corners between pixels.
    """
    if not polygon:
        inclusive = False
        corners = tuple(x for part in parts if part.polygon for x in rectangle(*part.box))
        polygon = rectangle(*box_of(corners)) if corners else baseline + baseline[::-1]
    if not text.strip():
        text = separator.join(part.written for part in parts).strip()
    box = box_of(polygon, inclusive) if polygon else (0, 0, 0, 0)
    label = class_label(text)
    return Segment(name, label, box, polygon, baseline, tuple(parts), text, position)


def rectangle(top: float, left: float, bottom: float, right: float) -> Points:
    """Return the corners of a box."""
    return (top, left), (top, right), (bottom, right), (bottom, left)


def parse_numbers(text: str) -> list[float]:
    """Return the numbers in a text that parts them by spaces or commas."""
    try:
        numbers = [float(word) for word in re.findall(r"[^\s,()]+", text)]
    except ValueError:
        numbers = [math.nan]
    if not all(abs(number) < _MAX_COORDINATE for number in numbers):
        raise InputError(f"{text[:40]!r} is not a list of coordinates")
    return numbers


def parse_points(text: str) -> Points:
    """Return the rows and columns of the points in "x,y x,y" or "x y x y"."""
    numbers = parse_numbers(text)
    if len(numbers) % 2:
        raise InputError(f"{text[:40]!r} is not a list of points")
    return tuple(zip(numbers[1::2], numbers[::2], strict=True))


def parse_shape(height: str | None, width: str | None) -> tuple[int, int] | None:
    """Return a page's rows and columns, if both are given and are not 0."""
    sides = [round(side) for side in parse_numbers(f"{height or ''} {width or ''}")]
    return (sides[0], sides[1]) if len(sides) == 2 and min(sides) > 0 else None


def box_of(polygon: Points, inclusive: bool = False) -> Box:
    """Return the least box of whole pixels, and at least one, that holds a polygon."""
    rows, columns = zip(*polygon, strict=True)
    top, left = max(math.floor(min(rows)), 0), max(math.floor(min(columns)), 0)
    bottom, right = math.ceil(max(rows)) + inclusive, math.ceil(max(columns)) + inclusive
    return top, left, max(bottom, top + 1), max(right, left + 1)
