"""The figures of section 7.1, for one run of an experiment."""

from collections.abc import Iterator

import numpy as np
from matplotlib.figure import Figure

from hnb_core.experiments.table import pose_errors
from hnb_viewer.common.style import PAPER
from hnb_viewer.explorer.model.moment import Moment
from hnb_viewer.explorer.model.run import Run
from hnb_viewer.explorer.render.exports.tiles import tiles_picture
from hnb_viewer.explorer.render.plots.base import sample_cycles, set_height, set_time_axis
from hnb_viewer.explorer.render.plots.tracks import Tracks
from hnb_viewer.explorer.render.style import FONT, draw_patch, style_axes
from hnb_viewer.explorer.render.tiles.picture import DISCRETE, SEMIDISCRETE

_EARLY_CYCLES = 50  # cycles that the best hypothesis has had when its shapes are first drawn
_SPREAD_SAMPLES = 100


def experiment_figures(run: Run) -> Iterator[tuple[str, Figure]]:
    """Yield each figure's name and the figure."""
    end = Moment(run, run.search.cycles)
    for draw in (_bounds, _partitions, _active, _refinements, _shapes):
        figure = Figure((8, 4.5), 110, layout="constrained")
        draw(figure, end)
        yield draw.__name__[1:], figure


def _bounds(figure: Figure, end: Moment) -> None:
    plot = Tracks(figure.add_subplot(), PAPER)
    plot.show(end)
    shown = end.shown()
    legend = figure.legend(
        plot.uppers[: len(shown)], map(end.problem.name, shown), loc="outside right upper"
    )
    legend.set_frame_on(False)


def _partitions(figure: Figure, end: Moment) -> None:
    axes = figure.add_subplot()
    axes.imshow(tiles_picture(end, (900, 1600)))
    axes.set_axis_off()


def _active(figure: Figure, end: Moment) -> None:
    count, spread = figure.subplots(2, sharex=True)
    curves, problem = end.curves, end.run.shapes
    assert problem is not None
    style_axes(count, PAPER, "Active hypotheses", "", "hypotheses")
    style_axes(spread, PAPER, "Their distance from the true pose (root mean square)", "cycle")
    cycles = sample_cycles(end.cycle, False)
    count.step(cycles, curves.active[cycles], where="post", color=PAPER.margin)
    set_height(count, 1.5 * len(problem))
    cycles = np.unique(np.r_[cycles[:: len(cycles) // _SPREAD_SAMPLES + 1], end.cycle])
    errors = [pose_errors(problem, np.flatnonzero(curves.discarded_at > c)) for c in cycles]
    spreads = np.array([[np.sqrt((e**2).sum(axis=1).mean()) for e in pair] for pair in errors])
    for values, name, style in zip(
        spreads.T, ("translation, in pixels", "scale, in per cent"), ("-", "--"), strict=True
    ):
        spread.step(cycles, values, style, where="post", label=name)
    spread.legend(frameon=False, fontsize=FONT)
    set_time_axis(spread, max(end.cycle, 1), False)


def _refinements(figure: Figure, end: Moment) -> None:
    axes = figure.add_subplot()
    style_axes(
        axes, PAPER, "How the cycles were shared out", "cycles that a hypothesis got", "hypotheses"
    )
    most = int(end.state.spent.max())
    edges = np.unique(np.r_[0, np.rint(np.geomspace(1, most + 1, 40))])
    axes.stairs(np.histogram(end.state.spent, edges)[0], edges, fill=True, color=PAPER.margin)
    set_time_axis(axes, most + 1, most > 30)
    set_height(axes, 1.5 * len(end.problem))


def _shapes(figure: Figure, end: Moment) -> None:
    best, track = end.focus, end.history.track(end.focus, end.cycle)
    spent = len(track.cycles) - 1
    for row, given in zip(figure.subplots(2, 2), (min(_EARLY_CYCLES, spent), spent), strict=True):
        cells = end.history.partition(best, int(track.cycles[given]))
        for axes, name, shape in zip(
            row, (DISCRETE, SEMIDISCRETE), (cells.discrete, cells.semidiscrete), strict=True
        ):
            title = f"{name}, after {given:,} of its cycles"
            draw_patch(axes, shape[cells.cells], (0, 1), title, PAPER.text)
