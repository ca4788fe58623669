"""The Why tab: the debugger's questions, one to a section."""

import html
from functools import partial

from qtpy.QtCore import Qt
from qtpy.QtWidgets import QLineEdit, QSizePolicy, QWidget

from hnb_core.analysis.explain import explain
from hnb_viewer.common.parts import Section, SteadyLabel, button, column, label, row, tip
from hnb_viewer.explorer.control.branches import choose
from hnb_viewer.explorer.control.questions import ask
from hnb_viewer.explorer.model.moment import Moment
from hnb_viewer.explorer.model.names import unbroken
from hnb_viewer.explorer.teaching.reasons import (
    candidate_rows,
    describe_choice,
    describe_fate,
    describe_versus,
)
from hnb_viewer.explorer.widgets.link import ControllerLink
from hnb_viewer.explorer.widgets.panel import Panel, reveal_soon
from hnb_viewer.explorer.widgets.tables import Grid
from hnb_viewer.explorer.widgets.tabs.audit import AuditPanel
from hnb_viewer.explorer.widgets.tabs.breakpoints import Breakpoints
from hnb_viewer.explorer.widgets.tabs.group_tree import GroupTreePanel
from hnb_viewer.explorer.widgets.tabs.maps import Maps
from hnb_viewer.explorer.widgets.tabs.note import NotePanel
from hnb_viewer.explorer.widgets.tabs.runs import Runs

_CANDIDATES = (
    "The chosen one and its runners-up, with their keys in the FoAM's queue. The potential "
    "heuristic's key is gain / 2 + active × Δγ: the predicted fall of its margin, the number "
    "that are active, and the predicted rise of γ. A key is stale if γ or that number has changed "
    "since it was queued. Click a line to select it."
)
_POTENTIAL_KEY = (
    "key = gain / 2 + active × Δγ. A * marks a stale key: γ or active has changed since."
)
_QUESTION = (
    "Click the input, or type any of a class, a place, a scale and an angle, such as "
    "“A near (40, 12) ×1.1 10°”, and press Enter. You get the best hypothesis that matches. "
    "“near” is about its centre, and “at” is its first corner. A number such as #12 does too."
)
_NO_CHOICE = "Step once to see why the FoAM chose as it did."


class ChoicePanel(Panel):
    """Why the cycle on show went where it did."""

    def __init__(self, link: ControllerLink) -> None:
        super().__init__(link)
        self.text, self.candidates = SteadyLabel(6, _NO_CHOICE), Grid(_CANDIDATES, rows=4)
        self.text.setTextFormat(Qt.TextFormat.RichText)
        self._listed: list[int] = []
        self.formula = label(_POTENTIAL_KEY)
        self.add(self.text, self.candidates, self.formula)
        self.candidates.cellClicked.connect(
            lambda place, _: self.controller.pick(selected=self._listed[place])
        )

    def draw(self, moment: Moment) -> None:
        self.formula.setVisible(moment.run.search.settings.strategy_kind.predicts)
        if moment.cycle == 0:
            self.text.setText(_NO_CHOICE)
            self.candidates.fill([""], [])
            return
        why = explain(moment.history, moment.cycle)
        self._listed = [candidate.hypothesis for candidate in (why.chosen, *why.others)]
        self.text.setText(_choice_html(describe_choice(moment, why), self.link.theme.muted))
        self.candidates.fill(*candidate_rows(moment, why))


class FatePanel(Panel):
    """What becomes of the row that the pictures show, and what may be done with it."""

    def __init__(self, link: ControllerLink) -> None:
        super().__init__(link)
        self.text, self.question, self._asked = SteadyLabel(3), QLineEdit(), ""
        self.question.setPlaceholderText("Click the input, or type a class and a pose")
        self.question.setToolTip(tip(_QUESTION))
        self.question.returnPressed.connect(
            link.act(lambda: ask(self.controller, self.question.text()))
        )
        self.jump = button("Go there", "Go to the cycle that discards it", link.act(self._jump))
        self.versus = button(
            "Versus…",
            "Map where the next one that you select gains on this one",
            link.act(self._toggle_versus),
        )
        self.branch = button(
            "What if?",
            "Spend the next cycle on this one, in a branch. The first run is kept",
            link.act(self._branch),
        )
        buttons = row(self.branch, self.jump, self.versus)
        for widget in (self.branch, self.jump, self.versus):  # equal widths, whatever they say
            widget.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.add(self.question, buttons, self.text)

    def draw(self, moment: Moment) -> None:
        self.text.setText(unbroken(f"{describe_fate(moment)} {describe_versus(moment)}").strip())
        self.jump.setEnabled(moment.fate is not None)
        if moment.picks.question != self._asked:  # otherwise leave what is being typed
            self._asked = moment.picks.question
            self.question.setText(self._asked)
        self.versus.setEnabled(moment.run.shapes is not None)
        self.versus.setText("Versus…" if moment.picks.versus is None else "No versus")

    def _jump(self) -> None:
        moment = self.controller.current_moment()
        if (end := moment.fate) is not None:
            if moment.picks.selected is None:
                self.controller.pick(selected=moment.focus, point=moment.picks.point)
            self.controller.seek(end.cycle)

    def _toggle_versus(self) -> None:
        moment = self.controller.current_moment()
        if moment.picks.versus is not None:
            self.controller.pick(versus=None)
            return
        self.controller.pick(versus=moment.focus, versus_member=moment.asked_member, selected=None)
        if self.controller.current_moment().focus == moment.focus:
            self.controller.say("Select the one to set against this one.")

    def _branch(self) -> None:
        choose(self.controller, self.controller.current_moment().focus)


class WhyTab(QWidget):
    """The section with "What if?" comes first, where no changing text can move that button."""

    def __init__(self, link: ControllerLink) -> None:
        super().__init__()
        self.choice, self.fate, self.audit = ChoicePanel(link), FatePanel(link), AuditPanel(link)
        self.breakpoints, self.maps, self.runs = Breakpoints(link), Maps(link), Runs(link)
        self.groups, self.note = GroupTreePanel(link), NotePanel(link)
        self._controller, self._teacher = link.controller, link.teacher
        self._news: dict[QWidget, object] = {}
        self._by_class = Section("Tree of groups", "Of the class in the pictures", self.groups)
        self.sections = [
            Section("Why not here? What if?", "The one in the pictures", self.fate, True),
            Section("Why this choice?", "The cycle that is shown", self.choice, True),
            self._by_class,
            Section("Breakpoints", "Run on, or back, until something happens", self.breakpoints),
            Section("Where the effort went", "Over the image, poses and classes", self.maps),
            Section("Compare runs", "Other settings, and your branches", self.runs),
            Section("Audit", "Check the run against the exact evidence", self.audit),
            Section("Note", "Saved with the run, as are the cycle and your choices", self.note),
        ]
        column(*self.sections, box=self).layout().addStretch()
        for section in self.sections:  # One that is opened low down would stay out of sight.
            section.heading.released.connect(partial(reveal_soon, section))
        for signal, slot in (
            (link.teacher.moved, self._follow_lesson),
            (link.opened, self._follow_run),
            (link.changed, self._reveal_news),
        ):
            signal.connect(slot)
            slot()

    def _reveal_news(self) -> None:
        """Show a new answer to "Why not here?", a new comparison, or a saved run's note."""
        controller, old = self._controller, self._news
        note = controller.run.finding.note or None if controller.run else None
        self._news = {
            self.fate: controller.picks.asked,
            self.runs: controller.comparison,
            self.note: note,
        }
        for section in self.sections:
            if self._news.get(section.content) not in (None, old.get(section.content)):
                section.unfold()
                if section.content is not self.runs:  # which scrolls to its own rows
                    reveal_soon(section)

    def _follow_run(self) -> None:
        run = self._controller.run
        # Showing it needlessly, before the tab has its theme, would leave its arrow black.
        if (hidden := run is None or not run.by_class) != self._by_class.isHidden():
            self._by_class.setHidden(hidden)

    def _follow_lesson(self) -> None:
        """Unfold what a lesson's step is about."""
        step, about = self._teacher.step, {}
        if step is not None:
            maps = step.look.splits_map or step.look.pose_map
            about = {self.maps: maps, self.runs: step.compare, self.audit: step.audit}
        about |= dict.fromkeys((self.choice, self.fate), not any(about.values()))
        if step is not None and self._controller.current_moment().fate is None:
            about[self.fate] = False  # which leaves room for the table of keys
        for section in self.sections:
            section.unfold(bool(about.get(section.content)))


def _choice_html(text: str, muted: str) -> str:
    """Set the lines of `describe_choice` as a heading, over a table of topics and their texts."""
    heading, *details = html.escape(unbroken(text)).split("\n")
    rows = (
        f'<tr><td style="color: {muted}; white-space: pre">{topic}  </td><td>{detail}</td></tr>'
        for topic, _, detail in (line.partition(": ") for line in details)
    )
    return f'<b>{heading}</b><table cellspacing="0" style="margin-top: 3px">{"".join(rows)}</table>'
