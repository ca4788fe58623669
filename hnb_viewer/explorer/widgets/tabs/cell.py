"""The Cell tab: why the bounds of one cell, or of one group of poses, are what they are."""

from typing import Any

from qtpy.QtCore import QSignalBlocker, Qt
from qtpy.QtWidgets import QComboBox, QSlider

from hnb_core.engine.bounding.kinds import BOUNDS
from hnb_viewer.common.parts import SteadyLabel, label, row, tip
from hnb_viewer.explorer.model.moment import Moment
from hnb_viewer.explorer.model.names import unbroken
from hnb_viewer.explorer.render.plots.cell import draw_cell
from hnb_viewer.explorer.render.plots.group import draw_group
from hnb_viewer.explorer.render.style import row_colour
from hnb_viewer.explorer.teaching.facts import cell_report
from hnb_viewer.explorer.teaching.reasons import describe_cell, describe_group
from hnb_viewer.explorer.widgets.charts import FigureWidget
from hnb_viewer.explorer.widgets.lesson.cards import prose_label
from hnb_viewer.explorer.widgets.lesson.summaries import summaries_html
from hnb_viewer.explorer.widgets.link import ControllerLink
from hnb_viewer.explorer.widgets.panel import Panel

_CELL_HINT = "Click any cell of a partition to see why its bounds are what they are."
_GROUP_HINT = "Click the map of a class's groups to see another."
_ABOUT_GROUP = (
    "Above: the two pictures whose match gives the group's upper bound. Below: that bound, and "
    "those of the parts into which the group was split."
)
_ABOUT_CELL = (
    "Above: each patch's logits δ = log(p / (1 − p)) in ascending order, which is its inverse "
    "LCDF, and as stairs the same rounded up to the thresholds. Below: no arrangement of the two "
    "patches gives more evidence than pairing them in this order."
)
_MAX_SLIDER_M = 32


class CellTab(Panel):
    """The bounds and m here are for trying out. They start as the search's own."""

    def __init__(self, link: ControllerLink) -> None:
        super().__init__(link)
        self.heading, self.decisions = SteadyLabel(3), label()
        self.bounds, self.m = QComboBox(), QSlider(Qt.Orientation.Horizontal)
        self.bounds.setToolTip(tip("Try the other bounds on this cell. The search is not changed"))
        self.m.setToolTip(tip("Try 2m + 1 thresholds on this cell. The search is not changed"))
        self.m.setRange(1, _MAX_SLIDER_M)
        self.m.setPageStep(1)
        self.m_value = label(wrap=False)
        self.m_value.setMinimumWidth(48)
        self.chart = FigureWidget(link, 255, _ABOUT_CELL)
        self._drawn: Any = None
        self.tools = row(self.bounds, self.m_value, self.m)
        self.summaries = prose_label()
        self.add(self.heading, self.tools, self.chart, self.decisions, self.summaries)
        self.box.addStretch()
        self.chart.setMaximumHeight(460)
        self.box.setStretch(2, 1)
        for widget in (self.tools, self.chart):
            widget.hide()
        self.m.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.bounds.activated.connect(self.redraw)
        self.m.valueChanged.connect(self.redraw)
        link.opened.connect(self._take_settings)
        if self.controller.run is not None:
            self._take_settings()

    def draw(self, moment: Moment) -> None:
        pictured = moment.run.shapes is not None
        self.tools.setVisible(moment.run.has_cells)
        self.chart.setVisible(pictured)
        self.decisions.setVisible(pictured)
        self.summaries.hide()
        if not pictured:
            self.heading.setText("This problem has no picture, so there are no cells to show.")
        elif moment.run.by_class:
            self._draw_group(moment)
        else:
            self._draw_cell(moment)

    def _draw_cell(self, moment: Moment) -> None:
        assert moment.cell is not None
        own, m, theme = moment.run.search.settings, self.m.value(), self.link.theme
        name = self.bounds.currentText()
        bounds = own.bounds if name == own.bounds_name else name
        self.m.setVisible(isinstance(bounds, str))
        report = cell_report(moment, bounds, m)
        self._write(*describe_cell(moment, report), "" if moment.picks.point else _CELL_HINT)
        if moment.quiet and (tables := summaries_html(moment, report)):  # to work from by hand
            self.summaries.setText(tables)
            self.summaries.show()
            for widget in (self.tools, self.chart, self.decisions):
                widget.hide()
            return
        self.m_value.setText(f"m = {m}" * isinstance(bounds, str))
        colour = row_colour(moment, moment.cell[0], theme)
        if self._is_new(moment.cell[0], moment.cell[1].tolist(), bounds, m, colour):
            draw_cell(self.chart.figure, report, theme, colour)
            self.chart.setToolTip(tip(_ABOUT_CELL))
            self.chart.draw_idle()

    def _draw_group(self, moment: Moment) -> None:
        self._write(*describe_group(moment), "" if moment.picks.point else _GROUP_HINT)
        if self._is_new(moment.cycle, moment.phase, moment.picks):
            draw_group(self.chart.figure, moment, self.link.theme)
            self.chart.setToolTip(tip(_ABOUT_GROUP))
            self.chart.draw_idle()

    def _write(self, heading: str, text: str, hint: str) -> None:
        self.heading.setText(unbroken(heading))
        self.decisions.setText(f"{text} {hint}".strip())

    def _is_new(self, *subject: Any) -> bool:
        """Note what the figure is to show, and return whether it shows something else so far."""
        before, self._drawn = self._drawn, (*subject, self.link.theme)
        return before != self._drawn

    def _take_settings(self) -> None:
        settings, self._drawn = self.controller.current_run().search.settings, None
        self.bounds.clear()
        self.bounds.addItems(list(dict.fromkeys([*BOUNDS, settings.bounds_name])))
        self.bounds.setCurrentText(settings.bounds_name)
        with QSignalBlocker(self.m):
            self.m.setMaximum(max(_MAX_SLIDER_M, settings.m))
            self.m.setValue(settings.m)
