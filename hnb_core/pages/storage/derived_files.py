"""The files of a page's folder that are made from its state, and so can be written again."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from hnb_core.files.images import write_image
from hnb_core.files.index import COLUMNS
from hnb_core.files.tables import write_csv
from hnb_core.pages.state import PageState
from hnb_core.pages.storage.exchange.writing import write_alto, write_page_xml, write_text
from hnb_core.pages.storage.scans import PageScan
from hnb_core.support.arrays import Array
from hnb_core.support.boxes import Mask

TABLE, XML, LABELS = "letters.csv", "page.xml", "labels.tif"


@dataclass(frozen=True)
class PageToWrite:
    """What the derived files are made from. `image` is the name by which they refer to the scan."""

    state: PageState
    scan: PageScan
    image: str

    @cached_property
    def labels(self) -> Array:
        """The image in which the mask of letter i is i + 1."""
        return self.state.labels()

    @cached_property
    def unread(self) -> Mask:
        """The text's ink that belongs to no letter."""
        return self.state.unread()


def _write_table(page: PageToWrite, path: Path) -> None:
    """Write one row for each letter. The file is also an index for ``hnb evaluate``."""
    header = (*COLUMNS, "line", "evidence", "rival", "gap", "page", "doubt", "confirmed")
    rows = []
    for letter in page.state.letters:
        found = (letter.label, *letter.box, letter.line)
        scores = (round(letter.evidence, 2), letter.rival, round(letter.gap, 2))
        certainty = (round(letter.doubt, 5), int(letter.confirmed))
        rows.append((page.image, *found, *scores, page.scan.number, *certainty))
    write_csv(path, header, rows, byte_order_mark=True)


DERIVED_FILES: dict[str, Callable[[PageToWrite, Path], None]] = {
    TABLE: _write_table,
    XML: lambda page, path: write_page_xml(page.state, path, page.image, page.scan.number),
    "alto.xml": lambda page, path: write_alto(page.state, path, page.image, page.scan.number),
    "page.txt": lambda page, path: write_text(page.state, path),
    LABELS: lambda page, path: write_image(path, page.labels),
    "mask.png": lambda page, path: write_image(path, (page.labels > 0) | page.unread),
    "unread.png": lambda page, path: write_image(path, page.unread),
}
"""Each file's name, and what writes it at a path in a temporary folder.

Every file that is left in that folder is then moved into the page's folder.
"""
