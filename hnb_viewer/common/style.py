"""Colours, numbers and axes, as every picture of the product has them."""

import colorsys
import math
from random import Random
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.ticker import Formatter, MaxNLocator, NullLocator
from matplotlib.transforms import ScaledTranslation

DPI = 96  # of every figure, before any enlargement
FONT = 8.5  # points
# napari must take each of these from matplotlib: its own "RdBu", for one, has other colours.
RATES, MARGINS, EFFORT, DIFFERENCE = "gray", "inferno", "viridis", "coolwarm_r"
# No hypothesis is white, so white marks what was just split. Marks have a black edge.
SPLIT_COLOUR, CELL_COLOUR, SPOTLIGHT = "#ffffff", "#7CFC00", "#1485e0"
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


def short(value: float) -> str:
    """Write a tick's value in few characters."""
    for size, suffix in ((1e9, "G"), (1e6, "M"), (1e3, "k"), (0, "")):
        if abs(value) >= size and (not size or round(value, 6) % (size / 10) == 0):
            return f"{value / (size or 1):,.9g}{suffix}".replace("-", "−")
    return ""


class _TickFormatter(Formatter):
    """Writes ticks short, unless some would then have a suffix and others as large would not."""

    def __call__(self, x: float, pos: int | None = None) -> str:
        return short(x)

    def format_ticks(self, values: Any) -> list[str]:
        texts = [short(value) for value in values]
        if any("," in text for text in texts):
            return [f"{value:,.12g}".replace("-", "−") for value in values]
        return texts


def rounded(value: float) -> str:
    """Write a value to three digits at most, for the end of a colour bar."""
    return short(float(f"{value:.2g}" if abs(value) >= 1000 else f"{value:.3g}"))


def round_up(value: float) -> float:
    """Return the least of 1, 2, 5, 10, 20 … (or of their tenths) that is at least `value`."""
    if value <= 0:
        return 1.0
    decade = 10.0 ** math.floor(math.log10(value))
    return next(decade * k for k in (1, 2, 5, 10, 20) if decade * k >= value)


def round_limits(low: float, high: float) -> tuple[float, float]:
    """Widen a range to round numbers, so that an axis seldom has to be drawn again."""
    step = round_up(max(high - low or abs(high) / 10, abs(high) * 1e-4, 1e-9) / 6)
    return (math.ceil(low / step - 1.05) * step, math.floor(high / step + 1.05) * step)


def style_axes(axes: Axes, theme: Theme, title: str, x: str, y: str = "") -> None:
    """Give axes the theme's colours, a title and labels."""
    axes.set_facecolor(theme.background)
    set_title(axes, theme, title)
    axes.set_xlabel(x, color=theme.text, fontsize=FONT, labelpad=1)
    axes.set_ylabel(y, color=theme.text, fontsize=FONT, labelpad=2)
    axes.tick_params(colors=theme.text, labelsize=FONT - 0.5, length=2, pad=2)
    for side, spine in axes.spines.items():
        spine.set(color=theme.muted, visible=side in ("left", "bottom"))
    for axis in (axes.xaxis, axes.yaxis):
        tick(axis)


def set_title(axes: Axes, theme: Theme, title: str, outdent: float = 0) -> None:
    """Write a title that starts `outdent` pixels to the left of the axes."""
    text = axes.set_title(
        title, color=theme.text, fontsize=FONT, loc="left", pad=3, y=1.0, parse_math=False
    )
    shift = ScaledTranslation(-outdent / DPI, 0, axes.figure.dpi_scale_trans)
    text.set_transform(text.get_transform() + shift)


def tick(axis: Any, locator: Any = None) -> None:
    axis.set_major_locator(locator or MaxNLocator(5, steps=[1, 2, 5, 10]))
    axis.set_minor_locator(NullLocator())
    axis.set_major_formatter(_TickFormatter())
