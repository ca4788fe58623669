"""The section that shows where the effort went."""

from qtpy.QtWidgets import QComboBox

from hnb_core.analysis.attention import POSE_MAPS
from hnb_viewer.common.parts import check_box, row, tip
from hnb_viewer.explorer.model.moment import Moment
from hnb_viewer.explorer.render.plots.rankings import Angles, Classes, Sizes
from hnb_viewer.explorer.widgets.charts import Chart
from hnb_viewer.explorer.widgets.link import ControllerLink
from hnb_viewer.explorer.widgets.panel import Panel

_POSES = (None, *POSE_MAPS)
_CHARTS = {"class": Classes, "size": Sizes, "angle": Angles}


class Maps(Panel):
    """Turns the maps on the canvas on and off, and charts the cycles by class, size or angle."""

    def __init__(self, link: ControllerLink) -> None:
        super().__init__(link)
        look = self.controller.set_look
        self.splits = check_box(
            "Map the splits",
            "At each pixel, how many cells or groups over it have been split",
            lambda checked: look(splits_map=checked),
        )
        self.poses = QComboBox()
        self.poses.addItems([f"poses: {name or 'automatic'}" for name in _POSES])
        self.poses.setToolTip(tip("What the map of the places shows. Click the map to select"))
        self.poses.activated.connect(lambda place: look(pose_map=_POSES[place]))
        self.by = QComboBox()
        self.by.addItems([f"cycles by {name}" for name in _CHARTS])
        self.by.setToolTip(tip("What the chart counts the cycles by"))
        self.by.activated.connect(self.redraw)
        self.charts = [Chart(link, kind, 200) for kind in _CHARTS.values()]
        self.add(row(self.splits, self.poses), self.by, *self.charts)

    def draw(self, moment: Moment) -> None:
        self.splits.setEnabled(moment.run.shapes is not None)
        self.poses.setEnabled(moment.run.has_cells)
        self.splits.setChecked(moment.look.splits_map)
        self.poses.setCurrentIndex(_POSES.index(moment.look.pose_map))
        self.by.setEnabled(moment.run.shapes is not None)
        if moment.run.shapes is None:
            self.by.setCurrentIndex(0)
        for place, chart in enumerate(self.charts):
            chart.setVisible(place == self.by.currentIndex())
        self.charts[self.by.currentIndex()].show_moment(moment)
