"""What a step gives the student to try: its task, with the brush or the game that it needs."""

from qtpy.QtCore import Qt, Signal

from hnb_core.support.wording import counted
from hnb_viewer.common.parts import label, row
from hnb_viewer.explorer.canvas.paint import PaintTool
from hnb_viewer.explorer.control.branches import choose
from hnb_viewer.explorer.model.moment import Moment
from hnb_viewer.explorer.teaching.prose import Prose
from hnb_viewer.explorer.widgets.brushes import Brushes
from hnb_viewer.explorer.widgets.lesson.cards import Card, Choices, focusable_button, prose_label
from hnb_viewer.explorer.widgets.link import ControllerLink
from hnb_viewer.explorer.widgets.panel import Panel

# What only a lesson's web page can do. A task that goes with one of these is left out.
_PAGE_EXERCISES = {
    "pairing": "pair the logits by hand",
    "drag": "drag a prior over the input BF",
    "practice": "practise on random cells",
}


class GamePanel(Panel):
    """The level, a button for each bar so that the keyboard can play too, and the score."""

    scored = Signal()  # the score came or went

    def __init__(self, link: ControllerLink) -> None:
        super().__init__(link)
        self.earlier = focusable_button("◀", "The previous level", link.act(self._shift_level, -1))
        self.later = focusable_button("▶", "The next level", link.act(self._shift_level, 1))
        self.level, self.score = label(), label()
        self.level.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.score.setStyleSheet("font-weight: bold")
        self.rows = Choices(
            "Spend a cycle on this one", lambda place: link.act(choose, self.controller, place)()
        )
        self._levels = row(self.earlier, self.level, self.later)
        self._levels.layout().setStretch(1, 1)
        self.add(self._levels, self.rows, self.score)
        self.setStyleSheet("GamePanel { background: transparent }")

    def start(self, moment: Moment, levels: int) -> None:
        """Show a level that has just been set up."""
        level = self.teacher.level
        self._levels.setVisible(levels > 1)
        self.level.setText(f"Level {level + 1} of {levels}")
        self.earlier.setEnabled(level > 0)
        self.later.setEnabled(level < levels - 1)
        self.rows.offer(map(moment.name, range(moment.count if moment.few else 0)))
        self.draw(moment)

    def draw(self, moment: Moment) -> None:
        run, prepared = moment.run, self.teacher.prepared
        playing = run.game and prepared is not None and run.shares_rows(prepared.moment.run)
        for place, choice in enumerate(self.rows.buttons):
            choice.setEnabled(playing and not moment.decided and bool(moment.state.active[place]))
        foam = (run.scores or {}).get("potential") if playing and moment.decided else None
        score = "" if foam is None else describe_outcome(moment.cycle, foam)
        self.score.setVisible(bool(score))
        self.rows.setHidden(bool(score))
        if score != self.score.text():
            self.score.setText(score)
            self.scored.emit()

    def _shift_level(self, by: int) -> None:
        self.teacher.restart(self.teacher.level + by)


class TaskCard(Card):
    """Is in sight only in a step that has something to try."""

    def __init__(self, link: ControllerLink, paint: PaintTool) -> None:
        super().__init__()
        self._teacher = teacher = link.teacher
        self.text, self.brushes, self.game = prose_label(), Brushes(link, paint), GamePanel(link)
        self.again = focusable_button(
            "Start again",
            "Put this step back as it was",
            link.act(lambda: teacher.restart(teacher.level)),
        )
        self.fill(self.text, self.brushes, self.game, self.again)

    def show_step(self) -> None:
        """Show the task of the teacher's step, and the tools for it."""
        step, prepared = self._teacher.step, self._teacher.prepared
        assert step is not None and prepared is not None
        text = prepared.task and Prose.plain("Try it", "strong") + prepared.task
        if step.exercise in _PAGE_EXERCISES:
            doing = _PAGE_EXERCISES[step.exercise]
            text = Prose.plain(f"On this lesson's web page you can also {doing}.", "em")
        paints = step.exercise == "paint"
        self.text.setText(text.html())
        self.text.setVisible(bool(text))
        self.brushes.setVisible(paints)
        self.game.setVisible(step.game)
        self.again.setVisible(paints or step.game)
        if step.game:
            self.game.start(prepared.moment, step.levels)
        self.setVisible(bool(text) or paints or step.game)


def describe_outcome(cycles: int, foam: int) -> str:
    """Compare the cycles of a game with those that the FoAM needs."""
    verdict = "You beat the FoAM" if cycles < foam else "The FoAM wins"
    if cycles == foam:
        verdict = "You tied with the FoAM"
    return f"{verdict}: you needed {counted(cycles, 'cycle')}, and it needs {foam:,}."
