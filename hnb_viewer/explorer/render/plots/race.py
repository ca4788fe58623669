"""The race between the classes: the bounds on each one's best evidence, side by side."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgba

from hnb_core.analysis.state import State
from hnb_core.priors.classes import base_letters
from hnb_core.support.arrays import Array, first_in_order
from hnb_core.support.caches import weak_lru_cache
from hnb_core.trace.rows import Rows
from hnb_viewer.common.figures import printable
from hnb_viewer.common.style import SELECTED, Theme, number
from hnb_viewer.explorer.model.moment import Moment
from hnb_viewer.explorer.model.names import shortened
from hnb_viewer.explorer.render.plots.base import Plot, open_ended
from hnb_viewer.explorer.render.plots.labels import Label, Labels, text_width
from hnb_viewer.explorer.render.style import FONT, set_title, short, style_axes

_MAX_CLASSES = 200  # of more, those of greatest first upper bound are shown
_THICKNESS = 0.66  # of a bar, in columns
_MAX_NAME_SIZE = 16.0  # points
_LINEAR_SHARE = 0.02  # of the first bounds' reach above γ: beyond it, the scale is logarithmic
_MIN_BAR_SHARE = 0.004  # of that reach: a shorter bar would hide under γ's line, so it gets a dot
_NECK_SHARE = 0.5  # of the depth of the floor: there a bar that it cuts off begins to narrow
_NAME_GAP = 0.1  # between two names on a line, as a share of their size
_MAX_NAME_LINES = 3  # that fit above the bars
_MAX_ON_ONE_LINE = 60  # classes, beyond which their names need more than one line


class Race(Plot):
    """One upright bar a class, with its name on top. When it is out, its name drops to the floor.

    Heights are measured from γ, on a scale that is logarithmic away from γ. One steady frame then
    shows both the wide first bounds and the close finish.
    """

    name = "race"
    about = (
        "A class's bar runs from the best lower bound of any of its hypotheses to their greatest "
        "upper bound, and ends in a point if it goes on below the plot. It drops out, and turns "
        "grey, when γ passes its top. Click to select it. Names that have no room are left out. "
        "A name such as r* stands for an old form of that letter which the plot's font lacks."
    )
    margins, below = (60.0, 78.0), 24.0

    def __init__(self, axes: Axes, theme: Theme) -> None:
        super().__init__(axes, theme)
        style_axes(axes, theme, "", "", "evidence − γ")
        axes.set_xticks([])
        axes.spines["bottom"].set_visible(False)
        self.bars, self.potential = (
            self.keep(axes.add_collection(PolyCollection([], linewidths=width)))
            for width in (0.5, 1)
        )
        self.gamma = self.keep(axes.axhline(0, color=theme.text, linestyle="--", linewidth=1))
        self.points = self.keep(axes.scatter([], [], linewidths=0, zorder=3))  # for the thin bars
        self.exact = self.line(marker="D", markersize=4, linestyle="", mfc="white", mec="black")
        self.names, self._notes = self.keep(Labels(axes)), self.keep(Labels(axes))
        self.classes: Array = np.empty(0, int)  # those on show, from left to right
        self._reach = 1.0  # of the first bounds above γ

    def row_at(self, x: float, y: float) -> int | None:
        column, moment = round(self.axes.transData.inverted().transform((x, y))[0]), self._moment
        if moment is None or not 0 <= column < len(self.classes):
            return None
        members = np.flatnonzero(moment.state.rows.class_of(slice(None)) == self.classes[column])
        return int(members[moment.state.upper[members].argmax()])

    def update(self, moment: Moment) -> None:
        theme = self.theme
        self.classes = classes = _classes_on_show(moment)
        audit = moment.run.audit if moment.run.by_class else None  # only then is a bar a row
        self._set_frame(moment, audit is not None)
        (_, right), (floor, _) = self.axes.get_xlim(), self.axes.get_ylim()
        bounds = _class_bounds(moment.state)[:, classes]
        lower, upper = bounds - moment.gamma
        if moment.state_after_discards is not moment.state:
            bounds = _class_bounds(moment.state_after_discards)[:, classes]
        active, xs = bounds[1] >= moment.state_after_discards.gamma, np.arange(len(classes))

        selected = (classes == _class_of(moment, moment.picks.selected))[:, None]
        solid = np.where(selected, to_rgba(SELECTED), to_rgba(theme.margin))
        faint = np.where(active[:, None], solid * (1, 1, 1, 0.35), to_rgba(theme.muted, 0.2))
        shape = np.array([xs - _THICKNESS / 2, xs + _THICKNESS / 2]), floor, _NECK_SHARE * floor
        self.bars.set(verts=open_ended(lower, upper, *shape)[..., ::-1], color=faint)
        above = open_ended(np.clip(0, lower, upper), upper, *shape)[..., ::-1]
        self.potential.set(verts=above[active], color=solid[active])
        thin = active & (upper - lower < _MIN_BAR_SHARE * self._reach)
        self.points.set(offsets=np.c_[xs, upper][thin], facecolor=solid[thin])
        self.points.set_sizes([np.clip(self._column_width(), 5, 8) ** 2])
        exact = audit.evidence[classes] - moment.gamma if audit else np.empty(0)
        self.exact.set_data(xs[: len(exact)], exact)

        tops = upper + thin * _LINEAR_SHARE * self._reach  # of a bar, or of its dot
        self._write_names(moment, np.where(active, tops, floor), upper, active)
        self._notes.labels = [Label(f"γ = {number(moment.gamma)}", right, 0, theme.text, 0, (4, 0))]
        refined = classes == _class_of(moment, None if moment.decided else moment.refined)
        for x in xs[classes == _class_of(moment, moment.state_after_discards.leader)]:
            self._notes.labels.append(Label("★", x, 0, theme.text, 0.5, (0, -10), FONT + 2))
        for x in xs[refined & active]:
            self._notes.labels.append(Label("▲", x, floor, theme.text, shift=(0, -6)))

    def _set_frame(self, moment: Moment, audited: bool) -> None:
        """Choose a scale that stays the same through a search."""
        gamma = float(moment.curves.gamma(0))
        reach = max(float(moment.curves.ceiling[0]) - gamma, 0.01 * abs(gamma), 1e-6)
        frame = reach, len(self.classes), len(moment.problem.classes), audited
        if frame == self.frame:
            return
        self.frame, self._reach, linear = frame, reach, _LINEAR_SHARE * reach
        self.axes.set_yscale("asinh", linear_width=linear)
        decades = 10.0 ** np.arange(math.ceil(math.log10(linear)), math.log10(reach) + 0.5)
        ticks = np.r_[-decades, 0, decades]
        self.axes.set_yticks(ticks, [f"{'+' * bool(t > 0)}{short(t)}" for t in ticks])
        self.axes.set_yticks([], minor=True)
        self.axes.set_xlim(-0.7, len(self.classes) - 0.3)
        headroom = 20 if len(self.classes) > _MAX_ON_ONE_LINE else 5  # for the names
        self.axes.set_ylim(-0.35 * reach, headroom * reach)
        some = f" (the top {_MAX_CLASSES})" * (len(moment.problem.classes) > _MAX_CLASSES)
        keys = "Grey: out  ★ leader  ▲ just chosen" + "  ◆ exact" * audited
        set_title(self.axes, self.theme, f"Bounds by class{some}. {keys}", self.margins[0] - 8)

    def _column_width(self) -> float:
        """Return the room that a class has, in points."""
        return float(self.size_in_points[0] / (len(self.classes) + 0.4))

    def _write_names(self, moment: Moment, heights: Array, uppers: Array, on: Array) -> None:
        """Write each name as large as its column allows: above its height if it is active."""
        names = shortened([moment.problem.classes[k] for k in self.classes], 9)
        column, height = self._column_width(), self.size_in_points[1]
        widths = np.array([text_width(name, 1.0, True) for name in names]) + _NAME_GAP
        usual = 1.1 * np.quantile(widths, 0.9)
        size = float(max(math.floor(min(column / usual, height / 7, _MAX_NAME_SIZE)), FONT - 1))
        # Where even the smallest text is wider than a column, neighbours go on different lines.
        lines = min(math.ceil(usual * size / column), _MAX_NAME_LINES)
        if lines > 1 and on.sum() > 1:  # level, or names above bars of unlike height would meet
            heights = np.where(on, self._reach, heights)
        selected, labels = _class_of(moment, moment.picks.selected), []
        for x, name in enumerate(names):
            if printable(name) != name and text_width(name, size, True) > lines * column:
                name = _stand_in(name)
            rise = size * (0.7 + x % lines) if on[x] else -size * (0.65 + x % min(lines, 2))
            text = f"[{name}]" if self.classes[x] == selected else name
            colour = self.theme.margin if on[x] else self.theme.muted
            labels.append(Label(text, x, heights[x], colour, 0.5, (0, rise), size, bool(on[x])))
        leader = _class_of(moment, moment.state_after_discards.leader)
        order = np.lexsort((-uppers, self.classes != leader, self.classes != selected))
        self.names.labels = _apart(labels, order, column, _NAME_GAP * size)


def _apart(labels: list[Label], order: Array, column: float, gap: float) -> list[Label]:
    """Take the labels in `order`, and keep each that stays a `gap` from those on its line."""
    kept: dict[tuple[float, float], list[tuple[float, float]]] = {}
    places = []
    for place in order.tolist():
        label = labels[place]
        centre, half = label.x * column, text_width(label.text, label.size, label.bold) / 2
        line = kept.setdefault(label.shift, [])
        if all(abs(centre - other) >= half + reach + gap for other, reach in line):
            line.append((centre, half))
            places.append(place)
    return [labels[place] for place in sorted(places)]


def _stand_in(name: str) -> str:
    """Name a class that the font cannot draw: r* for an old form of r, or else an empty box."""
    plain = base_letters(name)
    return f"{plain}*" if printable(plain) == plain else "□"


def _class_of(moment: Moment, row: int | None) -> int:
    return -1 if row is None else int(moment.state.rows.class_of(row))


def _classes_on_show(moment: Moment) -> Array:
    first, count = moment.run.search.trace.first_upper, len(moment.problem.classes)
    if count <= _MAX_CLASSES:
        return np.arange(count)
    return np.sort(first_in_order(-_greatest_by_class(moment.state.rows, first), _MAX_CLASSES))


def _class_bounds(state: State) -> Array:
    """Return the lower and the upper bounds on each class's best evidence."""
    return np.array([_greatest_by_class(state.rows, b) for b in (state.lower, state.upper)])


def _greatest_by_class(rows: Rows, values: Array) -> Array:
    starts, classes = _runs_of_classes(rows)
    greatest = np.full(len(rows.problem.classes), -np.inf)
    np.maximum.at(greatest, classes, np.maximum.reduceat(values, starts))
    return greatest


@weak_lru_cache(1)
def _runs_of_classes(rows: Rows) -> tuple[Array, Array]:
    """Return where each run of rows of one class starts, and its class."""
    classes = rows.class_of(slice(None))
    starts = np.flatnonzero(np.diff(classes, prepend=-1))
    return starts, classes[starts]
