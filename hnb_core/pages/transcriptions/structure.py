"""What PAGE, ALTO and hOCR files are all read into."""

import math
import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath

from hnb_core.files.folders import visible_files
from hnb_core.files.suffixes import IMAGE_SUFFIXES
from hnb_core.priors.ligatures import spell_out
from hnb_core.support.boxes import Box
from hnb_core.support.errors import InputError

Points = tuple[tuple[float, float], ...]

_SIZE_TOLERANCE = 2  # pixels, since programs round the size of a PDF's page differently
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
        Points (row, column). Only a line may have a baseline.
    confidence
        From 0 to 1, if the file gives one.
    parts
        A region's lines, a line's words, or a word's glyphs.
    """

    id: str
    text: str
    box: Box
    polygon: Points = field(repr=False)
    baseline: Points = field(default=(), repr=False)
    confidence: float | None = None
    parts: tuple["Segment", ...] = field(default=(), repr=False)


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
    """

    path: Path
    image_name: str
    shape: tuple[int, int] | None
    regions: tuple[Segment, ...] = field(repr=False)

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
        named = PurePosixPath(self.image_name.replace("\\", "/"))
        # Of a network share's path only the last part is used, so that nothing is fetched.
        names = [named.name] if named.root == "//" else [str(named), named.name]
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

    def check_image(self, shape: Sequence[int]) -> None:
        """Raise InputError if the file cannot describe an image of these rows and columns."""
        rows, columns = shape[:2]
        mismatch = f"{self.path} is for another image: this one is {columns} x {rows} pixels"
        if self.shape and math.dist(self.shape, (rows, columns)) > _SIZE_TOLERANCE:
            raise InputError(f"{mismatch}, and it describes {self.shape[1]} x {self.shape[0]}")
        outside = [line for line in self.lines if line.box[0] >= rows or line.box[1] >= columns]
        if outside:
            raise InputError(f"{mismatch}, and the line {outside[0].id!r} lies outside it")


def make_segment(
    name: str,
    text: str,
    polygon: Points,
    parts: Sequence[Segment] = (),
    *,
    separator: str = "",
    inclusive: bool = False,
    baseline: Points = (),
    confidence: float | None = None,
) -> Segment:
    """Return a segment, whose missing text or outline is made up from those of its parts.

    `separator` joins the parts' texts. With `inclusive`, the polygon's points are pixels of the
    segment, and otherwise they are the corners between pixels.
    """
    if not polygon:
        corners = [corner for part in parts for corner in rectangle(*part.box)] or baseline
        if not corners:
            raise InputError(f"the element {name!r} has no coordinates")
        polygon, inclusive = rectangle(*_box_of(tuple(corners), False)), False
    text = spell_out(text.strip()) or separator.join(part.text for part in parts).strip()
    box = _box_of(polygon, inclusive)
    return Segment(name, text, box, polygon, baseline, confidence, tuple(parts))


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


def parse_confidence(text: str | None, scale: float = 1) -> float | None:
    """Return a confidence from 0 to 1, or None if there is none that makes sense."""
    try:
        confidence = float(text or "") / scale
    except ValueError:
        return None
    return confidence if 0 <= confidence <= 1 else None


def _box_of(polygon: Points, inclusive: bool) -> Box:
    rows, columns = zip(*polygon, strict=True)
    top, left = max(math.floor(min(rows)), 0), max(math.floor(min(columns)), 0)
    bottom, right = math.ceil(max(rows)) + inclusive, math.ceil(max(columns)) + inclusive
    return top, left, max(bottom, top + 1), max(right, left + 1)
