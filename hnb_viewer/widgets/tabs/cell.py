"""The Cell tab: why one cell's bounds are what they are."""

from typing import Any

from qtpy.QtCore import Qt
from qtpy.QtWidgets import QComboBox, QSlider

from hnb_viewer.model.moment import Moment
from hnb_viewer.model.settings import SETTINGS
from hnb_viewer.render.plots.cell import draw_cell
from hnb_viewer.teaching.facts import cell_report
from hnb_viewer.teaching.reasons import describe_cell
from hnb_viewer.widgets.charts import FigureWidget
from hnb_viewer.widgets.link import ControllerLink
from hnb_viewer.widgets.panel import Panel
from hnb_viewer.widgets.parts import label, row, tip

_HINT = "Click any cell of a partition to see why its bounds are what they are."
_ABOUT = (
    "Above: each patch's logits δ = log(p / (1 − p)) in ascending order, which is its inverse "
    "LCDF, and dotted, the same rounded up to the thresholds. Below: no arrangement of the two "
    "patches gives more evidence than pairing them in this order."
)
_LARGEST_M = 32


class CellTab(Panel):
    """The bounds and m here are for trying out. They start as the search's own."""

    def __init__(self, link: ControllerLink) -> None:
        super().__init__(link)
        self.heading, self.decisions = label(_HINT), label()
        self.bounds, self.m = QComboBox(), QSlider(Qt.Orientation.Horizontal)
        self.bounds.addItems(SETTINGS["bounds"].choices)
        self.bounds.setToolTip(tip("Try the other bounds on this cell. The search is not changed"))
        self.m.setToolTip(tip("Try 2m + 1 thresholds on this cell. The search is not changed"))
        self.m.setRange(1, _LARGEST_M)
        self.m.setPageStep(1)
        self.m_value = label(wrap=False)
        self.m_value.setMinimumWidth(48)
        self.chart = FigureWidget(link, 290, _ABOUT)
        self._drawn: Any = None
        self.tools = row(self.bounds, self.m_value, self.m)
        self.add(self.heading, self.tools, self.chart, self.decisions)
        self.box.addStretch()
        self.chart.setMaximumHeight(460)
        self.box.setStretch(2, 1)
        for widget in (self.tools, self.chart):
            widget.hide()
        self.bounds.activated.connect(self.redraw)
        self.m.valueChanged.connect(self.redraw)
        link.opened.connect(self._take_settings)
        if self.controller.run is not None:
            self._take_settings()

    def draw(self, moment: Moment) -> None:
        for widget in (self.tools, self.chart, self.decisions):
            widget.setVisible(moment.cell is not None)
        if moment.cell is None:
            self.heading.setText("This problem has no image, so it has no cells.")
            return
        bounds, m, theme = self.bounds.currentText(), self.m.value(), self.link.theme
        report = cell_report(moment, bounds, m)
        heading, decisions = describe_cell(moment, report)
        self.heading.setText(heading)
        self.decisions.setText(decisions if moment.picks.point else f"{decisions} {_HINT}")
        self.m_value.setText(f"m = {m}")
        drawn = id(moment.problem), moment.cell[0], moment.cell[1].tolist(), bounds, m, theme
        if drawn != self._drawn:
            self._drawn = drawn
            draw_cell(self.chart.figure, report, bounds == "tight", theme)
            self.chart.draw_idle()

    def _take_settings(self) -> None:
        assert self.controller.run is not None
        settings, self._drawn = self.controller.run.search.settings, None
        self.bounds.setCurrentText(settings.bounds)
        self.m.blockSignals(True)
        self.m.setMaximum(max(_LARGEST_M, settings.m))
        self.m.setValue(settings.m)
        self.m.blockSignals(False)
