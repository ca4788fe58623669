"""Seeded generators: letters with known masks, damage, and carelessly drawn boxes."""

from collections.abc import Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

import numpy as np
from scipy import ndimage

from hnb_core.files.pixels import Scan, grey_of
from hnb_core.letters.ink import otsu
from hnb_core.priors.glyphs import font_glyphs
from hnb_core.support.boxes import (
    Box,
    Floats,
    Mask,
    bounding_box,
    grow,
    resample,
    size_of,
    window,
)
from hnb_core.support.errors import InputError

_PAPER = np.array([222.0, 208.0, 180.0])
_INK = np.array([52.0, 44.0, 40.0])


@dataclass(frozen=True, eq=False)
class KnownLetter:
    """A small scan, with the true mask of its letter and that mask's box."""

    image: Scan
    mask: Mask
    box: Box


def generate_letter(
    character: str,
    font: str | PathLike[str],
    *,
    seed: int,
    height: int = 40,
    angle: float = 0.0,
) -> KnownLetter:
    """Print a letter on grainy, unevenly lit paper.

    Parameters
    ----------
    character, font
        What to print, and the font file to print it from.
    seed
        The same seed gives the same scan.
    height
        The upright letter's height in pixels.
    angle
        Its tilt in degrees, anticlockwise.
    """
    glyph = next(font_glyphs(Path(font), character), None)
    if glyph is None:
        raise InputError(f"{font}: the font has no {character!r}")
    rng = np.random.default_rng(seed)
    rows, columns = glyph.mask.shape
    room = 0.4 * rows
    region = (-room, -room, rows + room, columns + room)
    shape = [round((side + 2 * room) * height / rows) for side in (rows, columns)]
    ink = resample(glyph.mask, region, shape)
    ink = ndimage.rotate(ink, angle, reshape=False, order=1)
    mask = ink > 0.5

    y, x = np.indices(shape) / max(shape) - 0.5
    light = 1 + rng.uniform(-0.15, 0.15) * y + rng.uniform(-0.15, 0.15) * x
    printed = ndimage.gaussian_filter(ink, 0.5)[..., None]
    grain = ndimage.gaussian_filter(rng.normal(0, 10, shape), 0.6)
    colour = (_PAPER + printed * (_INK - _PAPER)) * light[..., None] + grain[..., None]
    image = np.rint(colour.clip(0, 255)).astype(np.uint8)
    return KnownLetter(image, mask, bounding_box(mask))


def damage(image: Scan, box: Box, *, seed: int, verso: tuple[Scan, Box] | None = None) -> Scan:
    """Add mirrored show-through, a gap in the ink and a pen stroke across a letter.

    Parameters
    ----------
    image, box
        A small scan of dark ink, and the box of its letter.
    seed
        The same seed gives the same damage.
    verso
        Another such scan and box, whose ink shows through at 30 to 55% of full ink. By default
        the letter's own ink does, at 30 to 45%.
    """
    rng = np.random.default_rng(seed)
    grey = grey_of(image)
    pixels = np.atleast_3d(image).astype(np.float32)
    inked = grey <= otsu(grey[window(box)])
    paper = np.median(pixels[~inked], axis=0)
    ink = np.percentile(pixels[inked], 25, axis=0)
    size = size_of(box)[0]

    back, strongest = (inked, 0.45) if verso is None else (_laid_over(verso, box, grey.shape), 0.55)
    behind = ndimage.shift(back[:, ::-1] * 1.0, rng.uniform(-0.3, 0.3, 2) * size, order=1)
    behind = ndimage.gaussian_filter(behind, 0.03 * size) * rng.uniform(0.3, strongest)
    spots = np.argwhere(inked[window(box)]) + box[:2]
    gap = _blot(grey.shape, [rng.choice(spots)], rng.uniform(0.08, 0.12) * size)
    pen = _blot(grey.shape, _stroke(box, rng), rng.uniform(0.025, 0.04) * size)

    pixels += gap[..., None] * (paper - pixels)
    pixels *= 1 - behind[..., None] * (1 - ink / paper)
    pixels += rng.uniform(0.8, 1) * pen[..., None] * np.minimum(ink - pixels, 0)
    return np.rint(pixels.clip(0, 255)).astype(np.uint8).reshape(image.shape)


def loosen_box(box: Box, shape: Sequence[int], *, seed: int) -> Box:
    """Move each side of a box by up to 15% of its height outward, or 5% inward."""
    moves = np.random.default_rng(seed).uniform(-0.05, 0.15, 4) * size_of(box)[0]
    top, left, bottom, right = np.rint(box + moves * (-1, -1, 1, 1)).astype(int).tolist()
    return grow((top, left, bottom, right), 0, shape)


def _laid_over(other: tuple[Scan, Box], box: Box, shape: Sequence[int]) -> Floats:
    """Return another scan's ink, with its letter as high as a box and in the middle of a shape."""
    image, its_box = other
    grey = grey_of(image)
    centre = np.add(its_box[:2], its_box[2:]) / 2
    half = np.array(shape) / 2 * size_of(its_box)[0] / size_of(box)[0]
    inked = grey <= otsu(grey[window(its_box)])
    return resample(inked, (*(centre - half), *(centre + half)), shape)


def _stroke(box: Box, rng: np.random.Generator) -> list[Floats]:
    """Return points on a gentle curve, in any direction, through a box's middle half."""
    size = np.array(size_of(box))
    centre = box[:2] + size * rng.uniform(0.25, 0.75, 2)
    angle = rng.uniform(0, np.pi)
    along = np.array([np.sin(angle), np.cos(angle)]) * size.max()
    across = np.array([along[1], -along[0]]) * rng.uniform(-0.15, 0.15)
    places = np.linspace(-rng.uniform(0.6, 1), rng.uniform(0.6, 1), 4 * size.max())
    return [centre + t * along + t * t * across for t in places]


def _blot(shape: Sequence[int], points: Sequence[Floats], radius: float) -> Floats:
    """Return the coverage of discs round some points."""
    rows, columns = np.indices(shape)
    distance = np.full(shape, np.inf)
    for row, column in points:
        np.minimum(distance, np.hypot(rows - row, columns - column), out=distance)
    return (radius + 0.5 - distance).clip(0, 1).astype(np.float32)
