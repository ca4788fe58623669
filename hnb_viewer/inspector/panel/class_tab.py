"""The Class tab: every instance of a class, the oddest first, to correct many at once."""

from collections import Counter
from typing import Any

from qtpy.QtCore import Qt
from qtpy.QtWidgets import QComboBox, QListView, QWidget

from hnb_core.pages.books.editable import EditablePage
from hnb_core.pages.state import PageState
from hnb_core.support.arrays import Array
from hnb_core.support.boxes import Box
from hnb_viewer.common.jobs import Job
from hnb_viewer.common.parts import button, column, label, row, tip
from hnb_viewer.inspector.inspection import Inspection
from hnb_viewer.inspector.panel.keys import Commands
from hnb_viewer.inspector.panel.label_field import LabelField, rare_labels_button
from hnb_viewer.inspector.panel.shared import READING_STYLE
from hnb_viewer.inspector.panel.sheet import Sheet
from hnb_viewer.inspector.pictures import thumbnail
from hnb_viewer.inspector.session import InspectorSession

_QUEUE = "sheet"
_TILE_SIDE = 68  # pixels
_SHARED_KEYS = ("Ctrl+Z", "Ctrl+Shift+Z", "Ctrl+L", "PgUp", "PgDown", "F5")
_INSTRUCTIONS = (
    "The oddest come first. Drag, or click with Shift or Ctrl, to select several. "
    "Then type their label and press Enter."
)


class _ClassList(QListView):
    """The list of classes, in which a typed n finds n and not N."""

    def keyboardSearch(self, text: str) -> None:
        model, flags = self.model(), Qt.MatchFlag.MatchStartsWith | Qt.MatchFlag.MatchCaseSensitive
        for found in model.match(model.index(0, 0), Qt.ItemDataRole.DisplayRole, text, 1, flags):
            self.setCurrentIndex(found)


class ClassTab(QWidget):
    """It opens on the class of the selected letter, and follows a click on the page."""

    def __init__(self, session: InspectorSession, commands: Commands):
        super().__init__()
        self._session = session
        self._label = ""
        self._boxes: list[Box] = []  # of the letters in the sheet
        self._drawn: tuple[PageState, str] | None = None
        self._followed: Box | None = None  # the letter whose class was last taken
        self.classes, self.sheet = QComboBox(), Sheet(_INSTRUCTIONS, _TILE_SIDE)
        self.classes.setView(_ClassList())
        self.classes.setStyleSheet(f"QComboBox, QListView {{ {READING_STYLE} }}")
        self.classes.setToolTip(tip("The class to show, with its number of letters"))
        self.classes.setMaxVisibleItems(25)
        self.classes.activated.connect(self._choose_class)
        self.sheet.itemClicked.connect(self._on_clicked)
        shared = {key: commands[key] for key in _SHARED_KEYS}
        own = {"Return": self._accept, "Del": self._delete, "Ctrl+A": self.sheet.selectAll}
        self.field = LabelField(shared | own)
        self.field.setPlaceholderText("Their label, then Enter")
        self.sheet.setFocusProxy(self.field)  # so that a label can be typed straight away
        self.select_all = button("Select all", "Select the whole class (Ctrl+A)", own["Ctrl+A"])
        self.confirm = button(
            "Confirm", "Accept the typed label, or this class (Enter)", self._accept
        )
        self.delete = button("Delete", "The selected ones are not text (Del)", self._delete)
        column(
            row(self.classes, self.select_all),
            label(_INSTRUCTIONS),
            self.sheet,
            row(self.field, rare_labels_button(self.field), self.confirm, self.delete),
            box=self,
        )
        session.changed.connect(self._refresh)

    def showEvent(self, event: Any) -> None:
        self._followed = None
        self._refresh()

    def _choose_class(self, place: int) -> None:
        self._label = self.classes.itemData(place)
        self._refresh()
        self.field.setFocus()

    def _selected_boxes(self) -> list[Box]:
        return [self._boxes[place] for place in self.sheet.selected_rows()]

    def _accept(self) -> None:
        boxes = self._selected_boxes()
        if (typed := self.field.take_label(self._session, bool(boxes))) is not None:
            self._session.edit(Inspection.accept_many, boxes, typed, follow=False)

    def _delete(self) -> None:
        self._session.edit(Inspection.delete_many, self._selected_boxes(), follow=False)

    def _on_clicked(self, item: Any) -> None:
        self._followed = self._boxes[self.sheet.row(item)]
        self._session.look(Inspection.select_box, self._followed)

    def _refresh(self) -> None:
        snapshot = self._session.snapshot
        if not self.isVisible():
            return
        counts = Counter(letter.label for letter in snapshot.state.letters) if snapshot else {}
        letter = snapshot.letter if snapshot else None
        edited = snapshot and self._drawn and self._drawn[0] is not snapshot.state
        if letter is not None and letter.box != self._followed and not (edited and self._followed):
            self._label = letter.label
        moved_on = letter is not None and letter.box != self._followed
        self._followed = letter.box if letter else None
        if self._label not in counts:
            self._label = max(counts, key=counts.__getitem__, default="")
        self.classes.clear()
        for name in sorted(counts, key=lambda name: (name.casefold(), name)):
            self.classes.addItem(f"{name}   ({counts[name]:,})", name)
        self.classes.setCurrentIndex(self.classes.findData(self._label))
        if snapshot is None:
            self._session.jobs.cancel(_QUEUE)
            self._drawn = None
            self._fill([])
        elif self._drawn != (snapshot.state, self._label):
            self._drawn = snapshot.state, self._label
            self._draw(EditablePage(snapshot.scan, snapshot.state), self._label, mark=moved_on)
        elif moved_on:
            self._mark_followed()

    def _draw(self, page: EditablePage, name: str, mark: bool) -> None:
        """Fill the sheet. It opens on the selected letter with `mark`, and else on the oddest."""

        def work(job: Job) -> list[tuple[Box, Array, str]]:
            letters = [page.letters[index] for index in page.instances(name)]
            return [
                (x.box, thumbnail(page, x), "✓" if x.confirmed else f"{x.doubt:.2f}")
                for x in letters
            ]

        def done(instances: list[tuple[Box, Array, str]]) -> None:
            self._fill(instances)
            if mark:
                self._mark_followed()

        self._session.jobs.cancel(_QUEUE)
        self._session.jobs.submit("Drawing the class", work, done, queue=_QUEUE)

    def _fill(self, instances: list[tuple[Box, Array, str]]) -> None:
        self._boxes = [box for box, _, _ in instances]
        self.sheet.fill((picture, caption) for _, picture, caption in instances)

    def _mark_followed(self) -> None:
        """Select the tile of the page's selected letter, unless it is among the selected ones."""
        if self._followed in self._boxes and self._followed not in self._selected_boxes():
            self.sheet.clearSelection()
            self.sheet.setCurrentRow(self._boxes.index(self._followed))
