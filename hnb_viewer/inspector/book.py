"""The pages that one file or folder offers for inspection."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from uuid import uuid4

from hnb_core.files.sources import PageSource, list_pages
from hnb_core.pages.books.opening import find_scan, is_transcription, results_in
from hnb_core.pages.books.sources import pages_in_folder
from hnb_core.pages.storage.scans import PageScan
from hnb_core.support.errors import InputError, catch_notes, note

# Keys of metadata: a scan layer has its `OpenBook`, and the letters layer the page that it shows.
BOOK, PAGE = "hnb-book", "hnb-page"


@dataclass(frozen=True)
class BookPage:
    """A page of an image or a PDF, a folder of results, or a transcription."""

    name: str
    path: Path
    number: int = 0

    @property
    def title(self) -> str:
        """Its file or folder, within the folder above, which tells it from other books' pages."""
        return f"{self.path.parent.name}/{self.path.name}"

    def scan(self) -> PageScan:
        """Read its pixels."""
        return find_scan(self.path, self.number)


@dataclass(frozen=True)
class OpenBook:
    """The pages of a `source`, of which the one at `index` has been read into `scan`.

    `opened` differs each time that a source is opened, since its files may have changed between.
    """

    source: Path
    pages: tuple[BookPage, ...]
    index: int
    scan: PageScan
    opened: str = field(default_factory=lambda: uuid4().hex)

    @property
    def page(self) -> BookPage:
        return self.pages[self.index]


def open_source(source: Path, page: int | None = None, resume_at: int = 0) -> OpenBook:
    """List the pages of a file or a folder, and read one.

    That is `page` if it is given. Otherwise it is the first readable one from `resume_at` on.
    """
    source = source.absolute()
    pages = _pages_of(source)
    if page is not None and not 0 <= page < len(pages):
        raise InputError(f"{source}: no page {page}: the pages are numbered 0 to {len(pages) - 1}")
    first = page if page is not None else resume_at if resume_at < len(pages) else 0
    last = len(pages) - 1 if page is None else page
    for index in range(first, last):
        try:
            return OpenBook(source, pages, index, pages[index].scan())
        except InputError as error:
            note(str(error))
    return OpenBook(source, pages, last, pages[last].scan())


def layer_properties(book: OpenBook) -> dict[str, Any]:
    """Return the properties of an image layer that shows a book's open page."""
    return {
        "name": book.page.name,
        "rgb": book.scan.pixels.ndim == 3,
        "contrast_limits": (0, 255),
        "metadata": {"path": str(book.scan.path), BOOK: book},
    }


def _pages_of(source: Path) -> tuple[BookPage, ...]:
    if source.is_dir():
        with catch_notes():  # The list of pages shows well enough which files are not scans.
            return tuple(map(_book_page, pages_in_folder(source)))
    if (folder := results_in(source)) is not None:
        return (_book_page(folder),)
    if is_transcription(source):
        return (BookPage(source.stem, source),)
    return tuple(map(_book_page, list_pages(source, "all")))


def _book_page(page: PageSource | Path) -> BookPage:
    if isinstance(page, Path):
        return BookPage(page.resolve().name, page)
    name = page.path.stem + f", page {page.number}" * (page.count > 1)
    return BookPage(name, page.path, page.number)
