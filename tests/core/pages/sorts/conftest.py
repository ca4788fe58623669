import shutil

import pytest
from PIL import Image

import hnb_core
from tests.core.pages.odd_book import PAGES, printed


@pytest.fixture(scope="session")
def odd_results(print_lines, tmp_path_factory):
    """A folder with the odd book's scans, and with its results as ``hnb page`` leaves them."""
    folder = tmp_path_factory.mktemp("odd")
    (folder / "scans").mkdir()
    for number, lines in enumerate(PAGES):
        scan = folder / "scans" / f"p{number}.png"
        Image.fromarray(printed(print_lines, lines)).save(scan, dpi=(254, 254))
        page = hnb_core.open_page(scan)
        page.read(typeface="roman")
        page.save(folder / "results" / scan.stem)
    return folder


@pytest.fixture
def results(odd_results, tmp_path):
    return shutil.copytree(odd_results, tmp_path / "odd") / "results"


@pytest.fixture
def book(results):
    return hnb_core.open_book(results)
