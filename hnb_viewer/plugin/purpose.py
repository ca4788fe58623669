"""What an image is opened for, when none of the plugin's widgets is in sight to tell."""

from typing import Any

import numpy as np
from qtpy.QtCore import Qt
from qtpy.QtWidgets import QApplication, QMainWindow, QMessageBox
from scipy import ndimage
from skimage.filters import threshold_otsu

from hnb_core.files.pixels import Scan, grey_of
from hnb_viewer.common.titles import FINDER, INSPECTOR
from hnb_viewer.common.workspace import show_workspace

_MAX_INK_SHARE = 0.35  # of a page. Dense black letter has about a quarter.
_MIN_LETTERS = 40  # pieces of ink, which a line or two of print has
_MIN_LETTER_AREA = 12  # pixels. A smaller piece is noise.


def is_print(scan: Scan) -> bool:
    """Whether a scan has many small dark marks on a light ground."""
    grey = ndimage.uniform_filter(grey_of(scan), 2)
    ink = grey <= threshold_otsu(grey)
    areas = np.bincount(ndimage.label(ink)[0].ravel())[1:]
    return bool(ink.mean() <= _MAX_INK_SHARE and (areas >= _MIN_LETTER_AREA).sum() >= _MIN_LETTERS)


def ask_purpose(viewer: Any, name: str) -> None:
    """Offer the Shape finder and the Page inspector, without holding up the caller."""
    windows = (QApplication.activeWindow(), *QApplication.topLevelWidgets())
    if not (shown := [w for w in windows if isinstance(w, QMainWindow) and w.isVisible()]):
        return
    for earlier in shown[0].findChildren(QMessageBox, __name__):  # One answer serves several files.
        earlier.close()
    box = QMessageBox(shown[0])
    box.setObjectName(__name__)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(f"What do you want to do with {name}?")
    for text, title in (("Find shapes", FINDER), ("Read letters", INSPECTOR)):
        button = box.addButton(text, QMessageBox.ButtonRole.AcceptRole)
        button.clicked.connect(lambda _=False, title=title: show_workspace(viewer, title))
    box.addButton("Just view it", QMessageBox.ButtonRole.RejectRole)
    box.open()
