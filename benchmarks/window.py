"""The explorer against napari itself, and against the same search without a window."""

import itertools
import time
from collections.abc import Callable, Iterator
from typing import Any

from qtpy.QtCore import QEventLoop, QTimer
from qtpy.QtWidgets import QApplication

from benchmarks.measure import Row, race
from benchmarks.problems import PAPER, TIGHT, capitals
from hnb_core import Search
from hnb_viewer import explore
from hnb_viewer.explorer.launch import new_viewer
from hnb_viewer.explorer.render.tiles.picture import DISCRETE, FIELD, PARTITION, PRIOR, SEMIDISCRETE
from hnb_viewer.explorer.widgets.explorer import session_of

LONG_RUN = 2_000_000
_FRAMES = 16
_REPLACING = "napari replacing four images"


def rows() -> Iterator[Row]:
    viewer, prepare = new_viewer(), capitals(1)[1][0]
    for count, target in (("4", "four-hypotheses"), ("471,900", Search(prepare(), *TIGHT))):
        explorer = explore(target, viewer=viewer)

        def step(explorer: Any = explorer) -> None:
            explorer.step() if explorer.cycle < 2 * _FRAMES else explorer.seek(0)

        yield _frames(f"A step, {count} hypotheses", explorer, step)

    explorer = explore(Search(prepare(), by="class"), viewer=viewer)
    yield _frames("A step, by class", explorer, explorer.step)

    search = Search(prepare(), *PAPER)
    search.run(LONG_RUN)
    explorer = explore(search, viewer=viewer)
    places = (int(search.cycles * (n * 0.618 % 1)) for n in itertools.count(1))
    work, seek = f"A seek, in {search.cycles:,} cycles", lambda: explorer.seek(next(places))
    yield _frames(work, explorer, seek)
    explorer._tabs.show_tab("Why")
    yield _frames(f"{work}, with the Why tab open", explorer, seek)
    explorer._tabs.show_tab("Start")
    yield _flat_out(viewer, search.problem)
    viewer.close()


def _frames(work: str, explorer: Any, move: Callable[[], None]) -> Row:
    """Return the mean time of a frame, over a batch of them."""
    kinds = FIELD, DISCRETE, SEMIDISCRETE, PRIOR, PARTITION  # The last stands in for the prior.
    layers = list(filter(None, map(session_of(explorer).view.layers.get, kinds)))[:4]

    def replace() -> None:
        for layer in layers:
            layer.data = layer.data.copy()

    def batch(change: Callable[[], None]) -> Callable[[], None]:
        def run() -> None:
            for _ in range(_FRAMES):
                change()
                QApplication.processEvents()

        return run

    ours, theirs = race(batch(move), batch(replace), repeats=4)
    return Row(work, ours / _FRAMES, _REPLACING, theirs / _FRAMES)


def _flat_out(viewer: Any, problem: Any) -> Row:
    """Both sides start from their first bounds. Ours ends once the verdict is painted."""
    times = []
    for _ in range(3):
        alone = Search(problem, *PAPER)
        controller = session_of(explore(Search(problem, *PAPER), viewer=viewer)).controller
        QApplication.processEvents()
        loop, timer = QEventLoop(), QTimer()
        timer.timeout.connect(lambda c=controller, loop=loop: c.busy or loop.quit())
        timer.start(10)
        start = time.perf_counter()
        controller.run_to_end()
        loop.exec()
        QApplication.processEvents()
        middle = time.perf_counter()
        alone.run()
        times.append((middle - start, time.perf_counter() - middle))
    ours, theirs = map(min, zip(*times, strict=True))
    return Row("A capital flat out, paper and potential", ours, "the search alone", theirs)
