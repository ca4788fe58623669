"""What the parts of a lesson's pane are made of."""

from collections.abc import Callable, Iterable

from qtpy.QtCore import Qt
from qtpy.QtWidgets import QFrame, QGridLayout, QLabel, QPushButton, QSizePolicy, QWidget

from hnb_viewer.common.parts import button, column, label

BLUE, GREEN = "20, 133, 224", "31, 160, 100"  # red, green and blue
_FOCUS_RING = "QPushButton:focus { border: 2px solid #1485e0 }"
_MAX_SHORT_NAME = 6  # characters, of which three buttons fit side by side


def prose_label() -> QLabel:
    """Return a label for `Prose.html`, which has escaped all of its text."""
    widget = label()
    widget.setTextFormat(Qt.TextFormat.RichText)
    return widget


def focusable_button(text: str, about: str, action: Callable[[], object]) -> QPushButton:
    """Return a button that shows when it has the focus, and that Enter presses."""
    widget = button(text, about, action)
    widget.setAutoDefault(True)
    widget.setStyleSheet(_FOCUS_RING)
    return widget


class Card(QFrame):
    """A tinted box, which sets what the student is to do apart from the text."""

    def fill(self, *widgets: QWidget) -> None:
        """Lay out its widgets, one above the other."""
        column(*widgets, box=self).layout().setContentsMargins(8, 6, 8, 6)
        self.tint(BLUE)

    def tint(self, colour: str) -> None:
        self.setStyleSheet(
            f"Card {{ background: rgba({colour}, 50); border-radius: 4px }}"
            "Card QLabel, Card .QWidget, Choices { background: transparent }"
        )


class Choices(QWidget):
    """A button for each of a few names. `chosen` is told the place of the one that is pressed."""

    def __init__(self, about: str, chosen: Callable[[int], object]) -> None:
        super().__init__()
        self._about, self._chosen = about, chosen
        self.buttons: list[QPushButton] = []
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setSpacing(4)

    def offer(self, names: Iterable[str]) -> None:
        """Replace the buttons."""
        for old in self.buttons:
            self._grid.removeWidget(old)
            old.hide()
            old.deleteLater()
        names = list(names)
        self.buttons = [self._button(place, name) for place, name in enumerate(names)]
        longest = max(map(len, names), default=0)
        columns = 1 if longest > 2 * _MAX_SHORT_NAME else 2
        if longest <= _MAX_SHORT_NAME and len(names) > 4:
            columns = 3
        for place, new in enumerate(self.buttons):
            self._grid.addWidget(new, *divmod(place, columns))
            new.show()

    def _button(self, place: int, name: str) -> QPushButton:
        widget = focusable_button(name.replace("&", "&&"), self._about, lambda: self._chosen(place))
        widget.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        return widget
