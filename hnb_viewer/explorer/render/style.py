"""The Explorer's colour maps, ticks and axes."""

import math
from functools import cache
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.colors import Colormap, LinearSegmentedColormap
from matplotlib.ticker import Formatter, MaxNLocator, NullLocator
from matplotlib.transforms import ScaledTranslation

from hnb_core.support.arrays import Array
from hnb_viewer.common.style import AGAINST, FIELD_COLOUR, FOR, MARGIN_RAMP, Theme
from hnb_viewer.explorer.model.moment import Moment

DPI = 96  # of every figure, before any enlargement
FONT = 8.5  # points
RATES, TINT, MARGIN, DIFFERENCE = "gray", "hnb tint", "hnb margin", "hnb for and against"
# The maps that are our own.
RAMPS = {TINT: ("black", FIELD_COLOUR), MARGIN: MARGIN_RAMP, DIFFERENCE: (AGAINST, "#f0f0ee", FOR)}
# No hypothesis is white, so white marks what has just happened. Marks have a black edge.
SPLIT_COLOUR = "#ffffff"


@cache
def colour_map(name: str) -> Colormap:
    """Return one of our colour maps."""
    if name in RAMPS:
        return LinearSegmentedColormap.from_list(name, RAMPS[name])
    return matplotlib.colormaps[name]


def row_colour(moment: Moment, row: int, theme: Theme) -> str:
    """Return the colour of a row on show. Classes share one, since their labels tell them apart."""
    if moment.run.by_class:
        return theme.margin
    number = moment.colour_numbers.get(row)
    return theme.text if number is None else theme.colour(number)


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


def draw_patch(
    axes: Axes, values: Array, limits: tuple[float, float], title: str, colour: str
) -> None:
    """Show an array in grey, with a frame and a title. A volume is cut through its middle."""
    while values.ndim > 2:
        values = values[len(values) // 2]
    axes.imshow(values, cmap=RATES, clim=limits, interpolation="nearest")
    axes.set(xticks=[], yticks=[])
    axes.set_title(title, color=colour, fontsize=FONT, pad=2)
    axes.spines[:].set_color(colour)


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
