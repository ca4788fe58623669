"""The forms that a letter takes in old books, made from a font that has only its usual one."""

import numpy as np

from hnb_core.priors.fonts import Drawing, Font
from hnb_core.support.boxes import resample

_MIN_ITALIC_SLANT = 0.1  # of an italic font, in columns for each row
_ROUND_R_WIDTH = 0.55  # x-heights


def old_forms(font: Font, label: str) -> list[Drawing]:
    """Return every form of a class that a font can make for old print."""
    usual = font.draw(label)
    forms = [usual] if usual else []
    if label == "i" and (dotless := font.draw("ı")):  # The dot often fails to print.
        forms.append(dotless)
    if label == "ꝛ" and (two := font.draw("2")):  # A Schwabacher round r is a small, narrow 2.
        forms.append(_stretched(two, font.x_height, round(_ROUND_R_WIDTH * font.x_height)))
    if usual and label.isupper():
        forms += font.alternates(label)
        if font.slant > _MIN_ITALIC_SLANT:  # Sixteenth-century italics have upright capitals.
            forms.append(_upright(usual, font.slant))
    return forms


def _stretched(drawing: Drawing, height: int, width: int) -> Drawing:
    """Return a shape at another size, standing on the baseline."""
    mask = resample(drawing.mask, (0, 0, *drawing.mask.shape), (height, width)) > 0.3
    return Drawing(mask, (-height, 0, 0, width))


def _upright(drawing: Drawing, slant: float) -> Drawing:
    """Shear a slanted shape so that its stems are vertical."""
    mask = np.pad(drawing.mask, ((0, 0), (0, round(slant * len(drawing.mask)))))
    rows = [np.roll(pixels, round(slant * row)) for row, pixels in enumerate(mask)]
    top, left, bottom, _ = drawing.box
    return Drawing(np.stack(rows), (top, left, bottom, left + mask.shape[1]))
