"""The top of the panel: the pages, and the commands that concern a whole page."""

from functools import partial
from pathlib import Path
from typing import Any

from qtpy.QtCore import Qt, Signal
from qtpy.QtWidgets import QComboBox, QMenu, QStyle, QStyleOptionComboBox, QStylePainter, QWidget

from hnb_core.pages.books.saving import suggested_book_folder
from hnb_viewer.common import parts
from hnb_viewer.common.keys import Commands, key_button
from hnb_viewer.common.parts import button, row, tip
from hnb_viewer.inspector import saving
from hnb_viewer.inspector.inspection import Inspection
from hnb_viewer.inspector.navigator import Navigator
from hnb_viewer.inspector.panel.shared import ask
from hnb_viewer.inspector.session import InspectorSession

_BOOK_FOLDER = (
    "Choose one folder for this book's results. It is made if it does not exist, "
    "and each page gets a folder of its own in it."
)
_VIEWS = {"F6": "Hide the masks", "F7": "Outlines only", "F8": "Left-out ink"}


class _PageList(QComboBox):
    """A name that is too long loses its middle, so that the count and the status stay in sight."""

    def paintEvent(self, event: Any) -> None:
        painter, option = QStylePainter(self), QStyleOptionComboBox()
        self.initStyleOption(option)
        box, field = QStyle.ComplexControl.CC_ComboBox, QStyle.SubControl.SC_ComboBoxEditField
        width = self.style().subControlRect(box, option, field, self).width()
        elide = Qt.TextElideMode.ElideMiddle
        option.currentText = self.fontMetrics().elidedText(option.currentText, elide, width)
        painter.drawComplexControl(box, option)
        painter.drawControl(QStyle.ControlElement.CE_ComboBoxLabel, option)


class Header(QWidget):
    """While no page is open, the list of pages gives way to `back` and the means to open one."""

    about_to_save = Signal()

    def __init__(
        self, session: InspectorSession, navigator: Navigator, keys: Commands, back: QWidget
    ) -> None:
        super().__init__()
        self._session, self._navigator = session, navigator
        self._names: list[str] = []
        self.pages = _PageList()
        self.pages.setToolTip(tip("The pages, and which are read, corrected and saved"))
        self.pages.activated.connect(navigator.go_to)
        self.previous = key_button(keys, "◀", "The previous page", "PgUp")
        self.next = key_button(keys, "▶", "The next page", "PgDown")
        self.file = button("File", "Open scans or results, or read or save all pages", lambda: None)
        self.file.setMenu(menu := QMenu(self))
        menu.addAction("Open a scan, PDF or PAGE file…", lambda: self.open("open"))
        menu.addAction("Open a folder…", lambda: self.open("folder"))
        menu.addSeparator()
        menu.addAction("Read all pages\tShift+F5", lambda: keys["Shift+F5"]())
        menu.addAction("Save all changed pages\tCtrl+Shift+S", lambda: self.save_all())
        menu.addAction("Save in another folder…", lambda: self.save(elsewhere=True))
        self.view = button("View", "Choose what is drawn on the page", lambda: None)
        self.view.setMenu(views := QMenu(self))
        self.views = {
            key: views.addAction(f"{text}\t{key}", lambda key=key: keys[key]())
            for key, text in _VIEWS.items()
        }
        for action in self.views.values():
            action.setCheckable(True)
        views.addAction("Fit the page\tEsc, H", lambda: session.overlay.fit())
        views.aboutToShow.connect(self._show_views)
        self.read = key_button(keys, "Read page", "Read all letters. Your corrections stay", "F5")
        about = "Learn the book's type from your corrections and names, and read the rest again"
        self.learn = key_button(keys, "Learn", about, "Ctrl+L")
        self.save_button = button("Save", "", self.save)
        self.save_button.setMinimumWidth(66)
        for arrow in (self.previous, self.next):
            arrow.setFixedWidth(28)
        self.back, self._paging = back, row(self.previous, self.pages, self.next)
        self._opening = row(
            back,
            button("Open a scan…", "An image, a PDF or a PAGE file", partial(self.open, "open")),
            button("Open a folder…", "A book's scans, or results", partial(self.open, "folder")),
        )
        parts.column(
            self._opening,
            self._paging,
            row(self.file, self.view, self.read, self.learn, self.save_button),
            box=self,
        )
        navigator.pages_changed.connect(self._show_pages)
        navigator.statuses.changed.connect(self._show_pages)
        session.changed.connect(self._show_saved)
        session.jobs.changed.connect(self._show_saved)
        self._show_pages()
        self._show_saved()

    def open(self, mode: str) -> None:
        """Ask for a file to "open" or a "folder", and open it."""
        for path in parts.ask_paths(self, "Open", mode, "", self._session.scan_folder):
            self._navigator.open(path)

    def save(self, elsewhere: bool = False) -> None:
        """Save the page where it was last saved, or else in its book's folder.

        Unsaved work on the sorts concerns all pages, so then the others are saved too.
        """
        for inspection, chosen in self._page_and_folder(elsewhere):
            sorts = inspection.sorts
            may_be_named = sorts.unsaved or (sorts.has_sorts and self._session.editing)
            then = partial(self.save_all, 1) if may_be_named and not elsewhere else None
            saving.save_page(self._session, inspection, chosen, partial(ask, self), then)

    def save_all(self, just_saved: int = 0) -> None:
        """Save each page of the open books that has been read or corrected since it was saved."""
        for inspection, chosen in self._page_and_folder():
            pages = self._navigator.all_pages()
            saving.save_changed_pages(self._session, inspection, chosen, *pages, just_saved)
            self._session.afterwards(lambda: self._navigator.look_up_statuses(again=True))

    def _page_and_folder(self, always_ask: bool = False) -> list[tuple[Inspection, Path | None]]:
        """Return the page with its book's new folder, if it needs one. Cancelling gives nothing."""
        self.about_to_save.emit()
        if (inspection := self._session.inspection) is None:
            self._session.say_no_page()
            return []
        results = inspection.files.results()
        if not always_ask and (inspection.page.folder or results):
            return [(inspection, None)]
        name = str(results or suggested_book_folder(inspection.page.scan))
        folders = parts.ask_paths(self, "Save the results", "new folder", _BOOK_FOLDER, name)
        return [(inspection, folder) for folder in folders]

    def _show_pages(self) -> None:
        entries, position = self._navigator.entries, self._navigator.position
        names = [entry.name for entry in entries]
        (self._opening if entries else self._paging).hide()
        (self._paging if entries else self._opening).show()
        if names != self._names:
            self._names = names
            self.pages.clear()
            self.pages.addItems(names)
        for place, entry in enumerate(entries):
            words = self._navigator.statuses.words(entry.key)
            self.pages.setItemText(place, f"{entry.name} ({words})" if words else entry.name)
        self.pages.view().setMinimumWidth(self.pages.view().sizeHintForColumn(0) + 24)
        self.pages.setCurrentIndex(position)
        self.previous.setEnabled(position > 0)
        self.next.setEnabled(position < len(entries) - 1)

    def _show_views(self) -> None:
        overlay, snapshot = self._session.overlay, self._session.snapshot
        self.views["F6"].setChecked(overlay.masks_hidden)
        self.views["F7"].setChecked(overlay.outlines_only)
        self.views["F8"].setChecked(snapshot is not None and snapshot.left_out is not None)

    def _show_saved(self) -> None:
        session, snapshot = self._session, self._session.snapshot
        shown = None if session.editing else session.inspection
        saved = shown and shown.page.state is shown.drafts.saved_state and not shown.sorts.unsaved
        is_saving = any(job.description == saving.SAVING for job in session.jobs.pending)
        self.save_button.setText("Saving…" if is_saving else "Saved" if saved else "Save")
        where = snapshot.folder if snapshot and snapshot.folder else "a folder for this page"
        about = f"Write the table, PAGE XML and masks in {where} (Ctrl+S). "
        self.save_button.setToolTip(tip(about + "Until then, a draft keeps your changes."))
