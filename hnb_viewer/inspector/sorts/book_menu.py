"""The menu of what concerns a whole book's sorts: its tagged impressions, specimen and export."""

from functools import partial
from pathlib import Path

from qtpy.QtCore import Qt
from qtpy.QtWidgets import QMenu, QPushButton

from hnb_viewer.common import parts
from hnb_viewer.inspector.session import InspectorSession
from hnb_viewer.inspector.sorts import book_commands
from hnb_viewer.inspector.sorts.browser import SortsBrowser
from hnb_viewer.inspector.sorts.keeper import SortsKeeper
from hnb_viewer.inspector.sorts.queries import Annotated

_EXPORT = "Choose a new folder. It gets each letter's crop and mask, and index.csv."


class BookMenu(QPushButton):
    def __init__(self, session: InspectorSession, browser: SortsBrowser) -> None:
        super().__init__("Book")
        self._session, self._browser = session, browser
        self.setToolTip(parts.tip("List the tagged impressions, or write the specimen"))
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setMenu(QMenu(self))
        self.menu().aboutToShow.connect(self._fill)

    def _fill(self) -> None:
        menu, browser = self.menu(), self._browser
        menu.clear()
        if browser.listing is None:
            return
        own = browser.listing.keeper
        entries = [
            ("Impressions with a tag or a note", partial(browser.ask, Annotated(own))),
            ("Write the specimen…", partial(self._specimen, [own])),
        ]
        others = [keeper for keeper in browser.open_books() if keeper is not own]
        for other in others:
            text = f"Write it beside that of {other.files.title.replace('&', '&&')}…"
            entries.append((text, partial(self._specimen, [own, other])))
        for text, action in [*entries, ("Export crops and masks…", partial(self._export, own))]:
            menu.addAction(text, lambda action=action: action())
        if not others:
            menu.addAction("To compare two books, open the other too").setEnabled(False)

    def _folder(self, keeper: SortsKeeper) -> Path:
        return keeper.home or Path(self._session.scan_folder or Path.home())

    def _specimen(self, books: list[SortsKeeper]) -> None:
        name = str(self._folder(books[0]) / f"specimen{'s' * (len(books) > 1)}.html")
        for path in parts.ask_paths(self, "Write the specimen", "save", "Web page (*.html)", name):
            book_commands.specimen(self._session, self._browser, books, path)

    def _export(self, keeper: SortsKeeper) -> None:
        name = str(self._folder(keeper) / "impressions")
        for folder in parts.ask_paths(self, "Export the impressions", "new folder", _EXPORT, name):
            book_commands.export(self._session, self._browser, keeper, folder)
