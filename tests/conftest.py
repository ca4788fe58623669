import gc
from pathlib import Path
from uuid import uuid4

import matplotlib
import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageFont

from benchmarks.scans import SCANS
from hnb_core import Search, letter_problem
from sample_data.letters.synthetic import generate_letter


@pytest.hookimpl(wrapper=True)
def pytest_collection():
    """Spare the garbage collector the imported modules, which are many and live to the end."""
    gc.disable()
    try:
        return (yield)
    finally:
        gc.freeze()
        gc.enable()


@pytest.fixture(scope="session")
def font():
    """A serif font that is not among those of the shipped priors."""
    return Path(matplotlib.get_data_path()) / "fonts" / "ttf" / "STIXGeneral.ttf"


@pytest.fixture(scope="session")
def letter(font):
    return generate_letter("R", font, seed=1)


@pytest.fixture(scope="session")
def read():
    """Return the label and the mask of the best solution."""

    def run(image, box=None, alphabet="upper", **options):
        result = Search(letter_problem(image, box, alphabet, **options), by="class").run()
        return result.solutions[0].label, result.mask

    return run


@pytest.fixture(scope="session")
def print_lines(font):
    """Return a grainy page with these lines of text, and the box of each letter."""

    def run(*lines, size=48, spacing=3):
        face = ImageFont.truetype(font, size, layout_engine=ImageFont.Layout.BASIC)
        width = int(max(face.getlength(line) + spacing * len(line) for line in lines)) + 2 * size
        sheet = Image.new("L", (width, size * (3 * len(lines) + 2) // 2), 215)
        draw, boxes = ImageDraw.Draw(sheet), []
        for number, line in enumerate(lines):
            x, y = size, size * (3 * number + 3) // 2
            for character in line:
                draw.text((x, y), character, 40, face, "ls")
                if character.isalnum():
                    mask, (dx, dy) = face.getmask2(character, anchor="ls")
                    left, top, right, bottom = mask.getbbox()
                    boxes.append((y + dy + top, x + dx + left, y + dy + bottom, x + dx + right))
                x += round(face.getlength(character)) + spacing
        grain = np.random.default_rng(0).normal(0, 4, sheet.size[::-1])
        return (np.asarray(sheet) + grain).clip(0, 255).astype(np.uint8), boxes

    return run


@pytest.fixture(scope="session")
def shared_data():
    """The folder of real scans, which is not part of the repository."""
    if not SCANS.is_dir():
        pytest.skip(f"the real scans are not in {SCANS}: set HNB_SCANS to their folder")
    return SCANS


@pytest.fixture(autouse=True)
def _own_data_folder(tmp_path_factory, monkeypatch):
    """Keep the inspector's drafts and preferences apart from the user's, and from other tests'."""
    monkeypatch.setenv("HNB_DATA_DIR", str(tmp_path_factory.getbasetemp() / "data" / uuid4().hex))
