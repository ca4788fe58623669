"""Glyphs, the labelled shapes from which priors are learned, and how fonts supply them."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy import ndimage
from scipy.special import ndtr

from hnb_core.priors.fonts import font_faces
from hnb_core.priors.old_forms import old_forms
from hnb_core.support.boxes import Mask, bounding_box, window
from hnb_core.support.errors import InputError

# Ink spreads under the press, so each letter is drawn fatter by each of these numbers of pixels.
_SPREADS = (1, 2.5)

# Old type is also worn: its corners are round, its hairlines fail and its narrow gaps fill with
# ink. A blur and a threshold imitate that. Each pair is the blur's deviation in pixels, and the
# pixels by which the threshold moves a straight edge outward.
_WEAR = ((1.8, -0.7), (2.0, 0.6), (2.8, 2.2))

_PADDING = 10  # pixels round a drawing, for its ink to spread into


@dataclass(frozen=True, eq=False)
class Glyph:
    """A shape cut to its box, with its class and its `LetterPrior.extent`."""

    label: str
    mask: Mask
    extent: tuple[float, float] | None = None

    @classmethod
    def on_line(cls, label: str, mask: Mask, top: int, baseline: float, x_height: float) -> "Glyph":
        """Make a glyph of a mask that is not blank, and whose first row is the page's row `top`.

        If `x_height` is 0, the glyph's place on the line is unknown.
        """
        box = bounding_box(mask)
        if x_height <= 0:
            return cls(label, mask[window(box)])
        extent = (baseline - top - box[0]) / x_height, (baseline - top - box[2]) / x_height
        return cls(label, mask[window(box)], extent)


def font_glyphs(path: Path, labels: Iterable[str], *, old_print: bool = False) -> Iterator[Glyph]:
    """Draw those classes that each face of a font can make, with several amounts of ink.

    Parameters
    ----------
    path, labels
        The font file, and the characters and ligatures to draw.
    old_print
        Whether to draw the type worn, and in the other forms that old books use.
    """
    try:
        forms = [
            (label, form, font.x_height)
            for font in font_faces(path)
            for label in labels
            for form in (old_forms(font, label) if old_print else [font.draw(label)])
            if form
        ]
    except MemoryError:
        raise
    except Exception as error:  # Font parsers raise errors of every type.
        cause = getattr(error, "strerror", None) or "not a TrueType, OpenType or WOFF font"
        raise InputError(f"{path}: {cause}") from error
    for label, form, drawn_x_height in forms:
        shape = np.pad(form.mask, _PADDING)
        for mask, spread in _worn(shape) if old_print else _fattened(shape):
            if mask.any():
                x_height = drawn_x_height and drawn_x_height + 2 * spread
                yield Glyph.on_line(label, mask, form.box[0] - _PADDING, spread, x_height)


def _fattened(shape: Mask) -> list[tuple[Mask, float]]:
    """Return the shape with each spread of its ink, and the rows that it gains above and below."""
    distance = ndimage.distance_transform_edt(~shape)
    return [(distance <= spread, int(spread)) for spread in _SPREADS]


def _worn(shape: Mask) -> list[tuple[Mask, float]]:
    """Return the shape with each degree of wear, and the rows that it gains above and below."""
    return [
        (ndimage.gaussian_filter(shape.astype(np.float32), blur) > ndtr(-spread / blur), spread)
        for blur, spread in _WEAR
    ]
