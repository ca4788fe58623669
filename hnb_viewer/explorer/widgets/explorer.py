"""The Explorer: the tabs at the side, which bring the controller's dock and the layers along."""

from typing import Any

from qtpy.QtCore import QSize
from qtpy.QtWidgets import QSizePolicy

from hnb_core import InputError
from hnb_viewer.common.parts import button, column, timer
from hnb_viewer.common.term_tips import CanvasTips, LabelTips
from hnb_viewer.common.workspace import Workspace, theme_of, workspace_of
from hnb_viewer.explorer.canvas.paint import SHAPE
from hnb_viewer.explorer.control.controller import Controller
from hnb_viewer.explorer.control.questions import ask
from hnb_viewer.explorer.model.scenes import FIRST_SCENE, SCENES, Source
from hnb_viewer.explorer.widgets import docks
from hnb_viewer.explorer.widgets.controller_dock import ControllerDock
from hnb_viewer.explorer.widgets.exits import Exits
from hnb_viewer.explorer.widgets.explorer_keys import ExplorerKeys
from hnb_viewer.explorer.widgets.lesson.pane import LessonPane
from hnb_viewer.explorer.widgets.link import ControllerLink
from hnb_viewer.explorer.widgets.presentation import SIZE, WIDTH, Arrangement
from hnb_viewer.explorer.widgets.session import ViewerSession
from hnb_viewer.explorer.widgets.side_panel import SidePanel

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
        self._controls = ControllerDock(link, self._exits, self._present)
        self._reopen = button("Show the controller", "Bring back the bottom dock", self._dock)
        column(self._tabs, self._reopen, box=self).layout().setContentsMargins(2, 4, 2, 0)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Expanding)
        self._lesson = LessonPane(link, session.paint, self._toggle_tabs, self.focus_canvas)
        self._arrangement = Arrangement(
            self, self._tabs, self._controls, self._lesson, link.teacher
        )
        for dock in (self._controls, self._lesson):
            dock.installEventFilter(LabelTips(dock))
        self._canvas_tips = CanvasTips(self, napari_viewer, session.view.text_at)
        self._keys = ExplorerKeys(
            self,
            link,
            self._controls.transport,
            self._lesson,
            {
                "H": session.view.fit,
                "W": self._exits.open_finder,
                "U": self._exits.open_inspector,
                "F5": self._toggle_presentation,
            },
        )

        self._start_timer = timer(self, 0, self._begin)
        self._layout_timer = timer(self, 50, self._size_docks)  # once Qt's layouts have caught up
        link.opened.connect(self._on_opened)
        session.clicked.connect(self._on_clicked)
        link.tab_wanted.connect(self._show_tab)
        session.hovered.connect(self._show_status)
        self._teacher.moved.connect(self._follow_lesson)
        self._teacher.revealed.connect(self._show_lesson_tab)
        self._controls.reshaped.connect(self._layout_timer.start)
        self._controls.toggled.connect(self._on_controls_toggled)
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
        self._keys.bind()
        if (canvas := self.canvas_widget()) is not None:
            canvas.installEventFilter(self._canvas_tips)
        self._arrangement.apply()
        self._start_timer.start()
        self._layout_timer.start()
        if (window := self.main_window()) is not None and self._controller.run is None:
            docks.make_room(window)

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

    def _on_controls_toggled(self, shown: bool) -> None:
        self._reopen.setHidden(shown)
        if shown and not self.active:  # by napari's Window menu
            self._activator.start()

    def _size_docks(self) -> None:
        if self.active and (window := self.main_window()) is not None:
            docks.size_controller(window, self._controls)

    def _on_opened(self) -> None:
        assert self._controller.run is not None
        self.viewer.update_console({"explorer": self, "search": self._controller.run.search})
        if self._controller.run.finding.note:
            self._show_tab("Why")

    # Looks

    def _toggle_presentation(self) -> None:
        on = not self._arrangement.presenting
        self._present.setText("Stop presenting" if on else "Present")
        self._keys.follow(on)
        self._arrangement.present(on)
        self._restyle()
        self._layout_timer.start()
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
        self._layout_timer.start()
        self._keys.follow(self._arrangement.presenting)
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
    """Bring the Explorer into sight, and open a source's search at cycle 0 with a message."""
    explorer = explorer_of(viewer)
    explorer._teacher.leave()

    def then() -> None:
        if asked is not None:  # the number of a hypothesis to follow from the start
            ask(explorer._controller, f"#{asked}")
        explorer._controller.say(message)

    explorer._controller.start(source, then=then)
    return explorer
