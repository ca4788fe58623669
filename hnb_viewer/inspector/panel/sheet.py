"""A grid of small pictures, from which several can be selected."""

from collections.abc import Iterable

from qtpy.QtCore import QSize, Qt
from qtpy.QtWidgets import QAbstractItemView, QListView, QListWidget, QListWidgetItem

from hnb_core.arrays import Array
from hnb_viewer.inspector.panel.images import to_icon
from hnb_viewer.widgets.parts import tip

_SIDE = 44


class Sheet(QListWidget):
    """Pictures with captions, in rows."""

    def __init__(self, about: str) -> None:
        super().__init__()
        self.setToolTip(tip(about))
        self.setViewMode(QListView.ViewMode.IconMode)
        self.setMovement(QListView.Movement.Static)
        self.setResizeMode(QListView.ResizeMode.Adjust)
        self.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setIconSize(QSize(_SIDE, _SIDE))
        self.setGridSize(QSize(_SIDE + 12, _SIDE + 26))
        self.setUniformItemSizes(True)
        self.setMinimumHeight(_SIDE + 30)
        self.setStyleSheet("::item:selected { background: #b400e6; color: white }")

    def fill(self, items: Iterable[tuple[Array, str]]) -> None:
        """Show these pictures, each with its caption, and select none."""
        self.clear()
        for picture, caption in items:
            item = QListWidgetItem(to_icon(picture, _SIDE), caption)
            item.setSizeHint(self.gridSize() - QSize(2, 2))
            self.addItem(item)

    def selected_rows(self) -> list[int]:
        return sorted(index.row() for index in self.selectedIndexes())
