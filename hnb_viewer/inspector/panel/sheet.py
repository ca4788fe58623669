"""A grid of small pictures, from which several can be selected."""

from collections.abc import Iterable

from qtpy.QtCore import QSize, Qt
from qtpy.QtWidgets import QAbstractItemView, QListView, QListWidget, QListWidgetItem

from hnb_core.support.arrays import Array
from hnb_viewer.common.parts import SELECTED_ITEMS, tip
from hnb_viewer.inspector.panel.shared import READING_STYLE, to_icon


class Sheet(QListWidget):
    """Pictures with captions, in rows."""

    def __init__(self, about: str, side: int = 44) -> None:
        super().__init__()
        self.setToolTip(tip(about))
        self.setViewMode(QListView.ViewMode.IconMode)
        self.setMovement(QListView.Movement.Static)
        self.setResizeMode(QListView.ResizeMode.Adjust)
        self.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setIconSize(QSize(side, side))
        self.setGridSize(QSize(side + 12, side + 26))
        self.setUniformItemSizes(True)
        self.setMinimumHeight(side + 30)
        self.setStyleSheet(f"QListView {{ {READING_STYLE} }} {SELECTED_ITEMS}")

    def fill(self, items: Iterable[tuple[Array, str]]) -> None:
        """Show these pictures, each with its caption, and select none."""
        self.clear()
        for picture, caption in items:
            item = QListWidgetItem(to_icon(picture, self.iconSize().width()), caption)
            item.setSizeHint(self.gridSize() - QSize(2, 2))
            self.addItem(item)

    def selected_rows(self) -> list[int]:
        return sorted(index.row() for index in self.selectedIndexes())
