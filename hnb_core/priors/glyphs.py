"""Training shapes: letters drawn from font files, or read from labelled masks."""

import re
import sys
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from io import BytesIO
from pathlib import Path

import numpy as np
from fontTools.ttLib import TTFont
from PIL import Image, ImageDraw, ImageFont
from scipy import ndimage

from hnb_core.boxes import Mask, bounding_box, window
from hnb_core.errors import InputError
from hnb_core.files.images import read_image
from hnb_core.files.pixels import grey_of
from hnb_core.files.suffixes import IMAGE_SUFFIXES

FONT_SUFFIXES = (".ttf", ".otf", ".ttc")

_EM = 128
# Ink spreads under the press: each letter is also drawn this many pixels fatter.
_SPREADS = (1, 2.5)
_CODE_POINT = re.compile(r"U\+([0-9A-Fa-f]{4,6})")


@dataclass(frozen=True, eq=False)
class Glyph:
    """A shape cut to its box, with its class and its `LetterPrior.extent`."""

    label: str
    mask: Mask
    extent: tuple[float, float] | None = None


def font_glyphs(path: Path, characters: str) -> Iterator[Glyph]:
    """Draw those of `characters` that a font has, at each spread of the ink."""
    try:
        data = path.read_bytes()
        known = TTFont(BytesIO(data), fontNumber=0, lazy=True).getBestCmap() or {}
        font = ImageFont.truetype(BytesIO(data), _EM, layout_engine=ImageFont.Layout.BASIC)
        drawn = {c: _draw(font, c) for c in characters if ord(c) in known}
        x_height = -font.getbbox("x", anchor="ls")[1] if ord("x") in known else 0
    except Exception as error:  # Font parsers raise errors of every type.
        cause = getattr(error, "strerror", None) or "not a TrueType or OpenType font"
        raise InputError(f"{path}: {cause}") from error
    for character, (shape, baseline) in drawn.items():
        if not shape.any():
            continue
        distance = ndimage.distance_transform_edt(~shape)
        for spread in _SPREADS:
            mask = distance <= spread
            box = bounding_box(mask)
            unit = x_height + 2 * int(spread)
            base = baseline + int(spread)
            extent = ((base - box[0]) / unit, (base - box[2]) / unit)
            yield Glyph(character, mask[window(box)], extent if x_height > 0 else None)


def _draw(font: ImageFont.FreeTypeFont, character: str) -> tuple[Mask, int]:
    """Return a character's shape with room round it, and the row of its baseline."""
    room = int(max(_SPREADS)) + 2
    left, top, right, bottom = map(int, font.getbbox(character, anchor="ls"))
    canvas = Image.new("L", (right - left + 2 * room, bottom - top + 2 * room))
    ImageDraw.Draw(canvas).text((room - left, room - top), character, 255, font, "ls")
    return np.asarray(canvas) > 127, room - top


def folder_glyphs(folder: Path) -> Iterator[Glyph]:
    """Read the masks ``LABEL/any.png``, ``LABEL.png`` and ``LABEL_any.png``.

    A label may be spelled ``U+0041``, for file systems that cannot tell A from a.
    """
    for path in sorted([*folder.glob("*"), *folder.glob("*/*")]):
        hidden = any(part.startswith(".") for part in path.relative_to(folder).parts)
        if hidden or path.suffix.lower() not in IMAGE_SUFFIXES:
            continue
        name = path.stem.split("_")[0] if path.parent == folder else path.parent.name
        yield Glyph(_label(name), _read_mask(path))


def _label(name: str) -> str:
    spelled = _CODE_POINT.fullmatch(name)
    if spelled and int(spelled[1], 16) <= sys.maxunicode:
        return chr(int(spelled[1], 16))
    return unicodedata.normalize("NFC", name)


def _read_mask(path: Path) -> Mask:
    """Read a white letter, or a black one if nearly all of the border is white."""
    mask = grey_of(read_image(path)) > 127
    if mask.all() or not mask.any():
        raise InputError(f"{path}: the mask is blank")
    if np.concatenate([mask[0], mask[-1], mask[:, 0], mask[:, -1]]).mean() > 0.9:
        mask = ~mask
    return mask[window(bounding_box(mask))]
