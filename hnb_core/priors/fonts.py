"""Draw characters and ligatures from a font file."""

import math
import unicodedata
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import cached_property, reduce
from io import BytesIO
from pathlib import Path
from typing import NamedTuple

import numpy as np
import uharfbuzz
from fontTools.ttLib import TTFont
from fontTools.ttLib.tables._c_m_a_p import CmapSubtable
from PIL import Image, ImageDraw, ImageFont

from hnb_core.support.boxes import (
    Box,
    Mask,
    bounding_box,
    crop_or_pad,
    resample,
    shift,
    union,
    window,
)
from hnb_core.support.errors import note

FONT_SUFFIXES = (".ttf", ".otf", ".ttc", ".otc", ".woff", ".woff2")

_EM = 128  # pixels
_FIRST_GLYPH_CODE = 0x100000  # Glyph n is given this private-use code plus n.
_SYMBOL_CODES = 0xF000  # A symbol font keeps the character of code n at this code plus n.
_LIGATURES = {"liga": True, "dlig": True, "hlig": True}
_ALTERNATES = ("salt", "swsh")  # the OpenType features for other forms of a letter

# For a combining mark that a font lacks: what is drawn in its place, and at what scale.
_MARK_STAND_INS = {"\u0364": ("e", 0.5), "\u030a": ("o", 0.45), "\u0303": ("˜", 1.0)}
_MARK_GAP = 0.12  # x-heights between a letter and a mark above it
_DOUBLE_HYPHEN_HEIGHT = 0.45  # in x-heights: a font's hyphen that is taller has two strokes


class Drawing(NamedTuple):
    """A shape cut to its box, and that box, in rows from the baseline and columns from the pen."""

    mask: Mask
    box: Box

    def moved(self, rows: int, columns: int) -> "Drawing":
        """Return the shape moved down and to the right."""
        return Drawing(self.mask, shift(self.box, rows, columns))

    def joined(self, other: "Drawing") -> "Drawing":
        """Return the ink of both shapes."""
        box = union(self.box, other.box)
        return Drawing(crop_or_pad(*self, box) | crop_or_pad(*other, box), box)


class Font:
    """One face of a TrueType, OpenType or WOFF font.

    Parameters
    ----------
    path
        The file.
    number
        Which face of a collection.
    axes
        For a variable font, the value of each of its axes, in the font's order.

    Attributes
    ----------
    x_height
        In pixels; 0 if the font has no x.
    slant
        The columns by which its stems lean to the right for each row.
    """

    def __init__(
        self, path: Path, number: int = 0, axes: Mapping[str, float] | None = None
    ) -> None:
        self._data, self._number, self._axes = path.read_bytes(), number, dict(axes or {})
        tables = self._tables()
        codes = tables.getBestCmap() or {}
        if not codes and (codes := _old_character_map(tables)):
            if tables["cmap"].getcmap(3, 0):
                note(f"{path} is a symbol font: its codes are taken for those of Western text")
            self._data, self._number = _with_character_map(tables, codes), 0
        self._known = set(map(chr, codes))
        self._face = self._pillow_font(self._data, self._number)
        self.x_height = int(-self._face.getbbox("x", anchor="ls")[1]) if "x" in self._known else 0
        angle = self._axes.get("slnt", tables["post"].italicAngle if "post" in tables else 0)
        self.slant = -math.tan(math.radians(angle))

    def draw(self, label: str) -> Drawing | None:
        """Draw a class, or return None if the font has nothing to make it from."""
        if label in ("-", "⸗") and (hyphen := self._character("-")):
            is_double = len(hyphen.mask) > _DOUBLE_HYPHEN_HEIGHT * self.x_height > 0
            if is_double:  # as in most black-letter fonts
                return hyphen if label == "⸗" else None
        if len(label) == 1 and label in self._known:
            return self._character(label)
        base, *marks = list(unicodedata.normalize("NFD", label))
        if len(marks) == 1 and marks[0] in _MARK_STAND_INS:
            return self._accented(base, marks[0])
        return self._ligature(label) if set(label) <= self._known else None

    def alternates(self, label: str) -> Iterator[Drawing]:
        """Draw the font's other forms of a class, such as its swash capitals."""
        if not set(label) <= self._known:
            return
        seen = [self._shape(label)]
        for feature in _ALTERNATES:
            glyphs = self._shape(label, feature)
            if len(glyphs) == 1 and glyphs not in seen and (drawing := self._glyph(glyphs[0])):
                seen.append(glyphs)
                yield drawing

    def _ligature(self, letters: str) -> Drawing | None:
        """Draw the font's ligature, or else set its letters so close that they touch."""
        glyphs = self._shape(letters)
        if len(glyphs) > 1 and letters[-2:] in ("fi", "ſi") and "ı" in self._known:
            glyphs = self._shape(letters[:-1] + "ı")  # The hook takes the place of the dot.
        parts = [part for glyph in glyphs if (part := self._glyph(glyph))]
        return reduce(_touching, parts) if parts else None

    def _accented(self, base: str, mark: str) -> Drawing | None:
        character, scale = _MARK_STAND_INS[mark]
        letter, stand_in = self._character(base), self._character(character)
        if letter is None or stand_in is None:
            return None
        rows, columns = (max(round(side * scale), 1) for side in stand_in.mask.shape)
        small = resample(stand_in.mask, (0, 0, *stand_in.mask.shape), (rows, columns)) > 0.4
        top, left, bottom, right = letter.box
        row = top - round(_MARK_GAP * self.x_height) - rows
        lean = self.slant * ((top + bottom) / 2 - (row + rows / 2))
        column = round((left + right - columns) / 2 + lean)
        return letter.joined(Drawing(small, (row, column, row + rows, column + columns)))

    def _character(self, character: str) -> Drawing | None:
        return _rasterise(self._face, character) if character in self._known else None

    def _glyph(self, number: int) -> Drawing | None:
        return _rasterise(self._face_by_glyph, chr(_FIRST_GLYPH_CODE + number))

    def _shape(self, text: str, *features: str) -> list[int]:
        """Return the numbers of the glyphs that OpenType shaping chooses for some text."""
        buffer = uharfbuzz.Buffer()
        buffer.add_str(text)
        buffer.guess_segment_properties()
        uharfbuzz.shape(self._shaper, buffer, _LIGATURES | dict.fromkeys(features, True))
        return [glyph.codepoint for glyph in buffer.glyph_infos]

    @cached_property
    def _shaper(self) -> uharfbuzz.Font:
        shaper = uharfbuzz.Font(uharfbuzz.Face(_uncompressed(self._tables())))
        shaper.set_variations(self._axes)
        return shaper

    @cached_property
    def _face_by_glyph(self) -> ImageFont.FreeTypeFont:
        """The font with a code for every glyph: Pillow draws by code, and ligatures have none."""
        tables = self._tables()
        codes = dict(enumerate(tables.getGlyphOrder(), _FIRST_GLYPH_CODE))
        return self._pillow_font(_with_character_map(tables, codes), 0)

    def _pillow_font(self, data: bytes, number: int) -> ImageFont.FreeTypeFont:
        face = ImageFont.truetype(BytesIO(data), _EM, number, layout_engine=ImageFont.Layout.BASIC)
        if self._axes:
            face.set_variation_by_axes(list(self._axes.values()))
        return face

    def _tables(self) -> TTFont:
        return TTFont(BytesIO(self._data), fontNumber=self._number, recalcBBoxes=False)


def font_faces(path: Path) -> Iterator[Font]:
    """Yield every face of a file: each font of a collection, and each named style of a variable."""
    data = path.read_bytes()
    count = getattr(TTFont(BytesIO(data), fontNumber=0).reader, "numFonts", 1)
    for number in range(count):
        tables = TTFont(BytesIO(data), fontNumber=number)
        styles = tables["fvar"].instances if "fvar" in tables else []
        for axes in [style.coordinates for style in styles] or [None]:
            yield Font(path, number, axes)


def _old_character_map(tables: TTFont) -> dict[int, str]:
    """Return glyph names by Unicode, from a symbol map or an older one such as Mac Roman."""
    codes = {}
    for table in tables["cmap"].tables:
        encoding = "cp1252" if table.isSymbol() else table.getEncoding("ascii")
        for code, name in table.cmap.items():
            if table.isSymbol() and code >= _SYMBOL_CODES:
                code -= _SYMBOL_CODES
            with suppress(UnicodeError, LookupError, OverflowError):  # It stands for no character.
                text = code.to_bytes(1 if code < 256 else 2).decode(encoding)
                if len(text) == 1:
                    codes[ord(text)] = name
    return codes


def _with_character_map(tables: TTFont, codes: dict[int, str]) -> bytes:
    """Return the font as a file in which these are the glyphs' only codes."""
    table = CmapSubtable.newSubtable(12)
    table.platformID, table.platEncID, table.language = 3, 10, 0  # Unicode, all planes
    table.cmap = codes
    tables["cmap"].tables = [table]
    return _uncompressed(tables)


def _uncompressed(tables: TTFont) -> bytes:
    tables.flavor, file = None, BytesIO()
    tables.save(file)
    return file.getvalue()


def _rasterise(face: ImageFont.FreeTypeFont, character: str) -> Drawing | None:
    left, top, right, bottom = map(int, face.getbbox(character, anchor="ls"))
    canvas = Image.new("L", (right - left + 1, bottom - top + 1))
    ImageDraw.Draw(canvas).text((-left, -top), character, 255, face, "ls")
    mask = np.asarray(canvas) > 127
    if not mask.any():
        return None
    box = bounding_box(mask)
    return Drawing(mask[window(box)], shift(box, top, left))


def _touching(first: Drawing, second: Drawing) -> Drawing:
    """Slide a shape towards the one before it until their ink meets."""
    second = second.moved(0, first.box[3] - second.box[1])
    apart = first.mask.sum() + second.mask.sum()
    steps = range(max(first.mask.shape[1], second.mask.shape[1]))
    joined = (first.joined(second.moved(0, -step)) for step in steps)
    return next((both for both in joined if both.mask.sum() < apart), first.joined(second))
