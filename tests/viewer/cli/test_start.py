"""``hnb`` itself, in a process of its own."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from hnb_core import Search
from hnb_core.support.data import data_path
from hnb_viewer import scene

_START = """
import gc, sys, napari
from qtpy.QtCore import Qt
from qtpy.QtTest import QTest
from hnb_viewer.cli import main
from tests.viewer.driver import drain

def run():
    from hnb_viewer.explorer.widgets.explorer import explorer_of, session_of
    viewer = napari.current_viewer()
    explorer = explorer_of(viewer)
    controller = session_of(explorer).controller
    gc.freeze()  # napari collects garbage whenever a layer goes
    drain()
    QTest.mouseClick(explorer._controls.transport.step, Qt.MouseButton.LeftButton)
    print(explorer.cycle, controller.run.source.title)
    {more}
    viewer.close()

napari.run = run
sys.exit(max(main(words) for words in {commands!r}))
"""


@pytest.fixture
def start(tmp_path):
    def start_(*commands, more=""):
        ended = subprocess.run(
            [sys.executable, "-c", _START.format(more=more, commands=commands)],
            capture_output=True,
            text=True,
            timeout=250,
            cwd=Path(__file__).parents[3],  # from which the script imports the driver
            env=os.environ | {"NAPARI_CONFIG": str(tmp_path / "settings.yaml")},
        )
        assert ended.returncode == 0 and "Traceback" not in ended.stderr, ended.stderr
        return ended.stdout.splitlines()

    return start_


def test_a_saved_run_opens_at_its_finding_and_a_scan_with_a_box_or_a_scene(start, tmp_path):
    search = Search(scene("by-hand"), "paper")
    search.run()
    search.finding = {"cycle": 0, "selected": 1, "versus": 0, "note": "Here"}
    search.finding["breakpoints"] = [{"event": "refined", "value": 1}]
    search.save(tmp_path / "run.hnb")
    more = (
        "print(controller.picks.selected, controller.picks.versus,"
        "len(controller.breakpoints), controller.run.user_note)"
    )
    assert search.cycles > 1  # so that one step from the finding is not the end
    scan = ["view", str(data_path("letters/degraded-letter.png"))]
    with_box, with_scene = [*scan, "--box", "19,19,67,66"], [*scan, "--scene", "by-hand"]
    lines = start(["view", str(tmp_path / "run.hnb")], with_box, with_scene, more=more)
    assert lines[::2] == ["1 run.hnb", "1 degraded-letter at (19, 19)", "1 by-hand"]
    assert lines[1] == "1 0 1 Here"


_CONSOLE = """
viewer.window._qt_viewer.toggle_console_visibility()
names = viewer.window._qt_viewer.console.shell.user_ns
print(names["explorer"] is explorer, names["search"].cycles, "args" in names)
viewer.window._qt_viewer.toggle_console_visibility()
"""


_TOUR = """
import threading, traceback
from numba.core import event
from hnb_viewer.explorer.widgets.side_panel import TABS
from hnb_viewer.explorer.model.scenes import SCENES

class Watch(event.Listener):
    def on_start(self, _):
        on_gui = threading.current_thread() is threading.main_thread()
        waits.append("".join(traceback.format_stack()) if on_gui else "")
    def on_end(self, _):
        pass

session, waits = session_of(explorer), []
event.register("numba:compiler_lock", Watch())
for name, by in (("experiment-2", "pose"), ("experiment-2", "class"), ("scanned-letter", "class")):
    controller.start(SCENES[name], SCENES[name].defaults.changed(by=by, bounds="tight"))
    drain()
    for tab in TABS:
        explorer._tabs.show_tab(tab)
        controller.step()
        drain()
    controller.pick(versus=0)
    controller.set_look(splits_map=True)
    controller.run_to_end()
    drain()
explorer._controls.transport.by_pose.click()
drain()
controller.step()
session.paint.use(1)
drain()
print(len(controller.moment.problem), bool(waits))
print(max(waits), end="")
"""


def test_the_console_holds_the_search_and_the_gui_thread_never_waits_for_the_compiler(start):
    """Loading a cached kernel takes the compiler's lock too."""
    lines = start([], more=f"exec({_CONSOLE + _TOUR!r}, locals() | globals())")
    assert lines == ["1 four-hypotheses", "True 1 False", "4 True"], "\n".join(lines)
