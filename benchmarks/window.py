"""The explorer against napari itself, and against the same search without a window."""

import itertools
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from typing import Any

from qtpy.QtCore import QEventLoop, QTimer
from qtpy.QtWidgets import QApplication

from benchmarks.measure import Row, race
from benchmarks.problems import PAPER, TIGHT, capitals
from hnb_core import Search
from hnb_viewer import explore
from hnb_viewer.launch import new_viewer
from hnb_viewer.render.tiles.pictures import DISCRETE, FIELD, PRIOR, SEMIDISCRETE
from hnb_viewer.widgets.explorer import session_of

LONG_RUN = 2_000_000
_FRAMES = 16
_REPLACING = "napari replacing four images"
# Each quits once its window has been painted.
_NAPARI = """
import napari, numpy
from qtpy.QtWidgets import QApplication
viewer = napari.Viewer()
for _ in range({images}):
    viewer.add_image(numpy.eye(128))
QApplication.processEvents()
"""
_OURS = """
import napari
from qtpy.QtWidgets import QApplication
from hnb_viewer.cli import main
def run():
    while len(napari.current_viewer().layers) < 6:
        QApplication.processEvents()
    QApplication.processEvents()
napari.run = run
main([])
"""


def rows() -> Iterator[Row]:
    viewer, prepare = new_viewer(), capitals(1)[1][0]
    for count, target in (("4", "four-hypotheses"), ("471,900", Search(prepare(), *TIGHT))):
        explorer = explore(target, viewer=viewer)

        def step(explorer: Any = explorer) -> None:
            explorer.step() if explorer.cycle < 2 * _FRAMES else explorer.seek(0)

        yield _frames(f"A step, {count} hypotheses", explorer, step, 2)

    search = Search(prepare(), *PAPER)
    search.run(LONG_RUN)
    explorer = explore(search, viewer=viewer)
    places = (int(search.cycles * (n * 0.618 % 1)) for n in itertools.count(1))
    work, seek = f"A seek, in {search.cycles:,} cycles", lambda: explorer.seek(next(places))
    yield _frames(work, explorer, seek, 4)
    session_of(explorer).tab_wanted.emit("Why")
    yield _frames(f"{work}, with the Why tab open", explorer, seek, 4)
    session_of(explorer).tab_wanted.emit("Problem")
    yield _flat_out(viewer, search.problem)
    viewer.close()

    scripts = _OURS, _NAPARI.format(images=0), _NAPARI.format(images=6)
    drawn, bare, filled = race(*map(_process, scripts), repeats=10)
    yield Row("Start, until the first scene is drawn", drawn, "bare napari", bare, 1.5)
    yield Row("Start, until the first scene is drawn", drawn, "napari with six images", filled)


def _frames(work: str, explorer: Any, move: Callable[[], None], most: float) -> Row:
    """Return the mean time of a frame, over a batch of them."""
    layers = [
        session_of(explorer).view.layers.get(k) for k in (FIELD, PRIOR, DISCRETE, SEMIDISCRETE)
    ]

    def replace() -> None:
        for layer in filter(None, layers):
            layer.data = layer.data.copy()

    def batch(change: Callable[[], None]) -> Callable[[], None]:
        def run() -> None:
            for _ in range(_FRAMES):
                change()
                QApplication.processEvents()

        return run

    ours, theirs = race(batch(move), batch(replace), repeats=4)
    return Row(work, ours / _FRAMES, _REPLACING, theirs / _FRAMES, most)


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
    return Row("A capital flat out, paper and potential", ours, "the search alone", theirs, 1.5)


def _process(script: str) -> Callable[[], object]:
    command = [sys.executable, "-c", f"{script}\nimport os; os._exit(0)"]
    return lambda: subprocess.run(command, check=True, capture_output=True)
