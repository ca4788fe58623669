"""Closing the explorer's dock loses no work without asking."""

import numpy as np
from qtpy.QtCore import Qt, QTimer
from qtpy.QtWidgets import QPushButton

from hnb_viewer.explorer.canvas.paint import SHAPE
from hnb_viewer.explorer.widgets.explorer import explorer_of


def close(window):
    dock = window.explorer.parent()
    window.click(dock.findChild(QPushButton, "QTitleBarCloseButton"), settle=False)


def wait_until_gone(window):
    window.qtbot.waitUntil(lambda: not len(window.viewer.layers))


def test_a_branch_is_kept_until_it_is_saved(window, tmp_path):
    window.click_row(3)
    window.click(window.tab("Why").fate.branch)
    branch = window.run
    close(window)
    assert branch.title in window.question.text()
    window.qtbot.keyClick(window.question, Qt.Key.Key_Escape)
    window.settle()
    assert explorer_of(window.viewer) is window.explorer and window.run is branch

    QTimer.singleShot(0, lambda: window.reply("Keep it open"))
    assert not window.main.windowHandle().close()  # as the title bar's button does
    assert window.main.isVisible() and window.run is branch

    window.answer(tmp_path / "branch.hnb")
    window.click(window.tab("Problem").files.save)
    window.press(".")  # a cycle that the strategy would choose again
    close(window)
    assert window.question is None
    wait_until_gone(window)


def test_paint_is_discarded_on_request(window):
    window.click(window.tab("Problem").brushes.buttons[SHAPE])
    window.drag(*window.world("input BF", np.array([[30, 30], [30, 60]])))
    close(window)
    assert "four-hypotheses (painted)" in window.question.text()
    window.reply("Discard")
    wait_until_gone(window)
