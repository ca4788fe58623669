"""What keys and clicks do in the Sorts tab, and how its sheets and the page follow each other."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from qtpy.QtCore import QObject, Qt, Signal

from hnb_core.pages.sorts.decisions import Note
from hnb_core.pages.sorts.impressions import Member
from hnb_core.pages.sorts.sort import Sort
from hnb_core.support.arrays import Array
from hnb_core.support.boxes import Box
from hnb_viewer.inspector.inspection import Inspection
from hnb_viewer.inspector.navigator import Navigator
from hnb_viewer.inspector.panel.label_field import LabelField
from hnb_viewer.inspector.session import Action, InspectorSession
from hnb_viewer.inspector.sorts import actions
from hnb_viewer.inspector.sorts.browser import SortsBrowser
from hnb_viewer.inspector.sorts.comparison import OverlayView
from hnb_viewer.inspector.sorts.listing import Listing, letter_with
from hnb_viewer.inspector.sorts.note_row import NoteRow
from hnb_viewer.inspector.sorts.queries import Alike, MembersOf
from hnb_viewer.inspector.sorts.sheets import ImpressionSheet, Sheet, SortSheet


class SheetController(QObject):
    """It owns the two sheets, and works on the selection of the one that is in use."""

    all_sorts_wanted = Signal()  # the page's letter is of a sort that is not listed

    def __init__(
        self,
        session: InspectorSession,
        navigator: Navigator,
        browser: SortsBrowser,
        comparison: OverlayView,
        notes: NoteRow,
    ) -> None:
        super().__init__(browser)
        self._session, self._navigator, self._browser = session, navigator, browser
        self._comparison, self._notes = comparison, notes
        self.sorts, self.impressions = SortSheet(), ImpressionSheet()
        self._followed: Box | None = None  # the page's selected letter, as the sheet last saw it
        self._shown: set[Box] = set()  # letters that the sheet has asked the page to select
        for sheet in (self.sorts, self.impressions):
            sheet.selectionModel().selectionChanged.connect(self._show_selection)
            sheet.clicked.connect(self._on_sheet_clicked)
        self.sorts.doubleClicked.connect(self.open_sort)
        session.changed.connect(self._follow)
        session.clicked.connect(self._on_page_clicked)

    @property
    def sheet(self) -> Sheet:
        return self.sorts if self._browser.query is None else self.impressions

    def fill(self, sorts: list[Sort]) -> None:
        """Show what the browser has found. Of the sorts, only these are wanted."""
        was_empty, snapshot = not self.sorts.count, self._session.snapshot
        self.sorts.fill(self._browser.listing, sorts)
        self.impressions.fill(self._browser.answer)
        self._follow()
        self._show_selection()
        if was_empty and self._browser.watched and snapshot and snapshot.box is None:
            self._show_on_page()

    def follow_page(self) -> None:
        """Go to the sort of the letter that is selected on the page."""
        self._followed, self._shown, listing = None, set(), self.sorts.listing
        member = self._member_on_page(listing) if listing else None
        if listing and member and listing.sort_of(member) not in self.sorts.sorts:
            self.all_sorts_wanted.emit()
        self._follow()

    # Moving

    def press(self, key: Qt.Key, modifier: Qt.KeyboardModifier) -> None:
        if self.sheet is self.sorts and key == Qt.Key.Key_Right:
            self.open_sort()
        else:
            self.sheet.press(key, modifier)
            self._show_on_page()

    def next_unnamed(self) -> None:
        """Go to the next sort that has no name, if there is one."""
        sheet = self.sorts
        later = range(max(sheet.selected_rows(), default=-1) + 1, sheet.count)
        row = next((row for row in later if not sheet.sorts[row].confirmed), None)
        if self.sheet is sheet and row is not None:
            sheet.go_to(row)
            sheet.scrollTo(sheet.currentIndex(), sheet.ScrollHint.PositionAtCenter)
            self._show_on_page()

    def open_sort(self) -> None:
        if (listing := self.sorts.listing) and (row := self.sorts.row) is not None:
            self._browser.ask(MembersOf(listing.keeper, self.sorts.sorts[row].number))

    def find_alike(self, damage: bool) -> None:
        """Search from the current impression, or from that of the current sort on the page."""
        if (listing := self._listing) and (member := self._current_member()):
            query, model = self._browser.query, listing.impression(member)
            keeper = query.keeper if query else model.keeper
            self._browser.ask(Alike(keeper, model, damage))

    # Changing

    def accept(self, field: LabelField) -> None:
        """Name the selected sorts and go on, or label the selected impressions, or go to one."""
        label = field.take_label(self._session, bool(self.sheet.selected_rows()))
        if label is None:
            return
        if self.sheet is self.sorts:
            self._edit(actions.name, self._selected_sorts(), label)
            self.next_unnamed()
        elif label:
            self.split(label)
        else:
            self._show_on_page(turn=True)

    def split(self, label: str) -> None:
        if self.sheet is self.impressions and len(members := self._selected_members()):
            self._edit(actions.split, members, label)
        else:
            self._session.say_error("Open a sort, and select some of its members first.")

    def merge(self) -> None:
        if self.sheet is self.sorts and len(sorts := self._selected_sorts()) > 1:
            self._edit(actions.merge, sorts)
        else:
            self._session.say_error("Select several sorts first, with Ctrl or Shift.")

    def delete(self) -> None:
        if len(members := self._selected_members()):
            self._edit(actions.delete, members)

    def _edit(self, action: Action, *arguments: Any, listing: Listing | None = None) -> None:
        if (listing := listing or self._listing) is None:
            return
        inspection = self._navigator.latest
        self._session.run(inspection, action, listing, *arguments, essential=True)
        if inspection is not None and inspection.sorts is not listing.keeper:
            self._show_on_page(turn=True)  # Undo works on the book that is on show.

    # The selection

    @property
    def _listing(self) -> Listing | None:
        answer = self.impressions.answer
        return self.sorts.listing if self.sheet is self.sorts else answer and answer.listing

    def _selected_sorts(self) -> list[Sort]:
        return [self.sorts.sorts[row] for row in self.sorts.selected_rows()]

    def _selected_members(self) -> Array:
        if self.sheet is self.impressions:
            return self.impressions.members(self.impressions.selected_rows())
        return np.concatenate([np.zeros((0, 2), int), *(x.indices for x in self._selected_sorts())])

    def _page_number(self, listing: Listing) -> int | None:
        inspection = self._session.inspection
        return listing.page_number(inspection.request) if inspection else None

    def _member_on_page(self, listing: Listing) -> Member | None:
        """Return the letter that is selected on the page."""
        snapshot, page = self._session.snapshot, self._page_number(listing)
        if snapshot is None or snapshot.letter is None or page is None:
            return None
        letter = letter_with(listing.pages[page], snapshot.letter.box)
        return None if letter is None else (page, letter)

    def _current_member(self) -> Member | None:
        """Return the current impression. For a sort that is the page's own, or a typical one."""
        if (listing := self._listing) is None or (row := self.sheet.row) is None:
            return None
        if self.sheet is self.impressions:
            return self.impressions.member(row)
        sort = self.sorts.sorts[row]
        if (member := self._member_on_page(listing)) and listing.sort_of(member) is sort:
            return member
        here = sort.indices[sort.indices[:, 0] == self._page_number(listing)]
        return listing.examples(here if len(here) else sort.indices)[0]

    def _on_sheet_clicked(self) -> None:
        self._show_on_page(turn=len(self.sheet.selected_rows()) == 1)

    def _on_page_clicked(self) -> None:
        """Leave impressions that lack the clicked letter, or keys would work on another one."""

        def follow() -> None:
            if (listing := self.sorts.listing) and (member := self._member_on_page(listing)):
                if self._browser.query and self.impressions.row_of(listing, member) is None:
                    self._browser.ask(None)
                self.follow_page()

        if self._browser.watched:
            self._session.afterwards(follow)

    def _show_on_page(self, turn: bool = False) -> None:
        """Select the current impression on its page, if that is on show or we may `turn` to it."""
        if (listing := self._listing) is None or (member := self._current_member()) is None:
            return
        if turn or member[0] == self._page_number(listing):
            box = listing.impression(member).box
            self._shown.add(box)
            self._navigator.show_letter(listing.requests[member[0]], box)
        elif self._session.inspection is not None:  # The frame must not stay on another letter.
            self._session.look(Inspection.select, None, quiet=True)

    def _follow(self) -> None:
        """Go to the sort of a letter that the user has selected on the page, or changed by Undo."""
        listing, snapshot = self.sorts.listing, self._session.snapshot
        if not (self._browser.watched and listing and snapshot) or snapshot.box == self._followed:
            return
        if (member := self._member_on_page(listing)) is None:
            self._followed = None if snapshot.box is None else self._followed
            return
        self._followed, is_ours = snapshot.box, snapshot.box in self._shown
        if not self._session.awaited:
            self._shown.clear()
        if is_ours:
            return
        if (sort := listing.sort_of(member)) in self.sorts.sorts:
            self.sorts.go_to(self.sorts.sorts.index(sort))
        if (row := self.impressions.row_of(listing, member)) is not None:
            self.impressions.go_to(row)

    def _show_selection(self) -> None:
        """Show the note of what is selected, and compare the current impression."""
        listing, row, rows = self._listing, self.sheet.row, self.sheet.selected_rows()
        if listing is None or row is None or not rows:
            self._notes.offer(Note(), None)
            self._comparison.clear()
            return
        subjects: Sequence[Sort] | Array
        if self.sheet is self.sorts:
            subjects = self._selected_sorts()
            notes = {Note(sort.tag, sort.note) for sort in subjects}
        else:
            subjects = self._selected_members()
            notes = {listing.notes.get((x, i), Note()) for x, i in subjects.tolist()}
            self._compare(listing, self.impressions.member(row))
        shared = (texts[0] * (len(set(texts)) == 1) for texts in zip(*notes, strict=True))
        self._notes.offer(
            Note(*shared), lambda x: self._edit(actions.annotate, subjects, x, listing=listing)
        )

    def _compare(self, listing: Listing, member: Member) -> None:
        query = self._browser.query
        own, place = listing.impression(member), listing.place_of(member)
        if isinstance(query, Alike) and query.model != own:
            self._comparison.compare(query.model, own, ["the one sought", place])
        else:
            self._comparison.compare(own, listing.sort_of(member), [place, "its sort's mean"])
