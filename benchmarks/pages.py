"""Print the figures for whole pages in docs/accuracy.md: ``python -m benchmarks.pages [PART ...]``.

A book is a folder of scans with their PAGE or ALTO truth. Its first page is scored, and its
second is learned from. Tesseract is compared if it has the models ``Fraktur`` and ``lat``.
"""

import argparse
import gc
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import groupby, islice, pairwise
from pathlib import Path
from typing import Any

import numpy as np
import psutil

from benchmarks.measure import machine
from benchmarks.scans import SCANS, Book, books_in
from benchmarks.scoring import Found, boxed_share, f_measure, misread, overlaps, plain, read_share
from hnb_core import catch_notes, open_page, read_image, read_page
from hnb_core.files.images import read_mask
from hnb_core.pages.labelled_pages import library_from_pages
from hnb_core.pages.results import PageLetter
from hnb_core.pages.transcriptions import Transcription
from hnb_core.priors.classes import is_punctuation
from hnb_core.priors.library import Library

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


def reading(books: Sequence[Book]) -> None:
    """Print `read` and `boxed` with no help, and with priors from the transcribed second page."""

    def figures(book: Book) -> list[float]:
        unaided = _scores(book, _found(_unaided(book.scan).letters))
        if book.other_truth is None:
            return [*unaided, np.nan, np.nan]
        helped = read_page(book.scan, priors=_priors_from(book.other_truth))
        return unaided + _scores(book, _found(helped.letters))

    _table(books, _score_columns("No help", "Page 2's priors"), figures)


def tesseract(books: Sequence[Book]) -> None:
    """Print `read` and `boxed` of Tesseract."""

    def figures(book: Book) -> list[float]:
        return [x for model in MODELS for x in _scores(book, _tesseract(book.scan, model))]

    _table(_if_tesseract(books), _score_columns(*MODELS), figures)


def doubt(books: Sequence[Book]) -> None:
    """Print the share of the misread letters that are in each page's most doubtful fifth."""

    def figures(book: Book) -> list[float]:
        letters = _by_doubt([x for x in _unaided(book.scan).letters if plain(x.label)])
        wrong = misread(book.truth, _found(letters))
        return [wrong[: len(wrong) // 5].sum() / max(wrong.sum(), 1)]

    _table(_with_glyphs(books), ["Misread letters in the most doubtful fifth"], figures)


def text(books: Sequence[Book]) -> None:
    """Print `read` and `boxed` given the true lines and their text, without words or glyphs."""

    def figures(book: Book) -> list[float]:
        return _scores(book, _found(read_page(book.scan, text=_lines_only(book.truth)).letters))

    _table(books, ["read", "boxed"], figures)


def spaces(books: Sequence[Book]) -> None:
    """Print the recall and the precision of the spaces between two letters of a line."""

    def figures(book: Book) -> list[float]:
        word_of_glyph = [n for n, word in enumerate(book.truth.words) for _ in word.parts]

        def true_words(line: Sequence[PageLetter]) -> Iterator[int | None]:
            for letter, shares in zip(line, overlaps(_found(line), book.truth.glyphs), strict=True):
                known = shares.any() and not is_punctuation(letter.label)
                yield word_of_glyph[shares.argmax()] if known else None

        pairs = [
            (left.word != right.word, true_left != true_right)
            for line in _unaided(book.scan).lines()
            for (left, true_left), (right, true_right) in pairwise(
                zip(line, true_words(line), strict=True)
            )
            if None not in (true_left, true_right)
        ]
        found, true = np.transpose(pairs)
        return [found[true].mean(), true[found].mean()]

    columns = ["True spaces that are found", "Found spaces that are true"]
    _table(_with_glyphs(books), columns, figures)


def corrections(books: Sequence[Book]) -> None:
    """Print `read` with no help, and after learning from corrections of the book's other page."""

    def figures(book: Book) -> list[float]:
        assert book.other_truth is not None
        other = open_page(book.other_truth.find_image())
        other.read()
        for index, label in islice(_wrong_labels(other.letters, book.other_truth), CORRECTIONS):
            other.label(index, label)
        pages = _unaided(book.scan), read_page(book.scan, priors=other.learn())
        return [read_share(book.truth, _found(page.letters)) for page in pages]

    books = [book for book in books if book.other_truth and book.other_truth.glyphs]
    _table(books, ["No help", "After learning"], figures)


def mask(_: Sequence[Book]) -> None:
    """Print the F-measure of all masks and unread ink, for each NAME.png with a NAME-truth.png."""
    scores = []
    for truth in sorted((SCANS / "pixel-truth").glob("*-truth.png")):
        page = read_page(truth.with_name(truth.name.replace("-truth", "")))
        scores.append(f_measure((page.labels() > 0) | page.unread(), ~read_mask(truth)))
    if scores:
        print("mask.png:", *(f"{score:.3f}" for score in scores), f"mean {np.mean(scores):.3f}")
    else:
        print(f"Skipped: there is no pixel truth in {SCANS / 'pixel-truth'}.")


def speed(books: Sequence[Book]) -> None:
    """Print the CPU seconds of the whole commands, each on one thread, and their ratio."""

    def figures(book: Book) -> list[float]:
        with tempfile.TemporaryDirectory() as out:
            ours = _seconds(sys.executable, "-m", "hnb_viewer", "page", book.scan, "--out", out)
        model = "Fraktur" if book.kind == "black" else "lat"
        theirs = _seconds("tesseract", book.scan, "-", "-l", model)
        return [ours, theirs, ours / theirs]

    _unaided(books[0].scan)  # which compiles the reader, if need be
    _table(_if_tesseract(books), ["hnb page", "Tesseract", "Ratio"], figures)


def memory(books: Sequence[Book]) -> None:
    """Print the memory that is held after each of several readings of one page."""
    for count in range(1, 7):
        read_page(books[0].scan)
        gc.collect()
        print(f"after {count} pages: {psutil.Process().memory_info().rss / 1e6:.0f} MB")


def _table(books: Sequence[Book], columns: list[str], of: Callable[[Book], list[float]]) -> None:
    """Print a row for each book, then the means of each kind: of all, and of those held out."""

    def row(name: str, values: Any) -> None:
        cells = ("–" if np.isnan(value) else f"{value:.3f}" for value in values)
        print(f"| {name} | {' | '.join(cells)} |", flush=True)

    if not books:
        print("Skipped: this part lacks what it needs, such as truth with glyphs, or Tesseract.")
        return
    print(f"| Book | {' | '.join(columns)} |\n|---|{'--:|' * len(columns)}")
    figures = {}
    for book in books:
        figures[book.name] = of(book)
        row(book.name, figures[book.name])
    for kind, group in groupby(books, lambda book: book.kind):
        names = [book.name for book in group]
        for title, some in (("all", names), ("held out", [n for n in names if n in HELD_OUT])):
            if some:
                row(f"{kind}, {title} ({len(some)})", np.mean([figures[n] for n in some], axis=0))


def _score_columns(*names: str) -> list[str]:
    return [f"{name}: {score}" for name in names for score in ("read", "boxed")]


def _scores(book: Book, found: Sequence[Found]) -> list[float]:
    return [read_share(book.truth, found), boxed_share(book.truth, found)]


_unaided = cache(read_page)


def _found(letters: Sequence[PageLetter]) -> list[Found]:
    return [Found(letter.label, letter.box) for letter in letters]


def _by_doubt(letters: Sequence[PageLetter]) -> list[PageLetter]:
    return sorted(letters, key=lambda letter: -letter.doubt)


def _with_glyphs(books: Sequence[Book]) -> list[Book]:
    return [book for book in books if book.truth.glyphs]


def _priors_from(truth: Transcription) -> Library:
    """Learn as ``hnb priors build`` does, after ``hnb page --text`` if the truth has no glyphs."""
    if truth.glyphs:
        return library_from_pages([truth.path])
    page = open_page(truth.find_image())
    page.read(text=truth.path)
    with tempfile.TemporaryDirectory() as folder:
        page.save(folder)
        return library_from_pages([Path(folder) / "page.xml"])


def _wrong_labels(letters: Sequence[PageLetter], truth: Transcription) -> Iterator[tuple[int, str]]:
    """Yield the index and the true label of each well-cut but misread letter, by falling doubt."""
    found, glyphs = _found(letters), truth.glyphs
    wrong, shares = misread(truth, found), overlaps(found, glyphs)
    for index in map(letters.index, _by_doubt(letters)):
        label = glyphs[shares[index].argmax()].text
        if wrong[index] and shares[index].max() > 0.5 and plain(label):
            yield index, label


def _lines_only(text: Transcription) -> Transcription:
    regions = [replace(r, parts=tuple(replace(x, parts=()) for x in r.parts)) for r in text.regions]
    return replace(text, regions=tuple(regions))


def _if_tesseract(books: Sequence[Book]) -> Sequence[Book]:
    models = _run("tesseract", "--list-langs").split() if shutil.which("tesseract") else []
    return books if set(MODELS) <= set(models) else []


def _tesseract(scan: Path, model: str) -> list[Found]:
    """Return Tesseract's characters. It measures their boxes from the bottom of the page."""
    height, found = len(read_image(scan)), []
    for row in _run("tesseract", scan, "-", "-l", model, "makebox").splitlines():
        label, *sides, _ = row.rsplit(" ", 5)
        left, bottom, right, top = map(int, sides)
        found.append(Found(label, (height - top, left, height - bottom, right)))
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


PARTS = {
    part.__name__: part
    for part in (reading, tesseract, doubt, spaces, text, corrections, mask, speed, memory)
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.pages", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}")
    parser.add_argument(
        "--books", type=Path, default=SCANS / "books", metavar="FOLDER", help="of one book or many"
    )
    parser.add_argument("--tuning", action="store_true", help="leave out the held-out books")
    args = parser.parse_args()
    if unknown := set(args.parts) - set(PARTS):
        parser.error(f"there is no part {unknown.pop()!r}: choose from {', '.join(PARTS)}")
    books = [book for book in books_in(args.books) if not (args.tuning and book.name in HELD_OUT)]
    if not books:
        parser.error(f"there are no PAGE or ALTO files in {args.books}: name a folder with --books")
    print(machine())
    with catch_notes():
        for part in args.parts or PARTS:
            print(f"\n## {part}\n")
            PARTS[part](books)


if __name__ == "__main__":
    main()
