"""The priors of the library in use, of which the user can remove some."""

from pathlib import Path
from typing import Any

from qtpy.QtWidgets import QLineEdit, QWidget

from hnb_core.priors.library import LetterPrior, Library
from hnb_core.support.arrays import Array
from hnb_viewer.common import parts
from hnb_viewer.common.jobs import Job
from hnb_viewer.inspector.libraries import library_file, library_in_use
from hnb_viewer.inspector.panel.shared import ask
from hnb_viewer.inspector.panel.sheet import Sheet
from hnb_viewer.inspector.pictures import prior_picture
from hnb_viewer.inspector.session import InspectorSession

LIBRARIES, OWN_LIBRARY = "Prior libraries (*.hnbp)", "my-letters.hnbp"
_QUEUE = "gallery"


class Gallery(QWidget):
    def __init__(self, session: InspectorSession) -> None:
        super().__init__()
        self._session = session
        self._library: Library | None = None
        self._priors: list[LetterPrior] = []  # in the sheet's order
        self._options: dict[str, Any] | None = None  # those that the sheet was drawn for
        self.sheet = Sheet("The library's priors. Black is certain ink.")
        self.search = QLineEdit()
        self.search.setPlaceholderText("Find a class")
        self.search.textChanged.connect(self._filter)
        self.remove = parts.button("Remove", "Take the selected priors out", self._remove)
        self.copy = parts.button("Save a copy…", "Write the library, for --priors", self._copy)
        parts.column(self.sheet, parts.row(self.search, self.remove, self.copy), box=self)
        session.options_changed.connect(self._refresh)

    def showEvent(self, event: Any) -> None:
        self._refresh()

    def _refresh(self) -> None:
        if not self.isVisible() or (options := self._session.options) == self._options:
            return

        def work(job: Job) -> tuple[Library, list[tuple[LetterPrior, Array]]]:
            library = library_in_use(options)
            priors = sorted(library.priors, key=_own_first)
            return library, [(prior, prior_picture(prior)) for prior in priors]

        def done(drawn: tuple[Library, list[tuple[LetterPrior, Array]]]) -> None:
            self._options, (self._library, pictures) = options, drawn
            self._priors = [prior for prior, _ in pictures]
            self.sheet.fill((picture, prior.label) for prior, picture in pictures)
            self._filter()

        self._options, self._library, self._priors = None, None, []
        self.sheet.clear()
        self._session.jobs.cancel(_QUEUE)
        self._session.jobs.submit("Drawing the priors", work, done, queue=_QUEUE)

    def _filter(self) -> None:
        wanted = self.search.text().strip()
        self.sheet.clearSelection()
        for place, prior in enumerate(self._priors):
            self.sheet.setRowHidden(place, wanted not in prior.label)

    def _copy(self) -> None:
        if (library := self._library) is not None:
            for path in parts.ask_paths(self, "Save a copy", "save", LIBRARIES, OWN_LIBRARY):
                self._write(library, path, lambda _: self._session.said.emit("Saved.", False))

    def _remove(self) -> None:
        session, library = self._session, self._library
        rows = [place for place in self.sheet.selected_rows() if not self.sheet.isRowHidden(place)]
        if library is None or not 0 < len(rows) < len(library.priors):
            session.said.emit("Select some of the priors first, but not all of them.", True)
            return
        gone = {self._priors[place] for place in rows}
        rest = Library(tuple(x for x in library.priors if x not in gone), library.sources)
        learned = session.learned_priors
        count = "the prior" if len(gone) == 1 else f"{len(gone):,} priors"
        if (path := library_file(session.preferences, learned)) is None:
            title = "Save the shipped library without them, as your own"
            for own in parts.ask_paths(self, title, "save", LIBRARIES, OWN_LIBRARY):
                self._write(rest, own, lambda _, file=own: session.use_library(file))
        else:
            name = "this book's library" if path == learned else path.name
            ask(
                self,
                f"Remove {count} from {name}? This cannot be undone.",
                {"Remove": lambda: self._write(rest, path, lambda _: session.change_preferences())},
            )

    def _write(self, library: Library, path: Path, done: Any) -> None:
        jobs = self._session.jobs
        jobs.submit("Saving the library", lambda job: library.save(path), done, essential=True)


def _own_first(prior: LetterPrior) -> tuple[bool, bool, str]:
    """Order priors by class, with the shipped ones, which have a typeface, after all others."""
    return bool(prior.typeface), not prior.label[0].isalpha(), prior.label
