"""The bound intervals now, after the paper's figure of the potential."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgba

from hnb_core.arrays import Array
from hnb_viewer.model.moment import FEW, Moment
from hnb_viewer.render.plots.base import Plot
from hnb_viewer.style import FONT, Theme, dress, round_limits

ROWS = 6
_NARROWEST = 0.004  # of the range that the bounds had at first
_HALF = 0.32  # of a bar's height


class Intervals(Plot):
    """One bar a hypothesis, and one for all other active ones together."""

    about = (
        "Each bar runs from a lower bound to an upper bound, and the evidence L(H) is somewhere "
        "inside. A bar wholly left of γ is discarded. Click a bar to select it."
    )
    margins = (92.0, 16.0)

    def __init__(self, axes: Axes, theme: Theme) -> None:
        super().__init__(axes, theme)
        title = "Bounds now. Solid: potential. Hatched: discarded"
        dress(axes, theme, title, "evidence L(H), in nats")
        axes.set_yticks([])
        axes.spines["left"].set_visible(False)
        self.rows: list[int] = []
        self.bars, self.potential, self.discarded = (
            self.keep(PolyCollection([], linewidths=width, hatch=hatch))
            for width, hatch in ((1.2, None), (0, None), (0.8, "////"))
        )
        for collection in (self.bars, self.potential, self.discarded):
            axes.add_collection(collection)
        self.gamma = self.line(color=theme.text, linestyle="--", linewidth=1.2)
        self._points = self.keep(axes.scatter([], [], 36, linewidths=0))  # for bars too thin to see
        self.exact = self.line(marker="D", markersize=4, linestyle="", mfc="white", mec="black")
        across = axes.get_yaxis_transform()
        text: dict[str, Any] = {"fontsize": FONT, "va": "center", "parse_math": False}
        self._gamma_label = self.keep(axes.text(0, 0, "", color=theme.text, **text))
        self.names, self._notes = (
            [
                self.keep(axes.text(x, row, "", transform=across, ha=ha, **text))
                for row in range(FEW + 1)
            ]
            for x, ha in ((-0.015, "right"), (0.01, "left"))
        )
        for note in self._notes:  # γ's line passes behind
            note.set_bbox({"facecolor": theme.background, "linewidth": 0, "pad": 0.5})

    def row_at(self, x: float, y: float) -> int | None:
        return self.hypothesis_at(self.axes.transData.inverted().transform((x, y))[1])

    def hypothesis_at(self, y: float) -> int | None:
        """Return the hypothesis whose bar is at a height of the axes."""
        return self.rows[round(y)] if 0 <= round(y) < len(self.rows) else None

    def show(self, moment: Moment) -> None:
        state, theme, gamma = moment.state, self.theme, moment.gamma
        self.rows = rows = moment.shown(ROWS)
        lower, upper, active = state.lower[rows], state.upper[rows], moment.standing.active[rows]
        colours = [theme.colour(h) for h in rows]
        names = [
            ("▶ " if h == moment.refined else "") + _clipped(moment.problem.name(h)) for h in rows
        ]
        # Zoom in on what is undecided, and on the nearest miss.
        low, high = lower[active].min(initial=gamma), upper.max()
        if not active.all():
            low = min(low, upper[~active].max())

        rest = moment.standing.active.copy()
        rest[rows] = False
        if others := int(np.count_nonzero(rest)):
            lower = np.append(lower, np.where(rest, state.lower, np.inf).min())
            upper = np.append(upper, np.where(rest, state.upper, -np.inf).max())
            active, high = np.append(active, True), max(high, upper[-1])
            colours.append(theme.muted)
            names.append(f"{others:,} more")

        first = moment.curves.ceiling[0] - float(moment.curves.gamma(0))
        low = min(low, high - _NARROWEST * first)
        height = max(len(rows) + (len(moment.problem) > len(rows)), 4)
        limits = round_limits(low, high)
        self.frame = limits, height
        top = -0.5 - 0.16 * height  # room for γ's label
        self.axes.set(xlim=limits, ylim=(height - 0.5, top))

        ys, edges = np.arange(len(names)), np.array([to_rgba(c) for c in colours])
        span = limits[1] - limits[0]
        start = np.maximum(lower, limits[0] - span)  # hatching far outside would be slow
        self.bars.set(verts=_boxes(start, upper, ys)[active], edgecolor=edges[active])
        self.bars.set_facecolor(edges[active] * (1, 1, 1, 0.25))
        above = _boxes(np.minimum(gamma, upper), upper, ys)
        self.potential.set(verts=above[active], facecolor=edges[active])
        hatched = ~active & (upper >= limits[0])
        self.discarded.set(
            verts=_boxes(start, upper, ys)[hatched], facecolor="none", edgecolor=edges[hatched]
        )
        thin = active & (upper - lower < span / 100)
        self._points.set(offsets=np.c_[upper, ys][thin], facecolor=edges[thin])
        self.gamma.set_data([gamma, gamma], [top, height])
        right = gamma > limits[0] + 0.35 * span  # to the left, the margin adds room
        self._gamma_label.set(position=(gamma, (top - 0.4) / 2), ha="right" if right else "left")
        self._gamma_label.set_text(" γ, the greatest lower bound ")
        audit = moment.run.audit
        exact = audit.evidence[rows] if audit else np.empty(0)
        self.exact.set_data(exact, ys[: len(exact)])

        for row, (name, note) in enumerate(zip(self.names, self._notes, strict=True)):
            name.set_visible(row < len(names))
            note.set_visible(row < len(names) and bool(upper[row] < limits[0]))
            if row < len(names):
                chosen = row < len(rows) and rows[row] == moment.picks.selected
                name.set(text=names[row], color=colours[row], weight="bold" if chosen else "normal")
                note.set(text="◀ discarded", color=colours[row])


def _boxes(left: Array, right: Array, ys: Array) -> Array:
    corners = [(left, ys - _HALF), (right, ys - _HALF), (right, ys + _HALF), (left, ys + _HALF)]
    return np.array(corners, float).transpose(2, 0, 1)


def _clipped(name: str) -> str:
    return name if len(name) <= 13 else f"{name[:5]}…{name[-7:]}"
