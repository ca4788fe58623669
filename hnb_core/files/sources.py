"""List the pages that the user means by some files and folders, without reading their pixels."""

from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Literal

from hnb_core.files.decoders import open_image
from hnb_core.files.folders import visible_files
from hnb_core.files.images import read_image
from hnb_core.files.pixels import Scan
from hnb_core.files.suffixes import IMAGE_SUFFIXES, UNREADABLE_SUFFIXES
from hnb_core.support.errors import InputError, note
from hnb_core.support.remedies import flag
from hnb_core.support.wording import and_more

_MAX_FILES_NAMED = 3  # in the note on those that are passed over


@dataclass(frozen=True)
class PageSource:
    """The page with this `number`, from 0, in a file of `count` pages."""

    path: Path
    number: int = 0
    count: int = 1

    @property
    def name(self) -> str:
        """The file's stem, followed by the page's number if the file has several."""
        return f"{self.path.stem}-{self.number:04}" if self.count > 1 else self.path.stem

    def read(self) -> Scan:
        """Return the page's pixels, as `read_image` does."""
        return read_image(self.path, self.number)


def list_pages(
    path: str | PathLike[str], page: int | Literal["all"] | None = None
) -> list[PageSource]:
    """Return one page of a file, or all. By default it is the first, with a note on the others.

    Raises
    ------
    InputError
        If the file cannot be opened, or has no such page.
    """
    first = 0 if page is None or page == "all" else page
    with open_image(path, first) as decoder:
        count = decoder.page_count
    if page == "all":
        return [PageSource(Path(path), number, count) for number in range(count)]
    if page is None and count > 1:
        note(f"{path} has {count:,} pages, and only page 0 is read: choose others{flag('page')}")
    return [PageSource(Path(path), first, count)]


def list_files(source: str | PathLike[str]) -> list[Path]:
    """Return the scans in a folder, which must hold some, or else just the file that is named."""
    if not (folder := Path(source)).is_dir():
        return [Path(source)]
    files = visible_files(folder)
    suffixes = IMAGE_SUFFIXES + UNREADABLE_SUFFIXES
    scans = [file for file in files if file.suffix.lower() in suffixes]
    if not scans:
        raise InputError(f"the folder {folder} holds no image or PDF (subfolders are not searched)")
    others = [file.name for file in files if file.suffix.lower() not in suffixes]
    others += sorted(f"{entry.name}/" for entry in folder.glob("[!.]*") if entry.is_dir())
    if others:
        named = ", ".join(others[:_MAX_FILES_NAMED]) + and_more(len(others) - _MAX_FILES_NAMED)
        note(f"in {folder}, what is not an image or a PDF is passed over: {named}")
    return scans
