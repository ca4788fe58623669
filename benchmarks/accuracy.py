"""Print every accuracy figure of docs/accuracy.md.

python benchmarks/accuracy.py [--data FOLDER] [--every N] [PART ...]
"""

import argparse
import os
import shutil
import string
import subprocess
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from PIL import Image, ImageOps

from hnb_core import Search, letter_problem
from hnb_core.boxes import Box, Mask, area, grow, intersection, window
from hnb_core.files.images import read_image
from hnb_core.files.index import read_index
from hnb_core.files.pixels import grey_of
from hnb_core.letters.evaluation import evaluate
from hnb_core.letters.ink import otsu
from hnb_core.letters.samples import Sample, load_samples
from hnb_core.letters.synthetic import damage, generate_letter, loosen_box
from hnb_core.pages.page import read_page
from hnb_core.priors.library import load_library

# None of these is among the fonts of the shipped priors.
FONTS = ("STIXGeneral.ttf", "STIXGeneralBol.ttf", "cmb10.ttf", "cmss10.ttf")
ALPHABETS = ("upper", "lower", "digits")


def samples_of(args: argparse.Namespace, alphabet: str) -> list[Sample]:
    return load_samples(args.data / "letters" / "index.csv", alphabet)[:: args.every]


def score(name: str, samples: Sequence[Sample], alphabet: str, **settings: Any) -> None:
    evaluation = evaluate(samples, alphabet, **settings)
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
    """Compare masks with Otsu's, which is given the true box too."""
    folder = Path(matplotlib.get_data_path()) / "fonts" / "ttf"
    cases = [(font, c) for font in FONTS for c in string.ascii_uppercase][:: args.every]
    for name in ("clean", "damaged"):
        scores = []
        for seed, (font, character) in enumerate(cases, args.seed):
            letter = generate_letter(character, folder / font, seed=seed, height=30 + seed % 31)
            image = letter.image if name == "clean" else damage(letter.image, letter.box, seed=seed)
            problem = letter_problem(image, letter.box, "upper")
            ours = problem.mask(Search(problem).run().solutions[0].index)
            grey, box = grey_of(image), window(grow(letter.box, 2, image.shape))
            theirs = np.zeros_like(ours)
            theirs[box] = grey[box] <= otsu(grey[box])
            scores.append([f_measure(mask, letter.mask) for mask in (ours, theirs)])
        mean = np.mean(scores, axis=0)
        print(f"masks, {name}: letters {len(cases)}, F {mean[0]:.4f}, Otsu's F {mean[1]:.4f}")


def f_measure(found: Mask, true: Mask) -> float:
    return float(2 * (found & true).sum() / (found.sum() + true.sum()))


def pages(args: argparse.Namespace) -> None:
    """Count a listed letter as found if a box overlaps it by half of their union."""
    for path in sorted((args.data / "pages").glob("*.tif")):
        page, listed = read_page(read_image(path)), read_index(path.with_suffix(".csv"))
        found = right = 0
        for row in listed:
            shared, label = max((overlap(x.box, row.box), x.label) for x in page.letters)
            found += shared >= 0.5
            right += shared >= 0.5 and label == row.label
        shares = f"found {found / len(listed):.3f}, found and right {right / len(listed):.3f}"
        print(f"{path.stem}: listed {len(listed)}, {shares}", flush=True)


def overlap(first: Box, second: Box) -> float:
    shared = area(intersection(first, second))
    return shared / (area(first) + area(second) - shared)


PARTS: dict[str, Callable[[argparse.Namespace], None]] = {
    part.__name__: part for part in (letters, tesseract, loose, damaged, masks, pages, paper)
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
    parser.add_argument("--data", type=Path, default=Path(__file__).parents[2] / "shared" / "data")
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
