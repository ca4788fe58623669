"""The top of the panel: the pages, and the commands that concern a whole page."""

from collections.abc import Callable
from pathlib import Path

from qtpy.QtWidgets import QComboBox, QMenu, QWidget

from hnb_viewer.inspector import commands
from hnb_viewer.inspector.navigator import Navigator
from hnb_viewer.inspector.panel.questions import ask
from hnb_viewer.inspector.session import InspectorSession
from hnb_viewer.widgets import parts
from hnb_viewer.widgets.parts import button, row, tip


class Header(QWidget):
    def __init__(self, session: InspectorSession, navigator: Navigator) -> None:
        super().__init__()
        self._session, self._navigator = session, navigator
        self._names: list[str] = []
        self.pages = QComboBox()
        self.pages.setToolTip(tip("The page on show. Each keeps its own results"))
        self.pages.activated.connect(navigator.go_to)
        self.previous = button("◀", "The previous page (Page Up)", lambda: navigator.step(-1))
        self.next = button("▶", "The next page (Page Down)", lambda: navigator.step(1))
        self.file = button("File", "Open scans or results, or save in another folder", lambda: None)
        self.file.setMenu(menu := QMenu(self))
        menu.addAction("Open a scan, PDF or PAGE file…").triggered.connect(
            lambda: self.open("open")
        )
        menu.addAction("Open a folder…").triggered.connect(lambda: self.open("folder"))
        menu.addAction("Save in another folder…").triggered.connect(lambda: self.save_as())
        self.read = button(
            "Read page",
            "Find and read all letters. Your corrections stay (F5)",
            lambda: commands.read_page(session),
        )
        self.learn = button(
            "Learn from my corrections",
            "Learn the book's priors, and read the unconfirmed letters again (Ctrl+L)",
            lambda: commands.learn(session),
        )
        self.save_button = button("Save", "", self.save)
        self.save_button.setMinimumWidth(56)
        for arrow in (self.previous, self.next):
            arrow.setFixedWidth(28)
        parts.column(
            row(self.previous, self.pages, self.next, self.file),
            row(self.read, self.learn, self.save_button),
            box=self,
        )
        navigator.moved.connect(self._show_pages)
        session.changed.connect(self._show_saved)
        self._show_pages()
        self._show_saved()

    def open(self, mode: str) -> None:
        """Ask for a file to "open" or a "folder", and open it."""
        for path in parts.ask_paths(self, "Open", mode):
            self._navigator.open(path)

    def save(self) -> None:
        """Save the page where it was last saved, or else ask where."""
        snapshot = self._session.snapshot
        self.save_as(snapshot.folder if snapshot else None)

    def save_as(self, folder: Path | None = None) -> None:
        session = self._session
        if session.inspection is None:
            session.say_no_page()
            return
        for chosen in [folder] if folder else parts.ask_paths(self, "Save the page in", "folder"):
            commands.save(session, chosen, self._ask_to_replace)

    def _ask_to_replace(self, reason: str, go_ahead: Callable[[], None]) -> None:
        ask(
            self,
            f"{reason}. Each page needs a folder of its own. Replace them?",
            "Replace",
            go_ahead,
        )

    def _show_pages(self) -> None:
        entries, position = self._navigator.entries, self._navigator.position
        names = [entry.name for entry in entries]
        if names != self._names:
            self._names = names
            self.pages.clear()
            self.pages.addItems(names)
        self.pages.setCurrentIndex(position)
        self.previous.setEnabled(position > 0)
        self.next.setEnabled(position < len(entries) - 1)

    def _show_saved(self) -> None:
        snapshot = self._session.snapshot
        saved = snapshot is not None and snapshot.saved
        where = snapshot.folder if snapshot and snapshot.folder else "a folder"
        self.save_button.setText("Saved" if saved else "Save")
        about = f"Write the table, PAGE XML and masks in {where} (Ctrl+S). "
        self.save_button.setToolTip(tip(about + "Until then, a draft keeps your changes."))
