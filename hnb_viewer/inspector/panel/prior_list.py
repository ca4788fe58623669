"""The priors of the library in use, which can be saved without some of them."""

from pathlib import Path
from typing import Any

from qtpy.QtCore import QSize
from qtpy.QtWidgets import QListWidget, QListWidgetItem, QWidget

from hnb_core.priors.library import Library
from hnb_core.priors.shipped import candidate_libraries
from hnb_core.support.wording import counted
from hnb_viewer.common import parts
from hnb_viewer.inspector.panel.shared import READING_STYLE, to_icon
from hnb_viewer.inspector.session import InspectorSession

LIBRARIES, OWN_LIBRARY = "Prior libraries (*.hnbp)", "my-letters.hnbp"
_ICON_SIDE = 32  # pixels


class PriorList(QWidget):
    def __init__(self, session: InspectorSession) -> None:
        super().__init__()
        self._session, self._library = session, Library(())
        self.list = QListWidget()
        self.list.setViewMode(QListWidget.ViewMode.IconMode)
        self.list.setIconSize(QSize(_ICON_SIDE, _ICON_SIDE))
        self.list.setMovement(QListWidget.Movement.Static)
        self.list.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.list.setSelectionMode(QListWidget.SelectionMode.MultiSelection)
        self.list.setStyleSheet(f"QListWidget {{ {READING_STYLE} }} {parts.SELECTED_ITEMS}")
        self.copy = parts.button("Save a copy…", "Write these priors as a library", self._copy)
        hint = parts.label("Click those to leave out.")
        parts.column(self.list, parts.row(hint, self.copy), box=self)
        session.options_changed.connect(self._refresh)

    def showEvent(self, event: Any) -> None:
        self._refresh()

    def _refresh(self) -> None:
        if self.isVisible():
            options = self._session.options | {"alphabet": "all"}
            self._session.jobs.submit(
                "Loading the priors", lambda job: candidate_libraries(**options), self._fill
            )

    def _fill(self, libraries: dict[str, Library]) -> None:
        """List the user's own priors first. Only the shipped ones have a typeface."""
        priors = [prior for library in libraries.values() for prior in library.priors]
        priors.sort(key=lambda x: (bool(x.typeface), not x.label[0].isalpha(), x.label))
        sources = dict.fromkeys(name for library in libraries.values() for name in library.sources)
        self._library = Library(tuple(priors), tuple(sources))
        self.list.clear()
        for prior in priors:
            self.list.addItem(QListWidgetItem(to_icon(255 - prior.rates, _ICON_SIDE), prior.label))

    def _copy(self) -> None:
        session, gone = self._session, {index.row() for index in self.list.selectedIndexes()}
        kept = tuple(x for row, x in enumerate(self._library.priors) if row not in gone)
        if not kept:
            session.say_error("A library must keep at least one prior.")
            return
        library, said = (
            Library(kept, self._library.sources),
            f"Wrote {counted(len(kept), 'prior')}.",
        )

        def done(path: Path) -> None:
            session.use_library(path, said) if gone else session.say(said)

        for path in parts.ask_paths(self, "Save a copy", "save", LIBRARIES, OWN_LIBRARY):
            session.jobs.submit(
                "Saving the library",
                lambda job, file=path: library.save(file),
                lambda _, file=path: done(file),
                essential=True,
            )
