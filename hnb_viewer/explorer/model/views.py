"""Which pictures and plots a moment shows, by the names that lesson files use for them."""

from hnb_viewer.explorer.model.moment import Moment

PICTURES = (
    *("scan", "rates", "field", "prior", "versus prior", "sum", "pairs", "discrete"),
    *("semidiscrete", "partition", "partitions", "group", "poses", "segmentation", "splits"),
    "difference",
)
PLOTS = ("intervals", "race", "tracks", "workload", "scores")


def can_show(moment: Moment, name: str) -> bool:
    """Return whether a picture or a plot means something at this moment."""
    if name in PLOTS:
        return name != "scores" or (bool(moment.run.scores) and moment.decided)
    if moment.run.shapes is None:
        return False
    if name in ("scan", "segmentation"):
        return hasattr(moment.problem, "scan")
    if name in ("versus prior", "difference"):
        return moment.opponent is not None
    return name not in moment.kind.lacks_pictures


def is_plain(moment: Moment) -> bool:
    """Return whether to leave out what a newcomer can do without."""
    return moment.look.plain and not moment.look.of_lesson


def omits_prior(moment: Moment) -> bool:
    """Return whether the prior is left out, as it is where every hypothesis has a picture."""
    return is_plain(moment) and moment.all_in_sight and not hasattr(moment.problem, "scan")


def main_pictures(moment: Moment) -> list[str]:
    """Return the pictures in reading order, without the maps that the user turns on."""
    names = moment.look.pictures
    if names is None:
        names = (*moment.kind.pictures, "segmentation")
        if moment.look.overlay or moment.all_in_sight:
            names = tuple(name for name in names if name != "poses")
        if omits_prior(moment):
            names = tuple(name for name in names if name != "prior")
    return [name for name in names if can_show(moment, name)]


def optional_maps(moment: Moment) -> list[str]:
    """Return the maps that are turned on, and are not among the main pictures."""
    look, main = moment.look, main_pictures(moment)
    wanted = {
        "splits": look.splits_map,
        "poses": look.pose_map is not None,
        "difference": "versus prior" not in main,
    }
    return [
        name for name, on in wanted.items() if on and name not in main and can_show(moment, name)
    ]


def shown_plots(moment: Moment) -> list[str]:
    """Return the plots from left to right."""
    if moment.look.plots is not None:
        names = list(moment.look.plots)
    elif moment.few:
        names = ["intervals", "tracks", "workload"]
    else:
        names = moment.kind.plots(len(moment.problem.classes))
    if _omits_curves(moment):
        names = [n for n in names if n not in ("tracks", "workload") or n == moment.look.spotlight]
    if can_show(moment, "scores") and "scores" not in names:
        names = [*names[:1], "scores"]
    return [name for name in names if can_show(moment, name)]


def _omits_curves(moment: Moment) -> bool:
    """Return whether to leave out the plots over the cycles, which are empty at cycle 0."""
    unasked_and_empty = moment.look.of_lesson and moment.look.plots is None and moment.cycle == 0
    return (is_plain(moment) or unasked_and_empty) and moment.compared_run is None
