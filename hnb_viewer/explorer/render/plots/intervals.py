"""The bound intervals now, after the paper's figure of the potential."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgba_array

from hnb_core.support.arrays import Array
from hnb_viewer.common.style import Theme, number, numbers
from hnb_viewer.explorer.model.moment import Moment
from hnb_viewer.explorer.render.plots.base import Plot, rectangles
from hnb_viewer.explorer.render.plots.labels import Label, Labels, shortened
from hnb_viewer.explorer.render.style import round_limits, set_title, style_axes

ROWS = 6
_MIN_AXIS_SHARE = 0.004  # of the range that the bounds had at first
_THICKNESS = 0.64  # of a bar, in rows


class Intervals(Plot):
    """One bar for each row on show, and one for all other active rows together."""

    name = "intervals"
    about = (
        "Each bar runs from a lower bound to an upper bound, and the evidence L(H) is somewhere "
        "inside. A bar wholly left of γ is discarded. Click a bar to select it."
    )
    margins = (96.0, 16.0)

    def __init__(self, axes: Axes, theme: Theme) -> None:
        super().__init__(axes, theme)
        style_axes(axes, theme, "", "")
        set_title(axes, theme, "Bounds now. Solid: above γ. Hatched: discarded", outdent=80)
        axes.set_yticks([])
        axes.spines["left"].set_visible(False)
        self.rows: list[int] = []
        self.bars, self.potential, self.discarded = (
            self.keep(axes.add_collection(PolyCollection([], linewidths=width, hatch=hatch)))
            for width, hatch in ((1.2, None), (0, None), (0.8, "////"))
        )
        self.gamma = self.line(color=theme.text, linestyle="--", linewidth=1.2)
        self._points = self.keep(axes.scatter([], [], 36, linewidths=0))  # for bars too thin to see
        self.exact = self.line(marker="D", markersize=5, linestyle="", mfc="white", mec="black")
        self.names, self.notes = self.keep(Labels(axes)), self.keep(Labels(axes, theme.background))

    def row_at(self, x: float, y: float) -> int | None:
        y = self.axes.transData.inverted().transform((x, y))[1]
        return self.rows[round(y)] if 0 <= round(y) < len(self.rows) else None

    def update(self, moment: Moment) -> None:
        self.rows = rows = moment.shown(ROWS)
        lower, upper = moment.state.lower[rows], moment.state.upper[rows]
        active = moment.state_after_discards.active[rows]
        colours = [self.theme.colour(row) for row in rows]
        names = ["▶ " * (row == moment.refined) + shortened(moment.name(row), 13) for row in rows]
        # Zoom in on what is undecided, and on the nearest miss.
        low = lower[active].min(initial=moment.gamma)
        if not active.all():
            low = min(low, upper[~active].max())

        rest = moment.state_after_discards.active.copy()
        rest[rows] = False
        if others := int(np.count_nonzero(rest)):
            lower = np.append(lower, moment.state.lower.min(where=rest, initial=np.inf))
            upper = np.append(upper, moment.state.upper.max(where=rest, initial=-np.inf))
            active = np.append(active, True)
            colours.append(self.theme.muted)
            names.append(f"{others:,} more")

        left, right = self._set_frame(moment, low, upper.max())
        self._draw_bars(moment.gamma, lower, upper, active, to_rgba_array(colours))
        audit = moment.run.audit
        exact = audit.evidence[rows] if audit else np.empty(0)
        self.exact.set_data(exact, np.arange(len(exact)))
        bold = [row == moment.picks.selected for row in rows] + [False]
        self.names.labels = [
            Label(name, left, y, colours[y], 1, (-4, 0), bold=bold[y])
            for y, name in enumerate(names)
        ]
        top = self.axes.get_ylim()[1]
        self.gamma.set_data([moment.gamma] * 2, self.axes.get_ylim())
        side = float(moment.gamma > left + 0.55 * (right - left))
        text, shift = f"γ = {number(moment.gamma)}", (4 - 8 * side, 0)
        notes = [Label(text, moment.gamma, (top - 0.4) / 2, self.theme.text, side, shift)]
        for y, row in enumerate(rows):
            if upper[y] < left:
                in_the_way = moment.gamma < left + 0.35 * (right - left)
                x = moment.gamma if in_the_way else left
                notes.append(Label("◀ discarded", x, y, colours[y], 0, (4, 0)))
            elif _is_numbered(moment, row):
                first, last = numbers(lower[y], upper[y])
                notes.append(Label(last, upper[y], y, self.theme.text, 0, (5, 0)))
                if lower[y] > left + 0.02 * len(first) * (right - left) and first != last:
                    notes.append(Label(first, lower[y], y, self.theme.text, 1, (-5, 0)))
        self.notes.labels = notes

    def _set_frame(self, moment: Moment, low: float, high: float) -> tuple[float, float]:
        """Choose the axes' limits, and return those of the evidence."""
        first = moment.curves.ceiling[0] - float(moment.curves.gamma(0))
        low = min(low, high - _MIN_AXIS_SHARE * first)
        if moment.count <= 2:  # nothing to zoom in on, so keep the scale steady
            low, high = moment.run.search.state(0).lower.min(), moment.curves.ceiling[0]
        room = 0.16 * (high - low) * any(_is_numbered(moment, row) for row in self.rows)
        limits = moment.look.evidence_range or round_limits(low - room, high + room)
        height = max(len(self.rows) + (moment.count > len(self.rows)), 2)
        keys = ["evidence, in nats", "▶ just chosen", "◆ exact" * bool(moment.run.audit)]
        self.frame = limits, height, keys[-1]
        self.axes.xaxis.label.set_text("    ".join(keys).strip())
        self.axes.set(xlim=limits, ylim=(height - 0.5, -0.5 - 0.16 * height))  # room for γ's label
        return limits

    def _draw_bars(
        self, gamma: float, lower: Array, upper: Array, active: Array, colours: Array
    ) -> None:
        (left, right), ys = self.axes.get_xlim(), np.arange(len(lower))
        edges = ys - _THICKNESS / 2, ys + _THICKNESS / 2
        start = np.maximum(lower, 2 * left - right)  # hatching far outside the axes would be slow
        bars = rectangles(start, upper, *edges)
        faint = colours[active] * (1, 1, 1, 0.25)
        self.bars.set(verts=bars[active], edgecolor=colours[active], facecolor=faint)
        # Between the phases "bound" and "raise γ", a lower bound may lie above γ.
        above = rectangles(np.clip(gamma, lower, upper), upper, *edges)
        self.potential.set(verts=above[active], facecolor=colours[active])
        hatched = ~active & (upper >= left)
        self.discarded.set(verts=bars[hatched], facecolor="none", edgecolor=colours[hatched])
        thin = (upper - lower < (right - left) / 100) & (upper >= left)
        self._points.set(offsets=np.c_[upper, ys][thin], facecolor=colours[thin])


def _is_numbered(moment: Moment, row: int) -> bool:
    """Return whether a bar has its bounds written at its ends."""
    return moment.count <= 2 or row == moment.picks.selected
