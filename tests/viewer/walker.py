"""A user who does anything at all, to the Explorer and to the Page inspector."""

import random
from weakref import WeakSet

import numpy as np
from qtpy.QtCore import QPoint, Qt
from qtpy.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QComboBox,
    QLineEdit,
    QTabWidget,
)

from hnb_viewer.common.layers import is_ours
from hnb_viewer.common.workspace import Workspace, workspace_of
from hnb_viewer.explorer.widgets.explorer import explorer_of
from hnb_viewer.inspector.widget import PageInspector
from tests.core.pages.saved_folders import work_in
from tests.viewer.driver import drain, run_events

KEY, MODIFIER = Qt.Key, Qt.KeyboardModifier
SLOW = {"experiment-3", "tilted-letter", "4.0", "2.0"}
EXPLORER_KEYS = [*"..,nkjghu<>", KEY.Key_Home, KEY.Key_End, KEY.Key_F5, KEY.Key_PageDown]
INSPECTOR_KEYS = [
    *"ae",
    *(KEY.Key_Left, KEY.Key_Right, KEY.Key_Down, KEY.Key_Tab, KEY.Key_Return, KEY.Key_Delete),
    *(KEY.Key_F4, KEY.Key_F5, KEY.Key_Escape),
    *((key, MODIFIER.ControlModifier) for key in (KEY.Key_Z, KEY.Key_Y, KEY.Key_K, KEY.Key_Right)),
]
WEIGHTS = {"button": 12, "list": 5, "key": 8, "tab": 4, "item": 4, "canvas": 4, "text": 1}
WEIGHTS |= {"layers": 2, "view": 1, "docks": 0.5, "switch": 1.5}


def close_dock(window, workspace):
    window.viewer.window.remove_dock_widget(workspace)
    if window.question is not None:
        window.reply("Discard")
    drain(longest=0)  # the other widget may be playing


class Walker:
    """Every method whose name begins with `do_` is something that a user might do."""

    def __init__(self, window, scan, seed):
        self.window, self.viewer, self.scan = window, window.viewer, scan
        self.random = random.Random(seed)
        self.visited = set()
        self.page = None  # the inspector's latest, which outlives its dock
        self.lost = []  # corrections that it had, and the next inspector did not
        self.watched = WeakSet()

    def workspaces(self):
        return [w for w in self.viewer.window.dock_widgets.values() if isinstance(w, Workspace)]

    def any_of(self, kind, suits=lambda widget: True):
        """Return a widget that the user could click, in whichever workspace is in sight."""
        found = [
            w for p in (*self.workspaces(), self.window.controls) for w in p.findChildren(kind)
        ]
        usable = [w for w in found if w.isVisible() and w.isEnabled() and suits(w)]
        return self.random.choice(usable) if usable else None

    def click_anywhere(self, widget):
        point = QPoint(
            *(self.random.randrange(max(n, 1)) for n in (widget.width(), widget.height()))
        )
        self.window.click(widget, point, settle=False)

    def do_button(self):
        opens_no_menu = lambda b: getattr(b, "menu", lambda: None)() is None  # noqa: E731
        if button := self.any_of(QAbstractButton, opens_no_menu):
            self.window.click(button, settle=False)

    def do_list(self):
        if (combo := self.any_of(QComboBox, QComboBox.count)) is not None:
            place = self.random.randrange(combo.count())
            if combo.itemText(place) not in SLOW:
                combo.setCurrentIndex(place)
                combo.activated.emit(place)

    def do_key(self):
        if self.window.explorer.active:
            self.window.press(self.random.choice(EXPLORER_KEYS), settle=False)
            return
        key = self.random.choice(INSPECTOR_KEYS)
        key, modifier = key if isinstance(key, tuple) else (key, MODIFIER.NoModifier)
        self.window.press(key, False, modifier, self.window.main.focusWidget())

    def do_text(self):
        if field := self.any_of(QLineEdit):
            field.selectAll()  # Unlike setText, insert heeds the field's validator, as typing does.
            field.insert(self.random.choice(["", "", "A", "3", "#99999999", "<b>"]))
            self.window.press(KEY.Key_Return, settle=False, widget=field)

    def do_tab(self):
        if (tabs := self.any_of(QTabWidget)) is not None:
            tabs.setCurrentIndex(self.random.randrange(tabs.count()))

    def do_item(self):
        """Click in a plot, the timeline, a table or a list."""
        controls, view = self.window.controls, self.any_of(QAbstractItemView)
        widgets = [controls.transport.timeline, *controls.charts.values()]
        widgets += [] if view is None else [view.viewport()]
        if widgets := [widget for widget in widgets if widget.isVisible()]:
            self.click_anywhere(self.random.choice(widgets))

    def do_canvas(self):
        camera = self.viewer.scene.camera
        shift = np.array([self.random.uniform(-170, 170) for _ in "yx"])
        path = [camera.center[-2:] + (shift + step) / camera.zoom for step in (0, 9, 30)]
        self.window.drag(*path[: self.random.choice([1, 1, 3])], settle=False)

    def do_layers(self):
        layers, choice = self.viewer.layers, self.random.randrange(5)
        if not (ours := [layer for layer in layers if is_ours(layer)]):
            return
        layer = self.random.choice(ours)
        if choice == 0:
            layers.remove(layer)
        elif choice == 1:
            layer.name = f"mine {self.random.random()}"
        elif choice == 2:
            layers.move(layers.index(layer), self.random.randrange(len(layers)))
        elif choice == 3:
            layers.selection.active = layer
        else:
            self.scan.translate = [self.random.uniform(-300, 300) for _ in "yx"]

    def do_view(self):
        if self.random.random() < 0.8:
            self.viewer.dims.ndisplay = self.random.choice([2, 2, 2, 3])
        else:
            self.viewer.theme = self.random.choice(["dark", "light"])

    def do_switch(self):
        if self.window.explorer.active:
            workspace_of(self.viewer, PageInspector)
        else:
            self.window.explorer.parent().show()  # as napari's menu does

    def do_docks(self):
        window, choice = self.window, self.random.randrange(3)
        if choice == 0:
            close_dock(window, self.random.choice(self.workspaces()))
            window.adopt(explorer_of(self.viewer))
        elif choice == 1 and window.controls.parent() is not None:
            self.viewer.window.remove_dock_widget(window.controls)
        else:
            window.explorer.parent().hide()
            explorer_of(self.viewer)

    def watch_corrections(self):
        """Have each new inspector's page compared with the one that the last inspector left."""
        for inspector in self.workspaces():
            if isinstance(inspector, PageInspector) and inspector.navigator not in self.watched:
                self.watched.add(inspector.navigator)
                inspector.navigator.arrived.connect(self.compare_corrections)

    def compare_corrections(self):
        sessions = (w.session for w in self.workspaces() if isinstance(w, PageInspector))
        for page in (s.inspection.page for s in sessions if s.inspection):
            if page.scan.shape == self.scan.data.shape:
                if self.page is not None and page is not self.page:
                    self.lost += work_in(self.page.state) - work_in(page.state)
                self.page = page

    def step(self):
        (name,) = self.random.choices(list(WEIGHTS), list(WEIGHTS.values()))
        print(name, flush=True)  # shown if the walk fails
        getattr(self, f"do_{name}")()
        self.watch_corrections()
        for _ in range(self.random.choice([1, 1, 5])):  # so that work may still be under way
            run_events()
        active = [type(w) for w in self.workspaces() if w.active]
        assert len(active) <= 1 and not self.lost
        self.visited.update(active)
