"""The Text tab: the page's readings, kept apart from the print and marked by doubt."""

from collections import Counter
from typing import Any

import numpy as np
from qtpy.QtCore import Qt, Signal
from qtpy.QtGui import QColor, QTextBlockFormat, QTextCharFormat, QTextCursor
from qtpy.QtWidgets import QTextEdit, QWidget

from hnb_core.pages.state import PageState
from hnb_core.pages.storage.exchange.lines import saved_text_of
from hnb_core.pages.transcriptions.characters import characters_of
from hnb_core.priors.classes import split_characters
from hnb_viewer.common import parts
from hnb_viewer.common.keys import Commands, key_button
from hnb_viewer.common.style import SELECTED
from hnb_viewer.inspector.inspection import Inspection
from hnb_viewer.inspector.panel.close_up import CloseUpView
from hnb_viewer.inspector.panel.label_field import LabelRow, rare_labels_button
from hnb_viewer.inspector.panel.line_field import LineField
from hnb_viewer.inspector.panel.shared import READING_STYLE
from hnb_viewer.inspector.pictures import LEFT_OUT_COLOUR, TINT_COLOURS, Tint, tint_of
from hnb_viewer.inspector.reading import read_page
from hnb_viewer.inspector.session import InspectorSession
from hnb_viewer.inspector.tools import Tool, Tools

_TRANSCRIPTIONS = "PAGE, ALTO, hOCR or plain text (*.xml *.alto *.hocr *.html *.xhtml *.txt)"
_INDENT = 18  # pixels, by which the rest of a wrapped line is set in
_MIN_WIDTH = 352  # pixels. The dock opens at its least width, and less would clip its title.
_BLOCK_GAP = 10  # pixels above a new column or block, where the saved text has a blank line
_BUTTONS = (  # the text, the tip, and the key that does the same
    ("Join lines", "Join the next line to this one", "Ctrl+J"),
    ("Split line", "Start a new line with the selected letter", "Ctrl+Return"),
    ("Line ↑", "Read this line earlier. Alt+Home makes it the first", "Alt+Up"),
    ("Line ↓", "Read this line later. Alt+End makes it the last", "Alt+Down"),
    ("Letter ↑", "Move the selected letter to the line before", "Ctrl+Up"),
    ("Letter ↓", "Move the selected letter to the next line", "Ctrl+Down"),
)


class TextView(QTextEdit):
    """Text in which a click selects that letter on the page."""

    clicked = Signal()

    def __init__(self, session: InspectorSession) -> None:
        super().__init__()
        self._session = session
        self._state: PageState | None = None
        self._starts: list[int] = []  # of each letter's label in the document
        self.setReadOnly(True)
        self.setMinimumWidth(_MIN_WIDTH)
        self.setStyleSheet(f"QTextEdit {{ {READING_STYLE} }}")
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.setPlaceholderText("The text appears here once the page has been read.")
        session.changed.connect(self._refresh)

    def showEvent(self, event: Any) -> None:
        super().showEvent(event)
        self._refresh()

    def mouseReleaseEvent(self, event: Any) -> None:
        super().mouseReleaseEvent(event)
        if self.textCursor().hasSelection():  # The keyboard stays here, to copy it.
            return
        self.clicked.emit()
        if self._starts:
            cursor = self.cursorForPosition(event.pos())
            position = cursor.position() - (event.pos().x() < self.cursorRect(cursor).left())
            index = max(int(np.searchsorted(self._starts, position, "right")) - 1, 0)
            self._session.look(Inspection.select, index)

    def _refresh(self) -> None:
        snapshot = self._session.snapshot
        if not self.isVisible():
            return
        if (state := snapshot.state if snapshot else None) is not self._state:
            scrolled = self.verticalScrollBar().value()
            self._write(state)
            self.verticalScrollBar().setValue(scrolled)
        marks = []
        if snapshot is not None and snapshot.selected is not None and snapshot.letter is not None:
            mark = QTextEdit.ExtraSelection()
            mark.cursor = QTextCursor(self.document())
            mark.cursor.setPosition(start := self._starts[snapshot.selected])
            self.setTextCursor(mark.cursor)
            length = len(snapshot.letter.label.encode("utf-16-le")) // 2
            mark.cursor.setPosition(start + length, QTextCursor.MoveMode.KeepAnchor)
            mark.format = _format(SELECTED, "white")
            marks.append(mark)
        self.setExtraSelections(marks)

    def _write(self, state: PageState | None) -> None:
        self.clear()
        self._state, self._starts = state, []
        formats = {tint: QTextCharFormat() for tint in Tint}
        formats[Tint.UNSURE] = _format(TINT_COLOURS[Tint.UNSURE], "black")
        formats[Tint.DOUBTFUL] = _format(TINT_COLOURS[Tint.DOUBTFUL], "white")
        formats[Tint.CONFIRMED].setFontUnderline(True)
        cursor, block = QTextCursor(self.document()), None
        cursor.beginEditBlock()
        hanging = QTextBlockFormat()
        hanging.setLeftMargin(_INDENT)
        hanging.setTextIndent(-_INDENT)
        for line, letters in state.lines_with_letters() if state else ():
            if not letters:
                continue
            hanging.setTopMargin(0 if block in (None, line.block) else _BLOCK_GAP)
            cursor.setBlockFormat(hanging) if block is None else cursor.insertBlock(hanging)
            block, word = line.block, letters[0].word
            for letter in letters:
                cursor.insertText(" " * (letter.word != word), formats[Tint.SURE])
                self._starts.append(cursor.position())
                cursor.insertText(letter.label, formats[tint_of(letter)])
                word = letter.word
            if state and line.typed and (inkless := _inkless(state, letters[0].line)):
                cursor.insertText(" ", formats[Tint.SURE])
                cursor.insertText(f"no ink: {inkless}", _format(LEFT_OUT_COLOUR, "black"))
        cursor.endEditBlock()


class TextTab(QWidget):
    """`keys` are the inspector's, so letters are corrected here as in the Letter tab."""

    def __init__(self, session: InspectorSession, tools: Tools, keys: Commands) -> None:
        super().__init__()
        self._session, self.view = session, TextView(session)
        self.close_up, self.label_row = CloseUpView(session), LabelRow(session, keys)
        self.close_up.setFixedHeight(self.close_up.minimumHeight())
        self.field = self.label_row.field
        self.align = parts.button(
            "Align…",
            "Take the labels from a transcription (PAGE, ALTO, hOCR or plain text)",
            self._align,
        )
        self.line_field = LineField(session, keys, self.field.setFocus)
        self.retype = parts.button(
            "Retype",
            "Make the line's letters and spaces follow this text (Enter)",
            self.line_field.accept,
        )
        self.buttons = {entry[0]: key_button(keys, *entry) for entry in _BUTTONS}
        self.tools = tools.buttons(Tool.BOX, Tool.OMIT)
        buttons = list(self.buttons.values())
        beside = parts.column(rare_labels_button(self.line_field), self.retype)
        beside.setFixedHeight(self.line_field.height())
        parts.column(
            self.view,
            parts.row(self.line_field, beside),
            parts.row(*buttons[:4]),
            parts.row(*buttons[4:], *self.tools.values(), self.align),
            self.close_up,
            self.label_row,
            box=self,
        )
        self.layout().setStretchFactor(self.view, 1)
        session.changed.connect(self._enable)
        self._enable()

    def _enable(self) -> None:
        snapshot = self._session.snapshot
        for button in (self.retype, *self.buttons.values()):
            button.setEnabled(snapshot is not None and snapshot.letter is not None)

    def _align(self) -> None:
        if self._session.inspection is None:
            self._session.say_no_page()
            return
        start = self._session.scan_folder
        for path in parts.ask_paths(self, "Align a transcription", "open", _TRANSCRIPTIONS, start):
            read_page(self._session, path)


def _inkless(state: PageState, line: int) -> str:
    """Return the characters that are saved for a line, although no letter stands for them."""
    spelt = Counter(c for x in state.letters_on(line) for c in split_characters(x.label))
    saved = Counter(character for character, _ in characters_of(saved_text_of(state, line)))
    return " ".join((saved - spelt).elements())


def _format(background: str, text: str) -> QTextCharFormat:
    style = QTextCharFormat()
    style.setBackground(QColor(background))
    style.setForeground(QColor(text))
    return style
