"""Which plots go with a moment."""

from hnb_viewer.explorer.model.moment import Moment
from hnb_viewer.explorer.model.views import shown_plots
from hnb_viewer.explorer.render.plots.base import Plot
from hnb_viewer.explorer.render.plots.intervals import Intervals
from hnb_viewer.explorer.render.plots.race import Race
from hnb_viewer.explorer.render.plots.rankings import Scores
from hnb_viewer.explorer.render.plots.tracks import Tracks
from hnb_viewer.explorer.render.plots.workload import Workload

_BY_NAME = {kind.name: kind for kind in (Intervals, Race, Tracks, Workload, Scores)}


def plots_of(moment: Moment) -> list[tuple[type[Plot], int]]:
    """Return the plots from left to right, each with its share of the width."""
    race = min(max(20 + 2 * len(moment.problem.classes), 38), 95)
    shares = {"intervals": 37, "race": race, "tracks": 33, "workload": 38, "scores": 40}
    names = shown_plots(moment)
    if "intervals" in names:  # whose title and names need their share, however many the classes
        shares["race"] = min(race, 75)
    # A compared run is drawn only in the plots over the cycles, so it needs one of them.
    comparing = moment.compared_run is not None and moment.look.plots is None
    if comparing and not {"tracks", "workload", "scores"} & set(names):
        names = [*names, "workload"]
    return [(_BY_NAME[name], shares[name]) for name in names]
