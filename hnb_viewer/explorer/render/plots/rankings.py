"""Charts of named counts: the cycles by class, size or angle, and the scores of a game."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection

from hnb_core.analysis.attention import cycles_by_class, cycles_by_pose
from hnb_core.problems.rotations import AnyPose, angles_of
from hnb_core.support.arrays import first_in_order
from hnb_viewer.common.style import ACCENT, Theme
from hnb_viewer.explorer.model.moment import Moment
from hnb_viewer.explorer.model.names import short_labels
from hnb_viewer.explorer.render.plots.base import Plot, rectangles
from hnb_viewer.explorer.render.plots.labels import Label, Labels
from hnb_viewer.explorer.render.style import round_up, style_axes

_MAX_BARS = 12


class Ranking(Plot):
    """Horizontal bars of cycles, each with its name and its count."""

    title = ""
    margins = (88.0, 16.0)

    def __init__(self, axes: Axes, theme: Theme) -> None:
        super().__init__(axes, theme)
        style_axes(axes, theme, self.title, "cycles")
        axes.set_yticks([])
        self.bars = self.keep(axes.add_collection(PolyCollection([], linewidths=0)))
        self.names, self.counts = self.keep(Labels(axes)), self.keep(Labels(axes))

    def rank(self, entries: list[tuple[str, int, str]]) -> None:
        """Show (name, count, colour) entries from the top down."""
        names, counts, colours = zip(*entries, strict=True)
        ys, text = np.arange(len(entries)), self.theme.text
        self.bars.set(verts=rectangles(0 * ys, np.array(counts), ys - 0.36, ys + 0.36))
        self.bars.set_facecolor(colours)
        self.names.labels = [Label(name, 0, y, text, 1, (-4, 0)) for y, name in enumerate(names)]
        self.counts.labels = [Label(f"{n:,}", n, y, text, 0, (3, 0)) for y, n in enumerate(counts)]
        self.frame = longest, rows = round_up(1.2 * max(*counts, 4)), max(len(entries), 4)
        self.axes.set(xlim=(0, longest), ylim=(rows - 0.5, -0.5))


class Classes(Ranking):
    title = "The classes that cost most"
    about = "The cycles spent on each class so far"

    def update(self, moment: Moment) -> None:
        spent, labels = cycles_by_class(moment.state), short_labels(moment.problem.classes)
        order = first_in_order(-spent, _MAX_BARS)
        self.rank([(labels[k], int(spent[k]), self.theme.muted) for k in order])


class PoseRanking(Ranking):
    """The cycles over one number of the pose, in order. Neighbours share a bar if they are many."""

    about = (
        "The cycles spent so far, at any place and on any class. By class, a cycle is shared "
        "equally among the poses of the group that it split"
    )
    pattern = ""  # writes a value, or a range of them

    def value(self, pose: AnyPose) -> float:
        """Return the number by which the poses are put together."""
        raise NotImplementedError

    def update(self, moment: Moment) -> None:
        assert moment.run.shapes is not None
        values = np.array([round(self.value(pose), 2) + 0.0 for pose in moment.run.shapes.poses])
        spent, distinct = cycles_by_pose(moment.history, moment.state.cycle), np.unique(values)
        entries = []
        per_bar = math.ceil(len(distinct) / _MAX_BARS)  # alike for all, or some would stand out
        for part in np.split(distinct, range(per_bar, len(distinct), per_bar)):
            span = " to ".join(dict.fromkeys(f"{end:g}" for end in part[[0, -1]]))
            cycles = round(spent[np.isin(values, part)].sum())
            entries.append((self.pattern.format(span), cycles, self.theme.muted))
        self.rank(entries)


class Sizes(PoseRanking):
    title, pattern = "Cycles by size (mean scale)", "×{}"

    def value(self, pose: AnyPose) -> float:
        return float(np.prod(pose.scale) ** (1 / len(pose.scale)))


class Angles(PoseRanking):
    title, pattern = "Cycles by angle (the largest)", "{}°"

    def value(self, pose: AnyPose) -> float:
        return max(angles_of(pose), key=abs)


class Scores(Ranking):
    name = "scores"
    title = "Cycles to the proof: fewer is better"
    about = "Your cycles, beside those that each strategy needs on the same problem"
    margins = (104.0, 16.0)

    def update(self, moment: Moment) -> None:
        entries = [("you", moment.run.search.cycles, ACCENT)]
        entries += [(name, n, self.theme.muted) for name, n in (moment.run.scores or {}).items()]
        self.rank(sorted(entries, key=lambda entry: entry[1]))
