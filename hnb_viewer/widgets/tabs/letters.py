"""The Letters tab: from a scan to its letters."""

from dataclasses import replace

from qtpy.QtWidgets import QWidget

from hnb_core.marks import INK, PAPER
from hnb_viewer.model.scenes import LETTER_CONTROLS
from hnb_viewer.widgets.parts import Section, button, column, label, row
from hnb_viewer.widgets.session import ViewerSession
from hnb_viewer.widgets.tabs.form import RecipeForm
from hnb_viewer.widgets.tabs.page import PageTable
from hnb_viewer.widgets.tabs.priors import Priors
from hnb_viewer.widgets.tabs.runners_up import Rivals

_HINT = "Drop a scan on the window. Then click a letter, or drag a box round it."
_SCRIBBLES = (
    "Scribble on some ink and some paper, to learn the field instead of finding it automatically."
)


class LettersTab(QWidget):
    def __init__(self, session: ViewerSession) -> None:
        super().__init__()
        self._session, letter_tool, act = session, session.letter_tool, session.act
        self.form = RecipeForm(["alphabet"], self._edit)
        self.pick = button(
            "Pick a letter",
            "Go back to the scan, for a click or a box (key U)",
            act(session.offer_letters),
        )
        self.whole = button(
            "Whole image",
            "Read a scan that holds just one letter",
            act(lambda: letter_tool.read_box(letter_tool.image(), None)),
        )
        self.read = button(
            "Read page",
            "Find and read all letters, with every class whatever the alphabet",
            act(letter_tool.read_page),
        )
        self.ink = button("Ink", "Scribble on ink", act(self._scribble, INK))
        self.paper = button("Paper", "Scribble on paper", act(self._scribble, PAPER))
        self.automatic = button(
            "Automatic", "Forget the scribbles", act(letter_tool.scribbles.forget)
        )
        self.rivals, self.page, self.priors = Rivals(session), PageTable(session), Priors(session)
        scribbles = column(label(_SCRIBBLES), row(self.ink, self.paper, self.automatic))
        self._hint = label(_HINT)
        column(
            self._hint,
            row(self.pick, self.whole, self.read),
            self.form,
            self.page,
            Section("This letter and its rivals", "The best classes", self.rivals, True),
            Section("Ink and paper", "Learn the field from scribbles", scribbles),
            Section("Priors", "Choose, view, build and extend a library", self.priors),
            box=self,
        ).layout().addStretch()
        session.desk_changed.connect(self._show_desk)
        self._show_desk()

    def _show_desk(self) -> None:
        self.form.show_recipe(self._session.letter_tool.settings)
        self._hint.setVisible(self._session.letter_tool.read is None)

    def _edit(self, alphabet: str) -> None:
        session, run = self._session, self._session.controller.run
        session.letter_tool.change(alphabet=alphabet)
        if run is not None and run.source.controls == LETTER_CONTROLS:
            session.act(
                session.controller.start, run.source, replace(run.settings, alphabet=alphabet)
            )()

    def _scribble(self, label: int) -> None:
        letter_tool = self._session.letter_tool
        letter_tool.boxes.rest()
        letter_tool.boxes.show_page(letter_tool.image())
        letter_tool.scribbles.use(letter_tool.image(), label)
