"""A real napari window with the explorer in it, and the means to click and type in it."""

import gc

import numpy as np
import pytest
from qtpy.QtCore import QEvent, QPoint, QPointF, Qt
from qtpy.QtGui import QMouseEvent
from qtpy.QtWidgets import QApplication, QMessageBox, QOpenGLWidget

from hnb_viewer import explore
from hnb_viewer.teaching.lessons import TABS
from hnb_viewer.widgets import parts
from hnb_viewer.widgets.explorer import session_of

LEFT, NONE = Qt.MouseButton.LeftButton, Qt.MouseButton.NoButton


class Window:
    def __init__(self, qtbot, viewer, explorer, monkeypatch):
        self.qtbot, self.viewer, self._monkeypatch = qtbot, viewer, monkeypatch
        self.adopt(explorer)

    def adopt(self, explorer):
        self.explorer, self.session, self.controller_dock = (
            explorer,
            session_of(explorer),
            explorer._controller_dock,
        )
        self.controller, self.transport = self.session.controller, self.controller_dock.transport

    moment = property(lambda self: self.controller.moment)
    run = property(lambda self: self.controller.run)
    message = property(lambda self: self.controller_dock.messages.text.text())

    def settle(self):
        """Let the event loop run until the explorer has nothing left to do."""
        QApplication.processEvents()
        self.qtbot.waitUntil(lambda: not self.controller.busy, timeout=240_000)

    def click(self, widget, point=None, settle=True):
        assert widget.isVisible() and widget.isEnabled()
        centre = QPoint(8, widget.height() // 2)  # a check box reacts only at its left
        self.qtbot.mouseClick(widget, LEFT, pos=point or centre)
        if settle:
            self.settle()

    def press(self, key, settle=True):
        window = self.explorer.window()
        QApplication.setActiveWindow(window)
        self.qtbot.keyClick(window, key)
        if settle:
            self.settle()

    def choose(self, combo, text):
        """Pick an entry of a list, as a click in its pop-up does."""
        combo = getattr(combo, "native", combo)
        assert combo.isVisible() and combo.findText(text) >= 0
        combo.setCurrentText(text)
        combo.activated.emit(combo.currentIndex())
        self.settle()

    def tab(self, name):
        """Open a tab with all its sections unfolded, and return it."""
        bar = self.explorer._tabs.tabBar()
        self.click(bar, bar.tabRect(TABS.index(name)).center())
        page = self.open_page(name)
        for section in page.findChildren(parts.Section):
            if section.content.isHidden():
                self.click(section.heading)
        return page

    def open_page(self, name):
        """Return a tab's page if it is the one in sight, and otherwise None."""
        area = self.explorer._tabs.widget(TABS.index(name))
        return area.widget() if area.isVisible() and area.widget().isVisible() else None

    def answer(self, *paths):
        """Make the next file dialogs return these."""
        answers = iter(paths)
        self._monkeypatch.setattr(parts, "ask_paths", lambda *_: [next(answers)])

    @property
    def question(self):
        """The message box that is open, if any."""
        boxes = self.session.window().findChildren(QMessageBox)
        return next((box for box in boxes if box.isVisible()), None)

    def reply(self, text):
        self.click(next(b for b in self.question.buttons() if b.text() == text), settle=False)

    def layer(self, name):
        return next(layer for layer in self.viewer.layers if layer.name.startswith(name))

    def tile(self, kind, hypothesis=None):
        pictured = (t for t in self.session.view.board.tiles if t.picture.kind.startswith(kind))
        return next(t for t in pictured if hypothesis in (None, t.picture.hypothesis))

    def click_interval(self, row):
        chart = self.controller_dock.intervals
        x, y = chart.plot.axes.get_yaxis_transform().transform((0.5, row))
        self.click(chart, QPoint(int(x), chart.height() - int(y)))

    def drag(self, *points, settle=True):
        """Press at the first of these points of the world, and release at the last."""
        self.mouse(QEvent.Type.MouseButtonPress, points[0], LEFT, LEFT)
        for point in points[1:]:
            self.mouse(QEvent.Type.MouseMove, point, NONE, LEFT)
        self.mouse(QEvent.Type.MouseButtonRelease, points[-1], LEFT, NONE)
        if settle:
            self.settle()

    def mouse(self, kind, world, button=NONE, held=NONE):
        canvas, camera = self.explorer.window().findChild(QOpenGLWidget), self.viewer.scene.camera
        y, x = (np.array(world)[-2:] - camera.center[-2:]) * camera.zoom
        place = QPointF(canvas.width() / 2 + x, canvas.height() / 2 + y)
        keys = Qt.KeyboardModifier.NoModifier
        event = QMouseEvent(kind, place, canvas.mapToGlobal(place), button, held, keys)
        QApplication.sendEvent(canvas, event)
        self.qtbot.wait(25)  # napari throttles moves


@pytest.fixture(autouse=True)
def _quick_collections():
    """napari collects garbage whenever a layer goes. Spare it what was there before the test."""
    gc.freeze()


@pytest.fixture
def open_window(make_napari_viewer, qtbot, monkeypatch):
    def open_(target="four-hypotheses"):
        viewer = make_napari_viewer(strict_qt=False)
        explorer = explore(target, viewer=viewer)
        viewer.show()
        explorer.window().resize(1366, 748)
        qtbot.waitExposed(explorer.window())
        qtbot.wait(120)  # for the canvas to fit its new size
        windows.append(Window(qtbot, viewer, explorer, monkeypatch))
        return windows[-1]

    windows = []
    yield open_
    for window in windows:
        window.controller.stop()
        window.controller.worker.join()
        window.controller.helper.join()


@pytest.fixture
def window(open_window):
    return open_window()
