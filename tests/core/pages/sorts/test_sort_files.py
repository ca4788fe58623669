"""Saving a book with its sorts."""

import shutil
from pathlib import Path

import pytest
from PIL import Image

import hnb_core
from hnb_core import InputError
from hnb_core.files.archive import read_archive, write_archive
from hnb_core.pages.sorts.sort_files import SORTS, read_sorts
from tests.core.pages.odd_book import labels_of, members_of, sort_for


def summary(book):
    sorts = [(x.number, x.label, x.confirmed, x.tag, x.note, x.members) for x in book.sorts()]
    return sorts, book.annotations(), [page.text() for page in book.pages]


def work_on(book):
    book.name(sort_for(book, "d"), "δ")
    book.annotate(book.split(members_of("l")[-2:]), tag="λ2", note="two\nlines")
    book.merge([sort_for(book, "e"), sort_for(book, "c")])
    book.annotate((1, 3), tag="=1+1")


@pytest.mark.parametrize("where", ["results", "elsewhere"])
def test_a_book_reopens_whole(book, results, where):
    work_on(book)
    book.save(results.parent / where)
    again = hnb_core.open_book(results.parent / where)
    assert summary(again) == summary(book)
    assert "δ" in hnb_core.open_page(results.parent / where / "p1").text()
    again.name(sort_for(again, "d"), "d")
    assert set(labels_of(again, members_of("d"))) == {"d"}


def test_one_page_is_a_book_and_keeps_the_names_that_it_came_with(book, results):
    book.name(sort_for(book, "d"), "δ")
    book.save()
    one = hnb_core.open_book(results / "p0")
    text = one.pages[0].text()
    one.name(sort_for(one, "d"), "D")
    assert one.pages[0].text() == text.replace("δ", "D")
    one.undo()
    one.save()
    assert hnb_core.open_book(results / "p0").pages[0].text() == text
    assert (results / "p0" / SORTS).is_file()


def test_unseen_names_are_not_replaced(book, results):
    other = hnb_core.open_book(results)
    other.name(sort_for(other, "d"), "δ")
    other.save()
    book.annotate((0, 0), tag="mine")
    with pytest.raises(InputError, match="made elsewhere"):
        book.save()
    assert summary(hnb_core.open_book(results)) == summary(other)
    book.save(overwrite=True)
    assert hnb_core.open_book(results).annotation((0, 0)).tag == "mine"


def test_names_reach_the_pages_that_a_save_did_not(book, results):
    book.name(sort_for(book, "d"), "δ")

    def stop(done, total):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        book.save(progress=stop)
    assert "δ" not in hnb_core.open_page(results / "p1").text()
    assert set(labels_of(hnb_core.open_book(results), members_of("d"))) == {"δ"}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 2}, "upgrade"),
        ({"count": 1}, "damaged"),
        ({"pages": []}, "damaged"),
        ({"names": [[0, ""]]}, "damaged"),
        ({"notes": [[["no page", 0], "", "x"]]}, "damaged"),
    ],
)
def test_a_bad_file_is_refused_and_not_replaced(book, results, change, message):
    book.save()
    header, arrays = read_archive(results / SORTS, "sorts", 1)
    write_archive(results / SORTS, "sorts", 1, header | change, arrays)
    with pytest.raises(InputError, match=message):
        hnb_core.open_book(results)
    with pytest.raises(InputError, match="cannot be opened"):
        book.save()


def test_version_1_opens():
    catalogue, decisions, _ = read_sorts(Path(__file__).parent / "version-1")
    assert [len(page.sorts) for page in catalogue.pages.values()] == [47, 27]
    assert list(decisions.names.values()) == ["δ"] and len(decisions.merges) == 1
    assert list(decisions.notes.values()) == [("λ2", "two\nlines"), ("=1+1", "")]
    assert [len(rows) for rows in decisions.moves.values()] == [2]


def test_pages_reopen_in_the_order_given_even_if_one_is_there_twice(results):
    twin = shutil.copytree(results / "p1", results.parent / "copy" / "p1")
    book = hnb_core.open_book([results / "p1", results / "p0", twin])
    book.annotate((2, 0), tag="twin")
    book.save(results.parent / "new")
    assert summary(hnb_core.open_book(results.parent / "new")) == summary(book)
    assert list(book.annotations()) == [(2, 0)]


def test_a_page_saved_in_the_books_folder_itself_is_one_of_its_pages(results):
    shutil.move(results / "p1", results / "p0")
    book = hnb_core.open_book(results / "p0")
    with hnb_core.catch_notes():
        book.name(sort_for(book, "d"), "δ")
        book.save()
        assert ["δ" in page.text() for page in hnb_core.open_book(results / "p0").pages] == [
            True
        ] * 2


def test_results_hide_none_of_the_scans_beside_them(book, results):
    Image.fromarray(book.pages[0].scan.pixels[::-1]).save(results / "new.png")
    (results / "torn.png").write_bytes(b"no image")
    again = hnb_core.open_book(results)
    assert {again.title(n) for n in range(len(again.pages))} == {"new", "torn", "p0", "p1"}
    assert again.folder == results and len(again.sorts()) == len(book.sorts())
