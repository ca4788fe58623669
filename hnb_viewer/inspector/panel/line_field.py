"""The field in which the selected letter's line is retyped."""

from collections.abc import Callable
from itertools import accumulate
from typing import Any

from qtpy.QtCore import QEvent, Qt
from qtpy.QtGui import QKeyEvent, QTextCursor
from qtpy.QtWidgets import QApplication, QPlainTextEdit

from hnb_core.pages.state import PageState, box_of_letters
from hnb_core.pages.storage.exchange.lines import saved_text_of
from hnb_core.priors.classes import as_printed
from hnb_viewer.common.parts import tip
from hnb_viewer.inspector import line_actions
from hnb_viewer.inspector.inspection import Inspection
from hnb_viewer.inspector.panel.keys import KEY_EVENTS, Commands, run_command
from hnb_viewer.inspector.panel.shared import READING_STYLE
from hnb_viewer.inspector.session import InspectorSession

_PLACEHOLDER = "Click a letter to retype its line here."
_LEFT_OUT = "Left out: {}. Enter brings it back, and Shift+Enter its line."
_HEIGHT = 56  # pixels, for two rows of text
_EDITING_KEYS = ("Left", "Right", "Del", "Ctrl+Left", "Ctrl+Right")
# Until typed text is accepted or given up, only these commands run, since others would replace it.
_KEYS_WHILE_CHANGED = ("Return", "Esc", "F6", "F7")
_BREAKING_KEYS = (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Tab)


class LineField(QPlainTextEdit):
    """Holds the line's text as it is saved. Enter aligns it, and Esc calls `leave`.

    A command may bring another line, so keys that are typed before its answer wait for that.
    """

    def __init__(self, session: InspectorSession, keys: Commands, leave: Callable[[], None]):
        super().__init__()
        self._session, self._leave = session, leave
        self._shown: tuple[PageState, int] | None = None  # the line, and the state that it is of
        self._text = ""
        self._held: list[QKeyEvent] | None = None  # the keys that wait, while any must
        self._keys = {key: action for key, action in keys.items() if key not in _EDITING_KEYS}
        self._keys |= {"Return": self.accept, "Esc": self._give_up}
        self.setFixedHeight(_HEIGHT)
        self.setStyleSheet(f"QPlainTextEdit {{ {READING_STYLE} border: 1px solid gray }}")
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.setPlaceholderText(_PLACEHOLDER)
        self.setToolTip(tip("Retype the line (F2). Enter makes its letters and spaces follow."))
        session.changed.connect(self._refresh)
        session.said.connect(self._drop_keys_on_failure)
        session.jobs.changed.connect(self._release_keys)

    def start(self) -> None:
        """Take the keyboard, with the cursor at the end of the line."""
        self.setFocus()
        self._frame_line(follow=True)
        self.moveCursor(QTextCursor.MoveOperation.End)
        self._hold_keys()

    def accept(self) -> None:
        """Retype the line as the field has it."""
        snapshot = self._session.snapshot
        if snapshot is None or snapshot.letter is None:
            self._session.said.emit("Click a letter of the line first.", True)
        else:
            self._session.edit(line_actions.retype, snapshot.letter.box, self.toPlainText())

    def event(self, event: Any) -> bool:
        keys = getattr(self, "_keys", {})  # Qt sends events while the widget is being made.
        if not keys or event.type() not in KEY_EVENTS:
            return bool(super().event(event))
        if self._held is not None:
            if event.type() == QEvent.Type.KeyPress:
                self._held.append(
                    QKeyEvent(event.type(), event.key(), event.modifiers(), event.text())
                )
            event.accept()
            return True
        if self.toPlainText() != self._text:
            keys = {key: x for key, x in keys.items() if key in _KEYS_WHILE_CHANGED}
        if not run_command(keys, event):
            return bool(super().event(event))
        if event.type() == QEvent.Type.KeyPress:
            self._hold_keys()
        return True

    def keyPressEvent(self, event: Any) -> None:
        before = self.textCursor().position()
        if event.key() not in _BREAKING_KEYS:
            super().keyPressEvent(event)
        if self.textCursor().position() != before:
            self._select_at_cursor()
        event.accept()  # A key that did nothing here must not reach napari.

    def mouseReleaseEvent(self, event: Any) -> None:
        super().mouseReleaseEvent(event)
        self._frame_line()
        self._select_at_cursor()

    def focusOutEvent(self, event: Any) -> None:
        super().focusOutEvent(event)
        if (snapshot := self._session.snapshot) is not None:
            self._session.overlay.frame(snapshot.box)

    def showEvent(self, event: Any) -> None:
        super().showEvent(event)
        self._refresh()

    def _hold_keys(self) -> None:
        if self._session.waited > 0 and self._held is None:
            self._held = []

    def _release_keys(self) -> None:
        """Type the keys that waited. Those after the next command come to wait again."""
        if self._held is not None and not self._session.waited:
            held, self._held = self._held, None
            for event in held:
                if self.window().focusWidget() is self:
                    QApplication.sendEvent(self, event)

    def _drop_keys_on_failure(self, message: str, failed: bool) -> None:
        if failed:  # They were meant for a line that has not come.
            self._held = None

    def _select_at_cursor(self) -> None:
        """Select the letter after the cursor, to show its print or to split the line there."""
        cursor = self.textCursor()
        if self._shown is None or self.toPlainText() != self._text or cursor.hasSelection():
            return
        state, line = self._shown
        cursor.setPosition(0, QTextCursor.MoveMode.KeepAnchor)
        passed, letters = len("".join(cursor.selectedText().split())), state.letters_on(line)
        ends = accumulate(len(as_printed(letter.label)) for letter in letters)
        place = min(sum(end <= passed for end in ends), len(letters) - 1)
        self._session.look(Inspection.select_box, letters[place].box)

    def _frame_line(self, follow: bool = False) -> None:
        """Frame the print that is being retyped, and with `follow` bring it into view."""
        if self._shown is not None and self.hasFocus():
            state, line = self._shown
            box = box_of_letters(state.letters_on(line)) or state.text_lines[line].box
            self._session.overlay.frame(box)
            if follow:
                self._session.overlay.bring_into_view(box, margin=0)

    def _give_up(self) -> None:
        self.setPlainText(self._text)
        self._leave()

    def _refresh(self) -> None:
        snapshot, before = self._session.snapshot, self._shown
        shown = (snapshot.state, snapshot.letter.line) if snapshot and snapshot.letter else None
        if not self.isVisible():
            return
        part = snapshot.part if snapshot else None
        self.setPlaceholderText(_LEFT_OUT.format(part.reason) if part else _PLACEHOLDER)
        if shown == before:
            self._frame_line()
            return
        # Ligatures are spelt out, as fonts lack the private-use ones. Saving keeps them as written.
        self._shown, text = shown, as_printed(saved_text_of(*shown)) if shown else ""
        is_same_line = shown and before and shown[1] == before[1] and text == self._text
        if not is_same_line:  # Otherwise what the user is typing stays.
            self._text = text
            self.setPlainText(text)
            self.moveCursor(QTextCursor.MoveOperation.End)
        self._frame_line(follow=not is_same_line)
        self.setReadOnly(shown is None)
