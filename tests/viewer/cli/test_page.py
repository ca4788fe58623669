"""``hnb page`` on many pages, and ``hnb view`` on its results."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest
import tifffile

from hnb_core.files.images import read_image, write_image
from hnb_core.files.index import read_index
from hnb_core.pages.books.opening import open_page
from hnb_viewer.cli import main
from hnb_viewer.inspector.book import open_source

FOLDERS = Path(__file__).parents[2] / "core" / "pages" / "folders"


@pytest.fixture(autouse=True)
def _scans(tmp_path, monkeypatch):
    """A folder with a scan, a broken file, and a TIFF of the same stem with each line as a page."""
    monkeypatch.chdir(tmp_path)
    shutil.copytree(FOLDERS, "saved")
    Path("scans").mkdir()
    scan = read_image(shutil.copy(FOLDERS / "generated.png", "scans/a.png"))
    tifffile.imwrite("scans/a.tif", np.stack([scan[:65], scan[65:]]), photometric="minisblack")
    Path("scans/1 broken.png").write_bytes(b"not an image")


def run(capsys, command):
    status = main([*command.split(), *["--typeface", "roman"] * command.startswith("page")])
    return status, *capsys.readouterr()


def test_a_batch_goes_on_past_a_bad_file(capsys):
    status, out, err = run(capsys, "page scans missing.png --page all --out out")
    assert status == 2 and out.count("Bread") == out.count("and Milk") == 2
    assert "(3 of 3)" in err and "2 of 5 failed" in err and "1 broken.png" in err.splitlines()[-1]
    assert sorted(path.name for path in Path("out").iterdir()) == ["a", "a-0000", "a-0001"]
    assert {row.page for row in read_index("out/a-0001/letters.csv")} == {1}

    shutil.copy("scans/a.png", "a.png")
    _, out, err = run(capsys, "page scans a.png --json --out first")
    found = json.loads(out)
    assert [len(page["letters"]) for page in found["pages"]] == [12, 5, 12] and len(
        found["failed"]
    ) == 1
    assert "only page 0 is read" in err
    assert sorted(path.name for path in Path("first").iterdir()) == ["a", "a-0000", "a~2"]


def test_results_are_replaced_only_if_nothing_is_lost(capsys):
    for _ in range(2):
        assert run(capsys, "page scans/a.tif --page 1 --out out") == (0, "and Milk\n", "")
    status, out, err = run(capsys, "page scans/a.tif --page 0 --out out")
    assert (status, out) == (2, "") and "another page (page 1 of a.tif)" in err
    status, _, err = run(capsys, "page saved/generated.png --out saved/version-1")
    assert status == 2 and "holds corrections" in err and "--overwrite" in err
    assert run(capsys, "page saved/generated.png --out saved/version-1 --overwrite")[0] == 0
    assert open_page("saved/version-1").text() == "Bread\nand Milk"


def test_no_page_hides_another(capsys):
    Path("book").mkdir()
    shutil.copy("scans/a.png", "book/a.png")
    run(capsys, "page book --out out")
    write_image("book/b.png", read_image("scans/a.tif", 1))
    run(capsys, "page book --out out")
    assert [page.path.name for page in open_source(Path("out")).pages] == ["out", "b"]
    run(capsys, "page book/b.png --out book/results")
    assert [page.path.name for page in open_source(Path("book")).pages] == ["a.png", "results"]


def test_a_second_run_asks_before_it_replaces_an_edited_mask(capsys):
    run(capsys, "page scans/a.png --out out")
    write_image("out/mask.png", edited := np.invert(read_image("out/mask.png")))
    status, _, err = run(capsys, "page scans/a.png --out out")
    assert status == 2 and "changes to mask.png" in err and "--overwrite" in err
    assert np.array_equal(read_image("out/mask.png"), edited)


def test_view_names_a_damaged_file_and_prints_what_is_intact(capsys, monkeypatch):
    monkeypatch.setattr("hnb_viewer.cli.view.why_no_window", lambda: "there is no display")
    Path("saved/version-2/page.hnbpage").write_bytes(b"PK")
    status, out, err = run(capsys, "view saved/version-2")
    assert (status, out) == (0, "ßread\nand Milk\n") and "page.hnbpage is truncated" in err


def test_text_gives_the_labels_of_one_page(capsys):
    command = "page scans/a.{} --text saved/version-1/page.xml"
    assert run(capsys, command.format("png"))[:2] == (0, "ßread\nand Milk\n")
    status, _, err = run(capsys, command.format("tif --page all"))
    assert status == 2 and "does not hold the text of all these pages" in err


def test_view_without_a_display_prints_a_saved_page(capsys, monkeypatch):
    monkeypatch.setattr("hnb_viewer.cli.view.why_no_window", lambda: "there is no display")
    for source in ("saved/version-1", "saved/version-1/page.xml"):
        assert run(capsys, f"view {source}")[:2] == (0, "ßread\nand Milk\n")
    status, out, _ = run(capsys, "view scans/a.tif --page 1 --box 12,88,42,124")
    assert status == 0 and "M" in out and Path("hnb-summary.png").exists()
