"""A driver that knows its way round the Explorer."""

from qtpy.QtCore import QPoint

from hnb_viewer.common import parts
from hnb_viewer.explorer.render.plots.intervals import Intervals
from hnb_viewer.explorer.render.plots.tracks import Tracks
from hnb_viewer.explorer.render.plots.workload import Workload
from hnb_viewer.explorer.widgets.explorer import session_of
from hnb_viewer.explorer.widgets.side_panel import TABS
from tests.viewer.driver import LEFT, Driver, drain


class Window(Driver):
    def __init__(self, qtbot, viewer, explorer, monkeypatch):
        super().__init__(qtbot, viewer, explorer.main_window(), monkeypatch)
        self.adopt(explorer)

    def adopt(self, explorer):
        self.explorer, self.session = explorer, session_of(explorer)
        self.controller, self.view = self.session.controller, self.session.view
        self.controls, self.transport = explorer._controls, explorer._controls.transport

    busy = property(lambda self: self.controller.busy)
    moment = property(lambda self: self.controller.moment)
    run = property(lambda self: self.controller.run)
    message = property(lambda self: self.controls.messages.text.text().replace("\xa0", " "))
    intervals = property(lambda self: self.controls.charts[Intervals])
    tracks = property(lambda self: self.controls.charts[Tracks])
    workload = property(lambda self: self.controls.charts[Workload])

    def show_more(self):
        """Bring the other plots and buttons into sight."""
        self.click(self.transport.more)
        drain()

    def tab(self, name):
        """Open a tab with all its sections unfolded, and return it."""
        bar = self.explorer._tabs.tabBar()
        self.click(bar, bar.tabRect(list(TABS).index(name)).center())
        page = self.open_page(name)
        for section in page.findChildren(parts.Section):
            if section.isVisible() and section.content.isHidden():
                self.click(section.heading)
        return page

    def open_page(self, name):
        """Return a tab's page if it is the one in sight, and otherwise None."""
        area = self.explorer._tabs.widget(list(TABS).index(name))
        return area.widget() if area.isVisible() and area.widget().isVisible() else None

    def tile(self, kind, row=None):
        pictured = (t for t in self.view.layout.tiles if t.picture.kind.startswith(kind))
        return next(t for t in pictured if row in (None, t.picture.row))

    def world(self, kind, pixels, row=None):
        """Return where pixels of the field lie in the world, on one of the pictures."""
        return self.view.anchor.to_world(self.tile(kind, row).to_world(pixels))

    def click_row(self, row, button=LEFT):
        """Click the bar of a hypothesis or a class."""
        for chart in self.controls.charts.values():
            width, height = chart.width(), chart.height()
            middles = [(width // 2, y) for y in range(0, height, 3)]
            if not (on_row := [p for p in middles if chart.plot.row_at(*p) == row]):
                middles = [(x, height // 2) for x in range(0, width, 3)]
                on_row = [p for p in middles if chart.plot.row_at(*p) == row]
            if chart.isVisible() and on_row:
                x, y = on_row[len(on_row) // 2]
                return self.click(chart, QPoint(x, height - y), button=button)
        raise AssertionError(f"no bar is drawn for row {row}")
