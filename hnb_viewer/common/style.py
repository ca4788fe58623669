"""Colours and numbers, as all widgets show them.

A colour means one thing on a screen, here and in the web course's styles:

- Grey, from black to white, is the chance of shape. Over a user's image, that is a blue tint.
- Teal is where work is left or has gone: margins, upper bounds, active classes and splits.
- Purple is what is selected, or what a lesson points at.
- Blue and red are pixels that add to some evidence, and that take from it.
- A prior over its input is orange, the input alone is grey, and both together are white.
- Green and pink are a user's scribbles.
- Blue, among the controls, is the way forward.
- In a search by pose, a palette of eight tells apart the hypotheses on show.

A picture that sets two things against each other names its two colours in its caption or its key.
"""

from typing import NamedTuple

import numpy as np
from PIL.ImageColor import getrgb

from hnb_core.support.arrays import Array

SELECTED, ACCENT = "#c026f0", "#0a6fc2"  # White text can be read on both.
FIELD_COLOUR = "#00b4ff"
MARGIN_RAMP = ("#06161a", "#0b4650", "#12808a", "#3fb8bc", "#a5ebe6")
FOR, AGAINST = "#2166be", "#c43e34"  # pixels that add to some evidence, and that take from it
PRIOR_COLOUR, INPUT_COLOUR = "#ff9600", "#787878"  # where only one of the two says shape
SCRIBBLE_COLOURS = ("#00e060", "#ff40c0")  # on the shape or ink, and on its ground
# These differ in lightness too, which keeps them apart under all three kinds of colour blindness.
_ON_DARK = ("#e8912d", "#f957b0", "#9cf08c", "#fdf03a", "#f94d52", "#8d84fc", "#caaa99", "#d3fc73")
_ON_LIGHT = ("#853800", "#cb389a", "#1f7d45", "#8c7c00", "#de334e", "#3a24e8", "#4f3e20", "#527120")


class Theme(NamedTuple):
    background: str
    text: str
    dark: bool
    size: float = 1.0  # enlarges text and lines, for a projector

    def colour(self, number: int) -> str:
        """Return a colour of the palette, which repeats after eight."""
        palette = _ON_DARK if self.dark else _ON_LIGHT
        return palette[number % len(palette)]

    @property
    def on_picture(self) -> "Theme":
        """The theme for marks on a picture, which is dark in any theme."""
        return self._replace(dark=True)

    @property
    def margin(self) -> str:
        """The shade of `MARGIN_RAMP` for text and bars."""
        return MARGIN_RAMP[3] if self.dark else "#0c737c"

    @property
    def muted(self) -> str:
        return "#9aa0a8" if self.dark else "#666b72"

    @property
    def warning(self) -> str:
        return "#ff8a80" if self.dark else "#b3261e"


PAPER = Theme("#ffffff", "#222222", False)


def prior_over_input(prior: Array, field: Array) -> Array:
    """Return RGB bytes from two pictures of success rates, in white where both say shape."""
    prior, field = prior[..., None], field[..., None]
    orange, grey = np.array([getrgb(PRIOR_COLOUR), getrgb(INPUT_COLOUR)])
    colours = prior * (1 - field) * orange + field * (1 - prior) * grey + prior * field * 255
    return colours.round().astype(np.uint8)


def number(value: float) -> str:
    """Write evidence with thousands separated, and decimals only where they matter."""
    size = abs(value)
    text = f"{value:,.0f}" if size >= 1000 else f"{value:.1f}" if size >= 10 else f"{value:.3g}"
    return text.removesuffix(".0").replace("-", "−")


def numbers(*values: float) -> list[str]:
    """Write values that are compared, with digits enough to tell the different ones apart."""
    texts = [number(value) for value in values]
    for decimals in range(1, 13):
        if len(set(texts)) >= len(set(values)):
            break
        texts = [f"{value:,.{decimals}f}".replace("-", "−") for value in values]
    return texts
