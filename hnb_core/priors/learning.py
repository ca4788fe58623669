"""Learn priors from glyphs as section 7.2 does: align, cluster and average."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import product

import numpy as np
from scipy import ndimage
from scipy.spatial.distance import cdist

from hnb_core.priors.classes import split_characters
from hnb_core.priors.glyphs import Glyph
from hnb_core.priors.k_medoids import k_medoids
from hnb_core.priors.library import BOX_SIDE, MARGIN, LetterPrior, to_square
from hnb_core.support.boxes import Floats
from hnb_core.support.errors import InputError
from hnb_core.support.progress import Cancel, Progress, tracked

_BLUR = 0.02  # Of the letter's size: no two castings of a letter agree more closely.
_EXTENT_WEIGHT = 0.2  # An x-height of difference counts as this share of the pixels.
_MAX_GLYPHS = 150  # of one class: more would take longer, and hardly change the averages
# A ligature's parts fit its ink as well as it does, so a taught one needs a lead to be cut as one.
# On a page of black letter, this keeps all 51 ch whole in place of 36. At 0.3 it takes other pairs.
_LIGATURE_LEAD = 0.2


def learn_priors(
    glyphs: Iterable[Glyph],
    per_class: int = 6,
    *,
    blur: float = _BLUR,
    progress: Progress | None = None,
    cancel: Cancel | None = None,
) -> list[LetterPrior]:
    """Return the priors of each class that the glyphs have, in the order of the labels.

    Parameters
    ----------
    glyphs
        Labelled shapes. Those from a scan must be the print's own ink: a mask that a prior has
        mended would teach that prior's shape, whether or not its class was right.
    per_class
        The number of clusters of a class. One with fewer shapes gets fewer priors.
    blur
        The deviation of the blur of each average, over the letter's size.
    progress, cancel
        See `hnb_core.support.progress`. The steps are the classes.
    """
    if per_class < 1:
        raise InputError(f"a class needs at least one prior, not {per_class}")
    classes: dict[str, list[Glyph]] = defaultdict(list)
    for glyph in glyphs:
        classes[glyph.label].append(glyph)
    return [
        prior
        for label in tracked(sorted(classes), progress, cancel)
        for prior in _cluster(_evenly_chosen(classes[label]), per_class, blur)
    ]


def with_ligature_leads(
    priors: Iterable[LetterPrior], glyphs: Iterable[Glyph]
) -> list[LetterPrior]:
    """Give the priors that were learned from a user's glyphs their `ligature_lead`."""
    examples = Counter(glyph.label for glyph in glyphs)
    return [replace(x, cost=x.cost - ligature_lead(x.label, examples[x.label])) for x in priors]


def ligature_lead(label: str, examples: int) -> float:
    """Return what is taken off the cost of a class that a user has taught by so many letters."""
    return _LIGATURE_LEAD * (1 - 1 / examples) if len(split_characters(label)) > 1 else 0.0


def _evenly_chosen(glyphs: list[Glyph]) -> list[Glyph]:
    count = min(len(glyphs), _MAX_GLYPHS)
    return [glyphs[i * len(glyphs) // count] for i in range(count)]


def _cluster(glyphs: Sequence[Glyph], clusters: int, blur: float) -> list[LetterPrior]:
    """Cluster by the number of differing pixels, once the boxes are aligned.

    The place on the line counts too, which keeps old-style and lining digits apart.
    """
    shapes = np.stack([to_square(glyph.mask) for glyph in glyphs])
    flat = shapes.reshape(len(glyphs), -1)
    distances = cdist(flat, flat, "cityblock") / BOX_SIDE**2
    if all(glyph.extent for glyph in glyphs):
        extents = np.array([glyph.extent for glyph in glyphs])
        distances += _EXTENT_WEIGHT * cdist(extents, extents, "cityblock")
    medoids = k_medoids(distances, clusters)
    nearest = distances[medoids].argmin(axis=0)
    groups = [np.flatnonzero(nearest == i).tolist() for i in range(len(medoids))]
    return [
        _average([glyphs[i] for i in group], shapes[medoid], blur)
        for medoid, group in zip(medoids, groups, strict=True)
    ]


def _aligned(glyph: Glyph, medoid: Floats) -> Floats:
    """Find the translation and scaling nearest the medoid, one side at a time."""
    sides = [0, 0, 0, 0]
    best = to_square(glyph.mask)
    for _, side, move in product(range(MARGIN - 1), range(4), (-1, 1)):
        moved = sides.copy()
        moved[side] += move
        shape = to_square(glyph.mask, moved)
        if np.abs(shape - medoid).sum() < np.abs(best - medoid).sum():
            sides, best = moved, shape
    return best


def _average(glyphs: Sequence[Glyph], medoid: Floats, blur: float) -> LetterPrior:
    heights, widths = np.transpose([glyph.mask.shape for glyph in glyphs])
    aspect = float(np.median(widths / heights))
    mean = np.mean([_aligned(glyph, medoid) for glyph in glyphs], axis=0)
    deviations = blur * BOX_SIDE * np.array([aspect**0.5, aspect**-0.5])
    rates = ndimage.gaussian_filter(mean, deviations, mode="constant").clip(0, 1)
    extent = None
    if extents := [glyph.extent for glyph in glyphs if glyph.extent]:
        top, bottom = np.median(extents, axis=0).round(3)
        extent = (float(top), float(bottom))
    return LetterPrior(
        glyphs[0].label, np.rint(255 * rates).astype(np.uint8), round(aspect, 3), extent
    )
