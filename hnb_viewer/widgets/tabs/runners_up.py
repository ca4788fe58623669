"""A letter's best classes, each with the paper's overlay of its prior on the field."""

from functools import partial
from typing import Any

import numpy as np
from qtpy.QtCore import QSize, Qt
from qtpy.QtGui import QIcon, QImage, QPixmap
from qtpy.QtWidgets import QSizePolicy, QToolButton

from hnb_viewer.control.worker import Job
from hnb_viewer.model.moment import Moment
from hnb_viewer.style import number
from hnb_viewer.widgets.panel import Panel
from hnb_viewer.widgets.parts import label, row, tip
from hnb_viewer.widgets.session import ViewerSession

_COUNT, _SIDE = 4, 62
_NONE = "Once you search for a letter, its best classes appear here."
_RANKING = "Ranking the classes …"
_KEY = "Red is the prior, blue the ink, and magenta both. The numbers are the evidence."


class Rivals(Panel):
    def __init__(self, session: ViewerSession) -> None:
        super().__init__(session)
        self.text, self.cards = label(_NONE), [QToolButton() for _ in range(_COUNT)]
        self.readings: list[Any] = []
        self._problem: Any = None
        for place, card in enumerate(self.cards):
            card.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextUnderIcon)
            card.setIconSize(QSize(_SIDE, _SIDE))
            card.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
            card.setToolTip(tip("Select this class's best hypothesis"))
            card.clicked.connect(session.act(self._select, place))
        self._row = row(*self.cards)
        self.add(self._row, self.text)
        self._row.hide()
        session.activity.connect(self._notice_stop)

    def draw(self, moment: Moment) -> None:
        problem = moment.problem
        if problem is self._problem:
            return
        self._problem, self.readings = problem, []
        self._row.hide()
        self.text.setText(_RANKING if hasattr(problem, "scan") else _NONE)
        if hasattr(problem, "scan"):
            rank = partial(self._rank, problem)
            self.controller.run_in_background("Ranking the classes", rank, self._show_cards)

    def _rank(self, problem: Any, job: Job) -> tuple[Any, list[Any]]:
        from hnb_core.letters.runners_up import readings

        found, ranking = list[Any](), readings(problem)
        while len(found) < min(_COUNT, len(problem.classes)) and problem is self._problem:
            job.progress(len(found) / _COUNT)
            found.append(next(ranking))
        return problem, found

    def _notice_stop(self) -> None:
        if self.controller.helper.job is None and self.text.text() == _RANKING:
            self.text.setText("The ranking was stopped.")

    def _show_cards(self, ranked: tuple[Any, list[Any]]) -> None:
        from hnb_viewer.render.plots.letters import overlay

        if ranked[0] is not self._problem:
            return
        problem, self.readings = ranked
        for place, card in enumerate(self.cards):
            card.setVisible(place < len(self.readings))
        for card, reading in zip(self.cards, self.readings, strict=False):
            pixels = np.ascontiguousarray(255 * overlay(problem, reading.hypothesis), np.uint8)
            height, width = pixels.shape[:2]
            image = QImage(pixels.tobytes(), width, height, 3 * width, QImage.Format.Format_RGB888)
            image = image.scaled(2 * _SIDE, 2 * _SIDE, Qt.AspectRatioMode.KeepAspectRatio)
            card.setIcon(QIcon(QPixmap.fromImage(image)))
            card.setText(f"{reading.label}: {number(reading.evidence)}".replace("&", "&&"))
        self.text.setText(_KEY)
        self._row.show()

    def _select(self, place: int) -> None:
        if place < len(self.readings):
            self.controller.pick(selected=self.readings[place].hypothesis, point=None)
