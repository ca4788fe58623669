"""The Explorer: the tabs at the side, which bring the controller's dock and the layers along."""

from typing import Any

from qtpy.QtCore import QSize, Qt
from qtpy.QtGui import QKeySequence, QShortcut
from qtpy.QtWidgets import QSizePolicy

from hnb_core import InputError
from hnb_viewer.canvas.keys import KeyBindings
from hnb_viewer.canvas.layers import find_layer, is_scan
from hnb_viewer.control.controller import Controller
from hnb_viewer.model.scenes import FIRST_SCENE, SCENES, Source
from hnb_viewer.teaching.teacher import Teacher
from hnb_viewer.widgets import docks
from hnb_viewer.widgets.controller_dock import ControllerDock
from hnb_viewer.widgets.link import ControllerLink
from hnb_viewer.widgets.parts import button, column, timer
from hnb_viewer.widgets.presentation import SIZE, Presentation
from hnb_viewer.widgets.session import ViewerSession
from hnb_viewer.widgets.side_panel import SidePanel
from hnb_viewer.widgets.workspace import Workspace, theme_of, workspace_of

_PLUGIN, _INSPECTOR = "hnb-viewer", "Page inspector"  # as the manifest names them
_WIDTH = 350
_STATUS_MS = 8000


class Explorer(Workspace):
    """Steps through a search in a napari viewer.

    Attributes
    ----------
    viewer : napari.Viewer
    """

    DOCK = "Explorer (Hypothesize and Bound)"

    def __init__(self, napari_viewer: Any, controller: Controller | None = None) -> None:
        super().__init__(napari_viewer)
        self._controller = controller = controller or Controller()
        self._teacher = Teacher(controller)
        self._link = link = ControllerLink(self, controller, theme_of(napari_viewer))
        self._session = session = ViewerSession(self, napari_viewer, link)
        self._tabs = SidePanel(link, self._teacher, session)
        self._to_scan = button("◀ Scan", "Go to the Page inspector (key U)", self._show_scan)
        self._present = button("Present", "Enlarge it all for a projector (key F5)", self._toggle)
        self._controls = ControllerDock(link, self._teacher, self._to_scan, self._present)
        self._reopen = button("Show the controller", "Bring back the bottom dock", self._dock)
        column(self._tabs, self._reopen, box=self).layout().setContentsMargins(2, 4, 2, 0)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Expanding)
        self._presentation = Presentation(self, self._controls)
        self._keys = KeyBindings(napari_viewer, self._key_actions())
        self._speed_keys: list[QShortcut] = []
        self._new_scan: Any = None  # the id of the scan that the user opened last

        self._beginner = timer(self, 0, self._begin)
        self._greeter = timer(self, 0, self._greet_scan)
        self._sizer = timer(self, 50, self._size_docks)  # once Qt's layouts have caught up
        link.opened.connect(self._on_opened)
        session.cell_clicked.connect(lambda: self._show_tab("Cell"))
        session.hovered.connect(self._show_status)
        session.layer_added.connect(self._on_layer_added)
        session.layers_changed.connect(self._offer_scan)
        self._teacher.moved.connect(self._follow_lesson)
        self._controls.reshaped.connect(self._sizer.start)
        self._controls.toggled.connect(self._reopen.setHidden)
        napari_viewer.events.theme.connect(self._restyle)

    # For scripts

    @property
    def cycle(self) -> int:
        """The cycle that is shown."""
        run = self._settled().run
        return 0 if run is None else run.cycle

    def step(self) -> None:
        """Go one cycle on, and return once it is shown."""
        self._settled().step()
        self._settled()

    def seek(self, cycle: int) -> None:
        """Go to a cycle, searching on if need be, but no further than the search's end."""
        if cycle < 0:
            raise InputError(f"there is no cycle {cycle}: the first is 0")
        self._settled().seek(cycle)
        self._settled()

    def _settled(self) -> Controller:
        """Return the controller, once it has a run in sight and no work left to do."""
        if not self.active:
            self.activate()
        self._begin()
        self._controller.wait()
        return self._controller

    # Coming into sight, and going

    def sizeHint(self) -> QSize:
        return QSize(_WIDTH, 300)

    def on_resume(self) -> None:
        self._dock()
        self._session.attach()
        self._keys.bind()
        self._bind_speed_keys()
        self._beginner.start()
        self._sizer.start()
        if (window := self.main_window()) is not None and self._controller.run is None:
            docks.make_room(window)

    def on_suspend(self) -> None:
        if self._presentation.on:
            self._toggle()
        self._controller.pause()
        self._keys.unbind()
        for shortcut in self._speed_keys:
            shortcut.setEnabled(False)
        self._session.detach()
        if self._controls.parent() is not None:
            self._controls.parent().hide()

    def on_close(self) -> None:
        self._link.close()
        self.viewer.events.theme.disconnect(self._restyle)
        for shortcut in self._speed_keys:
            shortcut.deleteLater()
        docks.remove_controller(self.viewer, self._controls)

    def unsaved_work(self) -> list[str]:
        self._controller.pause()
        return [f"the run “{run.title}”" for run in self._controller.runs if run.unsaved]

    def _begin(self) -> None:
        """Open the first scene, unless something else has been asked for."""
        if self.active and self._controller.run is None and not self._controller.busy:
            self._controller.start(SCENES[FIRST_SCENE])

    def _dock(self) -> None:
        docks.dock_controller(self.viewer, self._controls)
        self._reopen.hide()

    def _size_docks(self) -> None:
        if self.active and (window := self.main_window()) is not None:
            docks.size_controller(window, self._controls)

    def _on_opened(self) -> None:
        assert self._controller.run is not None
        self.viewer.update_console({"explorer": self, "search": self._controller.run.search})

    # Keys

    def _key_actions(self) -> dict[str, Any]:
        controller, act = self._controller, self._link.act
        return self._controls.transport.keys | {
            "J": act(controller.next_breakpoint),
            "G": act(controller.previous_breakpoint),
            "H": self._session.view.fit,
            "U": self._show_scan,
            "F5": self._toggle,
            "Escape": lambda: self._presentation.on and self._toggle(),
            "PageDown": act(self._turn, 1),
            "PageUp": act(self._turn, -1),
        }

    def _bind_speed_keys(self) -> None:
        """napari's key maps cannot name < and >, so these two are Qt's shortcuts."""
        if not self._speed_keys and (window := self.main_window()) is not None:
            for key, by in (("<", -1), (">", 1)):
                shortcut = QShortcut(QKeySequence(key), window)
                shortcut.activated.connect(lambda by=by: self._controls.transport.shift_speed(by))
                self._speed_keys.append(shortcut)
        for shortcut in self._speed_keys:
            shortcut.setEnabled(True)

    def _turn(self, steps: int) -> None:
        """Follow a clicker: through the lesson if there is one, and otherwise through the run."""
        if self._teacher.lesson is not None:
            self._teacher.turn(steps)
        elif steps > 0:
            self._controller.step()
        else:
            self._controller.step_back()

    # Looks

    def _toggle(self) -> None:
        """Enter or leave presentation mode."""
        if (window := self.main_window()) is None:
            return
        (self._presentation.stop if self._presentation.on else self._presentation.start)(window)
        self._present.setText("Stop presenting" if self._presentation.on else "Present")
        self._restyle()
        self._show_tab(self._tabs.current)
        self._sizer.start()
        self._session.view.fitted = True
        self.focus_canvas()

    def _restyle(self, event: Any = None) -> None:
        size = SIZE if self._presentation.on else 1.0
        self._link.set_theme(theme_of(self.viewer)._replace(size=size))

    def _show_tab(self, name: str) -> None:
        """In a presentation the side dock makes way, unless its tab has something to show."""
        self._tabs.show_tab(name)
        if self.active and (dock := self.parent()) is not None:
            setting_up = self._tabs.current == "Problem" and self._teacher.lesson is None
            dock.setHidden(self._presentation.on and setting_up)
            if (window := self.main_window()) is not None:
                width = round(_WIDTH * self._link.theme.size)
                window.resizeDocks([dock], [width], Qt.Orientation.Horizontal)

    def _follow_lesson(self) -> None:
        self._sizer.start()
        if (lesson := self._teacher.lesson) is not None:
            self._session.paint.use(0)
            self._show_tab(lesson.steps[self._teacher.index].tab)
            self.viewer.dims.ndisplay = 2
            self._session.view.fit()

    def _show_status(self, text: str) -> None:
        if (window := self.main_window()) is not None:
            window.statusBar().showMessage(text, _STATUS_MS)

    # The way to the Page inspector

    def _show_scan(self) -> None:
        if others := self.others():
            others[-1].activate()
        else:
            self.suspend()
            self.viewer.window.add_plugin_dock_widget(_PLUGIN, _INSPECTOR)

    def _offer_scan(self) -> None:
        self._to_scan.setVisible(any(map(is_scan, self.viewer.layers)))

    def _on_layer_added(self, layer: Any) -> None:
        if is_scan(layer):
            self._new_scan = layer.unique_id
            self._greeter.start()  # once napari has finished adding it

    def _greet_scan(self) -> None:
        """Take one of the plugin's samples to the Page inspector, and offer that for any other."""
        if not self.active or (scan := find_layer(self.viewer, self._new_scan)) is None:
            return
        if scan.source.sample is not None and scan.source.sample[0] == _PLUGIN:
            self._show_scan()
        else:
            self._controller.say(
                f"“{scan.name}” lies to the right of the pictures. Press U to inspect its letters, "
                "or search it under Problem > Your own shapes."
            )


def explorer_of(viewer: Any, controller: Controller | None = None) -> Explorer:
    """Return a viewer's Explorer, in sight. If it has none, dock one that has `controller`."""
    return workspace_of(viewer, Explorer, controller)


def session_of(explorer: Explorer) -> ViewerSession:
    """Return what lies behind an Explorer. Unlike the Explorer's methods, it may change."""
    return explorer._session


def watch_search(viewer: Any, source: Source) -> Explorer:
    """Bring the Explorer into sight, and open a source's search in it at cycle 0."""
    explorer = explorer_of(viewer)
    explorer._teacher.leave()
    explorer._controller.start(source)
    return explorer
