"""The Start tab: what is on screen, and the three ways on."""

from collections.abc import Callable
from typing import Any

from qtpy.QtWidgets import QPushButton

from hnb_viewer.common.parts import button, label, row
from hnb_viewer.common.titles import FINDER, INSPECTOR
from hnb_viewer.explorer.model.moment import Moment
from hnb_viewer.explorer.teaching.lessons import read_lesson, shipped_lessons
from hnb_viewer.explorer.widgets.exits import Exits
from hnb_viewer.explorer.widgets.link import ControllerLink
from hnb_viewer.explorer.widgets.panel import Panel

_IDEA = (
    "Which shape is in an image, and where? Each possible answer is a hypothesis. The search "
    "narrows the bounds on their evidence until one is proved the best.\n\n"
    "Press Step to watch it. Point at any term for its meaning."
)
_WAY = "QPushButton { text-align: left; font-weight: bold; padding: 7px 10px }"
_GAP = 9  # pixels above each of the ways


class StartTab(Panel):
    """The text that changes with the problem comes last, where it cannot move the buttons."""

    def __init__(self, link: ControllerLink, exits: Exits, viewer: Any) -> None:
        super().__init__(link)

        def sample(about: str, key: str) -> QPushButton:
            return button("Try a sample", about, lambda: viewer.open_sample("hnb-viewer", key))

        self.add(label(_IDEA))
        self.learn = self._add_way(
            "Learn the algorithm",
            "Short lessons, from a search worked by hand.",
            "Begin the first lesson",
            link.act(lambda: self.teacher.go(read_lesson(shipped_lessons()[0]))),
        )
        self.search = self._add_way(
            "Search your own image",
            "Mark an example, and find all shapes like it.",
            "Open the Shape finder (key W)",
            lambda: exits.go_to(FINDER),
            sample("Try it on a photograph of coins", "coins"),
        )
        self.inspect = self._add_way(
            "Inspect a scan",
            "Read a printed page, and correct its letters.",
            "Open the Page inspector (key U)",
            lambda: exits.go_to(INSPECTOR),
            sample("Try it on a small scanned page", "scanned-page"),
        )
        self.box.addStretch()
        self.scene = label()
        self.add(self.scene)

    def draw(self, moment: Moment) -> None:
        source = moment.run.source
        about = source.about or f"{source.title}."
        self.scene.setText(f"On screen: {about} The Problem tab has others.")

    def _add_way(
        self, title: str, detail: str, about: str, action: Callable[[], None], *beside: QPushButton
    ) -> QPushButton:
        way = button(f"{title}  ›", about, action)
        way.setStyleSheet(_WAY)
        self.box.addSpacing(_GAP)
        line = row(way, *beside)
        line.layout().setStretch(0, 1)
        self.add(line, label(detail))
        return way
