"""The Explorer shares its viewer: with the user's keys, layers, scripts and console."""

import threading

import dask.array as da
import numpy as np
from napari.components import ViewerModel
from napari.layers import Image
from qtpy.QtCore import Qt
from qtpy.QtWidgets import QDockWidget, QLabel

from hnb_core import Search, load
from hnb_core.experiments.synthetic import planted_problem
from hnb_viewer.common.layers import is_ours
from hnb_viewer.common.pixels import Plane
from tests.viewer.driver import drain
from tests.viewer.explorer.shown import assert_shows_its_trace

KEY = Qt.Key


def test_keys_give_way_to_the_user_and_to_typing(window):
    pressed = []
    window.viewer.bind_key("k", lambda viewer: pressed.append("k"))
    window.press("k")
    assert pressed == ["k"] and window.run.cycle == 0
    window.viewer.bind_key("k", None)
    window.press("k", settle=False)
    assert window.controller.playing
    window.press(KEY.Key_Home)

    table = window.tab("Hypotheses")
    for key in (KEY.Key_End, KEY.Key_End, "n", "k"):  # the second End moves nothing in the table
        window.press(key, widget=table.view)
    for widget in (table.filter, table.go_to):
        window.press(".", widget=widget)
    assert table.filter.text() == "."
    form = window.tab("Problem")
    for widget in (form.basic.noise.native, form.advanced.m.native):
        for key in "nj.":
            window.press(key, widget=widget)
    assert window.run.search.cycles <= 1 and window.run.cycle == 0

    window.controls.parent().setFloating(True)
    window.press(".", widget=window.transport.step)
    window.press("<", widget=window.transport.step)
    assert window.run.cycle == 1 and window.controller.speed == 2


def test_a_plane_reads_only_the_chunks_that_it_needs():
    viewer, chunks = ViewerModel(), []  # A window would draw many chunks.

    def make(block_id=None):
        chunks.append(block_id)
        return np.full((1, 1000, 1000), block_id[0], np.uint8)

    full = da.map_blocks(make, chunks=((1,) * 3, (1000,) * 20, (1000,) * 21), meta=np.uint8([]))
    pyramid = Image([full, np.zeros((3, 200, 210), np.uint8)], contrast_limits=(0, 2))
    viewer.add_layer(pyramid)
    viewer.dims.set_point(0, 2)
    chunks.clear()
    plane = Plane(viewer, pyramid)
    assert plane.shape == (20_000, 21_000) and plane.lazy and not chunks
    pixels = plane[5_470:5_549, :55]
    assert chunks == [(2, 5, 0)]
    assert pixels.shape == (79, 55) and (pixels == 2).all()


def test_users_layers_are_left_alone_and_ours_come_back(window):
    viewer, camera, run = window.viewer, window.viewer.scene.camera, window.run
    viewer.add_image(np.eye(80), name="mine")
    points = viewer.add_points()  # For Shapes, napari would first compile its triangulation.
    drain()
    assert "Press U" in window.message and not window.view.in_sight()
    view = camera.center, camera.zoom
    points.add([[10, 10], [40, 30]])
    window.settle()
    assert window.run is run and (camera.center, camera.zoom) == view

    names = [layer.name for layer in viewer.layers]
    for layer in [layer for layer in viewer.layers if is_ours(layer)]:
        viewer.layers.remove(layer)
    camera.center = (0, 40, 5000)
    window.view.fitted = False
    window.press(".")
    assert sorted(layer.name for layer in viewer.layers) == sorted(names)
    assert window.view.in_sight() and viewer.layers.selection.active.name == points.name
    assert_shows_its_trace(window)


def test_long_jobs_show_progress_unanimated_and_hold_up_no_save(window, qtbot, tmp_path):
    gate, results = threading.Event(), []

    def work(job):
        job.progress(0.4)
        return gate.wait(60)

    window.controller.run_in_background("Reading a page", work, results.append)
    window.answer(tmp_path / "run.hnb")
    window.explorer._tabs.show_tab("Problem")
    window.click(window.open_page("Problem").files.save, settle=False)
    qtbot.waitUntil(lambda: window.message.startswith("Wrote"))
    assert load(tmp_path / "run.hnb").cycles == 0
    messages = window.controls.messages
    qtbot.waitUntil(lambda: messages.doing.text() == "Reading a page … 40%")
    assert not [x for x in window.main.findChildren(QLabel) if x.movie() and x.isVisible()]
    messages.stop.click()
    window.settle()
    gate.set()
    window.controller.jobs.join()
    assert not results


def test_the_window_follows_a_script_and_leaves_room_for_the_console(open_window, qtbot):
    search = Search(planted_problem("translations"), "paper", "margin")
    window = open_window(search)
    search.run(5)
    qtbot.waitUntil(lambda: "cycle 5 " in window.controls.messages.counters.text())
    window.press(",")
    with qtbot.waitSignal(window.controls.messages.link._follow_timer.timeout):
        pass
    assert window.explorer.cycle == 4  # it follows only when the script has gone on
    window.click(window.transport.end, settle=False)
    result = search.run()
    window.settle()
    assert window.explorer.cycle == result.cycles
    assert result.cycles == Search(search.problem, "paper", "margin").run().cycles

    size = window.controls.size()
    window.main.findChild(QDockWidget, "console").show()
    drain()
    assert window.controls.width() == size.width() and window.main.height() <= 768
    assert window.intervals.height() >= 150
