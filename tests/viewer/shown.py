"""Compare what a window shows with a search that is run afresh."""

import numpy as np

from hnb_core.analysis.history import History
from hnb_viewer.model.moment import WHOLE
from hnb_viewer.render.tiles.picture import DISCRETE, PARTITION, SEMIDISCRETE


def assert_shows_its_trace(window):
    moment, layers = window.moment, window.view.layers
    assert moment.run is window.run and moment.cycle == window.run.cycle
    if moment.phase != WHOLE:
        return
    fresh = moment.run.search.branch(moment.cycle)
    result, history = fresh.run(moment.cycle), History(fresh)
    state = history.state(moment.cycle)
    if window.controls.isVisible():
        _assert_plots(window, moment, state, len(result.indices))
    if moment.run.shapes is None:
        return
    cells = history.partition(moment.focus, moment.cycle)
    for kind, values in ((DISCRETE, cells.discrete), (SEMIDISCRETE, cells.semidiscrete)):
        if (layer := layers.get(kind)) is not None:
            np.testing.assert_allclose(layer.data, values[cells.cells], rtol=1e-6)
    if (layer := layers.get(PARTITION)) is not None:
        for tile in window.view.layout.tiles:
            if tile.picture.kind == PARTITION:
                cells = history.partition(tile.picture.row, moment.cycle)
                centres = tile.to_world(cells.boxes[:40, 0] + cells.start + 0.5)
                pixels = np.floor((centres - layer.translate) / layer.scale + 0.5).astype(int)
                np.testing.assert_allclose(layer.data[tuple(pixels.T)], cells.margin[:40], 1e-6)


def _assert_plots(window, moment, state, active):
    assert f"cycle {moment.cycle:,} · {active:,} of" in window.controls.messages.counters.text()
    intervals = window.intervals.plot
    assert intervals.gamma.get_xdata()[0] == state.lower.max()
    standing = [h for h in intervals.rows if state.active[h]]
    ends = [path.vertices[:, 0].max() for path in intervals.bars.get_paths()]
    assert ends[: len(standing)] == state.upper[standing].tolist()
    assert window.workload.plot.active.get_xydata()[-1].tolist() == [moment.cycle, active]
    potential = (state.upper - state.gamma)[state.active].sum()
    np.testing.assert_allclose(
        window.workload.plot.potential.get_ydata()[-1], potential, 1e-6, 1e-3
    )
    for h, lower, upper in zip(
        intervals.rows,
        window.tracks.plot.lowers,
        window.tracks.plot.uppers,
        strict=False,
    ):
        if state.active[h]:
            assert (lower.get_ydata()[-1], upper.get_ydata()[-1]) == (
                state.lower[h],
                state.upper[h],
            )
