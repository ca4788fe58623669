"""Generated print, tight or worn, in fonts that are not among the priors' own."""

from pathlib import Path

import matplotlib
import numpy as np
from PIL import Image, ImageDraw, ImageFont
from scipy import ndimage

SERIF, SANS, TIMES, ITALIC = "DejaVuSerif", "DejaVuSans", "STIXGeneral", "STIXGeneralItalic"


def worn_print(text, font, spacing=1, wear=0.0, size=40):
    """Return a page of text. With `wear`, the ink is blurred and varies by this share."""
    path = Path(matplotlib.get_data_path(), "fonts", "ttf", f"{font}.ttf")
    face = ImageFont.truetype(path, size, layout_engine=ImageFont.Layout.BASIC)
    lines = text.splitlines()
    width = int(max(face.getlength(line) + spacing * len(line) for line in lines)) + 2 * size
    sheet = Image.new("L", (width, size * (3 * len(lines) + 2) // 2))
    for number, line in enumerate(lines):
        x, y = size, size * (3 * number + 3) // 2
        for character in line:
            ImageDraw.Draw(sheet).text((x, y), character, 255, face, "ls")
            x += round(face.getlength(character)) + spacing
    ink = np.asarray(sheet) / 255
    if wear:
        noise = ndimage.gaussian_filter(np.random.default_rng(0).normal(size=ink.shape), 1.5)
        ink = ndimage.gaussian_filter(ink, 0.8) * (1 + wear * noise / noise.std())
    return np.rint(215 - 175 * ink.clip(0, 1)).astype(np.uint8)
