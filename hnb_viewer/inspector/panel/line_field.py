"""The field in which the selected letter's line is retyped."""

from collections import deque
from collections.abc import Callable
from itertools import accumulate
from typing import Any

from qtpy.QtCore import QEvent, Qt
from qtpy.QtGui import QKeyEvent, QTextCursor
from qtpy.QtWidgets import QApplication, QPlainTextEdit

from hnb_core.pages.state import PageState, box_of_letters
from hnb_core.pages.storage.exchange.lines import saved_text_of
from hnb_core.priors.classes import as_printed
from hnb_viewer.common.jobs import Job
from hnb_viewer.common.keys import KEY_EVENTS, Commands, run_command
from hnb_viewer.common.parts import timer, tip
from hnb_viewer.inspector import line_actions
from hnb_viewer.inspector.inspection import Inspection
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

    Any action or click may bring another line, so what is typed before its answer waits for that.
    """

    def __init__(self, session: InspectorSession, keys: Commands, leave: Callable[[], None]):
        super().__init__()
        self._session, self._leave = session, leave
        self._shown: tuple[PageState, int] | None = None  # the line, and the state that it is of
        self._text = ""
        self._held: deque[QKeyEvent] = deque()
        self._cursor_job: Job | None = None  # the latest that only follows the cursor
        self._release_soon = timer(self, 0, self._release_keys)  # once the answer is on show
        self._keys = {key: action for key, action in keys.items() if key not in _EDITING_KEYS}
        self._keys |= {"Return": self.accept, "Esc": self._give_up}
        self.setFixedHeight(_HEIGHT)
        self.setStyleSheet(f"QPlainTextEdit {{ {READING_STYLE} border: 1px solid gray }}")
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.setPlaceholderText(_PLACEHOLDER)
        self.setToolTip(tip("Retype the line (F2). Enter makes its letters and spaces follow."))
        session.changed.connect(self._refresh)
        session.said.connect(self._drop_keys_on_failure)
        session.jobs.changed.connect(self._on_jobs_changed)

    def start(self) -> None:
        """Take the keyboard, with the cursor at the end of the line."""
        self.setFocus()
        self._frame_line(follow=True)
        self.moveCursor(QTextCursor.MoveOperation.End)

    def accept(self) -> None:
        """Retype the line as the field has it."""
        snapshot = self._session.snapshot
        if snapshot is None or snapshot.letter is None:
            self._session.say_error("Click a letter of the line first.")
        else:
            self._session.edit(line_actions.retype, snapshot.letter.box, self.toPlainText())

    def event(self, event: Any) -> bool:
        kind, types = event.type(), QEvent.Type
        is_composed = kind == types.InputMethod and bool(event.commitString())  # as by a dead key
        if not (kind in KEY_EVENTS or is_composed):
            return bool(super().event(event))
        if not (self._held or self._must_wait()):
            return self._take_key(event)
        if is_composed:
            plain = Qt.KeyboardModifier.NoModifier
            self._held.append(QKeyEvent(types.KeyPress, 0, plain, event.commitString()))
        elif kind == types.KeyPress:
            self._held.append(QKeyEvent(kind, event.key(), event.modifiers(), event.text()))
        event.accept()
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

    def _take_key(self, event: Any) -> bool:
        keys = self._keys
        if self.toPlainText() != self._text:
            keys = {key: x for key, x in keys.items() if key in _KEYS_WHILE_CHANGED}
        return run_command(keys, event) or bool(super().event(event))

    def _must_wait(self) -> bool:
        return self._session.awaited not in (None, self._cursor_job)

    def _on_jobs_changed(self) -> None:
        if self._held:
            self._release_soon.start()

    def _release_keys(self) -> None:
        """Type the keys that waited, up to the next command. After Esc they follow the keyboard."""
        focus = self.window().focusWidget()
        while self._held and not self._must_wait():
            if (now := self.window().focusWidget()) is focus:
                self._take_key(self._held.popleft())
            else:
                QApplication.sendEvent(now, self._held.popleft())

    def _drop_keys_on_failure(self, message: str, failed: bool) -> None:
        if failed and self._held and not self._must_wait():  # Their line has not come.
            self._held.clear()
            self._session.say_error(f"{message} The keys that followed were not taken.")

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
        self._cursor_job = self._session.look(Inspection.select_box, letters[place].box)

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
