"""What all matplotlib figures share: text that their font can show, and atomic saving."""

from functools import lru_cache
from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont, get_font

from hnb_core.files.atomic import atomic_path


@lru_cache(maxsize=2048)
def printable(text: str) -> str:
    """Spell out, as code points, the characters that the font lacks."""
    font = get_font(findfont(FontProperties()))
    return "".join(c if font.get_char_index(ord(c)) else f"U+{ord(c):04X}" for c in text) or " "


def save_figure(figure: Figure, path: Path) -> None:
    """Write a figure, whole or not at all."""
    with atomic_path(path) as temporary:
        figure.savefig(temporary)
