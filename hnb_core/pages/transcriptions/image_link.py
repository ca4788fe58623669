"""The processing instruction by which a file that hnb wrote names its scan, and the page of it.

Neither PAGE nor ALTO can name a page of an image file, and a file that goes back to another program
must keep the image's name that it came with. An instruction is valid under every schema.
"""

import re
from urllib.parse import quote, unquote

TARGET = "hnb-viewer"

_LINK = re.compile(rf'<\?{TARGET} image="([^"]*)" page="(\d{{1,9}})"'.encode())


def link_text(image_name: str, page: int) -> str:
    """Return what follows `TARGET` in the instruction."""
    return f'image="{quote(image_name, errors="replace")}" page="{page}"'


def read_link(data: bytes) -> tuple[str, int] | None:
    """Return the image and the page that a file's instruction names, if it has one."""
    link = _LINK.search(data)
    return (unquote(link[1]), int(link[2])) if link else None
