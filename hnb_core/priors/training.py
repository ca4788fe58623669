"""Build a library of priors from fonts and masks, or add a letter to one."""

import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit, logit

from hnb_core.files.folders import visible_files
from hnb_core.files.rates import as_mask
from hnb_core.priors.classes import CLASSES, LATIN, is_plain, split_characters
from hnb_core.priors.fonts import FONT_SUFFIXES
from hnb_core.priors.glyphs import Glyph, font_glyphs
from hnb_core.priors.learning import learn_priors, with_ligature_leads
from hnb_core.priors.library import LetterPrior, Library, LibraryLike, load_library
from hnb_core.priors.mask_files import folder_glyphs
from hnb_core.priors.shipped import check_typeface
from hnb_core.support.boxes import trimmed
from hnb_core.support.errors import InputError
from hnb_core.support.progress import Cancel, Progress, tracked

_FONT_BLUR = 0.035  # A book's type differs from a font by more than two of its own letters do.
_LOGIT_STEP = 0.92  # A typeface's logits are rounded to this, which halves the size of its file.


def build_library(
    sources: Iterable[str | PathLike[str]],
    *,
    characters: str | Sequence[str] = LATIN,
    per_class: int = 6,
    progress: Progress | None = None,
    cancel: Cancel | None = None,
) -> Library:
    """Build priors from fonts and labelled masks.

    Parameters
    ----------
    sources
        Font files, and folders that hold font files or labelled masks.
    characters
        The classes to draw from the fonts: a string of characters, or a list of labels that may
        include ligatures. Masks bring their own labels.
    per_class
        The number of clusters of a class. One with fewer shapes gets fewer priors.
    progress, cancel
        See `hnb_core.support.progress`. The steps are the sources, then the classes.
    """
    paths = [Path(source) for source in sources]
    if not paths:
        raise InputError("name at least one font or folder of masks")
    labels = split_characters(characters) if isinstance(characters, str) else characters
    glyphs = [g for path in tracked(paths, progress, cancel) for g in _source_glyphs(path, labels)]
    priors = learn_priors(glyphs, per_class, progress=progress, cancel=cancel)
    return Library(tuple(with_ligature_leads(priors, glyphs)), tuple(path.name for path in paths))


def build_typeface(typeface: str, fonts: Sequence[Path], per_class: int = 8) -> Library:
    """Build all the classes of a typeface from fonts, drawn as old print.

    Ligatures, accented letters and punctuation get half as many priors as plain letters do.
    """
    check_typeface(typeface)
    glyphs = [g for font in fonts for g in font_glyphs(font, CLASSES[typeface], old_print=True)]
    plain, others = ([g for g in glyphs if is_plain(g.label) == x] for x in (True, False))
    priors = learn_priors(plain, per_class, blur=_FONT_BLUR)
    priors += learn_priors(others, (per_class + 1) // 2, blur=_FONT_BLUR)
    rounded = tuple(replace(_rounded(prior), typeface=typeface) for prior in priors)
    return Library(rounded, tuple(font.name for font in fonts))


def add_letter(
    path: str | PathLike[str], label: str, mask: ArrayLike, *, base: LibraryLike = None
) -> Library:
    """Add one letter to a user's library file, as a prior of its own.

    Parameters
    ----------
    path
        The library. If there is no such file, it starts as a copy of `base`.
    label
        The letter's class, new or known.
    mask
        The letter's ink.
    base
        The library to start from; by default the shipped one.

    Returns
    -------
    Library
        The library as saved.
    """
    shape = as_mask(mask, "the letter's mask")
    if shape.ndim != 2 or not shape.any():
        raise InputError("the letter's mask must be a 2-D array that is not blank")
    known = load_library(path if Path(path).exists() else base)
    glyph = Glyph(unicodedata.normalize("NFC", label.strip()), trimmed(shape))
    library = known.merged(Library(tuple(learn_priors([glyph]))))
    library.save(path)
    return library


def _source_glyphs(path: Path, labels: Sequence[str]) -> list[Glyph]:
    """Return the glyphs of a font, or of the fonts and masks in a folder."""
    fonts, glyphs = [path], []
    if path.is_dir():
        fonts = [
            p for p in visible_files(path, recursive=True) if p.suffix.lower() in FONT_SUFFIXES
        ]
        glyphs = folder_glyphs(path)
    glyphs += [glyph for font in fonts for glyph in font_glyphs(font, labels)]
    if not glyphs:
        raise InputError(f"{path}: holds no masks, and none of the characters wanted")
    return glyphs


def _rounded(prior: LetterPrior) -> LetterPrior:
    logits = logit((prior.rates / 255).clip(0.01, 0.99))
    rates = expit(_LOGIT_STEP * np.rint(logits / _LOGIT_STEP))
    rates = np.where(rates < 0.015, 0, rates)  # Bare paper stays bare, whatever the search's ε.
    return replace(prior, rates=np.rint(255 * rates).astype(np.uint8))
