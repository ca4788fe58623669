"""The time from starting ``hnb`` to its first step, with and without compiled kernels."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator

from benchmarks.measure import Row

_REPEATS = 3
# Each script prints a line once its window is painted. Ours has made a step by then.
_NAPARI = """
import napari, numpy
from qtpy.QtWidgets import QApplication
viewer = napari.Viewer()
viewer.add_image(numpy.eye(256))
QApplication.processEvents()
print(flush=True)
viewer.close()
"""
_HNB = """
import napari
from qtpy.QtWidgets import QApplication
from hnb_viewer.cli import main

def run():
    from hnb_viewer.explorer.widgets.explorer import explorer_of
    QApplication.processEvents()
    explorer_of(napari.current_viewer()).step()
    QApplication.processEvents()
    print(flush=True)
    napari.current_viewer().close()

napari.run = run
main([])
"""


def rows() -> Iterator[Row]:
    subprocess.run([sys.executable, "-m", "hnb_viewer", "compile"], check=True, capture_output=True)
    times = []
    for _ in range(_REPEATS):  # They take turns, so that a busy spell slows them all.
        with tempfile.TemporaryDirectory() as empty:
            fresh = _seconds(_HNB, NUMBA_CACHE_DIR=empty)
        times.append((fresh, _seconds(_HNB), _seconds(_NAPARI)))
    fresh, later, bare = map(min, zip(*times, strict=True))
    yield Row("The first step, with nothing compiled", fresh, "at a later start", later)
    yield Row("The first step, with nothing compiled", fresh, "napari showing one image", bare)
    yield Row("The first step, at a later start", later, "napari showing one image", bare)


def _seconds(script: str, **variables: str) -> float:
    """Return the time from starting a script to its first line of output."""
    command, start = [sys.executable, "-c", script], time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, env=os.environ | variables) as process:
        if process.stdout is None or not process.stdout.readline():
            raise RuntimeError("the window did not open")
        return time.perf_counter() - start
