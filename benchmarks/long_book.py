"""Time and memory of a long generated book: ``python -m benchmarks.long_book [PAGES]``."""

import argparse
import resource
import tempfile
import time
from collections.abc import Callable
from dataclasses import asdict, replace
from pathlib import Path
from typing import TypeVar

import matplotlib
import numpy as np
from PIL import Image, ImageDraw, ImageFont
from scipy import ndimage

import hnb_core
from hnb_core.files.folders import make_folder
from hnb_core.pages.state import EditableLetter, PageState
from hnb_core.pages.storage.state_files import FolderNote, write_state

_LINES, _LETTERS_A_LINE, _SIZE = 40, 50, 40
_CHARACTERS = "etaoinshrdlcumwfgypbvkTAISHWMBCEPDLRNFGO123456789"  # the commonest first
_WEAR = 90  # the deviation of the noise that is smoothed and added to each letter's coverage

T = TypeVar("T")


def printed_page(random: np.random.Generator) -> Image.Image:
    """Return a page of random words."""
    path = Path(matplotlib.get_data_path()) / "fonts" / "ttf" / "STIXGeneral.ttf"
    font = ImageFont.truetype(path, _SIZE, layout_engine=ImageFont.Layout.BASIC)
    sheet = Image.new("L", (_SIZE * _LETTERS_A_LINE * 3 // 4, _SIZE * (_LINES + 2) * 3 // 2), 220)
    draw, shares = ImageDraw.Draw(sheet), 1 / np.arange(2, len(_CHARACTERS) + 2)
    for line in range(_LINES):
        left = float(_SIZE)
        characters = random.choice([*_CHARACTERS], _LETTERS_A_LINE, p=shares / shares.sum())
        for place, character in enumerate(characters, 1):
            draw.text((left, _SIZE * (line + 1) * 1.5), character, 30, font)
            left += font.getlength(character) + 3 + _SIZE / 3 * (place % 5 == 0)
    return sheet


def worn(state: PageState, random: np.random.Generator) -> PageState:
    """Return a page in which every letter has noise of its own."""
    noise = ndimage.gaussian_filter(random.normal(0, _WEAR, (512, 512)), 1)

    def wear(letter: EditableLetter) -> EditableLetter:
        (top, left), (height, width) = random.integers(400, size=2), letter.coverage.shape
        coverage = letter.coverage + noise[top : top + height, left : left + width]
        return replace(
            letter, coverage=(coverage.clip(0, 255) * (letter.coverage > 0)).astype("u1")
        )

    return replace(state, letters=tuple(map(wear, state.letters)))


def timed(work: Callable[[], T]) -> tuple[T, float]:
    """Return a function's result and its processor time."""
    start = time.process_time()
    return work(), time.process_time() - start


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.long_book", description=__doc__)
    parser.add_argument("pages", nargs="?", type=int, default=200)
    count, random = parser.parse_args().pages, np.random.default_rng(0)
    scan = np.asarray(printed_page(random))
    hnb_core.read_page(scan[: 4 * _SIZE])  # It loads the priors and the kernels.
    state, reading = timed(lambda: hnb_core.read_page(scan))
    with tempfile.TemporaryDirectory() as folder:
        for number in range(count):
            about = asdict(FolderNote("scan.png", "", 0, f"page {number}"))
            write_state(worn(state, random), make_folder(Path(folder) / str(number)), about)
        book = hnb_core.open_book(folder)
        sorts, sorting = timed(book.sorts)
        letters, member = count * len(state.letters), sorts[0].members[0]
        print(f"{letters:,} letters, {len(sorts):,} sorts")
        print(f"Finding sorts: {sorting:.1f} s, {sorting / (count * reading):.3f} of reading")
        queries: dict[str, Callable[[], object]] = {
            "Alike": lambda: book.alike(member),
            "Same damage": lambda: book.alike(member, damage=True),
            "Naming a sort": lambda: book.name(sorts[0], "e"),
            "Listing the sorts again": book.sorts,
        }
        for name, query in queries.items():
            print(f"{name}: {timed(query)[1]:.2f} s")
    print(f"Peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20:.2f} GB")


if __name__ == "__main__":
    main()
