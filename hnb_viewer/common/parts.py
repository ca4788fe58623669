"""Small widgets that all panels are made of."""

import html
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from qtpy.QtCore import QEvent, QObject, Qt, QTimer
from qtpy.QtWidgets import (
    QAbstractItemView,
    QAbstractSlider,
    QAbstractSpinBox,
    QCheckBox,
    QComboBox,
    QFileDialog,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QVBoxLayout,
    QWidget,
)

from hnb_viewer.common.folder_dialog import FolderDialog
from hnb_viewer.common.style import ACCENT, SELECTED

_MAX_LABEL_LINES = 12
_HEADING = "text-align: left; font-weight: bold; padding: 3px; background: rgba(128, 136, 150, 80)"
# The look of the one button that is the way forward, and of what is selected in a table or a list.
PRIMARY = (
    f"QPushButton:enabled {{ background: {ACCENT}; color: white; font-weight: bold }}"
    "QPushButton:hover { background: #1485e0 }"
)
SELECTED_ITEMS = f"::item:selected {{ background: {SELECTED}; color: white }}"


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
    """Return a button with a tooltip."""
    widget = QPushButton(text)
    widget.setToolTip(tip(about))
    widget.setFocusPolicy(Qt.FocusPolicy.TabFocus)  # a click leaves napari's keys working
    widget.clicked.connect(lambda: action())
    return widget


def make_checkable(widget: QPushButton) -> None:
    """Let a button stay down, and show plainly in either theme that it is."""
    widget.setCheckable(True)
    widget.setStyleSheet(f"QPushButton:checked {{ background: {ACCENT}; color: white }}")


def check_box(text: str, about: str, action: Callable[[bool], object]) -> QCheckBox:
    """Return a check box with a tooltip, which tells `action` of the user's clicks only."""
    widget = QCheckBox(text)
    widget.setToolTip(tip(about))
    widget.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    widget.clicked.connect(lambda checked: action(checked))
    return widget


def timer(parent: QObject, milliseconds: int, slot: Callable[[], object]) -> QTimer:
    """Return a timer that fires once for each start, and dies with its parent."""
    once = QTimer(parent)
    once.setSingleShot(True)
    once.setInterval(milliseconds)
    once.timeout.connect(slot)
    return once


def row(*widgets: Any, box: QWidget | None = None) -> QWidget:
    """Lay out Qt or magicgui widgets side by side in `box`, by default a new one."""
    return _box(QHBoxLayout, widgets, box)


def column(*widgets: Any, box: QWidget | None = None) -> QWidget:
    """Lay out widgets as `row` does, but one above the other."""
    return _box(QVBoxLayout, widgets, box)


def _box(kind: Any, widgets: Sequence[Any], box: QWidget | None) -> QWidget:
    box = QWidget() if box is None else box
    layout = kind(box)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(4)
    for widget in widgets:
        layout.addWidget(widget if isinstance(widget, QWidget) else widget.native)
    return box


class ScrollPage(QScrollArea):
    """Scrolls its widget up and down only, and has no frame."""

    def __init__(self) -> None:
        super().__init__()
        self.setWidgetResizable(True)
        self.setFrameShape(QScrollArea.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # or it would take PageUp and PageDown
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)


class Section(QWidget):
    """A heading that folds its content away. What is folded is hidden, and so is not drawn."""

    def __init__(self, title: str, about: str, content: QWidget, unfolded: bool = False) -> None:
        super().__init__()
        self._title, self.content = title, content
        self.heading = button(title, about, lambda: self.unfold(content.isHidden()))
        self.heading.setStyleSheet(_HEADING)
        column(self.heading, content, box=self)
        self.unfold(unfolded)

    def unfold(self, unfolded: bool = True) -> None:
        """Show the content, or hide it."""
        self.heading.setText(f"{'▾' if unfolded else '▸'} {self._title}")
        self.content.setVisible(unfolded)


def height_of_lines(widget: QLabel, lines: int) -> int:
    """Return the height that a label needs for some lines."""
    padding = widget.height() - widget.contentsRect().height()
    return lines * (widget.fontMetrics().lineSpacing() + 1) + padding


class SteadyLabel(QLabel):
    """Wrapped plain text with room for some lines, so that what lies below it stays in place.

    A text that needs more lines gets them, and the label then keeps that height.
    """

    def __init__(self, lines: int, text: str = "") -> None:
        super().__init__(text)
        self._lines = lines
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(True)
        self.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def setText(self, text: str) -> None:
        super().setText(text)
        self._fit(self.minimumHeight())

    def resizeEvent(self, event: Any) -> None:
        if event.size().width() != event.oldSize().width():
            self._fit(0)

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.FontChange:
            self._fit(0)

    def showEvent(self, event: QEvent) -> None:
        self._fit(0)

    def _fit(self, least: int) -> None:
        line, needed = self.fontMetrics().lineSpacing(), height_of_lines(self, self._lines)
        if self.isVisible():  # until then, its width is not settled
            self.setMinimumHeight(0)  # or Qt's answer would be at least that
            needed = max(needed, min(self.heightForWidth(self.width()), _MAX_LABEL_LINES * line))
        self.setFixedHeight(max(least, needed))


class _WheelGuard(QObject):
    """Passes the wheel on to the parent, which scrolls."""

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Wheel:
            event.ignore()
            return True
        return False


class _KeyGuard(QObject):
    """Stops the keys that are typed in a list, table or field on their way up to napari.

    Qt passes a key on to the parent whenever it had no effect, as End has in a table's last row.
    """

    _INPUTS = (QAbstractItemView, QAbstractSlider, QAbstractSpinBox, QComboBox, QLineEdit)

    def eventFilter(self, watched: Any, event: Any) -> bool:
        if event.type() != QEvent.Type.KeyPress:
            return False
        focus, modifiers = watched.focusWidget(), Qt.KeyboardModifier
        if not (isinstance(focus, self._INPUTS) and focus.hasFocus()):
            return False
        commanding = event.modifiers() & (modifiers.ControlModifier | modifiers.AltModifier)
        if commanding or Qt.Key.Key_F1 <= event.key() <= Qt.Key.Key_F12:
            return False
        if event.text() in (focus.property("passes_keys") or ()):
            return False
        event.accept()
        return True


def block_wheel_and_keys(parent: QWidget) -> None:
    """Keep the lists, tables and fields inside a widget from starting anything by accident.

    The wheel scrolls past them, a typed number applies only once it is complete, and keys that are
    typed in them do not reach napari's key bindings. A widget's property "passes_keys" may list
    the characters that are to reach them all the same.
    """
    wheel = _WheelGuard(parent)
    parent.installEventFilter(_KeyGuard(parent))
    for widget in parent.findChildren(QAbstractSpinBox):
        widget.setKeyboardTracking(False)
        widget.installEventFilter(wheel)
    for widget in parent.findChildren(QComboBox):
        widget.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        widget.setMinimumContentsLength(5)
        widget.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        widget.setFocusPolicy(Qt.FocusPolicy.TabFocus)  # a click leaves napari's keys working
        widget.installEventFilter(wheel)


def ask_paths(
    parent: QWidget, title: str, mode: str, kinds: str = "", name: str = ""
) -> list[Path]:
    """Ask for a file to "open" or to "save", for "several", or for a "folder".

    The list is empty if the user cancels. `name` is the file that is suggested for saving, and
    otherwise the folder to start in. A "new folder" need not exist: `name` is the one that is
    suggested, and `kinds` says what it is for.
    """
    if mode == "new folder":
        question = FolderDialog(parent, title, kinds, Path(name))
        folders = [question.folder()] if question.exec() else []
        question.deleteLater()
        return folders
    dialog, modes = QFileDialog(parent, title, "", kinds), QFileDialog.FileMode
    existing = {"open": modes.ExistingFile, "several": modes.ExistingFiles}
    dialog.setFileMode((existing | {"folder": modes.Directory}).get(mode, modes.AnyFile))
    if mode == "save":
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setDefaultSuffix(Path(name).suffix[1:])
        dialog.selectFile(name)
    elif name:
        dialog.setDirectory(name)
    paths = [Path(path) for path in dialog.selectedFiles()] if dialog.exec() else []
    dialog.deleteLater()
    return paths
