"""A released import path. The code is in `hnb_core.pages.page`."""

from hnb_core.pages.page import find_box, read_page

__all__ = ["find_box", "read_page"]
