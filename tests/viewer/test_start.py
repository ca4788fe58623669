"""``hnb`` itself, in a process of its own, because its shortcuts touch the whole process."""

import os
import subprocess
import sys

import pytest

from hnb_core.data import data_path

_START = """
import sys, napari
from qtpy.QtCore import Qt
from qtpy.QtTest import QTest
from hnb_viewer.cli import main

def run():
    from hnb_viewer.widgets.explorer import explorer_of, stage_of
    viewer = napari.current_viewer()
    explorer = explorer_of(viewer)
    controller = stage_of(explorer).controller
    QTest.qWait(50)
    while controller.busy:
        QTest.qWait(50)
    QTest.mouseClick(explorer._controls.transport.step, Qt.MouseButton.LeftButton)
    print(explorer.cycle, controller.run.source.title)
    {more}
    viewer.close()

napari.run = run
sys.exit(main(sys.argv[1:]))
"""


@pytest.fixture
def start(tmp_path):
    def start_(*words, more=""):
        ended = subprocess.run(
            [sys.executable, "-c", _START.format(more=more), *words],
            capture_output=True,
            text=True,
            timeout=250,
            env=os.environ | {"NAPARI_CONFIG": str(tmp_path / "settings.yaml")},
        )
        assert ended.returncode == 0 and "Traceback" not in ended.stderr, ended.stderr
        return ended.stdout.splitlines()

    return start_


def test_the_shortcuts_leave_everything_working(start):
    more = (
        "import numpy, scipy.ndimage, matplotlib.artist as a, matplotlib.lines as m;"
        "print('numpy.f2py' in sys.modules, viewer.layers.selection.active.name);"
        "numpy.testing.assert_equal(scipy.ndimage.rotate(numpy.eye(2), 90, order=0)[0], [0, 1]);"
        "print('color' in a.ArtistInspector(m.Line2D).get_setters())"
    )
    assert start(more=more) == ["1 four-hypotheses", "False captions and cell edges", "True"]


def test_a_scan_opens_with_a_box_or_a_scene(start):
    scan = str(data_path("letters/degraded-letter.png"))
    assert start("view", scan, "--box", "19,19,67,66") == ["1 degraded-letter at (19, 19)"]
    assert start("view", scan, "--scene", "experiment-5") == ["1 experiment-5"]


_TOUR = """
import threading, traceback
import numpy
from numba.core import event
from hnb_core.data import data_path
from hnb_viewer.widgets.side_panel import TABS
from hnb_viewer.model.scenes import SCENES
from hnb_viewer.plugin.readers import read_scan

class Watch(event.Listener):
    def on_start(self, _):
        on_gui = threading.current_thread() is threading.main_thread()
        waits.append("".join(traceback.format_stack()) if on_gui else "")
    def on_end(self, _):
        pass

def settle():
    QTest.qWait(50)
    while controller.busy:
        QTest.qWait(50)

stage, waits = stage_of(explorer), []
event.register("numba:compiler_lock", Watch())
controller.start(SCENES["four-hypotheses"], type(controller.run.recipe)())
settle()
for tab in TABS:
    stage.tab_wanted.emit(tab)
    controller.step()
    settle()
controller.set_look(splits_map=True, pose_map="cycles spent")
stage.paint.use(1)
viewer.add_image(read_scan(data_path("letters/degraded-letter.png"))[0][0])
settle()
viewer.layers["box round a letter"].add_rectangles(numpy.array([[19, 19], [67, 66]]))
settle()
print(controller.run.source.title, bool(waits))
print(max(waits), end="")
"""


def test_the_gui_thread_never_waits_for_the_compiler(start):
    """Loading a cached kernel takes the compiler's lock too."""
    lines = start(more=f"exec({_TOUR!r}, locals() | globals())")
    assert lines[1:] == ["Image at (20, 20) True"], "\n".join(lines)
