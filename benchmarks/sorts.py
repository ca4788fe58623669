"""Print the figures for sorts in docs/accuracy.md: ``python -m benchmarks.sorts [FOLDER ...]``.

A script stands in for the user. It names the most used sorts of a book's first page from the
transcription, and the second page is then read with what that taught.
"""

import argparse
import warnings
from collections import Counter
from collections.abc import Sequence
from functools import cache
from pathlib import Path

import numpy as np

import hnb_core
from benchmarks.scans import SCANS, books_in
from benchmarks.scoring import Found, edit_distance, lines_by_outlines, plain, read_share
from hnb_core.pages.books.book import Book
from hnb_core.pages.books.editable import EditablePage
from hnb_core.pages.transcriptions import Transcription
from hnb_core.pages.transcriptions.characters import characters_of
from hnb_core.priors.classes import split_characters

_MAX_SORTS = 100
_MIN_AGREEMENT = 0.5  # More of a sort's members than this must have one text, for it to be named.
_MAX_LIGATURE = 3  # characters
# A user who sees "de" on one body types both letters. So a character that the reading lacks goes to
# a wide neighbour, and is not left without a letter.
_NO_LETTER_COST = 1.5
_WIDTH_COST = 0.2  # for each character more or less than a letter has room for


def true_labels(page: EditablePage, truth: Transcription) -> list[str]:
    """Return the characters of the transcription that each letter stands for, which may be none."""
    lines = [line for line in truth.lines if line.text]
    numbers, labels = np.array(lines_by_outlines(lines, _found(page))), [""] * len(page.letters)
    widths = np.array([letter.box[3] - letter.box[1] for letter in page.letters])
    for number, line in enumerate(lines):
        indices: list[int] = np.flatnonzero(numbers == number).tolist()
        indices.sort(key=lambda index: page.letters[index].box[1])
        read = [page.letters[index].label for index in indices]
        true = [character for character, _ in characters_of(line.text)]
        rooms = widths[indices] / np.median(widths)
        for index, label in zip(indices, _aligned(read, rooms.tolist(), true), strict=True):
            labels[index] = label
    return labels


def name_sorts(book: Book, labels: Sequence[str]) -> tuple[int, int]:
    """Name the first page's sorts. Return how many were named, and how many had to be retyped."""
    named = retyped = 0
    for sort in book.sorts()[:_MAX_SORTS]:
        name, votes = Counter(labels[letter] for _, letter in sort.members).most_common(1)[0]
        if name and votes > _MIN_AGREEMENT * sort.count:
            book.name(sort, name)
            named, retyped = named + 1, retyped + (plain(name) != plain(sort.label))
    return named, retyped


def score(page: EditablePage, truth: Transcription) -> float:
    """Return the share of a page's letters that are read."""
    return read_share(truth, _found(page))


def measure(first: Transcription, second: Transcription, results: Path | None) -> list[float]:
    """Return the figures of one book. Its first reading is kept in `results`, if that is given."""
    book = hnb_core.open_book(results if results and results.exists() else first.find_image())
    book.read()
    page = book.pages[0]
    if results and not results.exists():
        page.save(results)
    shares = [score(page, first)]
    counts = name_sorts(book, true_labels(page, first))
    shares.append(score(page, first))
    library = book.learn()
    following = hnb_core.open_page(second.find_image())
    following.read(priors=library)
    return [*counts, *shares, score(page, first), score(following, second)]


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.sorts", description=__doc__)
    parser.add_argument("folders", nargs="*", type=Path, default=[SCANS / "other-print"])
    parser.add_argument("--cache", type=Path, metavar="DIR", help="keep the first readings here")
    args = parser.parse_args()
    warnings.simplefilter("ignore")
    print("| Book | Sorts named | Retyped | Unaided | Named | After learning | Next page |")
    print("|---" * 7 + "|")
    rows = []
    for name, first, second in (book for folder in args.folders for book in books_in(folder)):
        if second is not None:
            rows.append(measure(first, second, args.cache and args.cache / name))
            _print_row(name, rows[-1])
    if not rows:
        parser.error("no book has two transcribed pages")
    _print_row("Mean", np.mean(rows, axis=0).tolist())


def _print_row(name: str, figures: Sequence[float]) -> None:
    cells = [f"{x:.0f}" for x in figures[:2]] + [f"{x:.3f}" for x in figures[2:]]
    print(f"| {name} | {' | '.join(cells)} |", flush=True)


def _found(page: EditablePage) -> list[Found]:
    return [Found(letter.label, letter.box) for letter in page.letters]


def _aligned(read: Sequence[str], rooms: Sequence[float], true: Sequence[str]) -> list[str]:
    """Share a line's characters out among its letters, at the least edit distance.

    `rooms` are the letters' widths over the usual one.
    """
    best: list[tuple[float, list[str]]] = [(_NO_LETTER_COST * n, []) for n in range(len(true) + 1)]
    for label, room in zip(read, rooms, strict=True):
        row: list[tuple[float, list[str]]] = []
        for spelt in range(len(true) + 1):
            options = [(row[-1][0] + _NO_LETTER_COST, row[-1][1])] if row else []
            for length in range(min(spelt, _MAX_LIGATURE) + 1):
                text, (cost, labels) = "".join(true[spelt - length : spelt]), best[spelt - length]
                cost += _mismatch(label, text) + _WIDTH_COST * abs(length - room)
                options.append((cost, [*labels, text]))
            row.append(min(options, key=lambda option: option[0]))
        best = row
    return best[-1][1]


@cache
def _mismatch(label: str, text: str) -> int:
    return edit_distance(
        *("".join(plain(x) or "." for x in split_characters(y)) for y in (label, text))
    )


if __name__ == "__main__":
    main()
