"""Read a folder of labelled masks as glyphs."""

import re
import sys
from pathlib import Path

import numpy as np

from hnb_core.boxes import Mask, bounding_box, window
from hnb_core.errors import InputError
from hnb_core.files.images import read_image
from hnb_core.files.pixels import grey_of
from hnb_core.files.suffixes import IMAGE_SUFFIXES
from hnb_core.priors.classes import class_label
from hnb_core.priors.glyphs import Glyph

_CODE_POINT = re.compile(r"U\+([0-9A-Fa-f]{4,6})")


def folder_glyphs(folder: Path) -> list[Glyph]:
    """Read the masks ``LABEL/any.png``, ``LABEL.png`` and ``LABEL_any.png``.

    A label may be spelled ``U+0041``, for file systems that cannot tell A from a.
    """
    glyphs = []
    for path in sorted([*folder.glob("*"), *folder.glob("*/*")]):
        hidden = any(part.startswith(".") for part in path.relative_to(folder).parts)
        if hidden or path.suffix.lower() not in IMAGE_SUFFIXES:
            continue
        name = path.stem.split("_")[0] if path.parent == folder else path.parent.name
        glyphs.append(Glyph(_label(name), _read_mask(path)))
    return glyphs


def _label(name: str) -> str:
    spelled = _CODE_POINT.fullmatch(name)
    if spelled and int(spelled[1], 16) <= sys.maxunicode:
        return chr(int(spelled[1], 16))
    return class_label(name)


def _read_mask(path: Path) -> Mask:
    """Read a white letter, or a black one if nearly all of the border is white."""
    mask = grey_of(read_image(path)) > 127
    if mask.all() or not mask.any():
        raise InputError(f"{path}: the mask is blank")
    if np.concatenate([mask[0], mask[-1], mask[:, 0], mask[:, -1]]).mean() > 0.9:
        mask = ~mask
    return mask[window(bounding_box(mask))]
