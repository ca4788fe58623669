"""What the panel's parts share: the font of readings, legends, Qt images, and questions."""

from collections.abc import Callable, Mapping
from functools import cache

import numpy as np
from qtpy.QtCore import Qt
from qtpy.QtGui import QFont, QFontDatabase, QIcon, QImage, QPainter, QPixmap
from qtpy.QtWidgets import QMessageBox, QWidget

from hnb_core.support.arrays import Array
from hnb_core.support.data import data_path

_FAMILY = "HnB Readings"  # It has serifs, since without them I and l, or ſ and f, look alike.

READING_STYLE = f"font-family: {_FAMILY!r}, serif; font-size: 13pt;"
"""The font of readings for a style sheet, since napari's own would override `setFont`."""


@cache
def load_reading_font() -> None:
    """Give Qt the shipped font. Qt also falls back on it for what any other font lacks."""
    QFontDatabase.addApplicationFont(str(data_path("font/readings.otf")))


def reading_font(pixels: int) -> QFont:
    """Return the font of readings for a painter."""
    font = QFont(_FAMILY)
    font.setStyleHint(QFont.StyleHint.Serif)
    font.setPixelSize(pixels)
    return font


def swatches(colours: Mapping[str, str]) -> str:
    """Return a legend as rich text, from names to colours."""
    return " &nbsp;".join(
        f'<span style="color: {colour}">■</span>&nbsp;{name}' for name, colour in colours.items()
    )


def to_image(pixels: Array) -> QImage:
    """Return a copy of grey, RGB or RGBA bytes."""
    formats = QImage.Format
    channels = pixels.shape[2] if pixels.ndim == 3 else 1
    kind = {1: formats.Format_Grayscale8, 3: formats.Format_RGB888, 4: formats.Format_RGBA8888}
    rows, columns = pixels.shape[:2]
    data = np.ascontiguousarray(pixels).tobytes()
    return QImage(data, columns, rows, channels * columns, kind[channels]).copy()


def to_square(pixels: Array, side: int, smooth: bool = True) -> QPixmap:
    """Return pixels fitted into the middle of a clear square, sharp on dense screens too."""
    modes = Qt.TransformationMode
    mode = modes.SmoothTransformation if smooth else modes.FastTransformation
    image = to_image(pixels).scaled(2 * side, 2 * side, Qt.AspectRatioMode.KeepAspectRatio, mode)
    square = QPixmap(2 * side, 2 * side)
    square.fill(Qt.GlobalColor.transparent)
    painter = QPainter(square)
    painter.drawImage(side - image.width() // 2, side - image.height() // 2, image)
    painter.end()
    square.setDevicePixelRatio(2)
    return square


def to_icon(pixels: Array, side: int) -> QIcon:
    """Return an icon that keeps its colours when it is selected."""
    square, icon = to_square(pixels, side), QIcon()
    for mode in (QIcon.Mode.Normal, QIcon.Mode.Selected):
        icon.addPixmap(square, mode)
    return icon


def ask(parent: QWidget, text: str, choices: Mapping[str, Callable[[], object]]) -> None:
    """Offer some buttons and Cancel without blocking, and call what the user chooses."""
    box = QMessageBox(parent)
    box.setWindowTitle("Page inspector")
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    role = QMessageBox.ButtonRole.DestructiveRole
    actions = {box.addButton(verb, role): action for verb, action in choices.items()}
    box.setDefaultButton(box.addButton("Cancel", QMessageBox.ButtonRole.RejectRole))
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.finished.connect(lambda: actions.get(box.clickedButton(), lambda: None)())
    box.open()
