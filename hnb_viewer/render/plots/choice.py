"""Which plots go with a moment."""

from hnb_viewer.model.moment import Moment
from hnb_viewer.model.views import shown_plots
from hnb_viewer.render.plots.base import Plot
from hnb_viewer.render.plots.intervals import Intervals
from hnb_viewer.render.plots.race import Race
from hnb_viewer.render.plots.rankings import Scores
from hnb_viewer.render.plots.tracks import Tracks
from hnb_viewer.render.plots.workload import Workload

_WIDTHS: dict[type[Plot], int] = {Intervals: 37, Race: 70, Tracks: 33, Workload: 30, Scores: 40}
_BY_NAME = {kind.name: kind for kind in _WIDTHS}


def plots_of(moment: Moment) -> list[tuple[type[Plot], int]]:
    """Return the plots from left to right, each with its share of the width."""
    return [(_BY_NAME[name], _WIDTHS[_BY_NAME[name]]) for name in shown_plots(moment)]
