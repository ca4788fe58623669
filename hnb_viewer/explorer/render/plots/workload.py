"""The work that is left: the number of active hypotheses, and the potential."""

from typing import Any

from matplotlib.axes import Axes

from hnb_viewer.common.style import Theme
from hnb_viewer.explorer.model.moment import WHOLE, Moment
from hnb_viewer.explorer.render.plots.base import (
    TITLE_HEIGHT,
    Plot,
    sample_cycles,
    set_height,
    set_time_axis,
    time_span,
)
from hnb_viewer.explorer.render.style import round_up, style_axes


class Workload(Plot):
    """Two small plots side by side, each with a scale of its own."""

    name = "workload"
    about = (
        "How many are still active, and the potential: the sum of their upper bounds' excess over "
        "γ. Grey lines are the compared run."
    )
    margins = (40.0, 14.0)

    def __init__(self, axes: Axes, theme: Theme) -> None:
        super().__init__(axes, theme)
        self._right = axes.figure.add_axes((0, 0, 1, 1))
        self._panes = axes, self._right
        style_axes(axes, theme, "Still active", "cycle")
        style_axes(self._right, theme, "Potential, in nats", "cycle")
        steps: dict[str, Any] = {"drawstyle": "steps-post", "linewidth": 1.8}
        now: dict[str, Any] = {"marker": "o", "ms": 4, "markevery": [-1], "clip_on": False}
        self.compared_run = [self.line(pane, color=theme.muted, **steps) for pane in self._panes]
        self.active, self.potential = (
            self.line(pane, color=theme.margin, **steps, **now) for pane in self._panes
        )
        self._waiting = [self.note("It will fall as\ncycles are spent.", p) for p in self._panes]

    def place(self, box: tuple[float, ...] = (0, 0, 1, 1)) -> None:
        super().place(box)
        left, bottom, width, height = box
        for place, pane in enumerate(self._panes):
            half = left + place * width / 2, bottom, width / 2, height
            pane.set_position(self.inset(half, *self.margins, self.below, TITLE_HEIGHT))

    def update(self, moment: Moment) -> None:
        last, log = time_span(moment)
        runs = [(moment.curves, moment.as_of(WHOLE), [self.active, self.potential])]
        if moment.compared_run is not None:
            other = moment.compared_run.history.curves()
            runs.append((other, min(other.length, int(last)), self.compared_run))
        comparing = len(runs) > 1
        for line, note in zip(self.compared_run, self._waiting, strict=True):
            line.set_visible(comparing)
            note.set_visible(not (moment.as_of(WHOLE) or comparing))
        for curves, cycle, (active, potential) in runs:
            cycles = sample_cycles(cycle, log)
            active.set_data(cycles, curves.active[cycles])
            potential.set_data(cycles, curves.potential[cycles])

        most = round_up(1.1 * max(curves.active[0] for curves, _, _ in runs))
        highest = round_up(1.1 * max(curves.potential[0] for curves, _, _ in runs))
        if (frame := (last, log, most, highest, comparing)) != self.frame:
            self.frame = frame
            for pane in self._panes:
                set_time_axis(pane, last, log, 3)
            set_height(self.axes, most, most > 200)
            set_height(self._right, highest, not moment.few)
            self._right.xaxis.label.set_text("grey: compared run" if comparing else "cycle")
