"""The Hypotheses tab: a table that builds only the lines in sight."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from qtpy.QtCore import QAbstractTableModel, QModelIndex, QSignalBlocker, Qt
from qtpy.QtGui import QColor
from qtpy.QtWidgets import QLineEdit, QTableView

from hnb_core.analysis.state import State
from hnb_viewer.common.parts import SteadyLabel, button, check_box, row, tip
from hnb_viewer.explorer.control.questions import ask
from hnb_viewer.explorer.model.columns import COLUMNS, NAME, UPPER_LESS_GAMMA
from hnb_viewer.explorer.model.moment import Moment
from hnb_viewer.explorer.model.names import narrow_name, unbroken
from hnb_viewer.explorer.model.table import Filter, HypothesisTable, find_row
from hnb_viewer.explorer.render.style import row_colour
from hnb_viewer.explorer.widgets.link import ControllerLink
from hnb_viewer.explorer.widgets.panel import Panel
from hnb_viewer.explorer.widgets.tables import tidy_table

_ROLE = Qt.ItemDataRole
_SAMPLED_NAMES = 300  # which are all the classes of an alphabet, or enough poses to find a long one


class HypothesisModel(QAbstractTableModel):
    """Offers a `HypothesisTable` to Qt."""

    def __init__(self, link: ControllerLink) -> None:
        super().__init__(link)
        self._link = link
        self.table: HypothesisTable | None = None
        self._order = UPPER_LESS_GAMMA, True  # the column, and whether it descends

    def show_state(self, state: State, wanted: Filter) -> None:
        """Replace the table."""
        table = HypothesisTable(state, *self._order, wanted)
        if self.rowCount() == len(table):
            self.table = table
        else:
            self.beginResetModel()
            self.table = table
            self.endResetModel()

    def rowCount(self, parent: Any = None) -> int:
        return 0 if self.table is None else len(self.table)

    def columnCount(self, parent: Any = None) -> int:
        return len(COLUMNS)

    def headerData(self, section: int, orientation: Any, role: int = _ROLE.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Horizontal:
            column = COLUMNS[section]
            return {_ROLE.DisplayRole: column.name, _ROLE.ToolTipRole: tip(column.about)}.get(role)
        if role == _ROLE.DisplayRole and self.table is not None:
            return narrow_name(self.table.state.rows, self.table.row_at(section))
        return None

    def data(self, index: QModelIndex, role: int = _ROLE.DisplayRole) -> Any:
        table, line, column = self.table, index.row(), COLUMNS[index.column()]
        if table is None:
            return None
        state, shown, theme = table.state, table.row_at(line), self._link.theme
        if role == _ROLE.DisplayRole:
            return column.text(state, shown)
        if role == _ROLE.TextAlignmentRole and column.numeric:
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        if role == _ROLE.ToolTipRole:
            return tip(state.problem.describe(state.best(shown)))
        if role == _ROLE.ForegroundRole and column is NAME:
            moment = self._link.controller.current_moment()
            return QColor(theme.text if moment.run.by_class else row_colour(moment, shown, theme))
        if role == _ROLE.ForegroundRole and not state.active[shown]:
            return QColor(theme.muted)
        return None

    def sort(self, column: int, order: Any = Qt.SortOrder.AscendingOrder) -> None:
        self._order = COLUMNS[column], order == Qt.SortOrder.DescendingOrder


class _View(QTableView):
    def keyPressEvent(self, event: Any) -> None:
        """Typing does not search the table: Qt would read millions of lines to do that."""
        if event.text().strip() and event.text().isprintable():
            event.ignore()
        elif event.key() in (Qt.Key.Key_Home, Qt.Key.Key_End):  # Qt's would go along the line.
            self.selectRow(0 if event.key() == Qt.Key.Key_Home else self.model().rowCount() - 1)
        else:
            super().keyPressEvent(event)


class HypothesesTab(Panel):
    """Lists the hypotheses, or in a search by class the classes."""

    def __init__(self, link: ControllerLink) -> None:
        super().__init__(link)
        self.model, self.view = HypothesisModel(link), _View()
        self._drawing = False
        self._selected: int | None = None
        self._classes: Sequence[str] = ()  # of the problem that was last drawn
        self._sized_for: Any = None  # the problem and the theme that the columns fit
        tidy_table(self.view)
        self.view.setModel(self.model)
        self.view.setProperty("passes_keys", [".", ","])
        self.view.setToolTip(tip("Click a line to select it, or a heading to sort"))
        self.view.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerItem)
        self.view.setCornerButtonEnabled(False)
        self.view.verticalHeader().setHighlightSections(False)
        self.view.horizontalScrollBar().valueChanged.connect(self._keep_names_in_sight)
        self.view.setSortingEnabled(True)
        self.view.sortByColumn(COLUMNS.index(UPPER_LESS_GAMMA), Qt.SortOrder.DescendingOrder)
        self.view.horizontalHeader().sortIndicatorChanged.connect(self._on_sort)
        self.view.selectionModel().selectionChanged.connect(self._on_line)

        self.filter = _line_edit("filter by class", "List only the classes that contain this text")
        self.filter.textChanged.connect(self.redraw)
        self.active_only = check_box(
            "active", "Leave out what is discarded", lambda _: self.redraw()
        )
        self.go_to = _line_edit(
            "go to …", "Type a hypothesis's number, or a class and a pose, and press Enter"
        )
        self.go_to.returnPressed.connect(link.act(self._go_to))
        self.focus = SteadyLabel(2, "The table fills once there is a search.")
        self.pin = button("Pin", "Keep this one on the canvas and in the plots", self._pin)
        self.follow = button(
            "Follow the search",
            "Select nothing, so that the pictures follow the search",
            link.act(self.controller.pick, selected=None),
        )
        self.add(row(self.filter, self.active_only, self.go_to), self.view, self.focus)
        self.add(row(self.pin, self.follow))

    def draw(self, moment: Moment) -> None:
        self._drawing = True
        # A filter that was typed for other classes might leave the table empty.
        if moment.problem.classes != self._classes:
            self._classes = moment.problem.classes
            with QSignalBlocker(self.filter):
                self.filter.clear()
        wanted = Filter(self.filter.text().strip(), self.active_only.isChecked())
        self.model.show_state(moment.state, wanted)
        if (sized_for := (id(moment.problem), moment.kind, self.link.theme)) != self._sized_for:
            self._sized_for = sized_for
            self._fit_columns(moment)
        selected, table = moment.picks.selected, self.model.table
        assert table is not None
        if selected != self._selected:
            self.view.doItemsLayout()  # the scroll bar must know of a new length first
        self.view.setAutoScroll(selected != self._selected)  # so that stepping does not scroll
        if selected is None or (line := table.line_of(selected)) is None:
            self.view.clearSelection()
        else:
            self.view.selectRow(line)
        self.view.setAutoScroll(True)
        self.view.viewport().update()
        self.view.verticalHeader().viewport().update()
        self._drawing, self._selected = False, selected
        self.focus.setText(_describe_focus(moment))
        self.pin.setText("Unpin" if moment.focus in moment.picks.pinned else "Pin")
        self.follow.setEnabled(selected is not None)

    def _fit_columns(self, moment: Moment) -> None:
        """Size each column for its longest likely text, so that none changes while stepping."""
        metrics = self.view.fontMetrics()
        for place, column in enumerate(COLUMNS):
            widths = [metrics.horizontalAdvance(text) + 9 for text in column.longest(moment.state)]
            self.view.setColumnHidden(place, not widths)
            self.view.setColumnWidth(place, max(widths, default=0))
        self.view.verticalHeader().setDefaultSectionSize(2 * metrics.height() + 4)
        self.view.scrollToTop()
        sample = np.linspace(0, moment.count - 1, min(moment.count, _SAMPLED_NAMES), dtype=int)
        names = [narrow_name(moment.state.rows, row) for row in sample.tolist()]
        widest = max(metrics.size(0, name).width() for name in names)
        self.view.verticalHeader().setFixedWidth(widest + 12)

    def _keep_names_in_sight(self, columns_scrolled: int) -> None:
        """Once the first column has scrolled away, the header of the lines names them."""
        self.view.verticalHeader().setVisible(columns_scrolled > 0)

    def _on_sort(self, column: int, order: Any) -> None:
        self.model.sort(column, order)
        self.redraw()
        self.view.scrollToTop()

    def _on_line(self) -> None:
        chosen = self.view.selectionModel().selectedIndexes()
        if not self._drawing and chosen and self.model.table is not None:
            self.controller.pick(selected=self.model.table.row_at(chosen[0].row()))

    def _go_to(self) -> None:
        text, table = self.go_to.text(), self.model.table
        wanted = find_row(self.controller.current_moment().state.rows, text)
        if wanted is None:  # it is a pose, at which the best hypothesis has yet to be found
            ask(self.controller, text)
        if wanted is None or (table is not None and table.line_of(wanted) is None):
            self.active_only.setChecked(False)
            self.filter.clear()
        if wanted is not None:
            self._selected = None  # scroll to it, even if it is selected already
            self.controller.pick(selected=wanted)
        self.view.setFocus()

    def _pin(self) -> None:
        if self.controller.moment is not None:
            self.controller.toggle_pin(self.controller.moment.focus)


def _line_edit(placeholder: str, about: str) -> QLineEdit:
    field = QLineEdit()
    field.setPlaceholderText(placeholder)
    field.setToolTip(tip(about))
    return field


def _describe_focus(moment: Moment) -> str:
    role = "In the pictures" if moment.picks.selected is None else "Selected"
    return unbroken(f"{role}: {moment.kind.describe_focus(moment)}")
