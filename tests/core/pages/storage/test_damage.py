"""Folders whose files were damaged, or changed by other programs, and scans that were replaced."""

import codecs
import io
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from hnb_core import InputError
from hnb_core.files.archive import read_archive, write_archive
from hnb_core.files.images import read_image, write_image
from hnb_core.files.index import read_index
from hnb_core.pages.books.opening import open_page
from hnb_core.support.errors import catch_notes
from tests.core.pages.saved_folders import copy_folders, work_in

TEXT = "ßread\nand Milk"


@pytest.fixture
def out(tmp_path):
    """A page that this release has just saved."""
    folders = copy_folders(tmp_path)
    open_page(folders / "version-2").save(folders / "out")
    return folders / "out"


def opened(folder, **options):
    with catch_notes() as notes:
        return open_page(folder, **options), " ".join(notes)


def set_cell(folder, line, column, value):
    rows = [row.split(",") for row in (folder / "letters.csv").read_text("utf-8-sig").splitlines()]
    rows[line - 1][rows[0].index(column)] = value
    (folder / "letters.csv").write_text("\n".join(map(",".join, rows)), "utf-8")


def cut_short(path):
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])


def test_the_table_gives_labels_and_confirmations_and_they_are_counted(out):
    assert (out / "letters.csv").read_bytes().startswith(codecs.BOM_UTF8)
    set_cell(out, 3, "label", "é")
    set_cell(out, 4, "label", "o")
    set_cell(out, 5, "confirmed", "TRUE")
    page, notes = opened(out)
    assert [x.label for x in page.letters if x.confirmed] == ["ß", "é", "o", "a"]
    assert notes == "2 labels and 1 confirmation came from letters.csv"
    page.save(out)
    assert opened(out)[1] == "" and page.undo() and page.text() == TEXT


@pytest.mark.parametrize("encoding", ["cp1252", "latin-1", "mac-roman", "cp1251", "cp850", "ascii"])
def test_garbled_labels_are_not_corrections(out, encoding):
    page = open_page(out)
    for index, label in enumerate(["à", "ſ", "Á", "ꝛ", "ch"], 1):
        page.label(index, label)
    page.save(out)
    garbled = (out / "letters.csv").read_bytes()[3:].decode(encoding, "replace")
    (out / "letters.csv").write_text(garbled, "utf-8-sig")
    reopened, notes = opened(out)
    assert reopened.text() == page.text() and "5 labels in letters.csv had been garbled" in notes


@pytest.mark.parametrize(
    ("column", "value"),
    [("top", "3x"), ("label", "a b"), ("label", ""), ("label", "Ã©"), ("confirmed", "perhaps")],
)
def test_a_bad_cell_is_named_and_the_other_rows_are_taken(out, column, value):
    set_cell(out, 4, column, value)
    set_cell(out, 3, "label", "x")
    page, notes = opened(out)
    assert page.text() == "ßxead\nand Milk" and "letters.csv: line 4" in notes
    with pytest.raises(InputError, match=r"letters\.csv changed"):
        page.save(out)


def test_an_index_with_a_garbled_label_is_refused(out):
    set_cell(out, 4, "label", "Ã©")
    with pytest.raises(InputError, match=r"line 4.*garbled"):
        read_index(out / "letters.csv")


def test_a_spreadsheets_older_copy_does_not_undo_a_correction(out):
    older, page = (out / "letters.csv").read_bytes(), open_page(out)
    page.label(1, "x")
    page.save(out)
    (out / "letters.csv").write_bytes(older)
    set_cell(out, 4, "label", "o")
    page, notes = opened(out)
    assert page.text() == "ßxoad\nand Milk" and "line 3: the letter has since" in notes


@pytest.mark.parametrize("version", ["release-0.1", "version-1", "out"])
def test_any_one_file_may_be_cut_short(out, version):
    folder = out.parent / version
    whole = open_page(folder)
    for path in sorted(folder.glob("[!.]*")):
        data = path.read_bytes()
        cut_short(path)
        page, notes = opened(folder)
        assert page.text() == whole.text(), path.name
        assert path.name in notes or (path.suffix in (".png", ".tif") and version != "out")
        lost_masks = (version, path.name) == ("release-0.1", "labels.tif")
        assert np.mean(page.state.labels() != whole.state.labels()) <= 0.01 * lost_masks
        path.write_bytes(data)


def test_a_page_is_rebuilt_with_its_confirmations_and_the_damaged_archive_is_kept(out):
    whole = open_page(out)
    cut_short(out / "page.hnbpage")
    cut_short(out / "page.xml")
    damaged = (out / "page.hnbpage").read_bytes()
    with pytest.raises(InputError, match="cannot be opened"):
        open_page(out.parent / "generated.png").save(out)
    page, _ = opened(out)
    assert page.text() == TEXT and work_in(page.state) == work_in(whole.state)
    page.save(out)
    assert [path.read_bytes() for path in out.glob("*unreadable*")] == [damaged]
    assert opened(out)[1] == ""


def test_an_archive_of_a_later_version_is_refused_and_not_rebuilt(out):
    header, arrays = read_archive(out / "page.hnbpage", "page", 2)
    write_archive(out / "page.hnbpage", "page", 3, header | {"version": 3}, arrays)
    with pytest.raises(InputError, match="upgrade"):
        open_page(out)


@pytest.mark.parametrize("version", ["release-0.1", "version-1", "out"])
def test_an_edited_mask_is_not_replaced_unasked(out, version):
    folder = out.parent / version
    mask = read_image(folder / "mask.png").copy()
    mask[0, 0] = 255
    write_image(folder / "mask.png", mask)
    with pytest.raises(InputError, match=r"changes to mask\.png"):
        opened(folder)[0].save(folder)


def test_a_file_that_another_program_holds_open_does_not_stop_the_save(out, monkeypatch):
    page, replace = open_page(out), Path.replace

    def replace_unless_open(source, target):
        if target == out / "letters.csv":
            raise PermissionError(13, "it is open in another program")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", replace_unless_open)
    page.label(0, "x")
    with catch_notes() as notes:
        page.save(out)
    assert "letters.csv is out of date" in notes[0] and opened(out)[0].text() == page.text()


def test_a_replaced_scan_is_noticed(out):
    path = out.parent / "generated.png"
    scan = read_image(path)
    Image.fromarray(scan // 2 + 60).save(lossy := io.BytesIO(), "JPEG", quality=40)
    write_image(path, np.asarray(Image.open(lossy)))
    page, notes = opened(out)
    assert "has changed" in notes and np.array_equal(page.scan.pixels, read_image(path))

    write_image(path, other := np.roll(scan, 54, axis=0))  # Each line lies where the other did.
    with pytest.raises(InputError, match="not the scan"):
        open_page(out, image=other)
    with pytest.raises(InputError, match="another scan"):
        open_page(path).save(out)
    page, notes = opened(out)
    assert "no longer the scan" in notes and page.text() == TEXT
    page.save(out)
    write_image(path, scan)
    assert opened(out)[1] == ""


def test_a_scan_without_a_file_is_not_taken_for_a_replaced_one(out):
    page = open_page(read_image(out.parent / "generated.png") / 255)
    page.add((20, 20, 55, 48))
    page.save(out.parent / "floats")
    assert opened(out.parent / "floats")[1] == ""
