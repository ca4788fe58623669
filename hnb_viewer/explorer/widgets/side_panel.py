"""The Explorer's tabs."""

from collections.abc import Callable

from qtpy.QtCore import QEvent, Qt
from qtpy.QtWidgets import QTabWidget, QWidget

from hnb_viewer.common.parts import ScrollPage, block_wheel_and_keys, tip
from hnb_viewer.explorer.widgets.exits import Exits
from hnb_viewer.explorer.widgets.link import ControllerLink
from hnb_viewer.explorer.widgets.session import ViewerSession
from hnb_viewer.explorer.widgets.tabs.cell import CellTab
from hnb_viewer.explorer.widgets.tabs.hypotheses import HypothesesTab
from hnb_viewer.explorer.widgets.tabs.lesson import LessonTab
from hnb_viewer.explorer.widgets.tabs.problem import ProblemTab
from hnb_viewer.explorer.widgets.tabs.start import StartTab
from hnb_viewer.explorer.widgets.tabs.why import WhyTab

TABS = {
    "Start": "What is on screen, and three ways on",
    "Problem": "What is searched for, and how. Open, save and export",
    "Hypotheses": "Every hypothesis or class, in a table",
    "Cell": "Why the bounds of a cell, or of a group of poses, are what they are",
    "Why": "The debugger: why this choice, breakpoints, maps, comparisons and the audit",
    "Lesson": "Lessons, the pseudocode, and a game",
}


class LazyPage(ScrollPage):
    """A page that scrolls, and is built when it is first shown.

    So a page must read the current state in its constructor, and not wait for a signal.
    """

    def __init__(self, build: Callable[[], QWidget]) -> None:
        super().__init__()
        self._build = build

    def showEvent(self, event: QEvent) -> None:
        if self.widget() is None:
            page = self._build()
            page.layout().setContentsMargins(3, 5, 3, 3)
            block_wheel_and_keys(page)
            self.setWidget(page)


class SidePanel(QTabWidget):
    """Hands each tab what it needs, when that tab is first shown."""

    def __init__(self, link: ControllerLink, session: ViewerSession, exits: Exits) -> None:
        super().__init__()
        builders: dict[str, Callable[[], QWidget]] = {
            "Start": lambda: StartTab(link, exits, session.viewer),
            "Problem": lambda: ProblemTab(link, session),
            "Hypotheses": lambda: HypothesesTab(link),
            "Cell": lambda: CellTab(link),
            "Why": lambda: WhyTab(link),
            "Lesson": lambda: LessonTab(link),
        }
        for name, about in TABS.items():
            self.setTabToolTip(self.addTab(LazyPage(builders[name]), name), tip(about))
        self.setStyleSheet("QTabBar::tab { padding: 3px 6px; min-width: 0 }")
        self.setUsesScrollButtons(False)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)

    @property
    def current(self) -> str:
        """The name of the tab in sight."""
        return self.tabText(self.currentIndex())

    def show_tab(self, name: str) -> None:
        """Bring a tab into sight by its name."""
        self.setCurrentIndex(list(TABS).index(name))
