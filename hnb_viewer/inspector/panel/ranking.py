"""A letter's leading classes, each with its score and the two terms of that."""

from collections.abc import Callable, Sequence

from qtpy.QtCore import QSize, Qt
from qtpy.QtGui import QIcon
from qtpy.QtWidgets import QGridLayout, QSizePolicy, QToolButton, QWidget

from hnb_viewer.common.parts import label, tip
from hnb_viewer.inspector.letter_detail import CARDS, ClassCard
from hnb_viewer.inspector.panel.shared import READING_STYLE, to_icon

_CARD_TIP = (
    "A class and its score. Its best prior is orange, the ink grey, and both together white. "
    "Click to choose it."
)
_ROW_TIPS = {
    "score": "What the classes are ranked by, in nats: the sum of the two terms below.",
    "pixels": "The paper's evidence, in nats: how well the class's best prior explains the pixels.",
    "outline": "What the page reader takes off, in nats, where the letter's outline, proportions "
    "and place on the line differ from that prior's, or the class is rare or odd in its word.",
}
_TERMS = ("pixels", "outline")


class Ranking(QWidget):
    """A card for each class, above a row for each term. `choose` is given a card's place."""

    def __init__(self, side: int, choose: Callable[[int], None]) -> None:
        super().__init__()
        self._side = side
        self.cards = [self._card(place, choose) for place in range(CARDS)]
        self.terms = {name: [label(wrap=False) for _ in self.cards] for name in _TERMS}
        self._captions = {name: label(name, wrap=False) for name in _ROW_TIPS}
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(0)
        for row, (name, cells) in enumerate({"score": self.cards, **self.terms}.items()):
            caption = self._captions[name]
            caption.setToolTip(tip(_ROW_TIPS[name]))
            caption.setContentsMargins(0, 0, 0, 0 if row else 4)
            grid.addWidget(caption, row, 0, Qt.AlignmentFlag.AlignBottom)
            for column, cell in enumerate(cells, 1):
                cell.setToolTip(caption.toolTip() if row else tip(_CARD_TIP))
                cell.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
                grid.addWidget(cell, row, column)
                grid.setColumnStretch(column, 1)
                if row:
                    cell.setAlignment(Qt.AlignmentFlag.AlignCenter)

    def show_cards(self, cards: Sequence[ClassCard]) -> None:
        """Show these classes, and leave the other places empty."""
        for name, caption in self._captions.items():
            caption.setText(name if cards else " ")
        for place, button in enumerate(self.cards):
            icon, texts = QIcon(), ["", " ", " "]
            if place < len(cards):
                (name, pixels, outline), picture = cards[place]
                icon, score = to_icon(picture, self._side), round(pixels + outline)
                # The pixels' term takes the rounding, so that the three numbers add up.
                parts = _whole(score - round(outline)), _whole(round(outline))
                texts = [f"{name}  {_whole(score)}".replace("&", "&&"), *parts]
            button.setEnabled(place < len(cards))
            button.setIcon(icon)
            cells = button, *(row[place] for row in self.terms.values())
            for cell, text in zip(cells, texts, strict=True):
                cell.setText(text)

    def _card(self, place: int, choose: Callable[[int], None]) -> QToolButton:
        card = QToolButton()
        card.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextUnderIcon)
        card.setIconSize(QSize(self._side, self._side))
        card.setFixedHeight(self._side + 26)
        card.setStyleSheet(f"QToolButton {{ {READING_STYLE} }}")
        card.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        card.clicked.connect(lambda: choose(place))
        return card


def _whole(nats: int) -> str:
    return f"{nats:,}".replace("-", "−")
