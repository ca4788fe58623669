"""The Letter tab: the answer for the selected letter, and the means to correct it."""

from collections.abc import Callable, Mapping
from functools import partial

from qtpy.QtCore import QSize, Qt
from qtpy.QtGui import QIcon
from qtpy.QtWidgets import QLabel, QSizePolicy, QToolButton, QWidget

from hnb_viewer.inspector.inspection import Inspection
from hnb_viewer.inspector.panel.close_up import ADDED, OUTLINE, REMOVED, CloseUpView
from hnb_viewer.inspector.panel.images import to_icon, to_square
from hnb_viewer.inspector.panel.label_field import LabelField, rare_labels_button
from hnb_viewer.inspector.pictures import CANDIDATES, LetterDetail
from hnb_viewer.inspector.session import InspectorSession
from hnb_viewer.inspector.tools import Tool, Tools
from hnb_viewer.style import number
from hnb_viewer.widgets.parts import SteadyLabel, button, column, label, row, tip

_PICTURE = 46  # pixels
_CARD_TIP = "Its best prior on the ink, and its evidence in nats. Click to choose this class."
_SHAPES = {
    "discrete": "The discrete shape, which attains the lower bound (Theorem 1)",
    "semidiscrete": "The semidiscrete shape, which attains the upper bound (Theorem 2)",
}


def swatches(colours: Mapping[str, str]) -> str:
    """Return a legend as rich text, from names to colours."""
    return " &nbsp;".join(
        f'<span style="color: {colour}">■</span>&nbsp;{name}' for name, colour in colours.items()
    )


class LetterTab(QWidget):
    """`commands` are the inspector's keys, for the label field."""

    def __init__(
        self, session: InspectorSession, tools: Tools, commands: Mapping[str, Callable[[], object]]
    ) -> None:
        super().__init__()
        self._session, self._tools = session, tools
        self.close_up, self._legend = CloseUpView(), QLabel()
        self.close_up.chosen.connect(partial(session.look, Inspection.select))
        self.reading, self.verdict = label(wrap=False), SteadyLabel(2)
        self.reading.setFixedWidth(52)
        self.reading.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.reading.setStyleSheet("font-size: 20pt; font-weight: bold")
        self.field = LabelField({**commands, "Return": self.accept})
        self.field.setPlaceholderText("Type a label, then Enter")
        self.field.setToolTip(tip("Enter alone confirms the reading. ← and → move on."))
        self.confirm = button(
            "Confirm", "Accept the typed label, or the reading (Enter)", self.accept
        )
        self.cards = [self._card(place) for place in range(CANDIDATES)]
        self.shapes = {name: QLabel() for name in _SHAPES}
        self.buttons = {
            text: button(text, about, action) for text, about, action in self._actions(commands)
        }
        self.tools = {
            tool: button(tool.name.capitalize(), tool.value, partial(self._toggle, tool))
            for tool in (Tool.BOX, Tool.CUT, Tool.PAINT, Tool.ERASE)
        }
        for tool_button in self.tools.values():
            tool_button.setCheckable(True)
        buttons = list(self.buttons.values())
        column(
            self.close_up,
            self._legend,
            row(self.reading, self.verdict),
            row(self.field, rare_labels_button(self.field), self.confirm),
            row(*self.cards),
            row(*(self._shape(name) for name in _SHAPES), column(*buttons[:2])),
            row(*buttons[2:6]),
            row(*self.tools.values(), *buttons[6:]),
            box=self,
        )
        session.changed.connect(self._show)
        self._show()

    def accept(self) -> None:
        """Give the selected letter the typed label, or confirm the one that it has."""
        self._session.edit(Inspection.accept, self.field.take_text())

    def show_tool(self) -> None:
        for tool, tool_button in self.tools.items():
            tool_button.setChecked(tool is self._tools.current)

    def _actions(
        self, keys: Mapping[str, Callable[[], object]]
    ) -> list[tuple[str, str, Callable[[], object]]]:
        actions = (
            ("Next doubtful", "Go to the most doubtful letter that is left", "Tab"),
            ("Watch the search", "Open this letter in the Explorer. U comes back", "F4"),
            ("← Merge", "Join it to the letter before it", "Ctrl+Left"),
            ("Merge →", "Join it to the letter after it", "Ctrl+Right"),
            ("Split", "Cut it in two where the evidence is greatest", "Ctrl+K"),
            ("Delete", "It is not text", "Del"),
            ("Undo", "Take back the last change", "Ctrl+Z"),
            ("Redo", "Make that change again", "Ctrl+Shift+Z"),
        )
        return [(text, f"{about} ({key})", keys[key]) for text, about, key in actions]

    def _card(self, place: int) -> QToolButton:
        card = QToolButton()
        card.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextUnderIcon)
        card.setIconSize(QSize(_PICTURE, _PICTURE))
        card.setFixedHeight(_PICTURE + 26)
        card.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        card.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        card.setToolTip(tip(_CARD_TIP))
        card.clicked.connect(lambda: self._choose(place))
        return card

    def _shape(self, name: str) -> QWidget:
        picture, caption = self.shapes[name], label(name, wrap=False)
        picture.setFixedHeight(_PICTURE)
        for part in (picture, caption):
            part.setAlignment(Qt.AlignmentFlag.AlignCenter)
        box = column(picture, caption)
        box.layout().setSpacing(0)
        box.setToolTip(tip(_SHAPES[name]))
        return box

    def _toggle(self, tool: Tool) -> None:
        self._tools.use(Tool.SELECT if tool is self._tools.current else tool)

    def _choose(self, place: int) -> None:
        snapshot = self._session.snapshot
        if snapshot and snapshot.detail and place < len(snapshot.detail.candidates):
            self._session.edit(Inspection.accept, snapshot.detail.candidates[place].label)

    def _show(self) -> None:
        snapshot = self._session.snapshot
        detail, letter = (snapshot.detail, snapshot.letter) if snapshot else (None, None)
        selected = snapshot.selected if snapshot else None
        self.close_up.show_letter(detail.close_up if detail else None, selected)
        self.reading.setText(letter.label if letter else "")
        self.verdict.setText(detail.verdict if detail else "")
        added, removed = (letter.added.sum(), letter.removed.sum()) if letter else (0, 0)
        legend = {"mask": OUTLINE, f"{added} px added": ADDED, f"{removed} px removed": REMOVED}
        self._legend.setText(swatches(legend) if letter else " ")
        self._show_pictures(detail)

    def _show_pictures(self, detail: LetterDetail | None) -> None:
        candidates = detail.candidates if detail else []
        for place, card in enumerate(self.cards):
            card.setEnabled(place < len(candidates))
            if place < len(candidates):
                name, evidence, picture = candidates[place]
                card.setIcon(to_icon(picture, _PICTURE))
                card.setText(f"{name}  {number(evidence)}".replace("&", "&&"))
            else:
                card.setIcon(QIcon())
                card.setText("")
        for name, picture_label in self.shapes.items():
            if detail is None:
                picture_label.clear()
            else:
                picture_label.setPixmap(to_square(getattr(detail, name), _PICTURE, smooth=False))
