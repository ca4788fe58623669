"""The window fits a small screen, and follows napari's theme."""

import numpy as np
from matplotlib.colors import to_hex
from napari.utils.theme import get_theme
from qtpy.QtWidgets import QOpenGLWidget, QPushButton

from hnb_core import Search, custom_problem
from hnb_viewer.widgets.side_panel import TABS


def test_nothing_is_clipped_at_1366_by_768(open_window):
    window = open_window("scanned-letter")
    window.explorer.seek(40)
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


def test_the_plots_follow_the_theme_and_blit_faithfully(window):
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


def test_the_label_of_gamma_is_whole_wherever_gamma_lies(open_window):
    def bounds(i):
        yield from [(lower, 100) for lower in range(0, 100, 4)] if i == 0 else [(0, 99), (0, 0)]

    search = Search(custom_problem(["rising", "resting"], bounds), strategy="upper")
    search.run(24)
    window = open_window(search)
    axes, places = window.intervals.plot.axes, []
    (label,) = [text for text in axes.texts if "γ" in text.get_text()]
    for cycle in range(25):
        window.explorer.seek(cycle)
        box = label.get_window_extent()
        assert box.x0 >= 0 and box.x1 <= axes.figure.bbox.x1, cycle
        places.append(axes.transLimits.transform(label.get_position())[0])
    assert min(places) < 0.2 and max(places) > 0.8
