"""Where the real scans are. docs/accuracy.md gives their public sources."""

import os
from pathlib import Path
from typing import NamedTuple

from hnb_core.files.folders import visible_files
from hnb_core.pages.transcriptions import Transcription, read_transcription

SCANS = Path(os.environ.get("HNB_SCANS") or Path(__file__).parents[2] / "shared" / "data")


class Book(NamedTuple):
    """The truth of a page that is scored, and that of another page to learn from, if any."""

    name: str
    truth: Transcription
    other_truth: Transcription | None

    @property
    def scan(self) -> Path:
        """The image of the page that is scored."""
        return self.truth.find_image()

    @property
    def kind(self) -> str:
        """What its name has before the first hyphen, such as ``roman``."""
        return self.name.partition("-")[0]


def books_in(folder: Path) -> list[Book]:
    """Return a book for a folder, and for each folder in it, that holds PAGE or ALTO files."""
    books = []
    for place in [folder, *sorted(folder.glob("*/"))] if folder.is_dir() else []:
        files = [file for file in visible_files(place) if file.suffix.lower() == ".xml"]
        if files:
            other = read_transcription(files[1]) if len(files) > 1 else None
            books.append(Book(place.name, read_transcription(files[0]), other))
    return books
