"""The bound intervals now, after the paper's figure of the potential."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import to_rgba_array

from hnb_core.support.arrays import Array
from hnb_core.support.caches import weak_lru_cache
from hnb_core.trace.rows import Rows
from hnb_viewer.common.style import SELECTED, Theme, number, numbers
from hnb_viewer.explorer.model.moment import Moment
from hnb_viewer.explorer.model.names import row_name, shortened
from hnb_viewer.explorer.render.plots.base import Plot, open_ended
from hnb_viewer.explorer.render.plots.labels import Label, Labels, text_width
from hnb_viewer.explorer.render.style import (
    DPI,
    FONT,
    round_limits,
    row_colour,
    set_title,
    style_axes,
)

_MIN_AXIS_SHARE = 0.004  # of the range that the bounds had at first
# In rows. A thin bar between two tall caps reads as a range, where a thick one reads as a score.
_THICKNESS, _CAP_HEIGHT = 0.4, 0.8
_POINT_SHARE = 0.05  # of the axis: the length of the point of a bar that the axis cuts off
_NAME_MARGINS = 96.0, 150.0  # the fewest and the most pixels for the names
_NUMBER_WIDTH = 60  # pixels for a bound that is written beside its bar
_SMALL_FONT = FONT - 1.5  # for names that are too long for those
_SAMPLED_NAMES = 40  # from which the room for all of a run's names is judged
_TITLE_INDENT = 16  # pixels
_FIRST_LABEL = "each evidence is within its bar (nats)"
_DISCARDED = "◀ discarded"


class Intervals(Plot):
    """One bar for each row on show, and one for all other active rows together."""

    name = "intervals"
    about = (
        "Each bar runs from a lower bound to an upper bound, and the evidence L(H) is somewhere "
        "inside. A bar that ends in a point goes on beyond the axis, to the number beside it. "
        "A bar wholly left of γ is discarded. Click a bar to select it."
    )
    margins = (_NAME_MARGINS[0], 16.0)

    def __init__(self, axes: Axes, theme: Theme) -> None:
        super().__init__(axes, theme)
        style_axes(axes, theme, "", "")
        axes.set_yticks([])
        axes.spines["left"].set_visible(False)
        self.rows: list[int] = []
        self.bars, self.potential, self.discarded = (
            self.keep(axes.add_collection(PolyCollection([], linewidths=width, hatch=hatch)))
            for width, hatch in ((1.2, None), (0, None), (0.8, "////"))
        )
        self.caps = self.keep(axes.add_collection(LineCollection([], linewidths=1.6)))
        self._selected = self.line(color=SELECTED, linewidth=3.5, clip_on=False)
        self.gamma = self.line(color=theme.text, linestyle="--", linewidth=1.2)
        self._points = self.keep(axes.scatter([], [], 36, linewidths=0))  # for bars too thin to see
        self.exact = self.line(marker="D", markersize=5, linestyle="", mfc="white", mec="black")
        self.names, self.notes = self.keep(Labels(axes)), self.keep(Labels(axes, theme.background))

    def row_at(self, x: float, y: float) -> int | None:
        y = self.axes.transData.inverted().transform((x, y))[1]
        return self.rows[round(y)] if 0 <= round(y) < len(self.rows) else None

    def update(self, moment: Moment) -> None:
        self.rows = rows = moment.shown()
        if (margin := _name_margin(moment.state.rows)) != self.margins[0]:
            self.margins = margin, self.margins[1]
            return self.place(self._box)  # which updates it
        lower, upper = moment.state.lower[rows], moment.state.upper[rows]
        active = moment.state_after_discards.active[rows]
        colours = [row_colour(moment, row, self.theme) for row in rows]
        names, size = _fitted([moment.name(row) for row in rows], margin)
        names = ["▶ " * (row == moment.refined) + n for row, n in zip(rows, names, strict=True)]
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

        left, _ = self._set_frame(moment, low, upper.max())
        solid_from = -np.inf if moment.quiet else moment.gamma  # A lesson has yet to come to γ.
        self._draw_bars(solid_from, lower, upper, active, to_rgba_array(colours))
        audit = moment.run.audit
        exact = audit.evidence[rows] if audit else np.empty(0)
        self.exact.set_data(exact, np.arange(len(exact)))
        bold = [row == moment.picks.selected for row in rows] + [False]
        beside = [y + end for y in np.flatnonzero(bold) for end in (-0.35, 0.35)]
        self._selected.set_data([left] * len(beside), beside)
        self.names.labels = [
            Label(name, left, y, colours[y], 1, (-4, 0), size, bold[y])
            for y, name in enumerate(names)
        ]
        self.gamma.set_data([moment.gamma] * 2, self.axes.get_ylim())
        self.gamma.set_visible(not moment.quiet)
        self.notes.labels = [] if moment.quiet else [self._gamma_label(moment.gamma)]
        for y, row in enumerate([*rows, None][: len(lower)]):
            if upper[y] >= left:
                self.notes.labels += self._ends(lower[y], upper[y], y, _is_numbered(moment, row))
            else:  # it is out of sight, and its label must stay on the same side of γ
                text = _DISCARDED if self._width(_DISCARDED) < moment.gamma - left else "◀"
                self.notes.labels.append(Label(text, left, y, colours[y], 0, (2, 0)))

    def _width(self, text: str) -> float:
        """Return how much of the axis a label takes with a little space round it, in nats."""
        return float((text_width(text) + 6) / self.size_in_points[0] * np.ptp(self.axes.get_xlim()))

    def _gamma_label(self, gamma: float) -> Label:
        (left, right), top = self.axes.get_xlim(), self.axes.get_ylim()[1]
        side = float(gamma > left + 0.55 * (right - left))
        text, shift = f"γ = {number(gamma)}", (4 - 8 * side, 0)
        return Label(text, gamma, (top - 0.4) / 2, self.theme.text, side, shift)

    def _ends(self, lower: float, upper: float, y: int, numbered: bool) -> list[Label]:
        """Write a bar's bounds if it is `numbered`, and its lower bound if the axis hides that."""
        (left, right), (first, last) = self.axes.get_xlim(), numbers(lower, upper)
        colour, labels = self.theme.text, []
        if numbered:
            labels.append(Label(last, upper, y, colour, 0, (5, 0)))
        neck = left + _POINT_SHARE * (right - left)
        if lower < left and neck + self._width(first) < upper:
            labels.append(Label(first, neck, y, colour, 0, (3, 0), _SMALL_FONT))
        elif numbered and lower - self._width(first) > left and first != last:
            labels.append(Label(first, lower, y, colour, 1, (-5, 0)))
        return labels

    def _set_frame(self, moment: Moment, low: float, high: float) -> tuple[float, float]:
        """Choose the axes' limits, and return those of the evidence."""
        first = moment.curves.ceiling[0] - float(moment.curves.gamma(0))
        low = min(low, high - _MIN_AXIS_SHARE * first)
        if moment.count <= 2:  # nothing to zoom in on, so keep the scale steady
            low, high = moment.run.search.state(0).lower.min(), moment.curves.ceiling[0]
        room = 0.0
        if any(_is_numbered(moment, row) for row in self.rows):
            share = min(_NUMBER_WIDTH * self.axes.figure.dpi / DPI / self.axes.bbox.width, 0.23)
            room = (high - low) * share / (1 - 2 * share)
        limits = moment.look.evidence_range or round_limits(low - room, high + room)
        height = max(len(self.rows) + (moment.count > len(self.rows)), 2)
        label = "evidence, in nats    ▶ just chosen" if moment.cycle else _FIRST_LABEL
        label += "    ◆ exact" * bool(moment.run.audit)
        title = "Bounds now" + ". Solid: above γ. Hatched: discarded" * (not moment.quiet)
        self.frame = limits, height, label, title, self.margins
        # However wide the names are, the title and the label keep within the plot's own width.
        set_title(self.axes, self.theme, title, outdent=self.margins[0] - _TITLE_INDENT)
        x, align = (1, "right") if self.margins[0] > _NAME_MARGINS[0] else (0.5, "center")
        self.axes.xaxis.label.set(text=label, x=x, ha=align)
        self.axes.set(xlim=limits, ylim=(height - 0.5, -0.5 - 0.16 * height))  # room for γ's label
        return limits

    def _draw_bars(
        self, gamma: float, lower: Array, upper: Array, active: Array, colours: Array
    ) -> None:
        (left, right), ys = self.axes.get_xlim(), np.arange(len(lower))
        edges = ys - _THICKNESS / 2, ys + _THICKNESS / 2
        cut_at = left, left + _POINT_SHARE * (right - left)
        bars = open_ended(lower, upper, np.array(edges), *cut_at)
        faint = colours[active] * (1, 1, 1, 0.25)
        self.bars.set(verts=bars[active], edgecolor=colours[active], facecolor=faint)
        # Between the phases "bound" and "raise γ", a lower bound may lie above γ.
        above = open_ended(np.clip(gamma, lower, upper), upper, np.array(edges), *cut_at)
        self.potential.set(verts=above[active], facecolor=colours[active])
        hatched = ~active & (upper >= left)
        self.discarded.set(verts=bars[hatched], facecolor="none", edgecolor=colours[hatched])
        ends = [(x, y) for y in ys for x in (lower[y], upper[y]) if left <= x <= right]
        caps = [[(x, y - _CAP_HEIGHT / 2), (x, y + _CAP_HEIGHT / 2)] for x, y in ends]
        self.caps.set(segments=caps, color=colours[[y for _, y in ends]])
        thin = (upper - lower < (right - left) / 100) & (upper >= left)
        self._points.set(offsets=np.c_[upper, ys][thin], facecolor=colours[thin])


def _is_numbered(moment: Moment, row: int | None) -> bool:
    """Return whether a bar has its bounds written at its ends. At first, they say what a bar is."""
    selected = row is not None and row == moment.picks.selected
    return moment.count <= 2 or moment.cycle == 0 or selected


@weak_lru_cache(2)
def _name_margin(rows: Rows) -> float:
    """Return the pixels to leave for the names. They stay the same through a search."""
    sampled = np.linspace(0, len(rows) - 1, _SAMPLED_NAMES).astype(int).tolist()
    widest = max(_pixels(" ".join(row_name(rows, row, short=True)), FONT) for row in sampled)
    return float(np.clip(widest, *_NAME_MARGINS))


def _fitted(names: list[str], margin: float) -> tuple[list[str], float]:
    """Return names that fit the margin, and their size: made smaller, and then shortened."""
    if all(_pixels(name, FONT) <= margin for name in names):
        return names, FONT
    fitting, most = names, max(map(len, names))
    while most > 8 and any(_pixels(name, _SMALL_FONT) > margin for name in fitting):
        most -= 1
        fitting = shortened(names, most)
    return fitting, _SMALL_FONT


def _pixels(name: str, size: float) -> float:
    return (text_width(f"▶ {name}", size) + 6) * DPI / 72
