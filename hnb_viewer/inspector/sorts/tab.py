"""The Sorts tab: name each form of a book's type once, and compare its impressions."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from qtpy.QtCore import Qt
from qtpy.QtGui import QKeySequence
from qtpy.QtWidgets import QComboBox, QLineEdit, QSizePolicy, QWidget

from hnb_core.pages.sorts.sort import Sort
from hnb_core.support.wording import counted
from hnb_viewer.common.keys import Commands, key_button
from hnb_viewer.common.parts import button, column, label, make_checkable, row, tip
from hnb_viewer.inspector.navigator import Navigator
from hnb_viewer.inspector.panel.label_field import LabelField, rare_labels_button
from hnb_viewer.inspector.session import InspectorSession
from hnb_viewer.inspector.sorts.book_menu import BookMenu
from hnb_viewer.inspector.sorts.browser import SortsBrowser
from hnb_viewer.inspector.sorts.comparison import OverlayView
from hnb_viewer.inspector.sorts.controller import SheetController
from hnb_viewer.inspector.sorts.keeper import SortsKeeper
from hnb_viewer.inspector.sorts.listing import Listing
from hnb_viewer.inspector.sorts.note_row import NoteRow
from hnb_viewer.inspector.sorts.queries import Alike

_SHARED_KEYS = ("Ctrl+Z", "Ctrl+Shift+Z", "Ctrl+Y", "Ctrl+L", "F5", "Shift+F5", "F6", "F7")
_MOVES = ("Up", "Down", "Left", "Right", "PgUp", "PgDown")
_FINDING = "Gathering the letters of the read pages into sorts …"
_NO_SORTS = (
    "A sort is one form of a character in this book's type. Read the pages, and their letters "
    "are gathered here by shape, for you to name each sort once."
)


class SortsTab(QWidget):
    """It shows the sheet of sorts, or else some impressions with a comparison.

    `commands` are the inspector's keys, some of which the label field shares.
    """

    def __init__(
        self,
        session: InspectorSession,
        navigator: Navigator,
        browser: SortsBrowser,
        commands: Commands,
    ) -> None:
        super().__init__()
        self._session, self._browser, self._leave = session, browser, commands["Esc"]
        self.comparison, self.notes = OverlayView(session), NoteRow()
        self.control = control = SheetController(
            session, navigator, browser, self.comparison, self.notes
        )
        self.sorts, self.impressions = control.sorts, control.impressions
        keys = {key: commands[key] for key in _SHARED_KEYS} | self._keys()
        self.field = LabelField(keys)
        self.heading, self.empty = label(wrap=False), label(_NO_SORTS)
        self.heading.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.empty.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.search, self.scope = QLineEdit(), QComboBox()
        self.search.setPlaceholderText("Find")
        self.search.setToolTip(
            tip("Show the sorts with this label, or these words in a tag or a note")
        )
        self.search.setFixedWidth(52)
        self.scope.setToolTip(tip("The open book that is searched"))
        self._books: list[SortsKeeper] = []  # those in `scope`
        self.menu = BookMenu(session, browser)
        keyed = partial(key_button, keys)
        self.back = keyed("◀ Sorts", "Go back to all sorts", "Esc")
        self.read_all = keyed("Read all pages", "Read the pages that are unread", "Shift+F5")
        self.confirm = keyed("Name", "Give what is selected the typed label", "Return")
        self.open = button("Members", "Show the sort's impressions (→)", control.open_sort)
        self.merge = keyed("Merge", "Make the selected sorts one. Ctrl+click selects", "Ctrl+M")
        self.split = keyed("Split off", "Make the selected ones a sort of their own", "Ctrl+K")
        self.alike = keyed("Find alike", "Rank the impressions by likeness to this one", "Ctrl+F")
        self.damage = keyed("Same damage", "Rank them by having this one's flaws", "Ctrl+D")
        self.large = button("Large", "Enlarge the overlay (Ctrl+E). Space blinks", self._arrange)
        make_checkable(self.large)
        self._for_selection = row(
            self.open, self.merge, self.split, self.alike, self.damage, self.large
        )
        naming = column(
            row(self.field, rare_labels_button(self.field), self.confirm),
            self.notes,
            self._for_selection,
        )
        top = row(self.back, self.heading, self.scope, self.search, self.menu)
        top.layout().setStretchFactor(self.heading, 1)
        self._unread = column(self.empty, self.read_all)
        stretched = (self._unread, self.sorts, self.impressions)
        column(top, self.comparison, *stretched, naming, box=self)
        for part in stretched:
            self.layout().setStretchFactor(part, 1)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        for part in (self, self.sorts, self.impressions):
            part.setFocusProxy(self.field)  # so that a label can be typed after any click
        self.search.textChanged.connect(self._show)
        control.all_sorts_wanted.connect(self.search.clear)
        self.scope.activated.connect(self._choose_scope)
        for signal in (self.search.returnPressed, self.notes.finished, self.scope.activated):
            signal.connect(self._focus_field)
        browser.changed.connect(self._show)
        navigator.arrived.connect(self._arrange)
        self._show()

    def showEvent(self, event: Any) -> None:
        self._browser.watch(True)
        self._arrange()
        self.control.follow_page()

    def hideEvent(self, event: Any) -> None:
        self.notes.commit()
        self._browser.watch(False)

    def _keys(self) -> dict[str, Callable[[], object]]:
        control, modifiers = self.control, Qt.KeyboardModifier
        keys: dict[str, Callable[[], object]] = {}
        for name in _MOVES:
            key = QKeySequence(name)[0].key()
            keys[name] = partial(control.press, key, modifiers.NoModifier)
            keys[f"Shift+{name}"] = partial(control.press, key, modifiers.ShiftModifier)
        return keys | {
            "Return": lambda: control.accept(self.field),
            "Tab": control.next_unnamed,
            "Esc": lambda: self._browser.ask(None) if self._browser.query else self._leave(),
            "Space": self.comparison.blink,
            "Del": control.delete,
            "Ctrl+A": lambda: control.sheet.selectAll(),
            "Ctrl+M": control.merge,
            "Ctrl+K": partial(control.split, ""),
            "Ctrl+F": partial(control.find_alike, False),
            "Ctrl+D": partial(control.find_alike, True),
            "Ctrl+E": lambda: self.large.click(),
            "Ctrl+T": self.notes.start,
        }

    def _focus_field(self) -> None:
        self.field.setFocus()

    def _choose_scope(self, place: int) -> None:
        if isinstance(query := self._browser.query, Alike):
            self._browser.ask(query._replace(keeper=self._books[place]))

    def _show(self) -> None:
        listing, query, answer = self._browser.listing, self._browser.query, self._browser.answer
        wanted = self.search.text().strip()
        sorts = [x for x in listing.sorts.values() if _matches(x, wanted)] if listing else []
        if query is not None:
            self.heading.setText(answer.heading if answer else "Searching …")
        else:
            self.heading.setText(_summary(listing) if listing else "")
        self._books = self._browser.open_books() if isinstance(query, Alike) else []
        self.scope.clear()
        self.scope.addItems([f"in {keeper.files.title}" for keeper in self._books])
        if query is not None and query.keeper in self._books:
            self.scope.setCurrentIndex(self._books.index(query.keeper))
        self._arrange()
        self.control.fill(sorts)

    def _arrange(self) -> None:
        """Show the parts that suit what has been asked for."""
        listing, asked = self._browser.listing, self._browser.query is not None
        listed = not asked and bool(listing and listing.sorts)
        self.large.setChecked(large := asked and self.large.isChecked())
        shown = {
            (self.sorts, self.search, self.menu): listed,
            (self.open, self.merge): not asked,
            (self.back, self.comparison, self.split, self.large): asked,
            (self.impressions,): asked and not large,
            (self.scope,): len(self._books) > 1,
            (self._unread,): not (asked or listed),
        }
        for parts in sorted(shown, key=shown.__getitem__):  # Hide first, or the dock widens.
            for part in parts:
                part.setVisible(shown[parts])
        for part in (self._for_selection, self.confirm):
            part.setEnabled(asked or listed)
        self.empty.setText(_FINDING if listing is None and self._session.inspection else _NO_SORTS)
        if large != self.comparison.large:
            self.comparison.set_large(large)
        self.field.setPlaceholderText(
            "Label the selected ones" if asked else "Its name, or just Enter"
        )


def _matches(sort: Sort, wanted: str) -> bool:
    """Whether a sort is found by a text. A single character finds only labels and whole tags."""
    words = f"{sort.tag} {sort.note}".casefold() if len(wanted) > 1 else ""
    return not wanted or wanted in (sort.label, sort.tag) or wanted.casefold() in words


def _summary(listing: Listing) -> str:
    if not listing.sorts:
        return ""
    counts, named = np.array([(x.count, x.confirmed) for x in listing.sorts.values()]).T
    share = 100 * counts[named > 0].sum() // counts.sum()
    return f"{counted(len(counts), 'sort')} · {share}% of letters named"
