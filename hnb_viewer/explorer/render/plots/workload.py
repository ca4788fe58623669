"""The work that is left: the number of active hypotheses, and the potential."""

from typing import Any

from matplotlib.axes import Axes

from hnb_viewer.common.style import Theme
from hnb_viewer.explorer.model.moment import WHOLE, Moment
from hnb_viewer.explorer.render.plots.base import (
    Plot,
    sample_cycles,
    set_height,
    set_time_axis,
    time_label,
    time_span,
)
from hnb_viewer.explorer.render.style import round_up, style_axes


class Workload(Plot):
    name = "workload"
    about = (
        "How many are still active, and the potential: the sum of their upper bounds' excess over "
        "γ. Grey lines are the compared run."
    )
    margins = (50.0, 54.0)

    def __init__(self, axes: Axes, theme: Theme) -> None:
        super().__init__(axes, theme)
        style_axes(axes, theme, "━ active  ╌ potential", "cycle", "active")
        self._right = right = axes.twinx()
        style_axes(right, theme, "", "", "Σ(upper − γ)")
        right.spines["right"].set_visible(True)
        count: dict[str, Any] = {"drawstyle": "steps-post", "linewidth": 1.8}
        potential: dict[str, Any] = {"drawstyle": "steps-post", "linewidth": 1.3, "linestyle": "--"}
        faint: dict[str, Any] = {"color": theme.muted, "alpha": 0.7}
        self.compared_run = self.line(**count, **faint), self.line(right, **potential, **faint)
        now: dict[str, Any] = {"color": theme.text, "marker": "o", "ms": 4, "markevery": [-1]}
        self.active = self.line(**count, **now)
        self.potential = self.line(right, **potential, **now)

    def update(self, moment: Moment) -> None:
        last, log = time_span(moment)
        runs = [(moment.curves, moment.as_of(WHOLE), (self.active, self.potential))]
        if moment.compared_run is not None:
            other = moment.compared_run.history.curves()
            runs.append((other, min(other.length, int(last)), self.compared_run))
        for line in self.compared_run:
            line.set_visible(moment.compared_run is not None)
        for curves, cycle, (active, potential) in runs:
            cycles = sample_cycles(cycle, log)
            active.set_data(cycles, curves.active[cycles])
            potential.set_data(cycles, curves.potential[cycles])

        most = round_up(1.1 * max(curves.active[0] for curves, _, _ in runs))
        highest = round_up(1.1 * max(curves.potential[0] for curves, _, _ in runs))
        if (frame := (last, log, most, highest, time_label(moment))) != self.frame:
            self.frame = frame
            set_time_axis(self.axes, last, log)
            set_height(self.axes, most, most > 200)
            set_height(self._right, highest, not moment.few)
            self.axes.xaxis.label.set_text(time_label(moment))
