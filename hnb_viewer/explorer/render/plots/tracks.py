"""The bounds over the cycles."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.markers import TICKRIGHT

from hnb_core.analysis.history import Track
from hnb_viewer.common.style import Theme
from hnb_viewer.explorer.model.moment import BOUND, MAX_ROWS_SHOWN, RAISE, Moment
from hnb_viewer.explorer.render.plots.base import Plot, sample_cycles, set_time_axis, time_span
from hnb_viewer.explorer.render.style import round_limits, row_colour, style_axes

_MAX_MARKED_CYCLES = 60  # up to this many cycles, each has a marker


class Tracks(Plot):
    """Two lines for each hypothesis shown, γ, and the greatest upper bound of all."""

    name = "tracks"
    about = "How the bounds have closed in, cycle by cycle. Thick grey lines are the compared run."

    def __init__(self, axes: Axes, theme: Theme) -> None:
        super().__init__(axes, theme)
        title = "Bounds so far. ○ refined  ╌ γ  ··· highest"
        style_axes(axes, theme, title, "cycle", "evidence, in nats")
        steps: dict[str, Any] = {"drawstyle": "steps-post"}
        # A tick on the first point, since at cycle 0 the lines have no length.
        first: dict[str, Any] = {"marker": TICKRIGHT, "markevery": [0], "markeredgewidth": 1.5}
        self.compared_run = self.line(color=theme.muted, linewidth=3, alpha=0.6, **steps)
        self.uppers, self.lowers = (
            [self.line(**steps, **first) for _ in range(MAX_ROWS_SHOWN)] for _ in range(2)
        )
        self.marks = [
            self.line(marker="o", markersize=3.5, linestyle="", mfc="none")
            for _ in range(MAX_ROWS_SHOWN)
        ]
        self.ceiling = self.line(color=theme.text, linestyle=":", linewidth=1, **steps)
        self.gamma = self.line(color=theme.text, linestyle="--", linewidth=1, **steps)
        self.now = self.line(marker="o", markersize=7, linestyle="", mec=theme.text, clip_on=False)
        self._waiting = self.note("Each cycle will extend\nthese lines to the right.")

    def update(self, moment: Moment) -> None:
        cycle, curves, (last, log) = moment.as_of(BOUND), moment.curves, time_span(moment)
        cycles, shown = sample_cycles(cycle, log), moment.shown()
        low = float(curves.gamma(0))
        self._waiting.set_visible(cycle == 0 and moment.compared_run is None)
        for slot, lines in enumerate(zip(self.lowers, self.uppers, self.marks, strict=True)):
            for line in lines:
                line.set_visible(slot < len(shown))
            if slot >= len(shown):
                continue
            h = shown[slot]
            track, colour = moment.history.track(h, cycle), row_colour(moment, h, self.theme)
            until = cycles[cycles <= curves.discarded_at[h]]
            at = track.cycles.searchsorted(until, "right") - 1
            width = 2.4 if h == moment.picks.selected else 1.3
            for line, bound in zip(lines, (track.lower, track.upper), strict=False):
                line.set(data=(until, bound[at]), color=colour, linewidth=width)
            lines[2].set(data=_marks(track, cycle <= _MAX_MARKED_CYCLES), mec=colour)
            low = min(low, track.lower[0]) if moment.few else low

        self.ceiling.set_data(cycles, curves.ceiling[cycles])
        self.gamma.set_data(cycles, curves.gamma(np.minimum(cycles, moment.as_of(RAISE))))
        self.now.set_visible(moment.refined is not None and cycle == moment.cycle)
        if moment.refined is not None:
            h = moment.refined
            self.now.set_data([cycle] * 2, [moment.state.lower[h], moment.state.upper[h]])
            self.now.set_markerfacecolor(row_colour(moment, h, self.theme))
            self.now.set_clip_on(not moment.state.lower[h] >= low)
        self.compared_run.set_visible(moment.compared_run is not None)
        if moment.compared_run is not None:
            other = moment.compared_run.history.curves()
            cycles = sample_cycles(min(other.length, int(last)), log)
            self.compared_run.set_data(
                np.r_[cycles, np.nan, cycles],
                np.r_[other.gamma(cycles), np.nan, other.ceiling[cycles]],
            )

        limits = round_limits(low, curves.ceiling[0])
        label = "cycle" + "    grey: the compared run" * (moment.compared_run is not None)
        if (frame := (last, log, limits, label)) != self.frame:
            self.frame = frame
            set_time_axis(self.axes, last, log)
            self.axes.set_ylim(limits)
            self.axes.xaxis.label.set_text(label)


def _marks(track: Track, wanted: bool) -> tuple[list[float], list[float]]:
    if not wanted:
        return [], []
    return [*track.cycles[1:]] * 2, [*track.lower[1:], *track.upper[1:]]
