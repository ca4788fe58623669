"""A napari window with the Page inspector in it."""

import numpy as np
from qtpy.QtCore import QEvent, Qt
from qtpy.QtGui import QCloseEvent, QKeyEvent
from qtpy.QtWidgets import QApplication

from hnb_core.pages.geometry import middle_of
from hnb_viewer.common.placement import to_world
from hnb_viewer.common.workspace import workspace_of
from hnb_viewer.inspector.overlay import LETTERS
from hnb_viewer.inspector.pictures import tints
from hnb_viewer.inspector.widget import PageInspector
from tests.viewer.driver import Driver, drain

Key, CTRL = Qt.Key, Qt.KeyboardModifier.ControlModifier
ALT = Qt.KeyboardModifier.AltModifier
NO_MODIFIER, SHIFT = Qt.KeyboardModifier.NoModifier, Qt.KeyboardModifier.ShiftModifier


class InspectorWindow(Driver):
    def __init__(self, qtbot, viewer, monkeypatch):
        self.inspector = workspace_of(viewer, PageInspector)
        self.session, self.header = self.inspector.session, self.inspector.header
        super().__init__(qtbot, viewer, self.inspector.main_window(), monkeypatch)
        self.show()
        QApplication.setActiveWindow(self.main)
        self.settle()

    busy = property(lambda self: self.session.jobs.busy)
    state = property(lambda self: self.session.snapshot.state)
    letters = property(lambda self: self.state.letters)
    letter = property(lambda self: self.session.snapshot.letter)
    message = property(lambda self: self.inspector.footer.message.text())

    def settle(self):
        """A job's result may start a timer, which starts another job, and so on."""
        while True:
            super().settle()
            QApplication.processEvents()
            if not self.busy:
                return

    def open(self, path):
        """Drop a file or a folder on the window."""
        self.viewer.open(path, plugin="hnb-viewer")
        self.settle()

    def tab(self, name):
        bar = self.inspector.tabs.tabBar()
        place = [bar.tabText(place) for place in range(bar.count())].index(name)
        self.click(bar, bar.tabRect(place).center())
        return self.inspector.tabs.currentWidget()

    def key(self, key, modifier=NO_MODIFIER, settle=True):
        """Press a key in whatever has the keyboard, as a user does."""
        focus = self.main.focusWidget()
        if key == Key.Key_S:  # Unless the inspector claims it, napari would open a dialog.
            claim = QKeyEvent(QEvent.Type.ShortcutOverride, key, modifier)
            claim.ignore()
            assert QApplication.sendEvent(focus, claim) and claim.isAccepted()
        self.qtbot.keyClick(focus, key, modifier)
        if settle:
            self.settle()

    def type(self, label, settle=True):
        self.qtbot.keyClicks(self.main.focusWidget(), label)
        self.key(Key.Key_Return, settle=settle)

    def camera(self):
        return self.viewer.scene.camera.center, self.viewer.scene.camera.zoom

    def on_page(self, *pixels, settle=True):
        """Click at a pixel of the scan, or drag through several."""
        self.canvas.setFocus()  # as a real click does
        self.drag(*to_world(self.viewer, self.session.scans.layer, np.array(pixels)), settle=settle)

    def click_letter(self, box):
        self.session.overlay.bring_into_view(box)
        self.on_page(middle_of(box))

    def assert_shows_its_page(self):
        snapshot = self.session.snapshot
        assert snapshot.state is self.session.inspection.page.state
        assert np.array_equal(self.layer(LETTERS).data, tints(snapshot.state, snapshot.region))
        assert [layer.name for layer in self.session.scans.images() if layer.visible] == [
            self.session.scans.layer.name
        ]

    def reopen(self, prepare):
        """Close the dock, and open a new inspector, which `prepare` sees before its first page."""
        self.viewer.window.remove_dock_widget(self.inspector)
        drain()
        self.inspector = workspace_of(self.viewer, PageInspector)
        self.session, self.header = self.inspector.session, self.inspector.header
        prepare(self)
        self.settle()

    def quit(self):
        QApplication.sendEvent(self.main, QCloseEvent())

    def close(self):
        self.session.keep_drafts()
        self.session.jobs.wait()
        vars(self).clear()  # or pytest would keep the widgets alive, and they would seem leaked


def random_action(window, rng):
    """Do one thing that a user might, without waiting for it."""
    tab, shape = window.inspector.letter_tab, window.session.scans.layer.data.shape[:2]
    points = rng.random((2, 2)) * shape
    keys = Key.Key_Left, Key.Key_Right, Key.Key_Up, Key.Key_Down, Key.Key_Tab, Key.Key_Return
    keys += Key.Key_Delete, Key.Key_PageUp, Key.Key_PageDown, Key.Key_Escape
    buttons = [b for name, b in tab.buttons.items() if name != "Watch the search"]
    buttons += [*tab.tools.values(), *tab.ranking.cards, *window.inspector.setup_tab.tools.values()]

    def press(key, modifier=NO_MODIFIER):
        window.qtbot.keyClick(tab.field, key, modifier)

    def retype():
        window.inspector.tabs.setCurrentWidget(text := window.inspector.text_tab)
        window.qtbot.keyClicks(text.line_field, rng.choice(["", " e", "\b\b"]) + "\r")

    line_keys = [(key, CTRL) for key in (Key.Key_J, Key.Key_Return, Key.Key_Up, Key.Key_Down)]
    line_keys += [(key, ALT) for key in (Key.Key_Up, Key.Key_Down, Key.Key_End)]
    line_keys += [(Key.Key_Return, SHIFT), (Key.Key_F5, SHIFT)]
    keys += Key.Key_F6, Key.Key_F7, Key.Key_F8
    sorts = window.inspector.sorts_tab
    sort_keys = [(key, CTRL) for key in (Key.Key_M, Key.Key_K, Key.Key_D, Key.Key_A, Key.Key_Z)]
    sort_keys += [
        (Key.Key_Right, NO_MODIFIER),
        (Key.Key_Down, SHIFT),
        (Key.Key_Delete, NO_MODIFIER),
    ]
    actions = (
        retype,
        lambda: press(*line_keys[rng.integers(len(line_keys))]),
        lambda: press(*line_keys[rng.integers(len(line_keys))]),
        lambda: window.on_page(points[0], settle=False),
        lambda: window.on_page(points[0], points[0] + 9, points[0] + 30, settle=False),
        lambda: press(keys[rng.integers(len(keys))]),
        lambda: press(keys[rng.integers(len(keys))]),
        lambda: window.qtbot.keyClicks(tab.field, rng.choice(["e", "-", "a b"]) + "\r"),
        lambda: buttons[rng.integers(len(buttons))].click(),
        lambda: buttons[rng.integers(len(buttons))].click(),
        lambda: window.qtbot.keyClicks(sorts.field, rng.choice(["", "e", "x"]) + "\r"),
        lambda: window.qtbot.keyClick(sorts.field, *sort_keys[rng.integers(len(sort_keys))]),
        lambda: window.inspector.tabs.setCurrentIndex(int(rng.integers(3))),
        lambda: rng.choice([window.header.learn, window.inspector.footer.stop]).click(),
    )
    actions[rng.integers(len(actions))]()
