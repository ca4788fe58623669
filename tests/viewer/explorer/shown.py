"""Compare what a window shows with a search that is run afresh."""

import numpy as np

from hnb_viewer.explorer.model.moment import WHOLE
from hnb_viewer.explorer.render.plots.intervals import Intervals
from hnb_viewer.explorer.render.plots.tracks import Tracks
from hnb_viewer.explorer.render.plots.workload import Workload
from hnb_viewer.explorer.render.tiles.picture import DISCRETE, PARTITION, SEMIDISCRETE

FOUR_NAMES = "A (64, 64)", "A (72, 72)", "A (40, 88)", "A (120, 8)"  # in the first scene


def assert_shows_its_trace(window):
    moment, layers = window.moment, window.view.layers
    assert moment.run is window.run and moment.cycle == window.run.cycle
    if moment.phase != WHOLE or not window.explorer.active:
        return
    fresh = moment.run.search.branch(moment.cycle)
    if window.controls.isVisible():
        _assert_plots(window, moment, fresh.state())
    if moment.run.shapes is None or window.view.layout is None:
        return
    cells = fresh.partition(moment.focus)
    shapes = {DISCRETE: cells.discrete[cells.cells], SEMIDISCRETE: cells.semidiscrete[cells.cells]}
    if moment.asked_member is not None:  # It takes the place of the best of its class.
        field, prior = fresh.problem.patches(moment.asked_member)
        shapes = {DISCRETE: field + prior > 0}
    for kind, pixels in shapes.items():
        if (layer := layers.get(kind)) is not None:
            np.testing.assert_allclose(layer.data, pixels, rtol=1e-6)
    if (layer := layers.get(PARTITION)) is not None:
        for tile in window.view.layout.tiles:
            if tile.picture.kind == PARTITION:
                cells = fresh.partition(tile.picture.row)
                centres = tile.to_world(cells.boxes[:40, 0] + cells.start + 0.5)
                pixels = np.floor((centres - layer.translate) / layer.scale + 0.5).astype(int)
                np.testing.assert_allclose(layer.data[tuple(pixels.T)], cells.margin[:40], 1e-6)


def _assert_plots(window, moment, state):
    active, charts = int(state.active.sum()), window.controls.charts
    assert f"cycle {moment.cycle:,} · {active:,} of" in window.controls.messages.counters.text()
    plots = {kind: chart.plot for kind, chart in charts.items() if chart.isVisible()}
    if (intervals := plots.get(Intervals)) is not None:
        assert intervals.gamma.get_xdata()[0] == state.lower.max()
        state_after_discards = [row for row in intervals.rows if state.active[row]]
        ends = [path.vertices[:, 0].max() for path in intervals.bars.get_paths()]
        assert ends[: len(state_after_discards)] == state.upper[state_after_discards].tolist()
    if (workload := plots.get(Workload)) is not None:
        assert workload.active.get_xydata()[-1].tolist() == [moment.cycle, active]
        potential = (state.upper - state.gamma)[state.active].sum()
        np.testing.assert_allclose(workload.potential.get_ydata()[-1], potential, 1e-6, 1e-3)
    if intervals is not None and (tracks := plots.get(Tracks)) is not None:
        for row, *lines in zip(intervals.rows, tracks.lowers, tracks.uppers, strict=False):
            if state.active[row]:
                ends = [line.get_ydata()[-1] for line in lines]
                assert ends == [state.lower[row], state.upper[row]]
