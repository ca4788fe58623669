"""A real napari window with the Shape finder in it, and a driver that counts the user's actions."""

import pytest
from npe2 import PluginManager, PluginManifest
from qtpy.QtCore import Qt

from hnb_viewer.common.parts import Section
from hnb_viewer.common.workspace import workspace_of
from hnb_viewer.explorer.widgets.explorer import Explorer
from hnb_viewer.finder.widget import ShapeFinder
from tests.viewer.driver import Driver, drain
from tests.viewer.explorer.explorer_window import Window

NO_MODIFIER = Qt.KeyboardModifier.NoModifier


class FinderWindow(Driver):
    actions = 0

    def widget(self, kind):
        return next((w for w in self.viewer.window.dock_widgets.values() if type(w) is kind), None)

    finder = property(lambda self: self.widget(ShapeFinder))
    plan = property(lambda self: self.finder.session.plan)
    hits = property(lambda self: self.finder.session.found.solutions)
    message = property(lambda self: self.finder.results.text.toPlainText())
    labels = property(lambda self: self.finder.overlay.layers.get("found"))

    @property
    def explorer(self):
        """A driver of the Explorer."""
        return Window(self.qtbot, self.viewer, self.widget(Explorer), self._monkeypatch)

    def settle(self):
        drain()

    def unfold_to(self, widget):
        """Click the heading that a control is folded under, if it is."""
        for section in self.main.findChildren(Section):
            if section.content.isHidden() and section.content.isAncestorOf(widget):
                self.click(section.heading)

    def click(self, widget, *args, **options):
        self.unfold_to(widget)
        self.actions += 1
        super().click(widget, *args, **options)

    def control(self, key, shift=NO_MODIFIER, widget=None):
        self.press(key, modifier=Qt.KeyboardModifier.ControlModifier | shift, widget=widget)

    def drag(self, *args, **options):
        self.actions += 1
        super().drag(*args, **options)

    def take_examples_from(self, name):
        menu = self.finder.prior.layers.menu()
        menu.aboutToShow.emit()
        next(action for action in menu.actions() if action.text() == name).trigger()
        self.settle()

    def type(self, field, text):
        self.unfold_to(field)
        field.selectAll()
        self.qtbot.keyClicks(field, text)
        self.settle()


@pytest.fixture
def open_with(make_viewer, qtbot, monkeypatch):
    """Open a window with one of the plugin's widgets, by default the Shape finder."""

    def open_(kind=ShapeFinder):
        viewer = make_viewer()
        if "hnb-viewer" not in PluginManager.instance():
            PluginManager.instance().register(PluginManifest.from_distribution("hnb-viewer"))
        main = workspace_of(viewer, kind).main_window()
        windows.append(FinderWindow(qtbot, viewer, main, monkeypatch))
        windows[-1].show()
        return windows[-1]

    windows = []
    yield open_
    for window in windows:
        drain()
        vars(window).clear()  # or pytest would keep the widgets alive, and they would seem leaked
