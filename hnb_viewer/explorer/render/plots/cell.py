"""Why a cell's bounds are what they are, after the paper's figures of inverse LCDFs."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox

from hnb_core.analysis.cell import CellReport
from hnb_core.problems.cell_function import FUNCTION_KIND
from hnb_core.support.arrays import Array
from hnb_viewer.common.style import FOR, Theme, number
from hnb_viewer.explorer.render.style import DPI, FONT, draw_patch, style_axes

_MAX_POINTS = 400


def draw_cell(figure: Figure, report: CellReport, theme: Theme, prior: str) -> None:
    """Draw the two patches, their inverse LCDFs, and the sum whose area bounds the cell.

    `prior` is the colour of the cell's hypothesis.
    """
    figure.clear()
    figure.set_facecolor(theme.background)
    top, volume = report.thresholds[-1], report.inverse_lcdfs.shape[1]
    edges = np.unique(np.linspace(0, volume, _MAX_POINTS + 1).astype(int))
    is_own = report.kind is FUNCTION_KIND  # of a user's function, only the two numbers are known
    image, area = theme.text, FOR

    def steps(values: Array) -> Array:
        return np.append(values[edges[:-1]], values[-1])

    for i, (name, colour) in enumerate((("input", image), ("prior", prior))):
        axes = _add_axes(figure, 0.79, 0.99, (0.75 - i / 4, 8 + 8 * i), (1 - i / 4, -15 + 8 * i))
        draw_patch(axes, report.patches[i], (-top, top), name, colour)

    axes = _add_axes(figure, 0.14, 0.77, (0.5, 34), (1, -17))
    style_axes(axes, theme, "Sorted logits (inverse LCDFs)", "", "logit δ")
    axes.tick_params(labelbottom=False)  # the plot below has the same axis
    axes.set_xlabel("" if is_own else "thin stairs: rounded up")
    for stairs in () if is_own else report.staircases:
        axes.step(edges, steps(stairs), where="post", color=theme.muted, linewidth=0.9, zorder=1)
    # The prior's line is dashed, so that both show where they coincide.
    for colour, dashes, exact in zip(
        (image, prior), ("-", (0, (2, 2))), report.inverse_lcdfs, strict=True
    ):
        axes.step(edges, steps(exact), where="post", color=colour, linewidth=2, linestyle=dashes)
    axes.set(xlim=(0, volume), ylim=(-1.1 * top, 1.1 * top))

    axes = _add_axes(figure, 0.14, 0.97, (0, 76), (0.5, -2))
    style_axes(axes, theme, "Their sum, paired at best", "pixels of the cell, sorted", "sum of δ")
    if is_own:
        height = np.full(volume, report.upper / volume)
    elif not report.kind.rounds_up and volume > 1:
        field, shape = report.inverse_lcdfs
        height = np.maximum(field - report.threshold, 0) + np.maximum(shape + report.threshold, 0)
    else:
        paired = report.staircases if report.kind.rounds_up else report.inverse_lcdfs
        height = np.maximum(paired.sum(axis=0), 0)
    upper = f"area: {'your ' * is_own}upper bound {number(report.upper)}"
    axes.fill_between(edges, steps(height), step="post", color=area, alpha=0.45, lw=0, label=upper)
    axes.step(edges, steps(report.inverse_lcdfs.sum(axis=0)), where="post", color=area, lw=1.2)
    actual = steps(np.sort(report.patches.sum(axis=0), axis=None))
    exact = f"as they lie: {number(report.exact)} above zero"
    axes.step(edges, actual, where="post", color=theme.text, linewidth=1, label=exact)
    theorem = max(report.mean, 0) * volume
    mean = f"mean: {report.kind.mean_caption} {number(theorem)}"
    level = report.lower / volume if is_own else report.mean
    if is_own:
        mean = f"area below: your lower bound {number(report.lower)}"
    axes.axhline(level, color=theme.text, linestyle="--", linewidth=1.3, label=mean)
    axes.axhline(0, color=theme.muted, linewidth=0.6)
    axes.set(xlim=(0, volume), ylim=(-2.15 * top, 2.15 * top))
    figure.legend(
        loc="lower left",
        bbox_to_anchor=(0.1, 0),
        borderaxespad=0,
        fontsize=FONT - 0.5,
        frameon=False,
        labelcolor=theme.text,
        labelspacing=0.1,
    )


def _add_axes(
    figure: Figure, left: float, right: float, bottom: tuple[float, int], top: tuple[float, int]
) -> Axes:
    """Add axes that leave text the same room at any size of the figure.

    `bottom` and `top` are each a share of the figure's height, and pixels to add to it.
    """

    def locate(*_: object) -> Bbox:
        height = figure.get_figheight() * DPI
        low, high = (share + pixels / height for share, pixels in (bottom, top))
        return Bbox.from_extents(left, low, right, max(high, low + 0.01))

    axes = figure.add_axes(locate().bounds)
    axes.set_axes_locator(locate)
    return axes
