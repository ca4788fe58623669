"""The Hypotheses tab: a table that builds only the rows in sight."""

from typing import Any

from qtpy.QtCore import QAbstractTableModel, QModelIndex, Qt
from qtpy.QtGui import QColor
from qtpy.QtWidgets import QTableView

from hnb_viewer.model.moment import Moment
from hnb_viewer.model.table import COLUMNS, Table
from hnb_viewer.widgets.link import ControllerLink
from hnb_viewer.widgets.panel import Panel
from hnb_viewer.widgets.parts import button, label, row, tidy_table, tip

_NAMES = tuple(COLUMNS)
_WIDTHS = (78, 66, 58, 58, 54, 46, 200)
_NUMBERS = ("lower", "upper", "margin", "cycles")
_ROLE = Qt.ItemDataRole


class HypothesisModel(QAbstractTableModel):
    def __init__(self, link: ControllerLink) -> None:
        super().__init__(link)
        self._link = link
        self.table: Table | None = None
        self._order = "upper", True

    def show_state(self, state: Any) -> None:
        table = Table(state, *self._order)
        if self.table is None or self.table.state.problem is not state.problem:
            self.beginResetModel()
            self.table = table
            self.endResetModel()
        else:
            self.table = table

    def rowCount(self, parent: Any = None) -> int:
        return 0 if self.table is None else len(self.table.state.problem)

    def columnCount(self, parent: Any = None) -> int:
        return len(_NAMES)

    def headerData(self, section: int, orientation: Any, role: int = _ROLE.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Horizontal:
            name = _NAMES[section]
            return {_ROLE.DisplayRole: name, _ROLE.ToolTipRole: tip(COLUMNS[name])}.get(role)
        return None

    def data(self, index: QModelIndex, role: int = _ROLE.DisplayRole) -> Any:
        table, place, name = self.table, index.row(), _NAMES[index.column()]
        if table is None:
            return None
        if role == _ROLE.DisplayRole:
            return table.text(place, name)
        if role == _ROLE.TextAlignmentRole and name in _NUMBERS:
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        if role == _ROLE.ToolTipRole:
            return tip(f"{table.text(place, 'class')} {table.text(place, 'pose')}")
        if role == _ROLE.ForegroundRole and name == "class":
            return QColor(self._link.theme.colour(table.hypothesis(place)))
        if role == _ROLE.ForegroundRole and not table.state.active[table.hypothesis(place)]:
            return QColor(self._link.theme.muted)
        return None

    def sort(self, column: int, order: Any = Qt.SortOrder.AscendingOrder) -> None:
        self._order = _NAMES[column], order == Qt.SortOrder.DescendingOrder


class HypothesesTab(Panel):
    def __init__(self, link: ControllerLink) -> None:
        super().__init__(link)
        self.model, self.view = HypothesisModel(link), QTableView()
        self._drawing = False
        self._selected: int | None = None
        tidy_table(self.view)
        self.view.setModel(self.model)
        self.view.setToolTip(tip("Click a row to show that hypothesis, or a heading to sort"))
        self.view.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.view.setSortingEnabled(True)
        self.view.sortByColumn(_NAMES.index("upper"), Qt.SortOrder.DescendingOrder)
        for place, width in enumerate(_WIDTHS):
            self.view.setColumnWidth(place, width)
        self.view.horizontalHeader().sortIndicatorChanged.connect(self._on_sort)
        self.view.selectionModel().selectionChanged.connect(self._on_row)
        self.focus = label("The table fills once there is a search.")
        self.pin = button("Pin", "Keep this hypothesis on the canvas and in the plots", self._pin)
        self.follow = button(
            "Follow the search",
            "Select nothing, so that the pictures follow the search",
            link.act(self.controller.pick, selected=None, point=None),
        )
        self.add(self.view, self.focus, row(self.pin, self.follow))

    def draw(self, moment: Moment) -> None:
        self._drawing = True
        fresh = self.model.table is None or self.model.table.state.problem is not moment.problem
        self.model.show_state(moment.state)
        if fresh:
            self._start_over(moment.problem)
        selected, table = moment.picks.selected, self.model.table
        assert table is not None
        self.view.setAutoScroll(selected != self._selected)
        if selected is None:
            self.view.clearSelection()
        else:
            self.view.selectRow(table.row(selected))
        self.view.setAutoScroll(True)
        self.view.viewport().update()
        self._drawing, self._selected = False, selected
        role, problem = "Leader" if selected is None else "Selected", moment.problem
        self.focus.setText(
            f"{role}: {problem.name(moment.focus)} {problem.describe_pose(moment.focus)}"
        )
        self.pin.setText("Unpin" if moment.focus in moment.picks.pinned else "Pin")
        self.follow.setEnabled(selected is not None)

    def _start_over(self, problem: Any) -> None:
        longest = f"{max(problem.classes, key=len)} #{len(problem)}"
        self.view.setColumnWidth(0, min(self.fontMetrics().horizontalAdvance(longest) + 12, 130))
        self.view.scrollToTop()

    def _on_sort(self, column: int, order: Any) -> None:
        self.model.sort(column, order)
        self.redraw()
        self.view.scrollToTop()

    def _on_row(self) -> None:
        chosen = self.view.selectionModel().selectedIndexes()
        if not self._drawing and chosen and self.model.table is not None:
            self.controller.pick(selected=self.model.table.hypothesis(chosen[0].row()), point=None)

    def _pin(self) -> None:
        if self.controller.moment is not None:
            self.controller.toggle_pin(self.controller.moment.focus)
