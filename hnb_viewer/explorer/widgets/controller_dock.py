"""The bottom dock: the live plots, the narration, and the transport."""

from functools import partial
from typing import Any

from matplotlib.backend_bases import MouseButton
from qtpy.QtCore import QEvent, Qt, Signal
from qtpy.QtWidgets import QDockWidget, QMainWindow, QWidget

from hnb_viewer.common.parts import block_wheel_and_keys, row
from hnb_viewer.explorer.control.branches import RIGHT_CLICK_CYCLES, choose
from hnb_viewer.explorer.model.moment import Moment
from hnb_viewer.explorer.render.plots.base import Plot
from hnb_viewer.explorer.render.plots.choice import plots_of
from hnb_viewer.explorer.widgets.charts import Chart
from hnb_viewer.explorer.widgets.link import ControllerLink
from hnb_viewer.explorer.widgets.messages import Messages
from hnb_viewer.explorer.widgets.panel import Panel
from hnb_viewer.explorer.widgets.transport import Transport

_PLOT_HEIGHT = 156


class ControllerDock(Panel):
    """Its buttons are at the bottom, where they stay in place whatever appears above them."""

    reshaped = Signal()  # it needs another height
    toggled = Signal(bool)  # it was shown or hidden

    def __init__(self, link: ControllerLink, way_back: QWidget, present: QWidget) -> None:
        super().__init__(link)
        self._least_height = 0  # that the contents needed when they were last laid out
        self._neighbours: list[QDockWidget] = []  # the other docks at the bottom of the window
        self.transport, self.messages = Transport(link, way_back, present), Messages(link)
        self.charts: dict[type[Plot], Chart] = {}  # each is made when it is first needed
        self._plots: list[tuple[type[Plot], int]] = []  # those on show, with their widths
        self._chart_row = row()
        self.add(self._chart_row, self.messages, self.transport)
        self.box.setSpacing(1)
        self.box.setStretch(0, 1)
        self.box.setContentsMargins(0, 0, 5, 0)
        block_wheel_and_keys(self)

    @property
    def has_plots(self) -> bool:
        return bool(self._plots)

    def draw(self, moment: Moment) -> None:
        if (plots := plots_of(moment)) != self._plots:
            self._arrange(plots)
        for kind, _ in plots:
            self.charts[kind].show_moment(moment)

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.LayoutRequest:
            self._give_back_height()
        return super().event(event)

    def showEvent(self, event: Any) -> None:
        super().showEvent(event)
        self._watch_neighbours()
        self.toggled.emit(True)

    def hideEvent(self, event: Any) -> None:
        if not event.spontaneous():  # as opposed to the window being minimised
            self.controller.pause()
            self.toggled.emit(False)

    def _give_back_height(self) -> None:
        """Qt enlarges a dock for a long text, but does not shrink it afterwards.

        A dock that is higher than its contents made it was sized by the user, and stays.
        """
        before, self._least_height = self._least_height, self.minimumSizeHint().height()
        if self._least_height < self.height() <= before:
            self.reshaped.emit()

    def _watch_neighbours(self) -> None:
        """When a dock such as napari's console closes, Qt gives its height to this one."""
        if not isinstance(window := self.window(), QMainWindow):
            return
        for dock in window.findChildren(QDockWidget):
            at_bottom = window.dockWidgetArea(dock) == Qt.DockWidgetArea.BottomDockWidgetArea
            if at_bottom and dock is not self.parent() and dock not in self._neighbours:
                self._neighbours.append(dock)
                dock.visibilityChanged.connect(self._on_neighbour_toggled)

    def _on_neighbour_toggled(self, shown: bool) -> None:
        if not shown and self.isVisible() and not self.window().isMinimized():
            self.reshaped.emit()

    def _arrange(self, plots: list[tuple[type[Plot], int]]) -> None:
        had_plots, self._plots, layout = self.has_plots, plots, self._chart_row.layout()
        for chart in self.charts.values():
            layout.removeWidget(chart)
            chart.hide()
        for kind, width in plots:
            if kind not in self.charts:
                self.charts[kind] = chart = Chart(self.link, kind, _PLOT_HEIGHT)
                chart.mpl_connect("button_press_event", partial(self._on_click, kind))
            layout.addWidget(self.charts[kind], width)
            self.charts[kind].show()
        layout.activate()
        if had_plots != self.has_plots:
            self.reshaped.emit()

    def _on_click(self, kind: type[Plot], event: Any) -> None:
        clicked, run = self.charts[kind].plot.row_at(event.x, event.y), self.controller.run
        if run is not None and run.game and clicked is not None:
            cycles = RIGHT_CLICK_CYCLES if event.button == MouseButton.RIGHT else 1
            self.link.act(choose, self.controller, clicked, cycles)()
        else:
            self.link.act(self.controller.pick, selected=clicked)()
