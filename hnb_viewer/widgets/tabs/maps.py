"""The section that shows where the effort went."""

from qtpy.QtWidgets import QCheckBox, QComboBox

from hnb_core.analysis.attention import POSE_MAPS
from hnb_viewer.model.moment import Moment
from hnb_viewer.render.plots.rankings import Classes
from hnb_viewer.widgets.charts import Chart
from hnb_viewer.widgets.link import ControllerLink
from hnb_viewer.widgets.panel import Panel
from hnb_viewer.widgets.parts import row, tip

_POSES = (None, *POSE_MAPS)


class Maps(Panel):
    def __init__(self, link: ControllerLink) -> None:
        super().__init__(link)
        look = self.controller.set_look
        self.splits, self.poses = QCheckBox("Map the splits"), QComboBox()
        self.splits.setToolTip(tip("At each pixel, the splits over it, for all hypotheses"))
        self.splits.clicked.connect(lambda checked: look(splits_map=checked))
        self.poses.addItems([f"poses: {name or 'no map'}" for name in _POSES])
        self.poses.setToolTip(tip("Map the translations. Click the map to select a hypothesis"))
        self.poses.activated.connect(lambda place: look(pose_map=_POSES[place]))
        self.classes = Chart(link, Classes, 160)
        self.add(row(self.splits, self.poses), self.classes)

    def draw(self, moment: Moment) -> None:
        for widget in (self.splits, self.poses):
            widget.setEnabled(moment.run.shapes is not None)
        self.splits.setChecked(moment.look.splits_map)
        self.poses.setCurrentIndex(_POSES.index(moment.look.pose_map))
        self.classes.show_moment(moment)
