"""What `open_page` opens, and where the pages of a book are saved."""

import numpy as np
import pytest

from hnb_core import InputError
from hnb_core.files.images import write_image
from hnb_core.pages.books.opening import open_page
from hnb_core.pages.books.saving import page_folder_in
from hnb_core.pages.storage.scans import PageScan
from hnb_core.support.errors import catch_notes
from tests.core.pages.saved_folders import copy_folders


@pytest.fixture
def folders(tmp_path):
    return copy_folders(tmp_path)


def test_page_xml_with_glyphs_opens_and_doubts_a_wrong_label(folders):
    xml = (folders / "version-1" / "page.xml").read_text("utf-8").replace("../", "")
    (folders / "own.xml").write_text(xml.replace(">M<", ">o<"), "utf-8")
    page, saved = open_page(folders / "own.xml"), open_page(folders / "version-1")
    assert page.text() == "ßread\nand oilk" and all(x.transcribed for x in page.letters)
    assert page.letters[8].doubt > 0.5 > max(letter.doubt for letter in page.letters[1:8])
    assert np.mean(page.state.labels()[saved.state.labels() == 9] == 9) > 0.9
    write_image(folders / "generated.png", np.zeros((40, 40), np.uint8))
    with pytest.raises(InputError, match="40"):
        open_page(folders / "own.xml")


def test_a_missing_scan_is_named_and_its_ink_stands_in(folders):
    (folders / "generated.png").unlink()
    with catch_notes() as notes:
        assert open_page(folders / "version-1").text() == "ßread\nand Milk"
    assert "generated.png was not found" in notes[0]


def test_each_page_of_a_book_gets_a_folder_of_its_own(folders):
    page = open_page(folders / "version-1")
    assert page_folder_in(folders / "version-1", page.scan) == folders / "version-1"
    namesake = PageScan(np.eye(30, dtype=np.uint8), folders / "gone" / "version-1.png")
    assert page_folder_in(folders, namesake) == folders / "version-1~2"
    with pytest.raises(InputError, match="another page's folder"):
        page_folder_in(folders / "version-1", namesake)
