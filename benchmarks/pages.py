"""Print the figures for whole pages in docs/accuracy.md: ``python -m benchmarks.pages [PART ...]``.

They need the books in ../shared/data, their scorer ../shared/score_page.py, and Tesseract with
the models ``Fraktur`` and ``lat``.
"""

import argparse
import gc
import os
import runpy
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import islice, pairwise
from pathlib import Path
from typing import Any

import numpy as np
import psutil

from benchmarks.accuracy import f_measure
from benchmarks.measure import machine
from hnb_core import open_page
from hnb_core.files.images import read_image, read_mask
from hnb_core.pages.labelled_pages import library_from_pages
from hnb_core.pages.page import read_page
from hnb_core.pages.results import PageLetter
from hnb_core.pages.state import PageState
from hnb_core.pages.transcriptions import Transcription, read_transcription
from hnb_core.priors.classes import is_punctuation
from hnb_core.support.boxes import Box
from hnb_core.support.errors import catch_notes

SHARED = Path(__file__).parents[2] / "shared"
KINDS = ("roman", "italic", "black")
# No setting was tuned on these books.
HELD_OUT = (
    "black-backhart",
    "black-briedefra",
    "black-sbb688",
    "italic-eberbrev",
    "roman-busmexpo",
)
CORRECTIONS = 20
MODELS = ("Fraktur", "lat")
ONE_THREAD = dict.fromkeys(("OMP_THREAD_LIMIT", "NUMBA_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")

Found = list[tuple[str, Box]]


def reading(books: Sequence[Path]) -> None:
    """Print `read` and `boxed` with no help, with priors from page 2, and of Tesseract."""

    def figures(book: Path) -> list[float]:
        helped = read_page(book / "1.tif", priors=library_from_pages([book / "2.xml"]))
        ours = [_found(_unaided(book)), _found(helped)]
        readings = [*ours, *(_tesseract(book, model) for model in MODELS)]
        return [figure for found in readings for figure in _score(book, found)]

    names = ("No help", "Page 2's priors", *MODELS)
    _table(books, [f"{name}: {x}" for name in names for x in ("read", "boxed")], figures)


def doubt(books: Sequence[Path]) -> None:
    """Print the share of the misread letters that are in each page's most doubtful fifth."""

    def figures(book: Path) -> list[float]:
        page = _unaided(book)
        found, doubts = _found(page), [x.doubt for x in page.letters]
        letters = [i for i, (label, _) in enumerate(found) if _scorer()["folded"](label)]
        wrong = misread(_truth(book), [found[i] for i in letters])
        order = np.argsort(-np.array(doubts)[letters], kind="stable")
        return [wrong[order[: len(order) // 5]].sum() / max(wrong.sum(), 1)]

    _table(books, ["Misread letters in the most doubtful fifth"], figures)


def text(books: Sequence[Path]) -> None:
    """Print `read` and `boxed` given the true lines and their text, without words or glyphs."""

    def figures(book: Path) -> list[float]:
        page = read_page(book / "1.tif", text=_lines_only(read_transcription(book / "1.xml")))
        return _score(book, _found(page))

    _table(books, ["read", "boxed"], figures)


def spaces(books: Sequence[Path]) -> None:
    """Print the recall and the precision of the spaces between two letters of a line."""

    def figures(book: Path) -> list[float]:
        words = read_transcription(book / "1.xml").words
        boxes = np.array([glyph.box for word in words for glyph in word.parts])
        numbers = [number for number, word in enumerate(words) for _ in word.parts]

        def true_word(letter: PageLetter) -> int | None:
            shares = _scorer()["overlaps"](letter.box, boxes)
            known = shares.max() > 0 and not is_punctuation(letter.label)
            return numbers[shares.argmax()] if known else None

        pairs = [
            (left != right, true_left != true_right)
            for line in _unaided(book).lines()
            for (left, true_left), (right, true_right) in pairwise(
                (letter.word, true_word(letter)) for letter in line
            )
            if None not in (true_left, true_right)
        ]
        found, true = np.transpose(pairs)
        return [found[true].mean(), true[found].mean()]

    _table(books, ["True spaces that are found", "Found spaces that are true"], figures)


def corrections(books: Sequence[Path]) -> None:
    """Print `read` with no help, and after learning from corrections of the book's other page."""

    def figures(book: Path) -> list[float]:
        other, truth = open_page(book / "2.tif"), _scorer()["truth_of"](book / "2.xml")
        other.read()
        for index, label in islice(_wrong_labels(other.letters, truth), CORRECTIONS):
            other.label(index, label)
        helped = read_page(book / "1.tif", priors=other.learn())
        return [_score(book, _found(page))[0] for page in (_unaided(book), helped)]

    _table(books, ["No help", "After learning"], figures)


def _wrong_labels(
    letters: Sequence[PageLetter], truth: Sequence[tuple[str, Box, int]]
) -> Iterator[tuple[int, str]]:
    """Yield the index and the true label of each well-cut but misread letter, by falling doubt."""
    boxes = np.array([box for _, box, _ in truth])
    wrong = misread(truth, [(x.label, x.box) for x in letters])
    for index in sorted(range(len(letters)), key=lambda index: -letters[index].doubt):
        shares = _scorer()["overlaps"](letters[index].box, boxes)
        label = _scorer()["spelt"](truth[shares.argmax()][0])
        if wrong[index] and shares.max() > 0.5 and _scorer()["folded"](label):
            yield index, label


def mask(_: Sequence[Path]) -> None:
    """Print the F-measure of all masks and unread ink against the pixel truth of DIBCO 2011."""
    scores = []
    for truth in sorted((SHARED / "data" / "pixel-truth").glob("*-truth.png")):
        page = read_page(truth.with_name(truth.name.replace("-truth", "")))
        scores.append(f_measure((page.labels() > 0) | page.unread(), ~read_mask(truth)))
    print("mask.png:", *(f"{score:.3f}" for score in scores), f"mean {np.mean(scores):.3f}")


def speed(books: Sequence[Path]) -> None:
    """Print the CPU seconds of the whole commands, each on one thread, and their ratio."""

    def figures(book: Path) -> list[float]:
        model = "Fraktur" if book.name.startswith("black") else "lat"
        with tempfile.TemporaryDirectory() as out:
            ours = _seconds(
                sys.executable, "-m", "hnb_viewer", "page", book / "1.tif", "--out", out
            )
        theirs = _seconds("tesseract", book / "1.tif", "-", "-l", model)
        return [ours, theirs, ours / theirs]

    figures(books[0])  # The first run may compile.
    _table(books, ["hnb page", "Tesseract", "Ratio"], figures)


def memory(books: Sequence[Path]) -> None:
    """Print the memory that is held after each of several readings of one page."""
    for count in range(1, 7):
        read_page(books[0] / "1.tif")
        gc.collect()
        print(f"after {count} pages: {psutil.Process().memory_info().rss / 1e6:.0f} MB")


def misread(truth: Sequence[tuple[str, Box, int]], found: Found) -> Any:
    """Return whether each letter is wrong: unlike the true glyph that it overlaps the most.

    A letter that is one of a true ligature's, or a ligature of true neighbours, is right.
    """
    folded, overlaps = _scorer()["folded"], _scorer()["overlaps"]
    boxes, wrong = np.array([box for _, box, _ in truth]), []
    for label, box in found:
        shares = overlaps(box, boxes)
        ours, best = folded(label), folded(truth[shares.argmax()][0])
        spelt = "".join(folded(truth[i][0]) for i in np.flatnonzero(shares > 0.2).tolist())
        wrong.append(not (shares.max() > 0.2 and (ours in best or ours == spelt)))
    return np.array(wrong)


def _table(books: Sequence[Path], columns: list[str], of: Callable[[Path], list[float]]) -> None:
    """Print a row for each book, then the means of each kind: tuning books, held out, and all."""

    def row(name: str, values: Any) -> None:
        print(f"| {name} | {' | '.join(f'{value:.3f}' for value in values)} |", flush=True)

    print(f"| Book | {' | '.join(columns)} |\n|---|{'--:|' * len(columns)}")
    figures = {}
    for book in books:
        figures[book.name] = of(book)
        row(book.name, figures[book.name])
    for kind in KINDS:
        for group, held_out in (("tuning", {False}), ("held out", {True}), ("all", {False, True})):
            names = [n for n in figures if n.startswith(kind) and (n in HELD_OUT) in held_out]
            if names:
                row(f"{kind}, {group} ({len(names)})", np.mean([figures[n] for n in names], axis=0))


@cache
def _scorer() -> dict[str, Any]:
    return runpy.run_path(str(SHARED / "score_page.py"))


@cache
def _truth(book: Path) -> Any:
    return _scorer()["truth_of"](book / "1.xml")


def _score(book: Path, found: Found) -> list[float]:
    return list(_scorer()["score"](_truth(book), found)[:2])


@cache
def _unaided(book: Path) -> PageState:
    return read_page(book / "1.tif")


def _found(page: PageState) -> Found:
    return [(x.label, x.box) for x in page.letters]


def _lines_only(text: Transcription) -> Transcription:
    regions = [replace(r, parts=tuple(replace(x, parts=()) for x in r.parts)) for r in text.regions]
    return replace(text, regions=tuple(regions))


def _tesseract(book: Path, model: str) -> Found:
    """Return Tesseract's characters. It measures their boxes from the bottom of the page."""
    height, found = len(read_image(book / "1.tif")), []
    for row in _run("tesseract", book / "1.tif", "-", "-l", model, "makebox").splitlines():
        label, *sides, _ = row.rsplit(" ", 5)
        left, bottom, right, top = map(int, sides)
        found.append((label, (height - top, left, height - bottom, right)))
    return found


def _run(*command: str | Path) -> str:
    environment = os.environ | ONE_THREAD
    return subprocess.run(command, env=environment, capture_output=True, check=True).stdout.decode()


def _seconds(*command: str | Path) -> float:
    before = os.times()
    _run(*command)
    after = os.times()
    return (
        after.children_user + after.children_system - before.children_user - before.children_system
    )


PARTS = {x.__name__: x for x in (reading, doubt, spaces, text, corrections, mask, speed, memory)}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.pages", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}")
    parser.add_argument("--tuning", action="store_true", help="leave out the held-out books")
    args = parser.parse_args()
    if unknown := set(args.parts) - set(PARTS):
        parser.error(f"there is no part {unknown.pop()!r}: choose from {', '.join(PARTS)}")
    books = sorted(path.parent for path in SHARED.glob("data/books/*/1.xml"))
    if not books:
        parser.error(f"there are no books in {SHARED / 'data'}")
    print(machine())
    with catch_notes():
        for part in args.parts or PARTS:
            print(f"\n## {part}\n")
            PARTS[part]([book for book in books if not (args.tuning and book.name in HELD_OUT)])


if __name__ == "__main__":
    main()
