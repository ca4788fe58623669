"""The plugin's widget: the tabs at the side, which bring the deck with them."""

import weakref
from contextlib import suppress
from functools import partial
from typing import Any

from qtpy.QtCore import QEvent, QSize, Qt
from qtpy.QtWidgets import QSizePolicy, QTabWidget, QVBoxLayout, QWidget

from hnb_core import InputError
from hnb_viewer.canvas.inputs import is_scan
from hnb_viewer.control.controller import Controller
from hnb_viewer.model.scenes import FIRST_SCENE, SCENES
from hnb_viewer.teaching.lessons import TABS
from hnb_viewer.widgets.controller_dock import ControllerDock
from hnb_viewer.widgets.parts import LazyPage, button, timer, tip
from hnb_viewer.widgets.session import ViewerSession
from hnb_viewer.widgets.tabs.cell import CellTab
from hnb_viewer.widgets.tabs.hypotheses import HypothesesTab
from hnb_viewer.widgets.tabs.lesson import LessonTab
from hnb_viewer.widgets.tabs.letters import LettersTab
from hnb_viewer.widgets.tabs.problem import ProblemTab
from hnb_viewer.widgets.tabs.why import WhyTab
from hnb_viewer.widgets.unsaved import ask_to_discard, unsaved_work

_DOCK = "Explorer (Hypothesize and Bound)"  # as napari names it, so that its menu finds this one
_DECK_SHARE = 0.28  # of the window's height
_PAGES = (
    (ProblemTab, "What is searched for, and how. Open, save and export"),
    (HypothesesTab, "Every hypothesis, in a table"),
    (CellTab, "Why a cell's bounds are what they are"),
    (WhyTab, "The debugger: why this choice, breakpoints, maps, comparisons and the audit"),
    (LettersTab, "Read letters and pages of your own scans"),
    (LessonTab, "Lessons, the pseudocode, and a game"),
)


class Explorer(QWidget):
    """Steps through a search in a napari viewer.

    Attributes
    ----------
    viewer : napari.Viewer
    """

    def __init__(self, napari_viewer: Any, controller: Controller | None = None) -> None:
        super().__init__()
        self.viewer = napari_viewer
        self._session = session = ViewerSession(napari_viewer, self, controller or Controller())
        self._controller_dock, self._tabs = ControllerDock(session), QTabWidget()
        for name, (kind, about) in zip(TABS, _PAGES, strict=True):
            place = self._tabs.addTab(LazyPage(partial(kind, session)), name)
            self._tabs.setTabToolTip(place, tip(about))
        self._tabs.setStyleSheet("QTabBar::tab { padding: 3px 5px; min-width: 0 }")
        self._tabs.setUsesScrollButtons(False)
        self._reopen = button("Show the controller", "Bring back the bottom dock", self._dock_deck)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(2, 4, 2, 0)
        layout.addWidget(self._tabs)
        layout.addWidget(self._reopen)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Expanding)
        session.tab_wanted.connect(self._show_tab)
        session.taught.connect(self._follow_lesson)
        self._dock_deck()
        self._controller_dock.installEventFilter(self)
        self._sizer = timer(self, 50, self._size_deck)
        timer(self, 0, self._make_room).start()
        timer(self, 0, self._begin).start()
        session.opened.connect(self._on_first_run)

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

    def sizeHint(self) -> QSize:
        return QSize(350, 300)

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ParentChange and self.parent() is None:
            self._on_closed()  # napari closes a dock by taking its widget out
        return super().event(event)

    def eventFilter(self, watched: Any, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Show, QEvent.Type.Hide) and not event.spontaneous():
            self._reopen.setVisible(event.type() == QEvent.Type.Hide)
        return False

    def _settled(self) -> Any:
        self._begin()
        self._session.controller.wait()
        return self._session.controller

    def _begin(self) -> None:
        """Unless something else has been asked for: the user's scan, or else the first scene."""
        session = self._session
        if (
            session.controller.run is None
            and not session.controller.busy
            and not session.letter_tool.armed
        ):
            if any(map(is_scan, self.viewer.layers)):
                session.offer_letters()
            else:
                session.controller.start(SCENES[FIRST_SCENE])

    def _on_closed(self) -> None:
        """napari cannot be kept from closing a dock, so ask afterwards whether to dock again."""
        self._session.controller.pause()
        if (window := self._session.window()) is not None and (work := unsaved_work(self._session)):
            ask_to_discard(window, work, self._on_answer)
        else:
            self._on_answer(discard=True)

    def _on_answer(self, discard: bool) -> None:
        if discard:
            timer(self, 0, self._leave).start()
        elif self.parent() is None:
            _dock(self)

    def _leave(self) -> None:
        if self.parent() is None:
            self._session.detach()
            with suppress(LookupError):  # closed already
                self.viewer.window.remove_dock_widget(self._controller_dock)
            self._controller_dock.deleteLater()
            self.deleteLater()

    def _dock_deck(self) -> None:
        if self._controller_dock.parent() is None:
            self.viewer.window.add_dock_widget(
                self._controller_dock, area="bottom", name="Controller"
            )
            # napari's layer controls are too tall to share a small screen with a dock below them.
            corner, side = Qt.Corner.BottomLeftCorner, Qt.DockWidgetArea.LeftDockWidgetArea
            self._controller_dock.window().setCorner(corner, side)
            self._session.window = weakref.ref(self._controller_dock.window())
        self._controller_dock.parent().show()
        self._reopen.hide()

    def _show_tab(self, name: str) -> None:
        self._tabs.setCurrentIndex(TABS.index(name))

    def _follow_lesson(self) -> None:
        teacher = self._session.teacher
        if teacher.lesson is not None:
            self._show_tab(teacher.lesson.steps[teacher.index].tab)
        else:
            self._sizer.start()  # once the layout has noticed

    def _make_room(self) -> None:
        """napari's own first window is too small for both docks."""
        if (window := self._session.window()) is not None and not window.isMaximized():
            wanted = window.screen().availableSize().boundedTo(QSize(1366, 740))
            window.resize(window.size().expandedTo(wanted))

    def _on_first_run(self) -> None:
        self._session.opened.disconnect(self._on_first_run)
        self._size_deck()

    def _size_deck(self) -> None:
        if (
            window := self._session.window()
        ) is not None and self._controller_dock.parent() is not None:
            dock, height = self._controller_dock.parent(), round(_DECK_SHARE * window.height())
            dock.setMinimumHeight(1)  # a dock holds on to the greatest minimum that it has had
            dock.layout().activate()
            window.resizeDocks([dock], [height], Qt.Orientation.Vertical)


def explorer_of(viewer: Any, controller: Controller | None = None) -> Explorer:
    """Return a viewer's explorer, in sight. If it has none, dock one that has `controller`."""
    for widget in viewer.window.dock_widgets.values():
        if isinstance(widget, Explorer):
            widget.parent().show()
            return widget
    explorer = Explorer(viewer, controller)
    _dock(explorer)
    return explorer


def _dock(explorer: Explorer) -> None:
    explorer.viewer.window.add_dock_widget(explorer, area="right", name=_DOCK)


def session_of(explorer: Explorer) -> ViewerSession:
    """Return what lies behind an explorer. Unlike the explorer's methods, it may change."""
    return explorer._session
