"""The rows of a comparison on many problems."""

from pathlib import Path

from qtpy.QtWidgets import QTreeWidgetItem

from hnb_core import InputError
from hnb_viewer.common import parts
from hnb_viewer.common.figures import save_figure
from hnb_viewer.common.jobs import Job
from hnb_viewer.explorer.control.comparisons import open_row
from hnb_viewer.explorer.model.comparison import HEADINGS, ListedComparison
from hnb_viewer.explorer.model.moment import Moment
from hnb_viewer.explorer.render.exports.comparison import comparison_figure
from hnb_viewer.explorer.widgets.link import ControllerLink
from hnb_viewer.explorer.widgets.panel import Panel, reveal_soon
from hnb_viewer.explorer.widgets.tables import compact_tree
from hnb_viewer.explorer.widgets.tabs.files import write_file

_ABOUT = "Pairs: of bounds computed. Click a line to open its run"
_SAVE = "Write its rows as .csv, or its figure as .pdf, .svg or .png"


class ComparisonPanel(Panel):
    """It takes no room until there is a comparison, which then stays whatever run is on show."""

    def __init__(self, link: ControllerLink) -> None:
        super().__init__(link)
        self.summary, self.rows = parts.label(), compact_tree(HEADINGS, _ABOUT)
        self.save = parts.button("Save the comparison…", _SAVE, link.act(self._save))
        self._listed: ListedComparison | None = None
        self.rows.setRootIsDecorated(False)
        for signal in (self.rows.activated, self.rows.clicked):
            signal.connect(lambda index: link.act(open_row, self.controller, index.row())())
        self._content = parts.column(self.summary, self.rows, self.save)
        self.add(self._content)
        self._content.hide()

    def draw(self, moment: Moment) -> None:
        if (comparison := self.controller.comparison) is None or comparison is self._listed:
            return
        self._listed = comparison
        self.summary.setText(comparison.summary)
        self.rows.clear()
        self.rows.addTopLevelItems([QTreeWidgetItem(line) for line in comparison.lines])
        self._content.show()
        reveal_soon(self)

    def _save(self) -> None:
        assert self._listed is not None
        table = self._listed.table

        def write(path: Path, job: Job) -> None:
            if path.suffix.lower() == ".csv":
                table.to_csv(path)
            elif path.suffix.lower() in (".pdf", ".svg", ".png"):
                save_figure(comparison_figure(table), path)
            else:
                raise InputError(f"{path.name} is no .csv, .pdf, .svg or .png")

        write_file(self.link, "runs.csv", write, "*.csv *.pdf *.svg *.png")
