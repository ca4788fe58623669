"""The sheet of sorts and that of impressions. Only what is in sight is ever painted."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from qtpy.QtCore import QAbstractListModel, QEvent, QItemSelectionModel, QRect, QRectF, QSize, Qt
from qtpy.QtGui import QColor, QKeyEvent, QPainter
from qtpy.QtWidgets import QAbstractItemView, QListView, QStyle, QStyledItemDelegate

from hnb_core.pages.sorts.impressions import Member
from hnb_core.pages.sorts.sort import Sort
from hnb_core.support.arrays import Array
from hnb_viewer.common.parts import tip
from hnb_viewer.common.style import SELECTED
from hnb_viewer.inspector.panel.shared import reading_font, to_image
from hnb_viewer.inspector.sorts.listing import Listing
from hnb_viewer.inspector.sorts.queries import Answer

# The sheets are paper in both themes, as the scans are.
_MUTED, _NAMED, _TAG = map(QColor, ("#666b72", "#00702a", "#8a4b00"))
_SELECTED, _RULE = QColor(SELECTED).lighter(175), QColor("#dfe2e6")
_X_HEIGHT = 17  # screen pixels, for the book's commonest type
_BASELINE = 0.7  # of the height of an impression's room, from its top
_LABEL_WIDTH, _COUNT_WIDTH, _GAP = 56, 62, 7  # pixels in a sort's row
_ALIGN = Qt.AlignmentFlag


class _Rows(QAbstractListModel):
    """It only counts the rows. Their sheet paints and describes them."""

    def __init__(self, sheet: "Sheet") -> None:
        super().__init__(sheet)
        self.count = 0

    def rowCount(self, parent: Any = None) -> int:
        return self.count

    def data(self, index: Any, role: int = Qt.ItemDataRole.DisplayRole) -> str | None:
        if role == Qt.ItemDataRole.ToolTipRole:
            return tip(self.parent().describe(index.row()))
        is_spoken = role == Qt.ItemDataRole.AccessibleTextRole
        return self.parent().describe(index.row()) if is_spoken else None


class _Painter(QStyledItemDelegate):
    def sizeHint(self, option: Any, index: Any) -> QSize:
        return self.parent().CELL

    def paint(self, painter: QPainter, option: Any, index: Any) -> None:
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(option.rect, _SELECTED)
        self.parent().paint_cell(painter, option.rect, index.row())
        painter.restore()


class Sheet(QListView):
    """Cells of one size, several of which can be selected. The label field has its keyboard."""

    CELL: QSize

    def __init__(self) -> None:
        super().__init__()
        self._rows = _Rows(self)
        self.setModel(self._rows)
        self.setItemDelegate(_Painter(self))
        self.setUniformItemSizes(True)
        self.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setResizeMode(QListView.ResizeMode.Adjust)
        self.setStyleSheet("QListView { background: white }")

    @property
    def count(self) -> int:
        return self._rows.count

    @property
    def row(self) -> int | None:
        """The current one."""
        return self.currentIndex().row() if self.currentIndex().isValid() else None

    def selected_rows(self) -> list[int]:
        ranges = self.selectionModel().selection()
        return sorted({row for x in ranges for row in range(x.top(), x.bottom() + 1)})

    def go_to(self, row: int) -> None:
        """Make a row the current one, and the only one that is selected."""
        index, flags = self._rows.index(row), QItemSelectionModel.SelectionFlag
        self.selectionModel().setCurrentIndex(index, flags.ClearAndSelect)
        self.scrollTo(index)

    def press(self, key: Qt.Key, modifier: Qt.KeyboardModifier) -> None:
        """Move or extend the selection, as that key would if the sheet had the keyboard."""
        self.keyPressEvent(QKeyEvent(QEvent.Type.KeyPress, key, modifier))

    def paint_cell(self, painter: QPainter, cell: QRect, row: int) -> None:
        raise NotImplementedError

    def describe(self, row: int) -> str:
        """Say in full what a cell shows."""
        raise NotImplementedError

    def _reset(self, count: int, row: int) -> None:
        """Take another number of cells, and go to a row or the nearest to it."""
        scrolled = self.verticalScrollBar().value()
        self._rows.beginResetModel()
        self._rows.count = count
        self._rows.endResetModel()
        self.doItemsLayout()
        self.verticalScrollBar().setValue(scrolled)
        if count:
            self.go_to(min(row, count - 1))


class SortSheet(Sheet):
    """A row for each sort: its label, its most typical impressions, its count and its tag."""

    CELL = QSize(200, 42)

    def __init__(self) -> None:
        super().__init__()
        self.listing: Listing | None = None
        self.sorts: list[Sort] = []
        self._examples: dict[int, list[Member]] = {}

    def fill(self, listing: Listing | None, sorts: list[Sort]) -> None:
        """Show these sorts, and stay on the current one if it is among them."""
        before, numbers = [x.number for x in self.sorts], [x.number for x in sorts]
        same_book = listing and self.listing and listing.keeper is self.listing.keeper
        row = self.row if same_book else None
        self.listing, self.sorts, self._examples = listing, sorts, {}
        if not (same_book and before == numbers):
            current = -1 if row is None else before[row]
            current = listing.keeper.decisions.merges.get(current, current) if listing else -1
            self._reset(len(sorts), numbers.index(current) if current in numbers else 0)
        self.viewport().update()

    def describe(self, row: int) -> str:
        sort = self.sorts[row]
        state = "named" if sort.confirmed else "not confirmed"
        return " · ".join(filter(None, [sort.label, state, f"{sort.count:,}", sort.tag, sort.note]))

    def paint_cell(self, painter: QPainter, cell: QRect, row: int) -> None:
        sort, listing = self.sorts[row], self.listing
        assert listing is not None
        painter.setPen(_RULE)
        painter.drawLine(cell.bottomLeft(), cell.bottomRight())
        right = cell.adjusted(cell.width() - _COUNT_WIDTH, 2, -4, -2)
        count = f"{sort.count:,} {'✓' if sort.confirmed else '?'}"
        colour = _NAMED if sort.confirmed else _MUTED
        _write(painter, right, count, colour, _ALIGN.AlignRight | _ALIGN.AlignTop)
        tag = sort.tag or "✎" * bool(sort.note)
        _write(painter, right, tag, _TAG, _ALIGN.AlignRight | _ALIGN.AlignBottom)
        painter.setFont(reading_font(26 if len(sort.label) < 4 else 16))
        left = QRect(cell.left(), cell.top(), _LABEL_WIDTH, cell.height())
        _write(painter, left, sort.label, colour, _ALIGN.AlignCenter)
        if sort.number not in self._examples:
            self._examples[sort.number] = listing.examples(sort.indices)
        room = QRectF(cell.adjusted(_LABEL_WIDTH + _GAP, 1, -_COUNT_WIDTH, -2))
        start = room.left()
        for member in self._examples[sort.number]:
            target = _placed(listing, member, room)
            target.moveLeft(start)
            if start > room.left() and target.right() > room.right():
                break
            _draw(painter, listing, member, target)
            start = target.right() + _GAP


class ImpressionSheet(Sheet):
    """A tile for each impression, with its page and line, its label and its tag."""

    CELL = QSize(66, 76)

    def __init__(self) -> None:
        super().__init__()
        self.setFlow(QListView.Flow.LeftToRight)
        self.setWrapping(True)
        self.answer: Answer | None = None

    def fill(self, answer: Answer | None) -> None:
        """Show an answer. If another was on show, stay at the same place in it."""
        before, self.answer = self.answer, answer
        if not (before and answer and np.array_equal(before.members, answer.members)):
            self._reset(len(answer.members) if answer else 0, self.row or 0)
        self.viewport().update()

    def member(self, row: int) -> Member:
        page, letter = self.members([row])[0].tolist()
        return page, letter

    def row_of(self, listing: Listing, member: Member) -> int | None:
        """Return where a member of a listing's book is on show."""
        if self.answer is None or self.answer.listing.keeper is not listing.keeper:
            return None
        return next(
            iter(np.flatnonzero((self.answer.members == member).all(axis=1)).tolist()), None
        )

    def members(self, rows: Sequence[int]) -> Array:
        return self.answer.members[list(rows)] if self.answer else np.zeros((0, 2), int)

    def describe(self, row: int) -> str:
        assert self.answer is not None
        listing, (page, letter) = self.answer.listing, self.member(row)
        place = f"line {listing.pages[page].lines[letter] + 1} of {listing.requests[page].name}"
        parts = [listing.label_of((page, letter)), place, *listing.notes.get((page, letter), ())]
        return " · ".join(filter(None, parts))

    def paint_cell(self, painter: QPainter, cell: QRect, row: int) -> None:
        assert self.answer is not None
        listing, member = self.answer.listing, self.member(row)
        painter.setPen(_RULE)
        painter.drawRect(cell.adjusted(0, 0, -1, -1))
        room = QRectF(cell.adjusted(3, 12, -3, -16))
        _draw(painter, listing, member, _placed(listing, member, room, zoom=1.3))
        inner, font = cell.adjusted(3, 0, -3, -1), painter.font()
        font.setPixelSize(11)
        painter.setFont(font)
        bottom = _ALIGN.AlignHCenter | _ALIGN.AlignBottom
        _write(painter, inner, listing.place_of(member), _MUTED, bottom)
        if (note := listing.notes.get(member)) is not None:
            corner = _ALIGN.AlignRight | _ALIGN.AlignTop
            _write(painter, inner.adjusted(16, 0, 0, 0), note.tag or "✎", _TAG, corner)
        is_sure = listing.sort_of(member).confirmed or listing.pages[member[0]].confirmed[member[1]]
        painter.setFont(reading_font(15))
        corner = _ALIGN.AlignLeft | _ALIGN.AlignTop
        _write(painter, inner, listing.label_of(member), _NAMED if is_sure else _MUTED, corner)


def _write(painter: QPainter, room: QRect, text: str, colour: QColor, alignment: Any) -> None:
    painter.setPen(colour)
    text = painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, room.width())
    painter.drawText(room, alignment, text)


def _placed(listing: Listing, member: Member, room: QRectF, zoom: float = 1.0) -> QRectF:
    """Return where a letter is drawn: to the book's scale and on the baseline, if there is room."""
    letters, letter = listing.pages[member[0]], member[1]
    height, width = letters.sizes[letter].tolist()
    scale = min(zoom * _X_HEIGHT / listing.x_height, room.height() / height, room.width() / width)
    target = QRectF(0, 0, scale * width, scale * height)
    target.moveCenter(room.center())
    rise = float(letters.extents[letter, 1] * letters.x_heights[letter])
    if np.isfinite(rise):
        bottom = room.top() + _BASELINE * room.height() - scale * rise
        target.moveBottom(min(max(bottom, room.top() + target.height()), room.bottom()))
    return target


def _draw(painter: QPainter, listing: Listing, member: Member, target: QRectF) -> None:
    square = listing.pages[member[0]].squares[member[1]]
    ink = np.zeros((*square.shape, 4), np.uint8)
    ink[..., 3] = square
    painter.drawImage(target, to_image(ink))
