"""What the live plots share: artists that are reused, and an axis of cycles."""

from collections.abc import Hashable
from typing import Any, TypeVar

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import FixedLocator, MaxNLocator

from hnb_core.arrays import Array
from hnb_viewer.model.moment import Moment
from hnb_viewer.style import DPI, Theme, round_up, tick

A = TypeVar("A", bound=Artist)
_SAMPLES = 300
_ABOVE, _BELOW = 17, 32  # pixels for the title, and for the ticks and their label


class Plot:
    """Draws a moment by changing `artists`. The rest of the axes changes only with `frame`."""

    about = ""  # what it shows, as a tooltip
    margins = (52.0, 16.0)  # pixels to the left and to the right of the axes

    def __init__(self, axes: Axes, theme: Theme) -> None:
        self.axes, self.theme = axes, theme
        self.artists: list[Artist] = []
        self.frame: Hashable = None

    def show(self, moment: Moment) -> None:
        raise NotImplementedError

    def row_at(self, x: float, y: float) -> int | None:
        """Return the hypothesis or class that is drawn at a pixel of the figure, if any."""
        return None

    def place(self, box: tuple[float, ...] = (0, 0, 1, 1), pixels: Any = None) -> None:
        """Fit the axes and their labels into a box (left, bottom, width, height) of the figure."""
        left, right = self.margins
        width, height = self.axes.figure.bbox.size / self.axes.figure.dpi * DPI
        self.axes.set_position(
            (
                box[0] + left / width,
                box[1] + _BELOW / height,
                max(box[2] - (left + right) / width, 0.01),
                max(box[3] - (_BELOW + _ABOVE) / height, 0.01),
            )
        )

    def keep(self, artist: A) -> A:
        self.artists.append(artist)
        return artist

    def line(self, axes: Axes | None = None, **style: Any) -> Line2D:
        return self.keep((axes or self.axes).plot([], [], **style)[0])


def time_span(moment: Moment) -> tuple[float, bool]:
    """Return the last cycle of the time axis, and whether the axis is logarithmic."""
    runs = [moment.run] if moment.compared_run is None else [moment.run, moment.compared_run]
    longest = max(run.search.cycles for run in runs)
    ended = all(run.search.done for run in runs)
    return max(longest, 1) if ended else round_up(max(longest + 1, 10)), moment.look.log_time


def set_time_axis(axes: Axes, last: float, log: bool) -> None:
    if log:
        axes.set_xscale("function", functions=(_to_log, np.expm1))
    else:
        axes.set_xscale("linear")
    tick(axes.xaxis, decades(last) if log else MaxNLocator(5, steps=[1, 2, 5, 10], integer=True))
    axes.set_xlim(0, last)


def decades(highest: float, most: int = 7) -> FixedLocator:
    """Put ticks at 0 and at powers of ten."""
    top = max(1, int(np.log10(highest)))
    return FixedLocator([0, *10.0 ** np.arange(top, 0, -(top // most + 1))[::-1]])


def set_log_height(axes: Axes, highest: float) -> None:
    axes.set_yscale("function", functions=(_to_log, np.expm1))
    tick(axes.yaxis, decades(highest, 5) if highest >= 10 else MaxNLocator(5, integer=True))
    axes.set_ylim(0, highest)


def sample_cycles(last: int, log: bool) -> Array:
    """Return enough of the cycles up to `last` to draw a curve that only rises or only falls."""
    if last <= _SAMPLES:
        return np.arange(last + 1)
    spread = np.geomspace(1, last + 1, _SAMPLES) - 1 if log else np.linspace(0, last, _SAMPLES)
    return np.unique(np.rint(spread).astype(int))


def _to_log(values: Array) -> Array:
    return np.log1p(np.maximum(values, -0.5))
