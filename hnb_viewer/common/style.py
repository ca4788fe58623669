"""Colours and numbers, as all widgets show them.

A hue has one meaning, here and in the web course's styles:

- Grey, from black to white, is the chance of shape. Over a user's image, that is a blue tint.
- Teal is what is still in doubt, and so where the work goes: margins, and upper bounds above γ.
- Purple is what is selected.
- Blue, among the controls, is the way forward.
- Other hues, mostly from pink through orange to green, tell hypotheses apart.

A picture that sets two things against each other names its two colours in its caption or its key.
"""

import colorsys
from random import Random
from typing import NamedTuple

SELECTED, ACCENT = "#c026f0", "#0a6fc2"  # White text can be read on both.
FIELD_COLOUR = "#00b4ff"
DOUBT_RAMP = ("#06161a", "#0b4650", "#12808a", "#3fb8bc", "#a5ebe6")
FOR, AGAINST = "#2166be", "#c43e34"  # pixels that add to some evidence, and that take from it
PRIOR_COLOUR, INPUT_COLOUR = "#ff9600", "#787878"  # where only one of the two says shape
SCRIBBLE_COLOURS = ("#00e060", "#ff40c0")  # on the shape or ink, and on its ground
# These differ in lightness too, which keeps them apart under all three kinds of colour blindness.
_ON_DARK = ("#e8912d", "#f957b0", "#9cf08c", "#fdf03a", "#f94d52", "#8d84fc", "#caaa99", "#d3fc73")
_ON_LIGHT = ("#853800", "#cb389a", "#1f7d45", "#8c7c00", "#de334e", "#3a24e8", "#4f3e20", "#527120")
_FIRST_HUE, _HUE_RANGE = 0.88, 0.5  # of further hypotheses, in turns: from pink round to green


class Theme(NamedTuple):
    background: str
    text: str
    dark: bool
    size: float = 1.0  # enlarges text and lines, for a projector

    def colour(self, hypothesis: int) -> str:
        """Return the one colour that a hypothesis has everywhere."""
        palette = _ON_DARK if self.dark else _ON_LIGHT
        if hypothesis < len(palette):
            return palette[hypothesis]
        # Hues step by the golden angle, so that consecutive numbers differ. A random shift for
        # each run of eight also separates hypotheses that lie one above the other in the image.
        scatter = Random(int(hypothesis) // 8).random()
        hue = (_FIRST_HUE + _HUE_RANGE * ((hypothesis * 0.381966 + scatter) % 1)) % 1
        shade = hypothesis * 0.754878 % 1
        lightness = 0.58 + 0.24 * shade if self.dark else 0.22 + 0.16 * shade
        channels = colorsys.hls_to_rgb(hue, lightness, 0.75)
        return "#" + "".join(f"{round(255 * c):02x}" for c in channels)

    @property
    def on_picture(self) -> "Theme":
        """The theme for marks on a picture, which is dark in any theme."""
        return self._replace(dark=True)

    @property
    def doubt(self) -> str:
        """The shade of `DOUBT_RAMP` for text and bars."""
        return DOUBT_RAMP[3] if self.dark else "#0c737c"

    @property
    def muted(self) -> str:
        return "#9aa0a8" if self.dark else "#666b72"

    @property
    def warning(self) -> str:
        return "#ff8a80" if self.dark else "#b3261e"


PAPER = Theme("#ffffff", "#222222", False)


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
