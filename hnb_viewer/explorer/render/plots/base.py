"""What the live plots share: artists that are reused, and an axis of cycles."""

from collections.abc import Hashable
from typing import Any, TypeVar

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle
from matplotlib.text import Text
from matplotlib.ticker import FixedLocator, MaxNLocator
from matplotlib.transforms import Bbox

from hnb_core.support.arrays import Array
from hnb_viewer.common.style import SELECTED, Theme
from hnb_viewer.explorer.model.moment import Moment
from hnb_viewer.explorer.render.style import DPI, FONT, round_up, tick

A = TypeVar("A", bound=Artist)
_MAX_SAMPLES = 300
TITLE_HEIGHT = 19  # pixels


class Plot:
    """Draws a moment by changing its `artists`.

    The rest of the axes (limits, ticks and titles) changes only when `frame` does, so a window can
    keep that as a background, and draw just the artists over it.
    """

    name = ""  # in lesson files
    about = ""  # what it shows, as a tooltip
    margins = (52.0, 16.0)  # pixels to the left and to the right of the axes
    below = 32.0  # pixels for the ticks and their label

    def __init__(self, axes: Axes, theme: Theme) -> None:
        self.axes, self.theme = axes, theme
        self.artists: list[Artist] = []
        self.frame: Hashable = None
        self._moment: Moment | None = None
        self._box: tuple[float, ...] = (0, 0, 1, 1)
        self._spotlight = Rectangle((0, 0), 1, 1, fill=False, ec=SELECTED, lw=2.2, visible=False)
        self._spotlight.set(transform=axes.figure.transFigure, clip_on=False, in_layout=False)
        self.keep(axes.add_artist(self._spotlight))

    def show(self, moment: Moment) -> None:
        self._moment = moment
        self._spotlight.set_visible(moment.look.spotlight == self.name)
        self.update(moment)

    def update(self, moment: Moment) -> None:
        """Change the artists, and if need be the frame."""
        raise NotImplementedError

    def row_at(self, x: float, y: float) -> int | None:
        """Return the hypothesis or class that is drawn at a pixel of the figure, if any."""
        return None

    def place(self, box: tuple[float, ...] = (0, 0, 1, 1)) -> None:
        """Fit the axes and their labels into a box (left, bottom, width, height) of the figure."""
        self._box = box
        self.axes.set_position(self.inset(box, *self.margins, self.below, TITLE_HEIGHT))
        self._spotlight.set_bounds(*self.inset(box, 2, 2, 1, 1).bounds)
        if self._moment is not None:  # Which labels fit depends on the size of the axes.
            self.update(self._moment)

    def inset(
        self, box: tuple[float, ...], left: float, right: float, below: float, above: float
    ) -> Bbox:
        """Return a box of the figure, less some pixels on each side."""
        pixel = self.axes.figure.dpi / DPI / np.array(self.axes.figure.bbox.size)
        size = np.maximum(box[2:] - pixel * (left + right, below + above), 0.01)
        return Bbox.from_bounds(*np.add(box[:2], pixel * (left, below)), *size)

    @property
    def size_in_points(self) -> Array:
        """The width and the height of the axes, in points."""
        return np.array(self.axes.bbox.size) * 72 / self.axes.figure.dpi

    def note(self, text: str, axes: Axes | None = None) -> Text:
        """Return text for the middle of axes that have no curve to show yet."""
        axes = axes or self.axes
        style = {"ha": "center", "va": "center", "size": FONT, "color": self.theme.muted}
        return self.keep(axes.text(0.55, 0.5, text, style, transform=axes.transAxes))

    def keep(self, artist: A) -> A:
        self.artists.append(artist)
        return artist

    def line(self, axes: Axes | None = None, **style: Any) -> Line2D:
        return self.keep((axes or self.axes).plot([], [], **style)[0])


def rectangles(left: Array, right: Array, bottom: Array, top: Array) -> Array:
    """Return the corners of rectangles, as a PolyCollection takes them."""
    corners = [(left, bottom), (right, bottom), (right, top), (left, top)]
    return np.array(corners, float).transpose(2, 0, 1)


def open_ended(start: Array, stop: Array, sides: Array, limit: float, neck: float) -> Array:
    """Return the corners of bars, each as (along, across), as a PolyCollection takes them.

    A bar that starts below the axis's `limit` narrows from `neck` to a point there, so that it
    cannot be taken for a whole interval. `sides` holds each bar's two edges.
    """
    cut, (first, second) = start < limit, sides
    stop = np.maximum(stop, limit)
    shoulder = np.where(cut, np.minimum(neck, stop), start)
    tip = np.maximum(start, limit), (first + second) / 2
    corners = [(shoulder, first), (stop, first), (stop, second), (shoulder, second), tip]
    return np.array(corners, float).transpose(2, 0, 1)


def time_span(moment: Moment) -> tuple[float, bool]:
    """Return the last cycle of the time axis, and whether the axis is logarithmic.

    The axis covers the cycles that the user has been to, however far ahead the search has run.
    Once that is the end, it also covers the compared run.
    """
    search, other = moment.run.search, moment.compared_run
    reached = max(moment.run.reached, moment.cycle)
    if search.done and reached >= search.cycles:
        return max(reached, other.search.cycles if other else 0, 1), moment.look.log_time
    return round_up(max(reached + 1, 10)), moment.look.log_time


def set_time_axis(axes: Axes, last: float, log: bool, ticks: int = 5) -> None:
    if log:
        axes.set_xscale("function", functions=(_to_log, np.expm1))
    else:
        axes.set_xscale("linear")
    linear = MaxNLocator(ticks, steps=[1, 2, 5, 10], integer=True)
    tick(axes.xaxis, _decades(last, ticks + 1) if log else linear)
    axes.set_xlim(0, last)


def _decades(highest: float, most: int) -> FixedLocator:
    """Put ticks at 0 and at powers of ten."""
    top = max(1, int(np.log10(highest)))
    return FixedLocator([0, *10.0 ** np.arange(top, 0, -(top // most + 1))[::-1]])


def set_height(axes: Axes, highest: float, log: bool = True) -> None:
    """Let the vertical axis run from 0 to `highest`."""
    if log and highest >= 10:
        axes.set_yscale("function", functions=(_to_log, np.expm1))
        tick(axes.yaxis, _decades(highest, 5))
    else:
        axes.set_yscale("linear")
        tick(axes.yaxis, MaxNLocator(5, steps=[1, 2, 5, 10], integer=highest >= 2))
    axes.set_ylim(0, highest)


def sample_cycles(last: int, log: bool) -> Array:
    """Return enough of the cycles up to `last` to draw a curve that only rises or only falls."""
    if last <= _MAX_SAMPLES:
        return np.arange(last + 1)
    spread = (np.geomspace if log else np.linspace)(1, last + 1, _MAX_SAMPLES) - 1
    return np.unique(np.rint(spread).astype(int))


def _to_log(values: Array) -> Array:
    return np.log1p(np.maximum(values, -0.5))
