"""Colours and numbers, as all widgets show them."""

import colorsys
from random import Random
from typing import NamedTuple

# After Okabe and Ito, whose colours stay apart for colour-blind eyes.
_ON_DARK = ("#e69f00", "#56b4e9", "#1fbf91", "#e08cbb", "#f0e442", "#ff7a33", "#9b9bff", "#b5d46a")
_ON_LIGHT = ("#b87400", "#0072b2", "#00825f", "#b04f86", "#7f7800", "#c74200", "#5a4fcf", "#4f7a00")


class Theme(NamedTuple):
    background: str
    text: str
    dark: bool
    size: float = 1.0  # enlarges text and lines, for a projector

    def colour(self, hypothesis: int) -> str:
        """Return the one colour that a hypothesis, or a class, has everywhere."""
        palette = _ON_DARK if self.dark else _ON_LIGHT
        if hypothesis < len(palette):
            return palette[hypothesis]
        # Hues step by the golden angle, so that consecutive numbers differ. A random shift for
        # each run of eight also separates hypotheses that lie one above the other in the image.
        scatter = Random(int(hypothesis) // 8).random()
        hue, shade = (hypothesis * 0.381966 + scatter) % 1, hypothesis * 0.754878 % 1
        lightness = 0.63 + 0.18 * shade if self.dark else 0.24 + 0.18 * shade
        channels = colorsys.hls_to_rgb(hue, lightness, 0.75)
        return "#" + "".join(f"{round(255 * c):02x}" for c in channels)

    def bright(self, hypothesis: int) -> str:
        """Return the shade of that colour for marks on a picture, which is dark in any theme."""
        return self._replace(dark=True).colour(hypothesis)

    @property
    def muted(self) -> str:
        return "#9aa0a8" if self.dark else "#666b72"

    @property
    def warning(self) -> str:
        return "#ffb454" if self.dark else "#b3261e"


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


def counted(count: int, noun: str, plural: str = "") -> str:
    """Write "1 cell" or "1,024 cells"."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"
