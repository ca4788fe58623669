"""The bottom dock: the controller, the narration and the three live plots."""

from typing import Any

from hnb_viewer.control.branches import choose
from hnb_viewer.model.moment import Moment
from hnb_viewer.render.plots.intervals import Intervals
from hnb_viewer.render.plots.tracks import Tracks
from hnb_viewer.render.plots.workload import Workload
from hnb_viewer.widgets.charts import Chart
from hnb_viewer.widgets.messages import LessonStrip, Messages
from hnb_viewer.widgets.panel import Panel
from hnb_viewer.widgets.parts import row
from hnb_viewer.widgets.session import ViewerSession
from hnb_viewer.widgets.transport import Transport

_HEIGHT = 156
_INTERVALS = (
    "Each bar runs from a hypothesis's lower bound to its upper bound, and its evidence L(H) is "
    "somewhere inside. A bar wholly left of γ is discarded. Click a bar to select it."
)
_TRACKS = "How the bounds have closed in, cycle by cycle. A thick grey line is the compared run."
_WORKLOAD = (
    "|A| is the number of active hypotheses. The potential is the sum of their upper bounds' "
    "excess over γ. Grey lines are the compared run."
)


class ControllerDock(Panel):
    def __init__(self, session: ViewerSession) -> None:
        super().__init__(session)
        self.transport, self.messages = Transport(session), Messages(session)
        self.lesson = LessonStrip(session)
        self.intervals = Chart(session, Intervals, _HEIGHT, _INTERVALS)
        self.tracks = Chart(session, Tracks, _HEIGHT, _TRACKS)
        self.workload = Chart(session, Workload, _HEIGHT, _WORKLOAD)
        self.intervals.mpl_connect("button_press_event", self._on_interval)
        charts = row(self.intervals, self.tracks, self.workload)
        for place, share in enumerate((37, 33, 30)):
            charts.layout().setStretch(place, share)
        self.add(self.lesson, self.transport, self.messages, charts)
        self.box.setSpacing(1)
        self.box.setStretch(3, 1)

    def draw(self, moment: Moment) -> None:
        for chart in (self.intervals, self.tracks, self.workload):
            chart.show_moment(moment)

    def hideEvent(self, event: Any) -> None:
        if not event.spontaneous():  # as opposed to the window being minimised
            self.controller.pause()

    def _on_interval(self, event: Any) -> None:
        plot, run = self.intervals.plot, self.controller.run
        assert isinstance(plot, Intervals)
        height = plot.axes.transData.inverted().transform((event.x, event.y))[1]
        hypothesis = plot.hypothesis_at(height)
        if run is not None and run.game and hypothesis is not None:
            self.session.act(choose, self.controller, hypothesis)()
        else:
            self.session.act(self.controller.pick, selected=hypothesis, point=None)()
