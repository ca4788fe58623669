"""The font of readings. It has serifs, since without them I and l, or ſ and f, look alike."""

from qtpy.QtGui import QFont

_FAMILIES = ("DejaVu Serif", "Cambria", "Georgia", "Times New Roman")

READING_STYLE = f"font-family: {', '.join(map(repr, _FAMILIES))}, serif;"
"""For a widget's style sheet, since napari's own would override `setFont`."""


def reading_font(pixels: int) -> QFont:
    """Return that font for a painter."""
    font = QFont()
    font.setFamilies(list(_FAMILIES))
    font.setStyleHint(QFont.StyleHint.Serif)
    font.setPixelSize(pixels)
    return font
