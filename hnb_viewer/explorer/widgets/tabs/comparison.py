"""The rows of a comparison on many problems."""

from qtpy.QtWidgets import QTreeWidgetItem

from hnb_viewer.common.parts import label, timer
from hnb_viewer.explorer.control.comparisons import open_row
from hnb_viewer.explorer.model.comparison import HEADINGS, ListedComparison
from hnb_viewer.explorer.model.moment import Moment
from hnb_viewer.explorer.widgets.link import ControllerLink
from hnb_viewer.explorer.widgets.panel import LAYOUT_MS, Panel, reveal
from hnb_viewer.explorer.widgets.tables import compact_tree

_ABOUT = "Pairs: of bounds computed. Click a line to open its run"


class ComparisonPanel(Panel):
    """It takes no room until there is a comparison, which then stays whatever run is on show."""

    def __init__(self, link: ControllerLink) -> None:
        super().__init__(link)
        self.summary, self.rows = label(), compact_tree(HEADINGS, _ABOUT)
        self._listed: ListedComparison | None = None
        self._reveal_timer = timer(self, LAYOUT_MS, lambda: reveal(self))
        self.rows.setRootIsDecorated(False)
        self.rows.activated.connect(lambda index: self._open(index.row()))
        self.rows.clicked.connect(lambda index: self._open(index.row()))
        self.add(self.summary, self.rows)
        self.summary.hide()
        self.rows.hide()

    def draw(self, moment: Moment) -> None:
        if (comparison := self.controller.comparison) is None or comparison is self._listed:
            return
        self._listed = comparison
        self.summary.setText(comparison.summary)
        self.rows.clear()
        self.rows.addTopLevelItems([QTreeWidgetItem(line) for line in comparison.lines])
        self.summary.show()
        self.rows.show()
        self._reveal_timer.start()

    def _open(self, number: int) -> None:
        self.link.act(open_row, self.controller, number)()
