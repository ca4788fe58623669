"""Small widgets that all panels are made of."""

import html
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from qtpy.QtCore import QEvent, QObject, Qt, QTimer
from qtpy.QtWidgets import (
    QAbstractItemView,
    QAbstractSpinBox,
    QComboBox,
    QFileDialog,
    QHBoxLayout,
    QHeaderView,
    QLabel,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QTableView,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

ROW_HEIGHT = 20


def tip(text: str) -> str:
    """Return a tooltip that wraps, and in which no text is taken for markup."""
    return f"<p>{html.escape(text)}</p>"


def label(text: str = "", wrap: bool = True) -> QLabel:
    """Return a label that shows any text as it is, and never widens its panel."""
    widget = QLabel(text)
    widget.setTextFormat(Qt.TextFormat.PlainText)
    widget.setWordWrap(wrap)
    if wrap:
        widget.setMinimumWidth(50)
    return widget


def button(text: str, about: str, action: Callable[[], object]) -> QPushButton:
    widget = QPushButton(text)
    widget.setToolTip(tip(about))
    widget.setFocusPolicy(Qt.FocusPolicy.TabFocus)  # a click leaves napari's keys working
    widget.clicked.connect(lambda: action())
    return widget


def timer(parent: QObject, milliseconds: int, slot: Callable[[], object]) -> QTimer:
    """Return a timer that fires once for each start, and dies with its parent."""
    once = QTimer(parent)
    once.setSingleShot(True)
    once.setInterval(milliseconds)
    once.timeout.connect(slot)
    return once


def row(*widgets: Any, box: QWidget | None = None) -> QWidget:
    """Lay out Qt or magicgui widgets in `box`, by default a new one."""
    return _box(QHBoxLayout, widgets, box)


def column(*widgets: Any, box: QWidget | None = None) -> QWidget:
    return _box(QVBoxLayout, widgets, box)


def _box(kind: Any, widgets: Sequence[Any], box: QWidget | None) -> QWidget:
    box = QWidget() if box is None else box
    layout = kind(box)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(4)
    for widget in widgets:
        layout.addWidget(widget if isinstance(widget, QWidget) else widget.native)
    return box


class Section(QWidget):
    """A heading that folds its content away. What is folded is hidden, and so is not drawn."""

    def __init__(self, title: str, about: str, content: QWidget, unfolded: bool = False) -> None:
        super().__init__()
        self.title, self.content = title, content
        self.heading = button("", about, lambda: self.unfold(self.content.isHidden()))
        self.heading.setStyleSheet("text-align: left; font-weight: bold; padding: 3px")
        column(self.heading, content, box=self)
        self.unfold(unfolded)

    def unfold(self, unfolded: bool = True) -> None:
        self.content.setHidden(not unfolded)
        self.heading.setText(f"{'▾' if unfolded else '▸'} {self.title}")


class LazyPage(QScrollArea):
    """A page that scrolls, and is built when first shown. So it must catch up as it is built."""

    def __init__(self, build: Callable[[], QWidget]) -> None:
        super().__init__()
        self._build = build
        self.setWidgetResizable(True)
        self.setFrameShape(QScrollArea.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

    def showEvent(self, event: QEvent) -> None:
        if self.widget() is None:
            page = self._build()
            page.layout().setContentsMargins(3, 5, 3, 3)
            calm_inputs(page)
            self.setWidget(page)


def tidy_table(view: QTableView) -> None:
    """Make a table compact and read-only, with one row chosen at a time."""
    view.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
    view.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
    view.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
    view.setWordWrap(False)
    view.setShowGrid(False)
    view.setStyleSheet("QHeaderView::section { padding: 1px 2px }")
    view.horizontalHeader().setHighlightSections(False)
    view.horizontalHeader().setMinimumSectionSize(24)
    view.horizontalHeader().setStretchLastSection(True)
    rows = view.verticalHeader()
    rows.hide()
    rows.setMinimumSectionSize(ROW_HEIGHT)
    rows.setDefaultSectionSize(ROW_HEIGHT)
    rows.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)


class Grid(QTableWidget):
    """A few rows of text, exactly as high as they need."""

    def __init__(self, about: str) -> None:
        super().__init__()
        tidy_table(self)
        self.setToolTip(tip(about))
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)

    def fill(self, header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
        self.setColumnCount(len(header))
        self.setRowCount(len(rows))
        self.setHorizontalHeaderLabels(header)
        for y, texts in enumerate(rows):
            for x, text in enumerate(texts):
                self.setItem(y, x, QTableWidgetItem(text))
        top = self.horizontalHeader().sizeHint().height()
        self.setFixedHeight(top + ROW_HEIGHT * len(rows) + 2 * self.frameWidth() + 2)


class _WheelGuard(QObject):
    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Wheel:
            event.ignore()
            return True
        return False


def calm_inputs(parent: QWidget) -> None:
    """Let the wheel scroll past lists and numbers, and apply a typed number only when it is whole.

    Otherwise, scrolling a tab would start searches.
    """
    guard = _WheelGuard(parent)
    for widget in parent.findChildren(QAbstractSpinBox):
        widget.setKeyboardTracking(False)
        widget.installEventFilter(guard)
    for widget in parent.findChildren(QComboBox):
        widget.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        widget.setMinimumContentsLength(5)
        widget.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        widget.installEventFilter(guard)


def ask_paths(
    parent: QWidget, title: str, mode: str, kinds: str = "", name: str = ""
) -> list[Path]:
    """Ask for a file to "open", to "save" or to "extend", for "several", or for a "folder".

    The list is empty if the user cancels.
    """
    dialog, modes = QFileDialog(parent, title, "", kinds), QFileDialog.FileMode
    existing = {"open": modes.ExistingFile, "several": modes.ExistingFiles}
    dialog.setFileMode((existing | {"folder": modes.Directory}).get(mode, modes.AnyFile))
    if mode in ("save", "extend"):
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setOption(QFileDialog.Option.DontConfirmOverwrite, mode == "extend")
        dialog.setDefaultSuffix(Path(name).suffix[1:])
        dialog.selectFile(name)
    paths = [Path(path) for path in dialog.selectedFiles()] if dialog.exec() else []
    dialog.deleteLater()
    return paths
