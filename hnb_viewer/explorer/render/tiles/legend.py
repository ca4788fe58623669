"""Colour bars, and the keys that say what each mark means."""

from collections.abc import Iterable

import numpy as np
from PIL import Image

from hnb_viewer.common.style import SELECTED, Theme
from hnb_viewer.explorer.render.style import colour_map, rounded
from hnb_viewer.explorer.render.tiles.pen import STRIPE, Pen, readable_on, stripes
from hnb_viewer.explorer.render.tiles.picture import ColourScale, Key, Picture

LOOK_HERE = Key("look here", SELECTED)


def keys_of(pictures: Iterable[Picture]) -> list[Key]:
    """Return the keys of all the marks that these pictures can have."""
    listed = [(*p.keys, LOOK_HERE) if p.spotlit else p.keys for p in pictures]
    return list(dict.fromkeys(key for keys in listed for key in keys))


def draw_colour_bar(pen: Pen, scale: ColourScale, x: int, y: int, width: int, theme: Theme) -> None:
    """Draw a scale's title and then its bar, with the values written on the bar."""
    em = pen.em
    title = scale.title if width > 20 * em else scale.title.partition(",")[0]
    if width - pen.measure(title) > 4.8 * em:
        pen.text(x, y, title, theme.muted, width)
        x, width = x + pen.measure(title) + em // 3, width - pen.measure(title) - em // 3
    width, height = min(width, 26 * em), round(1.2 * em)
    colours = colour_map(scale.colormap)(np.linspace(0, 1, width), bytes=True)
    pen.image.paste(Image.fromarray(np.tile(colours, (height, 1, 1))), (x, y))
    pen.frame((x, y, x + width - 1, y + height - 1), theme.muted, 1)

    taken: list[tuple[int, int]] = []

    def write(value: float) -> None:
        """Write a value at its place on the bar, if there is room."""
        text, share = rounded(value), float(scale.shares(np.array(value)))
        length = pen.measure(text)
        start = int(np.clip(share * width - length / 2, 3, max(width - length - 2, 3)))
        if all(start > last + em / 3 or start + length < first - em / 3 for first, last in taken):
            taken.append((start, start + length))
            beneath = colours[min(start + length // 2, width - 1)]
            pen.text(x + start, y, text, readable_on(beneath), width)

    low, high = scale.limits
    write(low)
    write(high)
    if scale.gamma == 1:
        return
    # The ends alone would pass for those of a linear scale.
    for decade in 10.0 ** np.arange(np.ceil(np.log10(high))):
        write(decade)
    for share in (0.5, 0.4, 0.3):
        if len(taken) < 3:
            write(float(f"{low + (high - low) * share ** (1 / scale.gamma):.1g}"))


def key_width(pen: Pen, key: Key) -> int:
    """Return the pixels that a key takes, with the gap after it."""
    return round(2.3 * pen.em) + pen.measure(key.label)


def draw_keys(pen: Pen, keys: list[Key], left: int, top: int, theme: Theme) -> None:
    """Draw each key's mark and its label, from left to right, on as many lines as they need."""
    em, x, y = pen.em, left, top
    for key in keys:
        if x + key_width(pen, key) - em > pen.image.width and x > left:
            x, y = left, y + round(1.25 * em)
        colour, swatch = key.colour or theme.text, (x, y + 2, x + em - 2, y + em)
        if key.form == "box":
            pen.frame(swatch, colour, pen.thickness(2 if key.colour else 1), bool(key.colour))
        elif key.form == "ring":
            pen.ring(swatch, colour, pen.thickness(2))
        elif key.form in ("fill", "hatch"):
            pen.draw.rectangle(swatch, colour, theme.muted)
            if key.form == "hatch":
                lines = np.argwhere(stripes((em - 2, em - 2), pen.thickness(1))) + swatch[:2]
                pen.draw.point(lines.ravel().tolist(), STRIPE)
        elif key.form == "cross":
            pen.cross(swatch, colour, pen.thickness(1))
        elif key.form == "line":
            pen.draw.line((x, y + em, x + em - 2, y + 2), colour, pen.thickness(2))
        else:
            pen.text(x, y, "▶", colour, 2 * em)
        pen.text(x + round(1.3 * em), y, key.label, theme.text, pen.image.width)
        x += key_width(pen, key)
