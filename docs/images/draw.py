"""Draw the pictures of the docs: ``python docs/images/draw.py``, on a screen of 1366×768."""

import os
import tempfile
from pathlib import Path

import numpy as np
from qtpy.QtTest import QTest
from skimage.data import coins, page

from hnb_core.finding.marks import Mark, Region
from hnb_viewer import explore
from hnb_viewer.cli import main
from hnb_viewer.common.workspace import workspace_of
from hnb_viewer.explorer.teaching.lessons import read_lesson, shipped_lessons
from hnb_viewer.explorer.widgets.explorer import session_of
from hnb_viewer.finder.widget import ShapeFinder
from hnb_viewer.inspector.inspection import Inspection
from hnb_viewer.inspector.reading import read_page
from hnb_viewer.inspector.widget import PageInspector

HERE = Path(__file__).parent


def shoot(name, widget, wait):
    for _ in range(3):
        wait()
        QTest.qWait(500)
    widget.grab().save(str(HERE / f"{name}.png"))


def draw_explorer(explorer):
    viewer, window, controller = explorer.viewer, explorer.window(), session_of(explorer).controller
    viewer.theme = "dark"
    explorer.seek(20)
    shoot("explorer", window, controller.wait)

    controller.pick(selected=1, point=(100, 100))
    explorer._tabs.show_tab("Cell")
    shoot("cell", explorer, controller.wait)

    explore("experiment-4", viewer=viewer).seek(120_000)
    controller.set_look(splits_map=True)
    explorer._tabs.show_tab("Why")
    shoot("why", window, controller.wait)

    viewer.theme = "light"
    explorer._teacher.go(read_lesson(shipped_lessons()[2]), 10)
    shoot("lesson", window, controller.wait)


def draw_finder(viewer):
    viewer.theme = "dark"
    image = viewer.add_image(coins(), name="coins")
    finder = workspace_of(viewer, ShapeFinder)

    def wait():
        while finder.session.jobs.pending:
            QTest.qWait(50)

    for row, column in ((54, 44), (124, 205), (260, 172)):
        pixel = slice(row, row + 1), slice(column, column + 1)
        finder.session.add_mark(Mark("dab", Region(pixel, np.ones((1, 1), bool))))
    finder.results.all.click()
    shoot("finder", finder.window(), wait)
    finder.suspend()
    viewer.layers.remove(image)


def draw_inspector(viewer):
    viewer.theme = "dark"
    viewer.add_image(page(), name="scikit-image's page")
    inspector = workspace_of(viewer, PageInspector)
    inspector.take_whole_window()
    session = inspector.session
    shoot("letter", inspector.window(), session.jobs.wait)
    read_page(session)
    session.jobs.wait()
    session.look(Inspection.click, (21, 12), session.options, follow=False)
    session.overlay.fit()
    shoot("letter", inspector.window(), session.jobs.wait)
    session.look(Inspection.click, (56, 15), session.options, follow=False)
    inspector.tabs.setCurrentWidget(inspector.sorts_tab)
    shoot("sorts", inspector.window(), session.jobs.wait)


main(["export", "scanned-letter", str(HERE / "run.gif")])
main(["export", "four-hypotheses", str(HERE / "cycle-13.png"), "--cycle", "13"])
with tempfile.TemporaryDirectory() as drafts:
    os.environ["HNB_DATA_DIR"] = drafts
    shown = explore()
    draw_explorer(shown)
    draw_finder(shown.viewer)
    draw_inspector(shown.viewer)
    shown.viewer.close()
