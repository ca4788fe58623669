"""The rows of a comparison on many problems."""

from qtpy.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem

from hnb_viewer.common.parts import label, timer, tip
from hnb_viewer.explorer.control.comparisons import open_row
from hnb_viewer.explorer.model.comparison import HEADINGS, ListedComparison
from hnb_viewer.explorer.model.moment import Moment
from hnb_viewer.explorer.widgets.link import ControllerLink
from hnb_viewer.explorer.widgets.panel import LAYOUT_MS, Panel, reveal


class ComparisonPanel(Panel):
    """It takes no room until there is a comparison, which then stays whatever run is on show."""

    def __init__(self, link: ControllerLink) -> None:
        super().__init__(link)
        self.summary, self.rows = label(), QTreeWidget()
        self._listed: ListedComparison | None = None
        self._reveal_timer = timer(self, LAYOUT_MS, lambda: reveal(self))
        self.rows.setHeaderLabels(HEADINGS)
        self.rows.setToolTip(tip("Pairs: of bounds computed. Click a line to open its run"))
        self.rows.setStyleSheet("QHeaderView::section { padding: 1px 2px }")
        self.rows.setRootIsDecorated(False)
        self.rows.header().setStretchLastSection(False)
        self.rows.setFixedHeight(170)
        self.rows.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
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
