"""What napari's File > Save offers for the Page inspector's letters."""

from collections.abc import Sequence
from pathlib import Path

from hnb_core.support.errors import InputError
from hnb_viewer.plugin.readers import LayerData


def write_page_xml(path: str, layers: Sequence[LayerData]) -> list[str]:
    """Write the page that the inspector's layer of letters shows, and return the files written."""
    from hnb_core.pages.storage.page_files import write_xml
    from hnb_viewer.inspector.book import PAGE

    for _, properties, _ in layers:
        if (shown := properties["metadata"].get(PAGE)) is not None:
            return [str(file) for file in write_xml(shown.state, shown.scan, Path(path))]
    raise InputError("PAGE XML is written from the Page inspector's layer “letters by doubt”")
