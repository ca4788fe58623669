"""Build letter priors as in section 7.2: align, cluster and average."""

import string
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import product
from os import PathLike
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike
from scipy import ndimage
from scipy.spatial.distance import cdist

from hnb_core.boxes import Floats, bounding_box, resample, window
from hnb_core.errors import InputError
from hnb_core.priors.clustering import k_medoids
from hnb_core.priors.glyphs import FONT_SUFFIXES, Glyph, folder_glyphs, font_glyphs
from hnb_core.priors.library import (
    MARGIN,
    SIDE,
    LetterPrior,
    Library,
    LibraryLike,
    load_library,
)
from hnb_core.progress import Cancel, Progress, tracked

LATIN = string.ascii_uppercase + string.ascii_lowercase + string.digits

_INNER = SIDE - 2 * MARGIN
_BLUR = 0.02  # Of the letter's size: no two castings of a letter agree more closely.
_EXTENT_WEIGHT = 0.2  # An x-height of difference counts as this share of the pixels.


def build_library(
    sources: Iterable[str | PathLike[str]],
    *,
    characters: str = LATIN,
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
        The classes to draw from the fonts. Masks bring their own labels.
    per_class
        The number of clusters of a class. One with fewer shapes gets fewer priors.
    progress, cancel
        See `hnb_core.progress`. The steps are the sources, then the classes.
    """
    if per_class < 1:
        raise InputError(f"a class needs at least one prior, not {per_class}")
    paths = [Path(source) for source in sources]
    characters = unicodedata.normalize("NFC", characters)
    classes: dict[str, list[Glyph]] = defaultdict(list)
    for path in tracked(paths, progress, cancel):
        for glyph in _glyphs(path, characters):
            classes[glyph.label].append(glyph)
    if not classes:
        raise InputError("name at least one font or folder of masks")
    priors = [
        prior
        for label in tracked(sorted(classes), progress, cancel)
        for prior in _cluster(classes[label], per_class)
    ]
    return Library(tuple(priors), tuple(path.name for path in paths))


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
        The letter's shape, such as a search's mask.
    base
        The library to start from; by default the shipped one.

    Returns
    -------
    Library
        The library as saved.
    """
    shape = np.asarray(mask, bool)
    if shape.ndim != 2 or not shape.any():
        raise InputError("the letter's mask must be a 2-D array that is not blank")
    known = load_library(path if Path(path).exists() else base)
    label = unicodedata.normalize("NFC", label.strip())
    (prior,) = _cluster([Glyph(label, shape[window(bounding_box(shape))])], 1)
    library = Library((*known.priors, prior), known.sources)
    library.save(path)
    return library


def _glyphs(path: Path, characters: str) -> list[Glyph]:
    fonts, glyphs = [path], []
    if path.is_dir():
        fonts = sorted(p for p in path.rglob("*") if p.suffix.lower() in FONT_SUFFIXES)
        glyphs = list(folder_glyphs(path))
    glyphs += [glyph for font in fonts for glyph in font_glyphs(font, characters)]
    if not glyphs:
        raise InputError(f"{path}: holds no masks, and none of the characters wanted")
    return glyphs


def _cluster(glyphs: Sequence[Glyph], clusters: int) -> list[LetterPrior]:
    """Cluster by the number of differing pixels, once the boxes are aligned.

    The place on the line counts too, which keeps old-style and lining digits apart.
    """
    shapes = np.stack([_squared(glyph) for glyph in glyphs])
    flat = shapes.reshape(len(glyphs), -1)
    distances = cdist(flat, flat, "cityblock") / _INNER**2
    if all(glyph.extent for glyph in glyphs):
        extents = np.array([glyph.extent for glyph in glyphs])
        distances += _EXTENT_WEIGHT * cdist(extents, extents, "cityblock")
    medoids = k_medoids(distances, clusters)
    nearest = distances[medoids].argmin(axis=0)
    groups = [np.flatnonzero(nearest == i).tolist() for i in range(len(medoids))]
    return [
        _average([glyphs[i] for i in group], shapes[medoid])
        for medoid, group in zip(medoids, groups, strict=True)
    ]


def _squared(glyph: Glyph, sides: Sequence[int] = (0, 0, 0, 0)) -> Floats:
    """Stretch a shape to a prior's square, with each side moved by some pixels."""
    steps = np.tile(glyph.mask.shape, 2) / _INNER
    square = np.array([-MARGIN, -MARGIN, _INNER + MARGIN, _INNER + MARGIN])
    return resample(glyph.mask, tuple((square + sides) * steps), (SIDE, SIDE))


def _aligned(glyph: Glyph, medoid: Floats) -> Floats:
    """Find the translation and scaling nearest the medoid, one side at a time."""
    sides = [0, 0, 0, 0]
    best = _squared(glyph)
    for _, side, move in product(range(MARGIN - 1), range(4), (-1, 1)):
        moved = sides.copy()
        moved[side] += move
        shape = _squared(glyph, moved)
        if np.abs(shape - medoid).sum() < np.abs(best - medoid).sum():
            sides, best = moved, shape
    return best


def _average(glyphs: Sequence[Glyph], medoid: Floats) -> LetterPrior:
    heights, widths = np.transpose([glyph.mask.shape for glyph in glyphs])
    aspect = float(np.median(widths / heights))
    mean = np.mean([_aligned(glyph, medoid) for glyph in glyphs], axis=0)
    blur = _BLUR * _INNER * np.array([aspect**0.5, aspect**-0.5])
    rates = ndimage.gaussian_filter(mean, blur, mode="constant").clip(0, 1)
    extent = None
    if extents := [glyph.extent for glyph in glyphs if glyph.extent]:
        top, bottom = np.median(extents, axis=0).round(3)
        extent = (float(top), float(bottom))
    return LetterPrior(
        glyphs[0].label, np.rint(255 * rates).astype(np.uint8), round(aspect, 3), extent
    )
