"""The menu of what concerns a whole book's sorts: its tagged impressions, specimen and export."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from qtpy.QtCore import Qt
from qtpy.QtWidgets import QMenu, QPushButton

from hnb_core.pages.books.book import Book
from hnb_core.pages.specimen.export import export_impressions
from hnb_core.pages.specimen.web_page import write_specimen
from hnb_core.support.wording import counted
from hnb_viewer.common import parts
from hnb_viewer.common.jobs import Job
from hnb_viewer.inspector.session import InspectorSession
from hnb_viewer.inspector.sorts.browser import SortsBrowser
from hnb_viewer.inspector.sorts.keeper import SortsKeeper
from hnb_viewer.inspector.sorts.queries import Annotated

_EXPORT = "Choose a new folder. It gets each letter's crop and mask, and index.csv."
_QUEUE = "writing"

Write = Callable[[list[Book], Path, Job], str]  # It returns a sentence for the user.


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

    def _specimen(self, keepers: list[SortsKeeper]) -> None:
        """Write the specimen of a book, or of two side by side."""

        def write(books: list[Book], path: Path, job: Job) -> str:
            write_specimen(books[0], path, *books[1:], progress=job.count)
            return f"Wrote {path}. Open it in a web browser."

        name = str(self._folder(keepers[0]) / f"specimen{'s' * (len(keepers) > 1)}.html")
        for path in parts.ask_paths(self, "Write the specimen", "save", "Web page (*.html)", name):
            self._start("Writing the specimen", write, keepers, path)

    def _export(self, keeper: SortsKeeper) -> None:
        def write(books: list[Book], folder: Path, job: Job) -> str:
            count = export_impressions(books[0], folder, progress=job.count)
            return f"Wrote {counted(count, 'impression')} and index.csv in {folder}."

        name = str(self._folder(keeper) / "impressions")
        for folder in parts.ask_paths(self, "Export the impressions", "new folder", _EXPORT, name):
            self._start("Exporting the impressions", write, [keeper], folder)

    def _start(
        self, description: str, write: Write, keepers: list[SortsKeeper], path: Path
    ) -> None:
        """Write once the edits that are under way are done, with all the books' read pages."""
        session, listed = self._session, self._browser.lister()

        def work(job: Job) -> str:
            return write([listed(keeper, job).keeper.book for keeper in keepers], path, job)

        session.afterwards(lambda: session.jobs.submit(description, work, session.say, _QUEUE))
