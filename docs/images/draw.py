"""Draw the pictures of the docs: ``python docs/images/draw.py PAGE.tif``, at 1366×768."""

import sys
from pathlib import Path

from qtpy.QtTest import QTest

from hnb_viewer import explore
from hnb_viewer.cli import main
from hnb_viewer.teaching.lessons import read_lesson, shipped_lessons
from hnb_viewer.widgets.explorer import session_of

HERE = Path(__file__).parent
main(["export", "four-hypotheses", str(HERE / "run.gif")])
main(["export", "four-hypotheses", str(HERE / "cycle-13.png"), "--cycle", "13"])

explorer = explore("four-hypotheses")
session, viewer = session_of(explorer), explorer.viewer
controller = session.controller


def shoot(name, tab, widget=None):
    session.tab_wanted.emit(tab)
    for _ in range(2):
        controller.wait()
        QTest.qWait(700)
    (widget or explorer.window()).grab().save(str(HERE / f"{name}.png"))


viewer.theme = "dark"
explorer.seek(20)
shoot("explorer", "Problem")
controller.pick(selected=1, point=(100, 100))
shoot("cell", "Cell", explorer)

viewer.theme = "light"
session.teacher.go(read_lesson(shipped_lessons()[1]), 2)
shoot("lesson", "Lesson")
session.teacher.leave()

viewer.theme = "dark"
explore("experiment-4", viewer=viewer).seek(120_000)
controller.set_look(splits_map=True, pose_map="upper bound")
shoot("why", "Why")

controller.set_look(splits_map=False, pose_map=None)
(page,) = viewer.open(sys.argv[1], plugin="hnb-viewer")
QTest.qWait(300)
session.letter_tool.read_box(page, (246, 220, 294, 266))
explorer.seek(10**9)
shoot("letter", "Letters")
viewer.close()
