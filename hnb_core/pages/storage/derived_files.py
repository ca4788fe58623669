"""The files of a page's folder that are made from its state, and so can be written again."""

from pathlib import Path

from hnb_core.files.images import write_image
from hnb_core.files.index import COLUMNS
from hnb_core.files.tables import write_csv
from hnb_core.pages.state import PageState
from hnb_core.pages.storage.exchange.writing import write_alto, write_page_xml, write_text
from hnb_core.support.arrays import Array

TABLE, XML, LABELS = "letters.csv", "page.xml", "labels.tif"
_ALTO, _TEXT, _MASK, _UNREAD = "alto.xml", "page.txt", "mask.png", "unread.png"
DERIVED_FILES = (TABLE, XML, _ALTO, _TEXT, LABELS, _MASK, _UNREAD)


def write_derived_files(state: PageState, folder: Path, image_name: str, page: int) -> None:
    """Write all `DERIVED_FILES`. They name their scan as this `page` of the file `image_name`."""
    _write_table(state, folder / TABLE, image_name, page)
    write_page_xml(state, folder / XML, image_name, page)
    write_alto(state, folder / _ALTO, image_name, page)
    write_text(state, folder / _TEXT)
    for name, image in images_of(state).items():
        write_image(folder / name, image)


def images_of(state: PageState) -> dict[str, Array]:
    """Return the pixels of the derived files that are images, by their names."""
    labels, unread = state.labels(), state.unread()
    return {LABELS: labels, _MASK: (labels > 0) | unread, _UNREAD: unread}


def _write_table(state: PageState, path: Path, image_name: str, page: int) -> None:
    """Write one row for each letter. The file is also an index for ``hnb evaluate``."""
    header = (*COLUMNS, "line", "evidence", "rival", "gap", "page", "doubt", "confirmed")
    rows = []
    for letter in state.letters:
        found = (letter.label, *letter.box, letter.line)
        scores = (round(letter.evidence, 2), letter.rival, round(letter.gap, 2))
        certainty = (round(letter.doubt, 5), int(letter.confirmed))
        rows.append((image_name, *found, *scores, page, *certainty))
    write_csv(path, header, rows, byte_order_mark=True)
