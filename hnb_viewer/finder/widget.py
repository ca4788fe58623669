"""The Shape finder: its three steps in one panel, beside the user's image."""

from typing import Any

from qtpy.QtCore import QSize, Qt
from qtpy.QtWidgets import QSizePolicy

from hnb_core.finding.rounds import Hit
from hnb_viewer.common.parts import ScrollPage, block_wheel_and_keys, column, timer
from hnb_viewer.common.workspace import Workspace
from hnb_viewer.finder.overlay import Overlay
from hnb_viewer.finder.results import ResultsStep
from hnb_viewer.finder.session import FinderSession
from hnb_viewer.finder.steps import FieldStep, PoseForm, PriorStep
from hnb_viewer.finder.tools import Tool, Tools
from hnb_viewer.finder.watch import watch_choices, watch_result

_WIDTH = 350
_STEP_GAP = 10


class ShapeFinder(Workspace):
    """Finds and segments shapes in one of the user's layers, from a few examples."""

    DOCK = "Shape finder (Hypothesize and Bound)"

    def __init__(self, napari_viewer: Any) -> None:
        super().__init__(napari_viewer)
        self.session = session = FinderSession(self, napari_viewer)
        self.overlay = overlay = Overlay(session)
        self.tools = tools = Tools(session, overlay)
        self.field, self.prior = FieldStep(session, overlay, tools), PriorStep(session, tools)
        self.poses = PoseForm(session)
        self.results = ResultsStep(session, self.poses)
        page = column(self.field, self.prior, self.results)
        page.layout().setSpacing(_STEP_GAP)
        page.layout().setStretchFactor(self.results, 1)
        block_wheel_and_keys(page)
        area = ScrollPage()
        area.setWidget(page)
        self.back = self.explorer_button()
        session.changed.connect(self._offer_way_back)
        column(self.back, area, box=self).layout().setContentsMargins(4, 4, 4, 0)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Expanding)
        keys = {
            "H": overlay.fit,
            "Escape": lambda: tools.use(None),
            "F3": lambda: tools.toggle(Tool.BOX),
            "F4": self.results.ask_to_watch,
            "Control-Z": tools.undo,
        }
        self.use_keys(keys, {"Ctrl+S": self.results.ask_to_save})
        self._fit_timer = timer(self, 50, overlay.fit)  # once the canvas has its new size
        # Queued, since the Explorer takes away the mouse callbacks that napari is going through.
        for signal in (tools.result_clicked, self.results.watch_asked):
            signal.connect(self._watch, Qt.ConnectionType.QueuedConnection)

    def sizeHint(self) -> QSize:
        return QSize(_WIDTH, 300)

    def on_resume(self) -> None:
        self.overlay.layers.set_hidden(False)
        self.session.attach()
        self.tools.attach()
        self._fit_timer.start()

    def on_suspend(self) -> None:
        self._fit_timer.stop()
        self.tools.detach()
        self.session.detach()
        self.overlay.layers.set_hidden(True)

    def on_close(self) -> None:
        self.session.close()
        self.overlay.hand_over_results()

    def _offer_way_back(self) -> None:
        self.back.setVisible(self.session.image is None)

    def _watch(self, hit: Hit | None) -> None:
        if not self.active:  # A double click asks twice.
            return
        if hit is None:
            watch_choices(self.session)
        else:
            self.results.select(hit)
            watch_result(self.session, hit)
