"""The Letters tab: from a scan to its letters."""

from dataclasses import replace

from qtpy.QtWidgets import QWidget

from hnb_core.marks import INK, PAPER
from hnb_viewer.control.scenes import LETTER_CONTROLS
from hnb_viewer.widgets.parts import Section, button, column, label, row
from hnb_viewer.widgets.stage import Stage
from hnb_viewer.widgets.tabs.form import RecipeForm
from hnb_viewer.widgets.tabs.page import PageTable
from hnb_viewer.widgets.tabs.priors import Priors
from hnb_viewer.widgets.tabs.rivals import Rivals

_HINT = "Drop a scan on the window. Then click a letter, or drag a box round it."
_SCRIBBLES = (
    "Scribble on some ink and some paper, to learn the field instead of finding it automatically."
)


class LettersTab(QWidget):
    def __init__(self, stage: Stage) -> None:
        super().__init__()
        self._stage, desk, act = stage, stage.desk, stage.act
        self.form = RecipeForm(["alphabet"], self._edit)
        self.pick = button(
            "Pick a letter",
            "Go back to the scan, for a click or a box (key U)",
            act(stage.offer_letters),
        )
        self.whole = button(
            "Whole image",
            "Read a scan that holds just one letter",
            act(lambda: desk.read_box(desk.image(), None)),
        )
        self.read = button(
            "Read page",
            "Find and read all letters, with every class whatever the alphabet",
            act(desk.read_page),
        )
        self.ink = button("Ink", "Scribble on ink", act(self._scribble, INK))
        self.paper = button("Paper", "Scribble on paper", act(self._scribble, PAPER))
        self.automatic = button("Automatic", "Forget the scribbles", act(desk.scribbles.forget))
        self.rivals, self.page, self.priors = Rivals(stage), PageTable(stage), Priors(stage)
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
        stage.desk_changed.connect(self._show_desk)
        self._show_desk()

    def _show_desk(self) -> None:
        self.form.show_recipe(self._stage.desk.recipe)
        self._hint.setVisible(self._stage.desk.read is None)

    def _edit(self, alphabet: str) -> None:
        stage, run = self._stage, self._stage.controller.run
        stage.desk.change(alphabet=alphabet)
        if run is not None and run.source.controls == LETTER_CONTROLS:
            stage.act(stage.controller.start, run.source, replace(run.recipe, alphabet=alphabet))()

    def _scribble(self, label: int) -> None:
        desk = self._stage.desk
        desk.boxes.rest()
        desk.boxes.show_page(desk.image())
        desk.scribbles.use(desk.image(), label)
