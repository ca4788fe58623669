"""The letters of a page that has been read, the most doubtful first."""

import math
from typing import Any

from qtpy.QtCore import Qt
from qtpy.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem, QWidget

from hnb_viewer.canvas.letter_tool import ReadPage
from hnb_viewer.control.worker import Job
from hnb_viewer.widgets import parts
from hnb_viewer.widgets.session import ViewerSession

_COLUMNS = ("letter", "rival", "gap", "line", "top", "left")
_ABOUT = (
    "The gap is how much more evidence, in nats, the letter has than the best other class: "
    "the less, the more doubt. Choose a row to open that letter's search."
)
_INDEX = Qt.ItemDataRole.UserRole


class PageTable(QWidget):
    def __init__(self, session: ViewerSession) -> None:
        super().__init__()
        self._session = session
        self._read: ReadPage | None = None
        self.table = QTableWidget(0, len(_COLUMNS))
        parts.tidy_table(self.table)
        self.table.setHorizontalHeaderLabels(_COLUMNS)
        self.table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.table.setToolTip(parts.tip(_ABOUT))
        self.table.setFixedHeight(7 * parts.ROW_HEIGHT + 8)
        self.table.itemSelectionChanged.connect(session.act(self._open))
        self.save = parts.button(
            "Save the page…",
            "Write the masks, a CSV table and PAGE XML into a folder",
            session.act(self._save),
        )
        parts.column(self.table, self.save, box=self)
        self.hide()
        session.desk_changed.connect(self._fill)
        self._fill()

    def _fill(self) -> None:
        read, table = self._session.letter_tool.read, self.table
        if read is None or read is self._read:
            return
        self._read = read
        table.setSortingEnabled(False)
        table.setRowCount(0)
        table.setRowCount(len(read.page.letters))
        for index, letter in enumerate(read.page.letters):
            gap = round(letter.gap, 1) if math.isfinite(letter.gap) else letter.gap
            values: tuple[Any, ...] = (letter.label, letter.rival, float(gap), letter.line + 1)
            for place, value in enumerate((*values, *map(int, letter.box[:2]))):
                item = QTableWidgetItem()
                item.setData(Qt.ItemDataRole.DisplayRole, value)
                item.setData(_INDEX, index)
                table.setItem(index, place, item)
        table.setSortingEnabled(True)
        table.sortByColumn(_COLUMNS.index("gap"), Qt.SortOrder.AscendingOrder)
        self.show()

    def _open(self) -> None:
        if chosen := self.table.selectedItems():
            self._session.letter_tool.open_letter(chosen[0].data(_INDEX))

    def _save(self) -> None:
        read, controller = self._read, self._session.controller
        if read is None or not (folders := parts.ask_paths(self, "Save the page in", "folder")):
            return
        image = read.image.source.path or read.image.metadata.get("path") or read.image.name

        def work(job: Job) -> None:
            from hnb_core.pages.page_files import save_page

            save_page(read.page, folders[0], image)

        def done(_: None) -> None:
            controller.said.emit(f"Wrote the masks, the table and PAGE XML in {folders[0]}", False)

        controller.run_in_background("Saving the page", work, done)
