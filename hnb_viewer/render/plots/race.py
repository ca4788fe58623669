"""The race between the classes: the bounds on each one's best evidence, side by side."""

import math
from functools import lru_cache

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgba, to_rgba_array

from hnb_core.analysis.state import State
from hnb_core.arrays import Array, first_in_order
from hnb_core.problems.base import Problem
from hnb_viewer.model.moment import Moment
from hnb_viewer.render.plots.base import Plot, rectangles
from hnb_viewer.render.plots.labels import Label, Labels, shortened, text_width
from hnb_viewer.style import FONT, Theme, dress, number, round_limits

_MOST = 200  # classes: of more, those of greatest first upper bound are shown
_THICKNESS = 0.66  # of a bar, in columns
_NEUTRAL = "#5f93c4"
_LARGEST_NAME = 13.0  # points


class Race(Plot):
    """One upright bar a class, always in the same place, with its name on top of it."""

    name = "race"
    about = (
        "A class's bar runs from the best lower bound of any of its hypotheses to their greatest "
        "upper bound. It drops out, and turns grey, when γ passes its top. Click to select it."
    )
    margins, below = (52.0, 66.0), 8.0

    def __init__(self, axes: Axes, theme: Theme) -> None:
        super().__init__(axes, theme)
        title = "Bounds by class. Solid: above γ. Grey: out of the race. ▲ just refined"
        dress(axes, theme, title, "", "evidence, in nats")
        axes.set_xticks([])
        axes.spines["bottom"].set_visible(False)
        self.bars, self.potential = (
            self.keep(axes.add_collection(PolyCollection([], linewidths=0))) for _ in range(2)
        )
        self.gamma = self.line(color=theme.text, linestyle="--", linewidth=1.1)
        self.exact = self.line(marker="D", markersize=4, linestyle="", mfc="white", mec="black")
        self.refined = self.line(marker="^", linestyle="", color=theme.text, clip_on=False)
        self.names, self._notes = self.keep(Labels(axes)), self.keep(Labels(axes))
        self.classes: Array = np.empty(0, int)  # those on show, from left to right
        self._moment: Moment | None = None

    def row_at(self, x: float, y: float) -> int | None:
        column, moment = round(self.axes.transData.inverted().transform((x, y))[0]), self._moment
        if moment is None or not 0 <= column < len(self.classes):
            return None
        if moment.by_class:
            return int(self.classes[column])
        members = np.flatnonzero(moment.problem.class_of(slice(None)) == self.classes[column])
        return int(members[moment.state.upper[members].argmax()])

    def update(self, moment: Moment) -> None:
        self._moment, theme, gamma = moment, self.theme, moment.gamma
        first_upper = _first_upper(moment)
        self.classes = classes = np.sort(first_in_order(-first_upper, _MOST))
        lower, upper = _class_bounds(moment, moment.state)[:, classes]
        standing = upper
        if moment.standing is not moment.state:
            standing = _class_bounds(moment, moment.standing)[1, classes]
        active, xs = standing >= moment.standing.gamma, np.arange(len(classes))
        floor = self._set_frame(moment, upper.max())

        # By pose, colours belong to hypotheses, so the classes share one.
        shades = [theme.colour(k) if moment.by_class else _NEUTRAL for k in classes]
        colours = np.where(active[:, None], to_rgba_array(shades), to_rgba(theme.muted))
        sides = xs - _THICKNESS / 2, xs + _THICKNESS / 2
        hairline = np.ptp(self.axes.get_ylim()) / 90  # so that bounds that have met still show
        bottom = np.minimum(np.maximum(lower, floor - hairline), upper - hairline)
        self.bars.set(verts=rectangles(*sides, bottom, upper), facecolor=colours * (1, 1, 1, 0.3))
        above = rectangles(*sides, np.minimum(np.maximum(lower, gamma), upper - hairline), upper)
        self.potential.set(verts=above, facecolor=colours)
        self.gamma.set_data(self.axes.get_xlim(), [gamma] * 2)
        text = f"γ = {number(gamma)}"
        self._notes.labels = [Label(text, len(xs) - 0.4, gamma, theme.text, 0, (3, 0))]

        refined = None if moment.decided else moment.refined
        marked = xs[classes == _class_of(moment, refined)]
        self.refined.set_data(marked, [floor] * len(marked))
        audit = moment.run.audit if moment.by_class else None
        self.exact.set_data(*((xs, audit.evidence[classes]) if audit else ([], [])))
        shades = [shade if on else theme.muted for shade, on in zip(shades, active, strict=True)]
        self._write_names(moment, np.maximum(upper, floor), shades, active)

    def _set_frame(self, moment: Moment, highest: float) -> float:
        """Choose limits that stay the same through a search, and return the lowest evidence."""
        top, first = float(moment.curves.ceiling[0]), float(moment.curves.gamma(0))
        low, high = round_limits(min(max(first, -0.25 * abs(top)), top - 0.2 * abs(top)), top)
        low = min(low, round_limits(moment.gamma, top)[0])
        self.frame = low, high, len(self.classes), bool(moment.run.audit)
        self.axes.set(xlim=(-0.7, len(self.classes) - 0.3), ylim=(low, high + 0.12 * (high - low)))
        return low

    def _write_names(self, moment: Moment, tops: Array, colours: list[str], active: Array) -> None:
        """Put each name on its bar, as large as its column allows."""
        names = [shortened(moment.problem.classes[k], 9) for k in self.classes]
        column = self.axes.bbox.width * 72 / self.axes.figure.dpi / (len(names) + 0.4)
        usual = np.quantile([text_width(name, 1.0, True) for name in names], 0.9)
        size = float(np.clip(math.floor(column / usual), FONT - 1, _LARGEST_NAME))
        # Where even the smallest text is wider than a column, neighbours take turns to be raised.
        levels = math.ceil(0.95 * usual * size / column)
        selected = _class_of(moment, moment.picks.selected)
        self.names.labels = [
            Label(
                f"[{name}]" if self.classes[x] == selected else name,
                x,
                tops[x],
                colours[x],
                shift=(0, size * (0.75 + x % levels)),
                size=size,
                bold=bool(active[x]),
            )
            for x, name in enumerate(names)
        ]


def _class_of(moment: Moment, row: int | None) -> int:
    if row is None:
        return -1
    return row if moment.by_class else int(moment.problem.class_of(row))


def _first_upper(moment: Moment) -> Array:
    first, count = moment.run.search.trace.first_upper, len(moment.problem.classes)
    if count <= _MOST:  # all are shown, so their order does not matter
        return np.zeros(count)
    return first if moment.by_class else _greatest_by_class(moment.problem, first)


def _class_bounds(moment: Moment, state: State) -> Array:
    """Return the lower and the upper bounds on each class's best evidence."""
    bounds = state.lower, state.upper
    return np.array(
        [b if moment.by_class else _greatest_by_class(moment.problem, b) for b in bounds]
    )


def _greatest_by_class(problem: Problem, values: Array) -> Array:
    starts, classes = _runs_of_classes(problem)
    greatest = np.full(len(problem.classes), -np.inf)
    np.maximum.at(greatest, classes, np.maximum.reduceat(values, starts))
    return greatest


@lru_cache(maxsize=1)
def _runs_of_classes(problem: Problem) -> tuple[Array, Array]:
    """Return where each run of hypotheses of one class starts, and its class."""
    classes = problem.class_of(slice(None))
    starts = np.flatnonzero(np.diff(classes, prepend=-1))
    return starts, classes[starts]
