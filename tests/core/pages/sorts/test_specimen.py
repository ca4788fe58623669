"""The specimen in a browser, and the export of crops and masks."""

from dataclasses import replace

import numpy as np
import pytest
from PIL import Image

from hnb_core.files.images import dots_per_inch, read_image, read_mask
from hnb_core.files.tables import read_csv
from hnb_viewer.cli import main
from tests.chromium import browser, visit  # noqa: F401
from tests.core.pages.odd_book import members_of, sort_for

MARKUP = '<i>"a"&amp;</i>'


@pytest.fixture
def show(visit, tmp_path):  # noqa: F811
    def run(*results, screen="laptop"):
        assert main(["specimen", *map(str, results), "--out", str(tmp_path / "s.html")]) == 0
        return visit(tmp_path / "s.html", screen)

    return run


def test_each_sort_is_shown_to_scale_with_the_users_text(book, results, show):
    book.name(sort_for(book, "d"), "<i>")
    book.name(sort_for(book, "l"), "λ")
    book.annotate(sort_for(book, "d"), tag=MARKUP, note=f"of the sort {MARKUP}")
    book.annotate(members_of("d")[-1], tag="broken", note=f"of one {MARKUP}")
    book.save()
    page = show(results)
    assert page.locator("figure").count() == len(book.sorts()) and not page.locator("i").count()
    figure = page.locator("figure", has_text="broken")
    for text in (f"<i>× {len(members_of('d'))} {MARKUP}", f"of the sort {MARKUP}", "line 2 of p1"):
        assert text in figure.inner_text()
    assert [x.split(",")[0] for x in page.locator("h3").all_inner_texts()] == ["Text", "Greek"]
    # The lines were printed 60 pixels apart, and the scans state 10 pixels to a millimetre.
    measure = page.locator(".measures").first.inner_text().split()
    assert measure[:3] == ["20", "lines", "measure"] and measure[4] == "mm."
    assert float(measure[3]) == pytest.approx(120, abs=1)
    zooms = page.evaluate(
        "[...document.images].map(x => parseFloat(x.style.height) / x.naturalHeight)"
    )
    assert zooms == pytest.approx(
        [page.locator(".bar").bounding_box()["width"] / 50] * len(zooms), 0.02
    )


def test_a_lone_italic_sort_stays_with_the_text_in_its_alphabetical_place(book, results, show):
    for page, letter in members_of("d"):
        state = book.pages[page].state
        italic = replace(state.letters[letter], typeface="italic")
        book.pages[page].commit(state.with_letters({letter: italic}), "reading as italic")
    book.name(sort_for(book, "d"), "ä")
    for page, letter in [*members_of("o"), members_of("e")[0]]:
        book.pages[page].label(letter, "ø")
    book.save()
    page = show(results)
    assert page.locator(".label:not(.unnamed)").all_inner_texts() == ["ä", "ø"]
    assert page.locator("h3").count() == 1
    assert "aäb" in "".join(x[:1] for x in page.locator(".label").all_inner_texts())


def test_two_books_are_set_side_by_side(results, show):
    page = show(results / "p0", results / "p1", screen="phone")
    rows = [row.locator(".label").all_inner_texts() for row in page.locator("tr").all()[1:]]
    assert len(rows) == len(set("oldrhetmicsbag") & set("acoldwinhtebr"))
    assert all(first == second for first, second in rows)
    assert page.locator(".overlay").count() == len(rows)
    assert "Only in p1" in page.inner_text("body")
    assert page.evaluate("document.documentElement.scrollWidth") <= 390


def test_crops_and_masks_are_exported_with_an_index(book, results, tmp_path, capsys):
    book.annotate((1, 2), tag="=K2")
    book.save()
    command = ["specimen", str(results), "--export", str(tmp_path / "out")]
    assert main(command) == 0
    rows = [row for _, row in read_csv(tmp_path / "out" / "index.csv", ["crop"])]
    assert len(rows) == sum(len(page.letters) for page in book.pages)
    (row,) = (row for row in rows if row["tag"] == "=K2")
    letter, scan = book.pages[1].letters[2], book.pages[1].scan.whole()
    top, left, bottom, right = letter.box
    assert (row["page"], row["letter"], row["label"]) == ("p1", "2", letter.label)
    assert np.array_equal(read_image(tmp_path / "out" / row["crop"]), scan[top:bottom, left:right])
    assert np.array_equal(read_mask(tmp_path / "out" / row["mask"]), letter.mask)
    assert main(command) == 2 and "not an empty folder" in capsys.readouterr().err


def test_bad_input_writes_nothing(results, tmp_path, capsys):
    for arguments, message in (
        ([results], "say what to write"),
        ([results, "--out", tmp_path / "s.png"], "must be an .html file"),
        (
            [results.parent / "scans", "--out", tmp_path / "s.html"],
            "has not been read: give a folder of results (from hnb page --out)",
        ),
    ):
        assert main(["specimen", *map(str, arguments)]) == 2
        assert message in capsys.readouterr().err
    assert not list(tmp_path.glob("*.*"))


@pytest.mark.parametrize(
    ("name", "options", "expected"),
    [
        *((f"a.{suffix}", {"dpi": (300, 300)}, 300) for suffix in ("png", "jpg", "tif", "pdf")),
        ("a.tif", {"resolution": 100, "resolution_unit": 3}, 254),
        ("a.tif", {"resolution": 300, "resolution_unit": 1}, None),
        ("a.jpg", {"dpi": (72, 72)}, None),
        ("a.png", {}, None),
    ],
)
def test_only_a_stated_resolution_is_believed(name, options, expected, tmp_path):
    Image.new("L", (300, 600), 200).save(tmp_path / name, **options)
    assert dots_per_inch(tmp_path / name) == (expected and pytest.approx(expected, rel=0.001))
