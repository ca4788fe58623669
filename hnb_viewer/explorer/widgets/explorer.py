"""The Explorer: the tabs at the side, which bring the controller's dock and the layers along."""

from typing import Any

from qtpy.QtCore import QSize
from qtpy.QtWidgets import QSizePolicy

from hnb_core import InputError
from hnb_viewer.common.keys import Commands
from hnb_viewer.common.parts import button, column, timer
from hnb_viewer.common.term_tips import CanvasTips, LabelTips
from hnb_viewer.common.titles import FINDER, INSPECTOR
from hnb_viewer.common.workspace import Workspace, theme_of, workspace_of
from hnb_viewer.explorer.canvas.paint import SHAPE
from hnb_viewer.explorer.control.controller import Controller
from hnb_viewer.explorer.control.questions import ask
from hnb_viewer.explorer.model.scenes import FIRST_SCENE, SCENES, Source
from hnb_viewer.explorer.widgets.controller_dock import ControllerDock
from hnb_viewer.explorer.widgets.exits import Exits
from hnb_viewer.explorer.widgets.explorer_keys import ExplorerKeys
from hnb_viewer.explorer.widgets.lesson.pane import LessonPane
from hnb_viewer.explorer.widgets.link import ControllerLink
from hnb_viewer.explorer.widgets.presentation import SIZE, WIDTH, Arrangement
from hnb_viewer.explorer.widgets.session import ViewerSession
from hnb_viewer.explorer.widgets.side_panel import SidePanel
from hnb_viewer.explorer.widgets.tabs.files import save_run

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
        self._link = link = ControllerLink(self, controller, theme_of(napari_viewer))
        self._teacher = link.teacher
        self._session = session = ViewerSession(self, napari_viewer, link)
        self._exits = Exits(self, session)
        self._tabs = SidePanel(link, session, self._exits)
        self._present = button(
            "Present", "Enlarge it all for a projector (key F5)", self._toggle_presentation
        )
        self._controls = controls = ControllerDock(link, self._exits.back, self._present)
        self._lesson = LessonPane(link, session.paint, self._toggle_tabs, self.focus_canvas)
        self._arrangement = Arrangement(self, self._tabs, controls, self._lesson)
        self._reopen = button("Show the controller", "Bring back the bottom dock", self._dock)
        column(self._tabs, self._reopen, box=self).layout().setContentsMargins(2, 4, 2, 0)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Expanding)
        for dock in (controls, self._lesson):
            dock.installEventFilter(LabelTips(dock))
        self._canvas_tips = CanvasTips(self, napari_viewer, session.view.text_at)
        self._keys = ExplorerKeys(self, self._key_actions())

        self._start_timer = timer(self, 0, self._begin)
        link.opened.connect(self._on_opened)
        link.tab_wanted.connect(self._show_tab)
        session.clicked.connect(self._on_clicked)
        session.hovered.connect(self._show_status)
        session.paint.changed.connect(self._update_keys)
        self._teacher.moved.connect(self._follow_lesson)
        self._teacher.revealed.connect(self._show_lesson_tab)
        controls.toggled.connect(self._on_controls_toggled)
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
        return QSize(WIDTH, 300)

    def on_resume(self) -> None:
        self._dock()
        self._session.attach()
        self._exits.offer_way_back()
        self._keys.bind()
        self._update_keys()
        if (canvas := self.canvas_widget()) is not None:
            canvas.installEventFilter(self._canvas_tips)
        self._arrangement.apply()
        self._start_timer.start()
        if self._controller.run is None:
            self._arrangement.make_room()

    def on_suspend(self) -> None:
        if self._arrangement.presenting:
            self._toggle_presentation()
        self._arrangement.apply()
        self._controller.pause()
        self._keys.unbind()
        self._session.detach()
        if self._controls.parent() is not None:
            self._controls.parent().hide()

    def on_close(self) -> None:
        self._link.close()
        self._arrangement.close()
        self.viewer.events.theme.disconnect(self._restyle)

    def unsaved_work(self) -> list[str]:
        self._controller.pause()
        return [f"the run “{run.title}”" for run in self._controller.runs if run.unsaved]

    def _begin(self) -> None:
        """Open the first scene, unless something else has been asked for."""
        if self.active and self._controller.run is None and not self._controller.busy:
            self._controller.start(SCENES[FIRST_SCENE])

    def _dock(self) -> None:
        self._arrangement.dock_controller()
        self._reopen.hide()

    def _on_controls_toggled(self, shown: bool) -> None:
        self._reopen.setHidden(shown)
        if shown and not self.active:  # by napari's Window menu
            self._activator.start()

    def _on_opened(self) -> None:
        run = self._controller.current_run()
        self.viewer.update_console({"explorer": self, "search": run.search})
        if run.finding.note or run.finding.picks.question:
            self._show_tab("Why")

    # Keys

    def _key_actions(self) -> Commands:
        act, controller, exits = self._link.act, self._controller, self._exits
        return self._controls.transport.keys | {
            "J": act(controller.next_breakpoint),
            "G": act(controller.previous_breakpoint),
            "PageDown": act(self._turn, 1),
            "PageUp": act(self._turn, -1),
            "H": self._session.view.fit,
            "W": lambda: exits.go_to(FINDER),
            "U": lambda: exits.go_to(INSPECTOR),
            "F4": exits.go_back,
            "F5": self._toggle_presentation,
            "Esc": self._escape,
            "Ctrl+S": act(save_run, self._link),
        }

    def _update_keys(self) -> None:
        presenting = self._arrangement.presenting
        self._keys.follow(
            lecturing=presenting or self._teacher.lesson is not None,
            escapable=presenting or bool(self._session.paint.label),
        )

    def _turn(self, direction: int) -> None:
        """Follow a clicker: through the lesson if there is one, and otherwise through the run."""
        if self._teacher.lesson is not None or self._teacher.preparing:
            self._lesson.follow_clicker(direction)
        elif direction > 0:
            self._controller.step()
        else:
            self._controller.step_back()

    def _escape(self) -> None:
        if self._session.paint.label:
            self._session.paint.use(0)
        else:
            self._toggle_presentation()

    # Looks

    def _toggle_presentation(self) -> None:
        on = not self._arrangement.presenting
        self._present.setText("Stop presenting" if on else "Present")
        self._arrangement.present(on)
        self._update_keys()
        self._restyle()
        self._session.view.fitted = True
        if not self._teacher.asking:
            self.focus_canvas()

    def _restyle(self, event: Any = None) -> None:
        size = SIZE if self._arrangement.presenting else 1.0
        self._link.set_theme(theme_of(self.viewer)._replace(size=size))

    def _show_tab(self, name: str | None) -> None:
        """Bring a tab into sight, or with None let the tabs make way for a lesson."""
        if name is not None:
            self._tabs.show_tab(name)
        self._arrangement.lesson_has_tabs = name is not None
        self._arrangement.apply()

    def _toggle_tabs(self) -> None:
        self._show_tab(None if self.isVisible() else self._tabs.current)

    def _on_clicked(self, tab: str) -> None:
        """In the Why tab, a click picks the point of a breakpoint or the row to ask about."""
        in_why_tab = self._tabs.current == "Why" and self.isVisible()
        if not (in_why_tab or self._teacher.asking):  # the tab might give the answer away
            self._show_tab(tab)

    def _follow_lesson(self) -> None:
        step, paint = self._teacher.step, self._session.paint
        self._update_keys()
        self._show_lesson_tab()
        paint.use(0)
        paint.searches_on = step is not None and step.exercise == "paint"
        if step is not None:
            self._lesson.show_step()
            self.viewer.dims.ndisplay = 2
            self._session.view.fit()
        if paint.searches_on and self.active:
            self._controller.attempt(lambda: paint.use(SHAPE))

    def _show_lesson_tab(self) -> None:
        self._show_tab(self._teacher.tab)

    def _show_status(self, text: str) -> None:
        if (window := self.main_window()) is not None:
            window.statusBar().showMessage(text, _STATUS_MS)


def explorer_of(viewer: Any, controller: Controller | None = None) -> Explorer:
    """Return a viewer's Explorer, in sight. If it has none, dock one that has `controller`."""
    return workspace_of(viewer, Explorer, controller)


def session_of(explorer: Explorer) -> ViewerSession:
    """Return what lies behind an Explorer. Unlike the Explorer's methods, it may change."""
    return explorer._session


def watch_search(
    viewer: Any, source: Source, message: str = "", asked: int | None = None
) -> Explorer:
    """Bring the Explorer into sight, and open a source's search at cycle 0 with a message.

    The message goes on to tell the way back to the widget that was in sight.
    """
    widgets = viewer.window.dock_widgets.values()
    origin = next((w.title for w in widgets if isinstance(w, Workspace) and w.active), "")
    explorer = explorer_of(viewer)
    explorer._exits.offer_way_back(origin)
    if not explorer._exits.back.isHidden():
        message = f"{message} Press Step, or {explorer._exits.back.text()} (F4) to go back.".strip()
    explorer._teacher.leave()

    def then() -> None:
        if asked is not None:  # the number of a hypothesis to follow from the start
            ask(explorer._controller, f"#{asked}")
        explorer._controller.say(message)

    explorer._controller.start(source, then=then)
    return explorer
