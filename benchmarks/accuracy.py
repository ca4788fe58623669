"""Print the figures of docs/accuracy.md for single letters. pages.py prints those for pages.

python -m benchmarks.accuracy [--data FOLDER] [--every N] [PART ...]
"""

import argparse
import os
import shutil
import string
import subprocess
import tempfile
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from PIL import Image, ImageOps
from scipy import ndimage
from skimage.filters import threshold_otsu

from benchmarks.scans import SCANS, books_in
from benchmarks.scoring import f_measure
from hnb_core import Search, letter_problem
from hnb_core.files.images import read_image, read_mask
from hnb_core.files.pixels import grey_of
from hnb_core.letters.evaluation import evaluate
from hnb_core.letters.ink import NoInkError
from hnb_core.letters.samples import Sample, load_samples
from hnb_core.priors.classes import base_letters
from hnb_core.priors.library import load_library
from hnb_core.support.boxes import EIGHT_NEIGHBOURS, grow, shift, size_of, window
from sample_data.letters.synthetic import KnownLetter, damage, generate_letter, loosen_box

# None of these is among the fonts of the shipped priors.
FONTS = ("STIXGeneral.ttf", "STIXGeneralBol.ttf", "cmb10.ttf", "cmss10.ttf")
ALPHABETS = ("upper", "lower", "digits")
LEAST_HEIGHT = 16  # pixels of a piece of pixel truth: lower ones are punctuation
LETTERS_A_BOOK = 100


def samples_of(args: argparse.Namespace, alphabet: str) -> list[Sample]:
    return load_samples(args.data / "letters" / "index.csv", alphabet)[:: args.every]


def score(name: str, samples: Sequence[Sample], alphabet: str, **settings: Any) -> None:
    evaluation = evaluate(samples, alphabet, **(settings or {"by": "class"}))
    figures = evaluation.as_dict()
    print(f"{name}: " + ", ".join(f"{k} {v:.4g}" for k, v in figures.items()), flush=True)


def letters(args: argparse.Namespace) -> None:
    for alphabet in ALPHABETS:
        score(alphabet, samples_of(args, alphabet), alphabet)


def paper(args: argparse.Namespace) -> None:
    for alphabet in ALPHABETS:
        samples = samples_of(args, alphabet)
        score(f"{alphabet}, paper", samples, alphabet, bounds="paper", strategy="potential")


def loose(args: argparse.Namespace) -> None:
    samples = [
        replace(s, box=loosen_box(s.box, s.image.shape, seed=args.seed + i))
        for i, s in enumerate(samples_of(args, "upper"))
        if s.image is not None
    ]
    score("upper, loose boxes", samples, "upper")


def damaged(args: argparse.Namespace) -> None:
    samples = [
        replace(s, image=damage(s.image, s.box, seed=args.seed + i))
        for i, s in enumerate(samples_of(args, "upper"))
        if s.image is not None
    ]
    score("upper, damaged", samples, "upper")


def show_through(args: argparse.Namespace) -> None:
    """Damage the capitals with show-through from other real letters."""
    samples = [s for s in samples_of(args, "upper") if s.image is not None]
    others = load_samples(args.data / "letters" / "index.csv")
    chosen = np.random.default_rng(args.seed).choice(len(others), len(samples))
    for i, (sample, other) in enumerate(zip(samples, (others[k] for k in chosen), strict=True)):
        assert sample.image is not None and other.image is not None
        image = damage(sample.image, sample.box, seed=args.seed + i, verso=(other.image, other.box))
        samples[i] = replace(sample, image=image)
    score("upper, damaged, real show-through", samples, "upper")


def tesseract(args: argparse.Namespace) -> None:
    """Read each box as one character from a whitelist, with a margin of its paper's colour."""
    if shutil.which("tesseract") is None:
        print("tesseract: not installed")
        return
    for alphabet in ALPHABETS:
        samples = [s for s in samples_of(args, alphabet) if s.image is not None]
        allowed = "".join(dict.fromkeys(p.label for p in load_library().select(alphabet)))
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "letters.tif"
            first, *rest = map(padded, samples)
            first.save(path, save_all=True, append_images=rest)
            options = ["--psm", "10", "--dpi", "300", "-c", f"tessedit_char_whitelist={allowed}"]
            text = subprocess.run(
                ["tesseract", str(path), "-", *options],
                capture_output=True,
                text=True,
                check=True,
                env=os.environ | {"OMP_THREAD_LIMIT": "1"},
            ).stdout
        found = [page.strip()[:1] for page in text.split("\f")][: len(samples)]
        right = np.mean([s.label == label for s, label in zip(samples, found, strict=True)])
        print(f"{alphabet}, Tesseract: letters {len(samples)}, right {right:.4f}", flush=True)


def padded(sample: Sample) -> Image.Image:
    assert sample.image is not None
    grey = grey_of(sample.image).astype(np.uint8)
    crop = Image.fromarray(grey[window(grow(sample.box, 1, grey.shape))])
    return ImageOps.expand(crop, 10, int(np.percentile(grey, 70)))


def masks(args: argparse.Namespace) -> None:
    """Score the masks of generated capitals."""
    folder = Path(matplotlib.get_data_path()) / "fonts" / "ttf"
    cases = [(font, c) for font in FONTS for c in string.ascii_uppercase][:: args.every]
    known = [
        generate_letter(character, folder / font, seed=seed, height=30 + seed % 31)
        for seed, (font, character) in enumerate(cases, args.seed)
    ]
    score_masks("generated masks", known, "upper", args.seed)


def real_masks(args: argparse.Namespace) -> None:
    """Score the masks of real letters, which are the letter-sized pieces of a pixel truth."""
    known = []
    for path in sorted((args.data / "pixel-truth").glob("*-truth.png")):
        scan = read_image(path.with_name(path.name.replace("-truth", "")))
        pieces = ndimage.label(~read_mask(path), EIGHT_NEIGHBOURS)[0]
        for number, (rows, columns) in enumerate(ndimage.find_objects(pieces), 1):
            box = (rows.start, columns.start, rows.stop, columns.stop)
            height, width = size_of(box)
            if height >= LEAST_HEIGHT and width <= 1.5 * height:
                around = grow(box, max(height, width) // 2 + 1, scan.shape)
                crop, box = window(around), shift(box, -around[0], -around[1])
                known.append(KnownLetter(scan[crop], pieces[crop] == number, box))
    score_masks("real masks", known[:: args.every], "all", args.seed)


def score_masks(name: str, known: Sequence[KnownLetter], alphabet: str, first_seed: int) -> None:
    """Compare masks with Otsu's, which is given the true box too."""
    for state in ("clean", "damaged"):
        scores = []
        for seed, letter in enumerate(known, first_seed):
            image = (
                letter.image if state == "clean" else damage(letter.image, letter.box, seed=seed)
            )
            grey, box = grey_of(image), window(grow(letter.box, 2, image.shape))
            ours, theirs = np.zeros((2, *grey.shape), bool)
            theirs[box] = grey[box] <= threshold_otsu(grey[box])
            with suppress(NoInkError):
                problem = letter_problem(image, letter.box, alphabet)
                ours = problem.mask(Search(problem, by="class").run().solutions[0].index)
            scores.append([f_measure(mask, letter.mask) for mask in (ours, theirs)])
        mean = np.mean(scores, axis=0)
        print(f"{name}, {state}: letters {len(known)}, F {mean[0]:.4f}, Otsu's F {mean[1]:.4f}")


def books(args: argparse.Namespace) -> None:
    """Read letters of each book's first page alone, from their true boxes, with no option."""
    for book in books_in(args.data / "books"):
        scan = read_image(book.scan)
        glyphs = [glyph for glyph in book.truth.glyphs if glyph.text.isalpha()]
        glyphs = glyphs[:: len(glyphs) // LETTERS_A_BOOK + 1][:: args.every]
        samples = [Sample("", glyph.text, scan, glyph.box) for glyph in glyphs]
        outcomes = evaluate(samples, by="class").outcomes
        right = [
            base_letters(sample.label).lower() == base_letters(outcome.reading).lower()
            for sample, outcome in zip(samples, outcomes, strict=True)
        ]
        print(f"{book.name}: letters {len(right)}, right {np.mean(right):.3f}", flush=True)


PARTS: dict[str, Callable[[argparse.Namespace], None]] = {
    part.__name__: part
    for part in (letters, books, tesseract, loose, damaged, show_through, masks, real_masks, paper)
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
    parser.add_argument("--data", type=Path, default=SCANS)
    parser.add_argument("--every", type=int, default=1, metavar="N", help="use every Nth letter")
    parser.add_argument("--seed", type=int, default=10_000, help="of the generators")
    args = parser.parse_args()
    if unknown := set(args.parts) - set(PARTS):
        parser.error(f"no such part: {', '.join(sorted(unknown))}")
    for name in args.parts or PARTS:
        if name == "masks" or args.data.is_dir():
            PARTS[name](args)
        else:
            print(f"{name}: skipped, as the real scans are not in {args.data}")


if __name__ == "__main__":
    main()
