"""The base of the plugin's widgets, of which only one is in sight at a time.

A small screen has no room for the docks of two, and their layers and keys would get in each
other's way. So showing one suspends the others, which keep their state until they are shown again.
"""

import pkgutil
import weakref
from collections.abc import Callable
from typing import Any, ClassVar, TypeVar

from napari.utils.theme import get_theme
from qtpy.QtCore import QEvent, Qt
from qtpy.QtWidgets import QMainWindow, QMessageBox, QOpenGLWidget, QWidget

from hnb_core.support.wording import and_more
from hnb_viewer.common import background_compiler
from hnb_viewer.common.bindings import KeyBindings
from hnb_viewer.common.keys import Commands, MenuKeys
from hnb_viewer.common.parts import button, timer
from hnb_viewer.common.style import Theme
from hnb_viewer.common.term_tips import LabelTips
from hnb_viewer.common.titles import EXPLORER, FINDER, INSPECTOR

W = TypeVar("W", bound="Workspace")
# By name, since each leads to the others.
_CLASSES = {
    EXPLORER: "hnb_viewer.explorer.widgets.explorer:Explorer",
    FINDER: "hnb_viewer.finder.widget:ShapeFinder",
    INSPECTOR: "hnb_viewer.inspector.widget:PageInspector",
}
_MAX_LISTED = 8  # items of unsaved work


class Workspace(QWidget):
    """A dock widget with layers and keys of its own. Subclasses fill in the `on_` methods.

    Attributes
    ----------
    viewer : napari.Viewer
    active : bool
        Whether it is the one in sight.
    """

    DOCK: ClassVar[str]  # the name that napari gives its dock, so that napari's menu finds it

    def __init__(self, napari_viewer: Any) -> None:
        super().__init__()
        self.viewer, self.active = napari_viewer, False
        self._main_window: Callable[[], QMainWindow | None] = lambda: None
        self._camera: tuple[Any, float] | None = None  # its centre and zoom when last suspended
        self._activator = timer(self, 0, self.activate)
        self._activator.start()
        self.destroyed.connect(background_compiler.hold())
        self.installEventFilter(LabelTips(self))
        events = napari_viewer.layers.events
        self._removals = events.begin_batch, events.removing
        for emitter in self._removals:
            emitter.connect(self._make_canvas_current)

    @property
    def title(self) -> str:
        """The name that the manifest gives it."""
        return self.DOCK.partition(" (")[0]

    def use_keys(self, mapped: Commands, of_menus: Commands) -> None:
        """Give the workspace its keys, which work while it is in sight. Every subclass calls this.

        `mapped` are bound in napari's key maps, and named as there: "Control-Z". `of_menus` are
        keys that napari's menus would take first, and are named as in Qt: "Ctrl+S".
        """
        self._bindings = bindings = KeyBindings(self.viewer, mapped)
        self.destroyed.connect(lambda: bindings.unbind())  # as when the viewer is closed
        self._menu_keys = MenuKeys(
            self, of_menus, lambda: self.main_window() if self.active else None
        )

    def on_resume(self) -> None:
        """Show the layers, and take the mouse."""

    def on_suspend(self) -> None:
        """Undo `on_resume`."""

    def on_close(self) -> None:
        """Stop all work and let go of the viewer, for good. It is suspended by then."""

    def on_quit(self) -> None:
        """Note what the next start needs, as napari's window is about to close."""

    def unsaved_work(self) -> list[str]:
        """Name what the user has made by hand, and no file holds."""
        return []

    def activate(self) -> None:
        """Bring this workspace into sight, and suspend any other."""
        self._activator.stop()
        for other in self.others():
            other.suspend()
        resuming, self.active = not self.active, True
        if (window := self.main_window()) is not None:  # which also remembers it
            window.installEventFilter(self)
        if self.parent() is not None:
            self.parent().show()
        if resuming:
            self._bindings.bind()
            self._menu_keys.follow_focus()
            self.on_resume()
            if self._camera is not None:
                camera = self.viewer.scene.camera
                camera.center, camera.zoom = self._camera
            self.focus_canvas()

    def suspend(self) -> None:
        """Put this workspace out of sight until it is activated."""
        self._activator.stop()
        if self.active:
            camera = self.viewer.scene.camera
            self.active, self._camera = False, (camera.center, camera.zoom)
            self._bindings.unbind()
            self.on_suspend()
        if self.parent() is not None:
            self.parent().hide()

    def switch_to(self, title: str) -> None:
        """Bring another of the plugin's widgets into sight, and dock it if need be."""
        show_workspace(self.viewer, title)

    def explorer_button(self) -> QWidget:
        """Return the way back, for a widget that has nothing open."""
        return button("◀ Explorer", "Go back to the Explorer", lambda: self.switch_to(EXPLORER))

    def others(self) -> list["Workspace"]:
        """Return the viewer's other workspaces."""
        widgets = self.viewer.window.dock_widgets.values()
        return [w for w in widgets if isinstance(w, Workspace) and w is not self]

    def main_window(self) -> QMainWindow | None:
        """Return napari's window, even while the dock floats or after it has been closed."""
        widget = self.parent()
        while widget is not None and not isinstance(widget, QMainWindow):
            widget = widget.parent()
        if widget is not None:
            self._main_window = weakref.ref(widget)
        return self._main_window()

    def canvas_widget(self) -> QOpenGLWidget | None:
        """Return the Qt widget of napari's canvas."""
        window = self.main_window()
        return None if window is None else window.centralWidget().findChild(QOpenGLWidget)

    def focus_canvas(self) -> None:
        """Send the next keys to napari's key bindings, and not to some list or field."""
        if (canvas := self.canvas_widget()) is not None:
            canvas.setFocus()

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ParentChange and self.parent() is None:
            self._on_dock_closed()  # napari closes a dock by taking its widget out
        elif event.type() == QEvent.Type.Show and not event.spontaneous() and not self.active:
            self._activator.start()
        return super().event(event)

    def eventFilter(self, watched: Any, event: QEvent) -> bool:
        """If the user closes napari's window on unsaved work, ask. A script is never asked."""
        if event.type() != QEvent.Type.Close:
            return False
        work, answers = self.unsaved_work(), [True]
        self.on_quit()
        # File > Exit is not spontaneous either, but a script's `viewer.close` removes all layers.
        if work and (event.spontaneous() or len(self.viewer.layers)):
            _discard_question(watched, "window", work, answers.append).exec()
        event.setAccepted(answers[-1])
        return not answers[-1]

    def _on_dock_closed(self) -> None:
        """napari cannot be kept from closing a dock, so ask afterwards whether to dock again."""
        self._activator.stop()
        if (window := self.main_window()) is not None and (work := self.unsaved_work()):
            _discard_question(window, self.title, work, self._on_answer).open()
        else:
            self._on_answer(discard=True)

    def _on_answer(self, discard: bool) -> None:
        if discard:
            timer(self, 0, self._close_for_good).start()
        elif self.parent() is None:
            _dock(self)

    def _close_for_good(self) -> None:
        if self.parent() is not None:  # it was docked again meanwhile
            return
        was_active = self.active
        self.suspend()
        self.on_close()
        for emitter in self._removals:
            emitter.disconnect(self._make_canvas_current)
        self.deleteLater()
        if was_active and (others := self.others()):
            others[-1].activate()

    def _make_canvas_current(self, event: Any) -> None:
        """napari frees a layer's shaders in whichever OpenGL context happens to be current.

        It does so after a removal, and after any batch of changes. In the wrong context,
        Mesa's software renderer crashes at a later frame.
        """
        if (canvas := self.canvas_widget()) is not None:
            canvas.makeCurrent()


def workspace_of(viewer: Any, kind: type[W], *arguments: Any) -> W:
    """Return a viewer's workspace of some kind, in sight. If need be, dock a new one.

    `arguments` follow the viewer in the call that makes a new one.
    """
    found = (w for w in viewer.window.dock_widgets.values() if isinstance(w, kind))
    if (workspace := next(found, None)) is None:
        workspace = kind(viewer, *arguments)
        for other in workspace.others():  # or the window would grow to hold both
            other.suspend()
        _dock(workspace)
    workspace.activate()
    return workspace


def show_workspace(viewer: Any, title: str) -> None:
    """Do as `workspace_of`, for a caller that cannot or need not import the widget."""
    workspace_of(viewer, pkgutil.resolve_name(_CLASSES[title]))


def theme_of(viewer: Any) -> Theme:
    """Return the colours of a viewer's theme."""
    theme = get_theme(viewer.theme)
    dark = sum(theme.background.as_rgb_tuple()[:3]) < 384
    return Theme(theme.background.as_hex("long"), theme.text.as_hex("long"), dark)


def _dock(workspace: Workspace) -> None:
    workspace.viewer.window.add_dock_widget(workspace, area="right", name=workspace.DOCK)


def _discard_question(
    window: QWidget, name: str, work: list[str], answered: Callable[[bool], None]
) -> QMessageBox:
    """Return a box that, once it has been shown, tells `answered` whether to discard."""
    items = "".join(f"\n• {item}" for item in work[:_MAX_LISTED])
    items += and_more(len(work) - _MAX_LISTED, "\n")
    box = QMessageBox(window)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.setWindowTitle(f"Close the {name}?")
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(f"Closing the {name} discards what is not saved:\n{items}")
    discard = box.addButton("Discard", QMessageBox.ButtonRole.DestructiveRole)
    box.setDefaultButton(box.addButton("Keep it open", QMessageBox.ButtonRole.RejectRole))
    box.finished.connect(lambda: answered(box.clickedButton() is discard))
    return box
