"""The Letter tab: the answer for the selected letter, and the means to correct it."""

from html import escape

from qtpy.QtCore import Qt
from qtpy.QtWidgets import QLabel, QSizePolicy, QStackedWidget, QWidget

from hnb_viewer.common.keys import Commands, key_button
from hnb_viewer.common.parts import SteadyLabel, button, column, label, row, tip
from hnb_viewer.common.style import AGAINST, FOR
from hnb_viewer.inspector.inspection import Inspection, Snapshot
from hnb_viewer.inspector.letter_detail import Gains
from hnb_viewer.inspector.panel.close_up import ADDED, OUTLINE, REMOVED, CloseUpView
from hnb_viewer.inspector.panel.label_field import LabelRow
from hnb_viewer.inspector.panel.ranking import Ranking
from hnb_viewer.inspector.panel.shared import READING_STYLE, swatches, to_square
from hnb_viewer.inspector.session import InspectorSession
from hnb_viewer.inspector.tools import Tool, Tools

_PICTURE_SIDE = 46  # pixels
_BUTTONS = (  # the text, the tip, and the key that does the same
    ("Next doubtful", "Go to the most doubtful letter that is left", "Tab"),
    ("Watch the search", "Open this letter in the Explorer. U comes back", "F4"),
    ("Find alike", "Rank the book's impressions by their likeness to this one", "Ctrl+F"),
    ("← Merge", "Join it to the letter before it", "Ctrl+Left"),
    ("Merge →", "Join it to the letter after it", "Ctrl+Right"),
    ("Split", "Cut it in two where both parts fit best", "Ctrl+K"),
    ("Delete", "It is not text", "Del"),
    ("Undo", "Take back the last change", "Ctrl+Z"),
    ("Redo", "Make that change again", "Ctrl+Shift+Z"),
)
_NEED_A_LETTER = ("Watch the search", "Find alike", "← Merge", "Merge →", "Split", "Delete")
_GAINS_SIDE = 118  # pixels
_GAINS_TIP = (
    "Each pixel's evidence for the letter's class less that for the best other class, on the ink "
    "in grey. It adds up to the lead in pixels. The outline's term is not in the picture."
)


class LetterTab(QWidget):
    """`commands` are the inspector's keys, for the label field."""

    def __init__(self, session: InspectorSession, tools: Tools, commands: Commands) -> None:
        super().__init__()
        self._session = session
        self.close_up, self._legend = CloseUpView(session), QLabel()
        self._legend.setFixedHeight(20)
        self.reading, self.verdict = label(wrap=False), SteadyLabel(3)
        self.reading.setFixedWidth(48)
        self.reading.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.reading.setStyleSheet(f"{READING_STYLE} font-size: 26pt")
        self.label_row = LabelRow(session, commands)
        self.field = self.label_row.field
        self.ranking = Ranking(_PICTURE_SIDE, self._choose)
        self.gains, self.gains_caption = QLabel(), QLabel()
        self.gains.setFixedSize(_GAINS_SIDE, _GAINS_SIDE)
        self.gains_caption.setFixedWidth(_GAINS_SIDE)
        self.gains_caption.setTextFormat(Qt.TextFormat.RichText)
        self.gains_caption.setAlignment(Qt.AlignmentFlag.AlignTop | Qt.AlignmentFlag.AlignHCenter)
        self.gains_caption.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Ignored)
        gains = column(self.gains, self.gains_caption)
        gains.setToolTip(tip(_GAINS_TIP))
        self.buttons = {entry[0]: key_button(commands, *entry) for entry in _BUTTONS}
        self.tools = tools.buttons(Tool.BOX, Tool.CUT, Tool.PAINT, Tool.ERASE)
        buttons = list(self.buttons.values())
        self.bring_back = [
            button("Bring it back", "Read this ink as text (Enter)", self.label_row.accept),
            button(
                "Bring its line back", "Read all its line (Shift+Enter)", commands["Shift+Return"]
            ),
        ]
        self._choices = QStackedWidget()
        self._choices.addWidget(self.ranking)
        self._choices.addWidget(row(*self.bring_back))
        self._choices.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        answer = row(self.reading, self.verdict)
        for part in (answer, self.ranking, gains):
            self.close_up.outdated.connect(part.setDisabled)
        column(
            pictures := row(self.close_up, gains),
            self._legend,
            answer,
            self.label_row,
            self._choices,
            row(*buttons[:3]),
            row(*buttons[3:7]),
            row(*self.tools.values(), *buttons[7:]),
            box=self,
        )
        self.layout().setStretchFactor(pictures, 1)
        session.changed.connect(self._show)
        self._show()

    def _choose(self, place: int) -> None:
        snapshot = self._session.snapshot
        if snapshot and snapshot.detail and place < len(snapshot.detail.cards):
            self._session.edit(Inspection.accept, snapshot.detail.cards[place].terms.label)

    def _show(self) -> None:
        snapshot = self._session.snapshot
        detail, letter = (snapshot.detail, snapshot.letter) if snapshot else (None, None)
        self.reading.setText(letter.label if letter else "")
        part = snapshot.part if snapshot else None
        reason = f"This ink is left out. The reason: {part.reason}." if part else ""
        self.verdict.setText(detail.verdict if detail else reason)
        added, removed = (letter.added.sum(), letter.removed.sum()) if letter else (0, 0)
        legend = {"mask": OUTLINE, f"{added} px added": ADDED, f"{removed} px removed": REMOVED}
        self._legend.setText(swatches(legend) if letter else " ")
        self.ranking.show_cards(detail.cards if detail else [])
        self._show_gains(detail.gains if detail else None)
        self._choices.setCurrentIndex(int(part is not None))
        self._enable(snapshot)

    def _enable(self, snapshot: Snapshot | None) -> None:
        """Grey out the buttons that have nothing to work on."""
        has_letter = snapshot is not None and snapshot.letter is not None
        for name in _NEED_A_LETTER:
            self.buttons[name].setEnabled(has_letter)
        for tool, tool_button in self.tools.items():
            tool_button.setEnabled(has_letter if tool.needs_a_letter else snapshot is not None)
        self.buttons["Next doubtful"].setEnabled(bool(snapshot and snapshot.state.letters))
        self.buttons["Undo"].setEnabled(bool(snapshot and snapshot.to_undo))
        self.buttons["Redo"].setEnabled(bool(snapshot and snapshot.to_redo))

    def _show_gains(self, gains: Gains | None) -> None:
        if gains is None:
            self.gains.clear()
            self.gains_caption.clear()
            return
        label, pixels, _ = gains.lead
        sides = swatches({escape(label): FOR, escape(gains.rival): AGAINST})
        lead = f"pixels {pixels:+,.0f}".replace("-", "−")
        self.gains.setPixmap(to_square(gains.picture, _GAINS_SIDE, smooth=False))
        self.gains_caption.setText(f"Who gains where<br>{sides}<br>{lead}")
