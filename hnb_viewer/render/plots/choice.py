"""Which plots go with a moment."""

from hnb_viewer.model.moment import Moment
from hnb_viewer.render.plots.base import Plot
from hnb_viewer.render.plots.intervals import Intervals
from hnb_viewer.render.plots.tracks import Tracks
from hnb_viewer.render.plots.workload import Workload


def plots_of(moment: Moment) -> list[tuple[type[Plot], int]]:
    """Return the plots from left to right, each with its share of the width."""
    return [(Intervals, 37), (Tracks, 33), (Workload, 30)]
