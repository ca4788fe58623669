"""The means to click and type in a real napari window."""

import numpy as np
from qtpy.QtCore import QEvent, QEventLoop, QPoint, QPointF, Qt, QTimer
from qtpy.QtGui import QMouseEvent
from qtpy.QtWidgets import QApplication, QMessageBox, QOpenGLWidget
from superqt.utils._throttler import GenericSignalThrottler

from hnb_viewer.common import parts

LEFT, NONE = Qt.MouseButton.LeftButton, Qt.MouseButton.NoButton


def pending_timers(longest=500):
    """Return the timers that are about to fire once. Drafts and notifications have longer ones."""
    timers = (t for window in QApplication.topLevelWidgets() for t in window.findChildren(QTimer))
    return [t for t in timers if t.isActive() and t.isSingleShot() and t.interval() <= longest]


def run_events(longest=500):
    """Go once round the event loop. If a timer is pending, wait for an event first."""
    flags = QEventLoop.ProcessEventsFlag
    waiting = pending_timers(longest)
    QApplication.processEvents(flags.WaitForMoreEvents if waiting else flags.AllEvents)
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


def drain(longest=500):
    """Run the event loop until no timer is pending, and so no job, and no widget moves any more."""
    before = None
    while True:
        run_events(longest)
        QApplication.sync()  # with the window system
        now = [widget.geometry() for widget in QApplication.allWidgets() if widget.isVisible()]
        if now == before and not pending_timers(longest):
            return
        before = now


class Driver:
    """`main` is napari's window. A subclass says whether its widget is `busy`."""

    busy = False

    def __init__(self, qtbot, viewer, main, monkeypatch):
        self.qtbot, self.viewer, self.main, self._monkeypatch = qtbot, viewer, main, monkeypatch

    def show(self):
        """Show the window as it is on a screen of 1366 by 768."""
        self.viewer.show()
        self.main.resize(1366, 748)
        with self.qtbot.waitExposed(self.main):
            pass
        drain()  # for the docks and the canvas to fit the new size

    def settle(self):
        """Let the event loop run until the widget has nothing left to do."""
        QApplication.processEvents()
        self.qtbot.waitUntil(lambda: not self.busy)

    def click(self, widget, point=None, settle=True, button=LEFT):
        assert widget.isVisible() and widget.isEnabled()
        centre = QPoint(8, widget.height() // 2)  # a check box reacts only at its left
        self.qtbot.mouseClick(widget, button, pos=point or centre)
        if settle:
            self.settle()

    def press(self, key, settle=True, modifier=Qt.KeyboardModifier.NoModifier, widget=None):
        """Type a key into a widget, by default into the canvas."""
        widget = widget or self.canvas
        QApplication.setActiveWindow(widget.window())
        widget.setFocus()
        self.qtbot.keyClick(widget, key, modifier)
        if settle:
            self.settle()

    @property
    def canvas(self):
        return self.main.centralWidget().findChild(QOpenGLWidget)

    def choose(self, combo, text):
        """Pick an entry of a list, as a click in its pop-up does."""
        combo = getattr(combo, "native", combo)
        assert combo.isVisible() and combo.findText(text) >= 0
        combo.setCurrentText(text)
        combo.activated.emit(combo.currentIndex())
        combo.textActivated.emit(text)
        self.settle()

    def answer(self, *paths):
        """Make the next file dialogs return these."""
        answers = iter(paths)
        self._monkeypatch.setattr(parts, "ask_paths", lambda *_: [next(answers)])

    @property
    def question(self):
        """The message box that is open, if any."""
        boxes = self.main.findChildren(QMessageBox)
        return next((box for box in boxes if box.isVisible()), None)

    def reply(self, text):
        self.click(next(b for b in self.question.buttons() if b.text() == text), settle=False)

    def layer(self, name):
        return next(layer for layer in self.viewer.layers if layer.name.startswith(name))

    def drag(self, *points, settle=True):
        """Press at the first of these points of the world, and release at the last."""
        self.mouse(QEvent.Type.MouseButtonPress, points[0], LEFT, LEFT)
        for point in points[1:]:
            self.mouse(QEvent.Type.MouseMove, point, NONE, LEFT)
        self.mouse(QEvent.Type.MouseButtonRelease, points[-1], LEFT, NONE)
        if settle:
            self.settle()

    def mouse(self, kind, world, button=NONE, held=NONE):
        canvas, camera = self.canvas, self.viewer.scene.camera
        y, x = (np.array(world)[-2:] - camera.center[-2:]) * camera.zoom
        place = QPointF(canvas.width() / 2 + x, canvas.height() / 2 + y)
        keys = Qt.KeyboardModifier.NoModifier
        event = QMouseEvent(kind, place, canvas.mapToGlobal(place), button, held, keys)
        QApplication.sendEvent(canvas, event)
        for callback in canvas._vispy_canvas.events.mouse_move.callbacks:
            if isinstance(callback, GenericSignalThrottler):  # napari holds moves back
                callback.flush(restart_timer=False)
        QApplication.processEvents()
