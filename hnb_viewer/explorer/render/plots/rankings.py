"""Charts of named counts: the cycles that each class cost, and the scores of a game."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection

from hnb_core.analysis.attention import cycles_by_class
from hnb_core.support.arrays import first_in_order
from hnb_viewer.common.style import Theme
from hnb_viewer.explorer.model.moment import Moment
from hnb_viewer.explorer.render.plots.base import Plot, rectangles
from hnb_viewer.explorer.render.plots.labels import Label, Labels, shortened
from hnb_viewer.explorer.render.style import SPOTLIGHT, round_up, style_axes

_MAX_CLASSES = 8


class Ranking(Plot):
    """Horizontal bars of cycles, each with its name and its count."""

    title = ""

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
    margins = (64.0, 16.0)

    def update(self, moment: Moment) -> None:
        spent, classes = cycles_by_class(moment.state), moment.problem.classes
        order = first_in_order(-spent, _MAX_CLASSES)
        self.rank([(shortened(classes[k], 9), int(spent[k]), self.theme.muted) for k in order])


class Scores(Ranking):
    name = "scores"
    title = "Cycles to the proof: fewer is better"
    about = "Your cycles, beside those that each strategy needs on the same problem"
    margins = (104.0, 16.0)

    def update(self, moment: Moment) -> None:
        entries = [("you", moment.run.search.cycles, SPOTLIGHT)]
        entries += [(name, n, self.theme.muted) for name, n in (moment.run.scores or {}).items()]
        self.rank(sorted(entries, key=lambda entry: entry[1]))
