"""Write each impression of a book as a crop and a mask, with an index."""

import os
from pathlib import Path

from PIL import Image

from hnb_core.files.atomic import atomic_folder
from hnb_core.files.pixels import as_scan
from hnb_core.files.tables import write_csv
from hnb_core.pages.books.book import Book
from hnb_core.pages.sorts.decisions import Note
from hnb_core.pages.specimen.contents import require_sorts
from hnb_core.support.boxes import window
from hnb_core.support.errors import InputError
from hnb_core.support.progress import Cancel, Progress, tracked

_COLUMNS = (
    *("crop", "mask", "label", "confirmed", "tag", "note", "sort", "sort_label", "sort_tag"),
    *("sort_note", "page", "line", "letter", "top", "left", "bottom", "right"),
)


def export_impressions(
    book: Book,
    folder: str | os.PathLike[str],
    *,
    progress: Progress | None = None,
    cancel: Cancel | None = None,
) -> int:
    """Write each letter's box of the scan and its mask, in a folder for each sort.

    ``index.csv`` lists them in reading order. Their number is returned.

    Raises
    ------
    InputError
        If the book has not been read, or the folder holds anything.
    """
    check_empty(Path(folder))
    sorts, notes = require_sorts(book, cancel), book.annotations()
    sort_of = {(page, letter): x for x in sorts for page, letter in x.indices.tolist()}
    rows = []
    with atomic_folder(folder) as staging:
        for number in tracked(sorted({page for page, _ in sort_of}), progress, cancel):
            page = book.pages[number]
            scan = as_scan(page.scan.whole())
            for index, letter in enumerate(page.letters):
                sort = sort_of[number, index]
                names = [f"{x}/{sort.number}/{number}-{index}.png" for x in ("crops", "masks")]
                images = scan[window(letter.box)], letter.mask
                for name, pixels in zip(names, images, strict=True):
                    (staging / name).parent.mkdir(parents=True, exist_ok=True)
                    Image.fromarray(pixels).save(staging / name)
                own = (letter.label, int(letter.confirmed), *notes.get((number, index), Note()))
                of_sort = (sort.number, sort.label, sort.tag, sort.note)
                place = (book.title(number), letter.line, index, *letter.box)
                rows.append((*names, *own, *of_sort, *place))
        write_csv(staging / "index.csv", _COLUMNS, rows, byte_order_mark=True)
    return len(rows)


def check_empty(folder: Path) -> None:
    """Refuse a folder whose files would be replaced, or taken for a part of the export."""
    if folder.exists() and not (folder.is_dir() and not any(folder.iterdir())):
        raise InputError(f"{folder} is not an empty folder: choose a new one for the impressions")
