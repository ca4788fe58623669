"""The figure of a comparison: how many problems each setting ends within a given amount of work."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, PercentFormatter

from hnb_core.comparison.table import Comparison
from hnb_viewer.common.style import Theme
from hnb_viewer.explorer.render.exports.slide import NotebookFigure
from hnb_viewer.explorer.render.style import FONT

_PRINT = Theme("white", "black", dark=False)
_WIDTH, _PLOTS_HEIGHT, _LEGEND_LINE_HEIGHT = 7.0, 2.6, 0.19  # inches: across a page of two columns
_DPI = 150
_MARKERS = "os^Dv<>P"  # so that the curves differ in grey too
_MAX_LEGEND_LETTERS = 100  # across the figure


def comparison_figure(table: Comparison) -> Figure:
    """Draw the cycles and the bound pairs. A setting with a fault is only named in the legend."""
    figure = NotebookFigure(dpi=_DPI, layout="constrained", facecolor=_PRINT.background)
    by_cycles, by_pairs = figure.subplots(1, 2, sharey=True)
    counted = [setting for setting in table.settings if not table.fault(setting)]
    ended = {s: [row for row in table.of(s) if row["status"] != "stopped"] for s in counted}
    for axes, keys in ((by_cycles, ("cycles", "fewest")), (by_pairs, ("bound_pairs",))):
        work = [row[key] for s in counted for row in table.of(s) for key in keys]
        _set_up(axes, [value for value in work if value is not None])

    entries, count = [], len(table.problems)
    for number, setting in enumerate(table.settings):
        if setting not in counted:
            entries.append((Line2D([], [], ls=""), f"{setting}: {table.fault(setting)}, not drawn"))
            continue
        colour, rows = _PRINT.colour(number), ended[setting]
        # When the colours repeat, the markers shift by one.
        marker = _MARKERS[(number + number // len(_MARKERS)) % len(_MARKERS)]
        style = {"color": colour, "marker": marker, "linewidth": 1.4}
        line = _draw_curve(by_cycles, [row["cycles"] for row in rows], count, **style)
        _draw_curve(by_pairs, [row["bound_pairs"] for row in rows], count, **style)
        fewest = [row["fewest"] for row in table.of(setting) if row["fewest"] is not None]
        _draw_curve(by_cycles, fewest, count, color=colour, linestyle=":", linewidth=1)
        unaudited = any(row["sound"] is None for row in rows)
        entries.append((line, f"{setting}{', not audited' * unaudited}"))
    if counted:
        dotted = Line2D([], [], color=_PRINT.text, linestyle=":", linewidth=1)
        entries.append((dotted, "fewest possible with those bounds"))

    by_cycles.set_xlabel("cycles", fontsize=FONT)
    by_pairs.set_xlabel("pairs of bounds computed", fontsize=FONT)
    by_cycles.set_ylabel(f"problems ended, of {count:,}", fontsize=FONT)
    _add_legend(figure, entries)
    return figure


def _set_up(axes: Axes, work: list[int]) -> None:
    """Give axes a logarithmic scale that holds all of the work, even if some of it is zero."""
    least, most = min(work, default=1), max(work, default=1)
    axes.set_xscale("symlog", linthresh=1, linscale=0.3, subs=range(2, 10))
    decade = 10 ** np.floor(np.log10(max(least, 1)))
    axes.set(xlim=(decade if least else 0, max(1.3 * most, 10 * decade)), ylim=(0, 1.03))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.0f}"))
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    axes.tick_params(labelsize=FONT - 0.5)
    axes.grid(color="0.9", linewidth=0.6)
    axes.spines[["top", "right"]].set_visible(False)


def _draw_curve(axes: Axes, work: list[int], count: int, **style: Any) -> Line2D:
    """Draw the share of the problems that took at most so much work. Mark the quartiles."""
    first, last = axes.get_xlim()
    shares = np.array([*range(len(work) + 1), len(work)]) / count
    quartiles = sorted({int(np.ceil(len(work) * quarter / 4)) for quarter in (1, 2, 3)})
    (line,) = axes.step(
        [first, *sorted(work), last], shares, where="post", markevery=quartiles, ms=4, **style
    )
    return line


def _add_legend(figure: Figure, entries: list[tuple[Line2D, str]]) -> None:
    """Put the legend under the plots, in as many columns as fit, and make room for it."""
    lines, labels = zip(*entries, strict=True)
    widths = sorted((len(label) + 8 for label in labels), reverse=True)
    columns = max(1, int(np.count_nonzero(np.cumsum(widths) <= _MAX_LEGEND_LETTERS)))
    legend = figure.legend(
        lines,
        [""] * len(lines),
        loc="outside lower center",
        ncols=columns,
        frameon=False,
        fontsize=FONT,
    )
    for text, label in zip(legend.get_texts(), labels, strict=True):
        text.set(text=label, parse_math=False)  # A user's name may hold $, or start with _.
    height = _PLOTS_HEIGHT + _LEGEND_LINE_HEIGHT * np.ceil(len(labels) / columns)
    figure.set_size_inches(_WIDTH, height)
