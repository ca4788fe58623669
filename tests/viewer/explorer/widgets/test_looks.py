"""The window fits a small screen, and follows napari's theme."""

import numpy as np
from matplotlib.colors import to_hex
from napari.utils.theme import get_theme
from qtpy.QtCore import Qt
from qtpy.QtWidgets import QDockWidget, QOpenGLWidget, QPushButton

from hnb_viewer.explorer.render.tiles.picture import PRIOR
from hnb_viewer.explorer.widgets.side_panel import TABS
from tests.viewer.driver import drain


def test_nothing_is_clipped_at_1366_by_768(open_window):
    window = open_window("scanned-letter")
    window.explorer.seek(40)
    window.show_more()
    for name in TABS:
        page = window.tab(name)
        assert page.width() <= page.parent().width()
        for button in page.findChildren(QPushButton):
            assert not button.isVisible() or button.width() >= button.sizeHint().width() - 4
    main = window.main
    assert main.width() <= 1366 and main.height() <= 768
    canvas = main.centralWidget().findChild(QOpenGLWidget)
    areas = [w.width() * w.height() for w in (canvas, window.controls, window.explorer)]
    assert areas[0] == max(areas)

    window.click(window.tab("Why").fate.branch)
    transport = window.transport
    assert transport.to_parent.isVisible() and transport.timeline.width() > 200
    assert transport.fine.width() >= transport.fine.sizeHint().width()


def test_the_controller_gives_back_height(window, qtbot):
    console = next(d for d in window.main.findChildren(QDockWidget) if d.windowTitle() == "console")
    height = window.canvas.height()

    def long_message(shown):
        window.controller.say("A long message. " * 40 * shown)

    def other_dock(shown):
        QDockWidget.setVisible(console, shown)  # napari's own method would start IPython

    for toggle in (long_message, other_dock):
        toggle(True)
        qtbot.waitUntil(lambda: window.canvas.height() < height - 20)
        toggle(False)
        qtbot.waitUntil(lambda: window.canvas.height() >= height)


def test_the_plots_follow_the_theme_and_blit_faithfully(window):
    window.show_more()
    prior = window.view.layers.get(PRIOR).data
    for theme in ("light", "dark"):
        window.viewer.theme = theme
        for _ in range(3):
            window.click(window.transport.step)
        for chart in (
            window.intervals,
            window.tracks,
            window.workload,
        ):
            assert to_hex(chart.figure.get_facecolor()) == get_theme(theme).background.as_hex(
                "long"
            )
            blitted = np.array(chart.buffer_rgba(), int)
            chart.draw()
            assert (np.abs(blitted - np.array(chart.buffer_rgba())) > 60).mean() < 0.0005
    assert window.view.layers.get(PRIOR).data is prior  # It stayed the same, so it was not set.


def test_presentation_mode(window, qtbot):
    def docks():
        return {d.windowTitle() for d in window.main.findChildren(QDockWidget) if d.isVisible()}

    def sizes():
        picture = window.view.layout.side * window.viewer.scene.camera.zoom
        return np.array([text.fontMetrics().height(), window.intervals.figure.dpi, picture])

    text = window.controls.messages.text
    before, small = docks(), sizes()
    window.press(Qt.Key.Key_F5)
    drain()
    assert docks() == {"Controller"} and (sizes() > small * [1.25, 1.25, 1.1]).all()
    assert window.main.height() <= 768 and window.canvas.width() > 1300
    for key, cycle in ((Qt.Key.Key_PageDown, 1), (Qt.Key.Key_PageDown, 2), (Qt.Key.Key_PageUp, 1)):
        window.press(key)
        assert window.run.cycle == cycle
    window.show_more()  # A narrow plot is enlarged only as far as its title stays whole.
    assert window.workload.figure.dpi > small[1]
    window.main.resize(1000, 748)
    drain()
    for chart in (window.intervals, window.tracks, window.workload):
        assert all(
            text.get_window_extent().x1 <= chart.figure.bbox.x1
            for text in (axes._left_title for axes in chart.figure.axes)
        )
    window.press(Qt.Key.Key_Escape)
    assert docks() == before and sizes()[0] == small[0]
