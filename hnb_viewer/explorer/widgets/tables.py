"""Compact, read-only tables."""

from collections.abc import Sequence

from qtpy.QtCore import Qt
from qtpy.QtWidgets import (
    QAbstractItemView,
    QHeaderView,
    QTableView,
    QTableWidget,
    QTableWidgetItem,
    QTreeWidget,
)

from hnb_viewer.common.parts import SELECTED_ITEMS, tip

ROW_HEIGHT = 20
_COMPACT_HEADINGS = "QHeaderView::section { padding: 1px 2px }"


def tidy_table(view: QTableView) -> None:
    """Make a table compact and read-only, with one row chosen at a time."""
    view.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
    view.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
    view.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
    view.setWordWrap(False)
    view.setShowGrid(False)
    view.setStyleSheet(_COMPACT_HEADINGS + SELECTED_ITEMS)
    view.horizontalHeader().setHighlightSections(False)
    view.horizontalHeader().setMinimumSectionSize(24)
    view.horizontalHeader().setStretchLastSection(True)
    rows = view.verticalHeader()
    rows.hide()
    rows.setMinimumSectionSize(ROW_HEIGHT)
    rows.setDefaultSectionSize(ROW_HEIGHT)
    rows.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)


def compact_tree(headings: Sequence[str], about: str) -> QTreeWidget:
    """Return a list or a tree of about ten lines, whose columns fit their texts."""
    tree = QTreeWidget()
    tree.setHeaderLabels(headings)
    tree.setToolTip(tip(about))
    tree.setStyleSheet(_COMPACT_HEADINGS + SELECTED_ITEMS)
    tree.setIndentation(10)
    tree.setFixedHeight(170)
    tree.header().setMinimumSectionSize(24)
    tree.header().setStretchLastSection(False)
    tree.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
    return tree


class Grid(QTableWidget):
    """A few rows of text. It has room for `rows` at least, so that what lies below stays put."""

    def __init__(self, about: str, rows: int = 0) -> None:
        super().__init__()
        self._least_rows = rows
        tidy_table(self)
        self.setToolTip(tip(about))
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        self.fill([""], [])

    def fill(self, header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
        """Replace the headings and all rows."""
        self.setColumnCount(len(header))
        self.setRowCount(len(rows))
        self.setHorizontalHeaderLabels(header)
        for y, texts in enumerate(rows):
            for x, text in enumerate(texts):
                self.setItem(y, x, QTableWidgetItem(text))
        height = max(ROW_HEIGHT, self.fontMetrics().height() + 2)
        breaks = max((text.count("\n") for texts in rows for text in texts), default=0)
        row_height = height + breaks * self.fontMetrics().lineSpacing()
        self.verticalHeader().setDefaultSectionSize(row_height)
        self.horizontalHeader().setFixedHeight(height)
        self.setFixedHeight(height + row_height * max(len(rows), self._least_rows) + 4)
