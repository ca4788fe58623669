"""The cycles spent on each class."""

from typing import Any

from matplotlib.axes import Axes

from hnb_core.analysis.attention import cycles_by_class
from hnb_core.arrays import first_in_order
from hnb_viewer.model.moment import Moment
from hnb_viewer.render.plots.base import Plot
from hnb_viewer.style import FONT, Theme, dress, round_up

_BARS = 8


class Classes(Plot):
    """The classes that have had the most."""

    margins = (64.0, 16.0)

    def __init__(self, axes: Axes, theme: Theme) -> None:
        super().__init__(axes, theme)
        dress(axes, theme, "The classes that cost most", "cycles spent")
        axes.set(yticks=[], ylim=(_BARS - 0.5, -0.5))
        self.bars = [self.keep(bar) for bar in axes.barh(range(_BARS), 0, color=theme.muted)]
        text: dict[str, Any] = {
            "ha": "right",
            "va": "center",
            "fontsize": FONT,
            "parse_math": False,
        }
        across = axes.get_yaxis_transform()
        self.names = [
            self.keep(axes.text(-0.02, row, "", transform=across, color=theme.text, **text))
            for row in range(_BARS)
        ]

    def show(self, moment: Moment) -> None:
        spent = cycles_by_class(moment.state)
        order = first_in_order(-spent, _BARS)
        for row, (bar, name) in enumerate(zip(self.bars, self.names, strict=True)):
            bar.set_width(spent[order[row]] if row < len(order) else 0)
            name.set_text(moment.problem.classes[order[row]][:9] if row < len(order) else "")
        self.frame = longest = round_up(max(spent.max(), 5))
        self.axes.set_xlim(0, longest)
