"""The field in which the selected letter's line is retyped."""

from collections.abc import Callable
from typing import Any

from qtpy.QtCore import Qt
from qtpy.QtGui import QTextCursor
from qtpy.QtWidgets import QPlainTextEdit

from hnb_core.pages.state import PageState
from hnb_core.pages.storage.exchange.lines import saved_text_of
from hnb_core.priors.classes import as_printed
from hnb_viewer.common.parts import tip
from hnb_viewer.inspector import line_actions
from hnb_viewer.inspector.panel.keys import Commands, run_command
from hnb_viewer.inspector.panel.shared import READING_STYLE
from hnb_viewer.inspector.session import InspectorSession

_HEIGHT = 56  # pixels, for two rows of text
_EDITING_KEYS = ("Left", "Right", "Del", "Ctrl+Left", "Ctrl+Right")
# Until typed text is accepted or given up, only these commands run, since others would replace it.
_KEYS_WHILE_CHANGED = ("Return", "Esc", "F6", "F7")
_BREAKING_KEYS = (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Tab)


class LineField(QPlainTextEdit):
    """Holds the line's text as it is saved. Enter aligns it, and Esc calls `leave`."""

    def __init__(self, session: InspectorSession, keys: Commands, leave: Callable[[], None]):
        super().__init__()
        self._session, self._leave = session, leave
        self._shown: tuple[PageState, int] | None = None  # the line, and the state that it is of
        self._text = ""
        self._keys = {key: action for key, action in keys.items() if key not in _EDITING_KEYS}
        self._keys |= {"Return": self.accept, "Esc": self._give_up}
        self.setFixedHeight(_HEIGHT)
        self.setStyleSheet(f"QPlainTextEdit {{ {READING_STYLE} border: 1px solid gray }}")
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.setPlaceholderText("Click a letter to retype its line here.")
        self.setToolTip(tip("Retype the line (F2). Enter makes its letters and spaces follow."))
        session.changed.connect(self._refresh)

    def start(self) -> None:
        """Take the keyboard, with the cursor at the end of the line."""
        self.setFocus()
        self._show_line()
        self.moveCursor(QTextCursor.MoveOperation.End)

    def accept(self) -> None:
        """Retype the line as the field has it."""
        snapshot = self._session.snapshot
        if snapshot is None or snapshot.letter is None:
            self._session.said.emit("Click a letter of the line first.", True)
        else:
            self._session.edit(line_actions.retype, snapshot.letter.box, self.toPlainText())

    def event(self, event: Any) -> bool:
        keys = getattr(self, "_keys", {})  # Qt sends events while the widget is being made.
        if keys and self.toPlainText() != self._text:
            keys = {key: x for key, x in keys.items() if key in _KEYS_WHILE_CHANGED}
        return run_command(keys, event) or super().event(event)

    def keyPressEvent(self, event: Any) -> None:
        if event.key() not in _BREAKING_KEYS:
            super().keyPressEvent(event)
        event.accept()  # A key that did nothing here must not reach napari.

    def showEvent(self, event: Any) -> None:
        super().showEvent(event)
        self._refresh()

    def _show_line(self) -> None:
        """Let the user see the print that they are retyping."""
        if self._shown is not None and self.hasFocus():
            state, line = self._shown
            self._session.overlay.bring_into_view(state.text_lines[line].box, margin=0)

    def _give_up(self) -> None:
        self.setPlainText(self._text)
        self._leave()

    def _refresh(self) -> None:
        snapshot, before = self._session.snapshot, self._shown
        shown = (snapshot.state, snapshot.letter.line) if snapshot and snapshot.letter else None
        if not self.isVisible() or shown == before:
            return
        # Ligatures are spelt out, as fonts lack the private-use ones. Saving keeps them as written.
        self._shown, text = shown, as_printed(saved_text_of(*shown)) if shown else ""
        is_same_line = shown and before and shown[1] == before[1] and text == self._text
        if not is_same_line:  # Otherwise what the user is typing stays.
            self._text = text
            self._show_line()
            self.setPlainText(text)
            self.moveCursor(QTextCursor.MoveOperation.End)
        self.setReadOnly(shown is None)
