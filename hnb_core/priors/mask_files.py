"""Read a folder of labelled masks as glyphs."""

import re
import sys
import unicodedata
from pathlib import Path

import numpy as np

from hnb_core.files.folders import visible_files
from hnb_core.files.images import read_mask
from hnb_core.files.suffixes import IMAGE_SUFFIXES
from hnb_core.priors.glyphs import Glyph
from hnb_core.priors.library import to_square
from hnb_core.priors.shipped import TYPEFACES, shipped_library
from hnb_core.support.boxes import Mask, trimmed
from hnb_core.support.errors import InputError, note

_CODE_POINT = re.compile(r"U\+([0-9A-Fa-f]{4,6})")
_NUMBERED_COPY = re.compile(r"\D+?([ -]?\d+| ?\(\d+\)| copy( \d+)?)")  # A1, A-3, A (2), A copy
_MIN_BACKGROUND_SHARE = 0.97  # A colour that fills this share of the border is the background.


def folder_glyphs(folder: Path) -> list[Glyph]:
    """Read the masks ``LABEL/any.png``, ``LABEL.png`` and ``LABEL_any.png``.

    A label may be spelled ``U+0041``, for file systems that cannot tell A from a. The ink may be
    white or black.
    """
    labels, whites = [], []
    for path in visible_files(folder, recursive=True):
        *subfolders, _ = path.relative_to(folder).parts
        if len(subfolders) <= 1 and path.suffix.lower() in IMAGE_SUFFIXES:
            labels.append(_label(subfolders[0] if subfolders else path.stem.split("_")[0]))
            whites.append(_white_pixels(path))
    if copies := [label for label in dict.fromkeys(labels) if _NUMBERED_COPY.fullmatch(label)]:
        note(
            f"in {folder}, {copies[0]!r} is taken for the name of a class: "
            "name several masks of one class A_1.png, A_2.png and so on"
        )
    inks = _inks(labels, whites, folder)
    return [Glyph(label, trimmed(ink)) for label, ink in zip(labels, inks, strict=True)]


def _label(name: str) -> str:
    spelled = _CODE_POINT.fullmatch(name)
    if spelled and int(spelled[1], 16) <= sys.maxunicode:
        return chr(int(spelled[1], 16))
    return unicodedata.normalize("NFC", name)


def _white_pixels(path: Path) -> Mask:
    white = read_mask(path)
    if white.ndim != 2:
        raise InputError(f"{path}: a letter's mask must have two axes, not {white.ndim}")
    if white.all() or not white.any():
        raise InputError(f"{path}: the mask is blank")
    return white


def _inks(labels: list[str], whites: list[Mask], folder: Path) -> list[Mask]:
    """Decide whether the ink of each mask is its white or its black, and say so.

    A mask with a margin shows its background there. Those that are cut tight share one colour of
    ink: the one that makes them look more like letters.
    """
    borders = np.array([np.concatenate([w[0], w[-1], w[:, 0], w[:, -1]]).mean() for w in whites])
    is_black = borders >= _MIN_BACKGROUND_SHARE
    tight = np.flatnonzero(~is_black & (borders > 1 - _MIN_BACKGROUND_SHARE))
    votes = [
        _best_correlation(labels[i], ~whites[i]) - _best_correlation(labels[i], whites[i])
        for i in tight
    ]
    is_black[tight] = sum(votes) > 0
    if is_black.all() and len(whites):
        note(f"in {folder}, black is taken for the ink")
    elif is_black.any():
        note(f"in {folder}, black is taken for the ink in {is_black.sum():,} of the masks")
    elif len(tight):
        note(f"in {folder}, white is taken for the ink")
    return [~white if black else white for white, black in zip(whites, is_black, strict=True)]


def _best_correlation(label: str, ink: Mask) -> float:
    """Return a shape's best correlation with a shipped prior of its class, or else of any class."""
    priors = [prior for name in TYPEFACES for prior in shipped_library(name).priors]
    priors = [prior for prior in priors if prior.label == label] or priors[::4]
    rates = np.stack([prior.rates.ravel() for prior in priors]).astype(np.float32)
    rates -= rates.mean(axis=1, keepdims=True)
    shape = to_square(trimmed(ink)).ravel()
    shape -= shape.mean()
    return float((rates @ shape / np.linalg.norm(rates, axis=1)).max() / np.linalg.norm(shape))
