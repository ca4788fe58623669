"""Finding, naming, splitting and merging a book's sorts."""

import gc
import re
import weakref
from dataclasses import replace

import numpy as np
import pytest

import hnb_core
from hnb_core import InputError
from hnb_core.pages.labelled_pages import library_from_pages
from tests.core.pages.odd_book import PAGES, labels_of, members_of, mistakes, sort_for


def grouping(book):
    return {sort.number: sorted(sort.members) for sort in book.sorts()}


def boxes_by_sort(book):
    return {
        sort.number: {(page, book.pages[page].letters[i].box) for page, i in sort.members}
        for sort in book.sorts()
    }


def test_each_sort_is_one_character_on_all_pages(book):
    sorts = book.sorts()
    assert sorted(grouping(book).values()) == sorted(
        map(members_of, set("".join(sum(PAGES, ()))) - {" "})
    )
    assert [x.count for x in sorts] == sorted((len(x.members) for x in sorts), reverse=True)
    assert not any(sort.confirmed for sort in sorts)
    assert sort_for(book, "e").prior.label == sort_for(book, "e").label == "e"


@pytest.mark.parametrize("name", ["δ", "ꝑ", "q̃", "<b>", "ch"])
def test_a_name_labels_all_members_and_nothing_else(book, name):
    before, groups = [page.letters for page in book.pages], grouping(book)
    book.name(sort_for(book, "d"), name)
    for number, page in enumerate(book.pages):
        for index, (old, new) in enumerate(zip(before[number], page.letters, strict=True)):
            if (number, index) in members_of("d"):
                assert (new.label, new.confirmed, new.box) == (name, True, old.box)
            else:
                assert new is old
    assert grouping(book) == groups
    assert [sort.label for sort in book.sorts() if sort.confirmed] == [name]
    assert book.undo() and [page.letters for page in book.pages] == before
    assert not book.undo() and book.redo()
    assert set(labels_of(book, members_of("d"))) == {name}


def test_letters_that_were_confirmed_singly_keep_their_labels(book):
    first, second, third, *rest = members_of("d")
    book.pages[0].label(first[1], "x")
    book.name(sort_for(book, "d"), "y")
    book.pages[0].confirm(second[1])
    book.pages[0].label(third[1], "w")
    book.name(sort_for(book, "d"), "z")
    assert labels_of(book, members_of("d")) == ["x", "y", "w", *"z" * len(rest)]


def test_a_page_undoes_its_own_changes_and_the_names_in_their_order(book):
    first, second = book.pages
    texts = [(first.text(), second.text())]
    for change in (
        lambda: first.label(0, "0"),
        lambda: book.name(sort_for(book, "d"), "D"),
        lambda: first.delete(1),
        lambda: book.name(sort_for(book, "o"), "Ω"),
    ):
        change()
        texts.append((first.text(), second.text()))
    assert first.history.to_undo == "naming a sort “Ω”"
    for expected in texts[-2::-1]:
        assert first.undo() and (first.text(), second.text()) == expected
    assert not first.undo()
    for expected in texts[1:]:
        assert first.redo() and (first.text(), second.text()) == expected


def test_members_are_split_off_and_sorts_merged(book):
    groups, readings = grouping(book), labels_of(book, members_of("d")[-2:])
    book.name(sort_for(book, "d"), "D")
    new = book.split(members_of("d")[-2:])
    assert (sorted(new.members), new.confirmed) == (members_of("d")[-2:], False)
    assert labels_of(book, new.members) == readings
    book.annotate(new, tag="d2")
    whole = book.merge([new, sort_for(book, "d")])
    assert (sorted(whole.members), whole.label, whole.tag) == (members_of("d"), "D", "d2")
    assert set(labels_of(book, whole.members)) == {"D"}
    while book.undo():
        pass
    assert grouping(book) == groups


def test_sorts_and_notes_stay_through_corrections(book):
    page, before = book.pages[0], boxes_by_sort(book)
    book.annotate((0, 9), tag="K2", note="broken arm")
    gone = {(0, page.letters[index].box) for index in (0, 3, 4)}
    page.merge([3, 4])
    page.delete(0)
    page.label(5, "x")
    after = boxes_by_sort(book)
    assert {n: after.get(n, set()) for n in before} == {n: x - gone for n, x in before.items()}
    assert book.annotations() == {(0, 7): ("K2", "broken arm")}
    top, left, bottom, _ = page.letters[7].box
    page.paint(7, np.ones((2, 1), bool), ((top + bottom) // 2, left - 1))
    assert book.annotation((0, 7)).tag == "K2"
    for _ in range(4):
        page.undo()
    assert boxes_by_sort(book) == before


def test_the_letters_of_a_page_read_later_join_the_named_sorts(results):
    book = hnb_core.open_book([results / "p0", results.parent / "scans" / "p1.png"])
    before = grouping(book)
    book.name(sort_for(book, "d"), "d")
    book.read(typeface="roman")
    after = grouping(book)
    assert {n: [x for x in after[n] if x[0] == 0] for n in before} == before
    assert sorted(sort_for(book, "d").members) == members_of("d")
    assert set(labels_of(book, members_of("d"))) == {"d"}
    assert sorted(sort_for(book, "w").members) == members_of("w")


def test_what_was_learned_reads_another_page(book, results):
    first = hnb_core.open_book(results / "p0")
    with pytest.raises(InputError, match="nothing to learn"):
        first.learn()
    for character in "dl":
        first.name(sort_for(first, character), character)
    page = book.pages[1]
    assert len(mistakes(page, PAGES[1])) >= 8
    page.read(priors=first.learn())
    assert mistakes(first.pages[0], PAGES[0]) == mistakes(page, PAGES[1]) == {}


def test_pages_do_not_pile_up_and_lose_no_change(results, monkeypatch):
    monkeypatch.setattr("hnb_core.pages.books.page_store._MAX_RECENT", 0)
    book = hnb_core.open_book(results)
    readings = labels_of(book, members_of("d"))
    held = book.pages[1]
    book.pages[0].label(0, "Ø")
    dropped = weakref.ref(book.pages[0])
    book.name(sort_for(book, "d"), "D")
    gc.collect()
    assert dropped() is None and book.pages[1] is held
    assert book.pages[0].text().startswith("Ø")
    assert set(labels_of(book, members_of("d"))) == {"D"}
    book.undo()
    assert labels_of(book, members_of("d")) == readings
    assert not any(letter.confirmed for letter in book.pages[0].letters[1:])
    book.save()
    assert hnb_core.open_page(results / "p0").text().startswith("Ø")


def test_an_open_page_takes_its_place_in_the_book(results, monkeypatch):
    monkeypatch.setattr("hnb_core.pages.books.page_store._MAX_RECENT", 0)
    book = hnb_core.open_book(results)
    book.name(sort_for(book, "d"), "D")
    page = hnb_core.open_page(results / "p1")
    assert book.add(page) == 1 and book.pages[1] is page and "D" in page.text()
    page.label(0, "Ø")
    page = weakref.ref(page)
    book.add(hnb_core.open_page(results / "p0"))
    assert page() is None and book.pages[1].text().startswith("Ø")


def test_a_blank_page_is_named_and_the_others_are_read(results):
    book = hnb_core.open_book([np.full((90, 90), 255, np.uint8), results.parent / "scans/p1.png"])
    with pytest.warns(UserWarning, match="page 0 is not read"):
        book.read(typeface="roman")
    assert {page for sort in book.sorts() for page, _ in sort.members} == {1}


def test_bad_input_is_refused_and_changes_nothing(book, results):
    sort, other = book.sorts()[0], hnb_core.open_book(results).sorts()[0]
    for call, message in (
        (lambda: book.name(sort, " "), "a label is"),
        (lambda: book.name(other, "a"), "not one of this book's sorts"),
        (lambda: book.merge([sort, sort]), "at least two"),
        (lambda: book.split([]), "at least one"),
        (lambda: book.split([(0, 999)]), "no letter 999"),
        (lambda: book.alike((2, 0)), "no page 2"),
        (lambda: book.alike(3), "an impression is"),
        (lambda: book.alike((0, 0), -1), "the count"),
        (lambda: hnb_core.open_book([]), "at least one page"),
        (lambda: hnb_core.open_book(results / "nothing"), "nothing"),
    ):
        with pytest.raises(InputError, match=message):
            call()
    assert not book.undo()


@pytest.mark.parametrize("name", ["m", "μ"])  # No prior reads the second.
def test_learning_joins_a_piece_that_was_named_as_the_whole_letter(print_lines, name):
    book = hnb_core.open_book(print_lines("some men came home", "in autumn")[0])
    book.read(typeface="roman")
    page, text = book.pages[0], book.pages[0].text()
    for index, letter in reversed(list(enumerate(page.letters))):
        if letter.label == "m":
            page.split(index, round(0.64 * letter.box[1] + 0.36 * letter.box[3]))
    pieces = [index for index, letter in enumerate(page.letters) if letter.shaped][::2]
    as_if_read = tuple(replace(letter, shaped=False) for letter in page.letters)
    page.commit(replace(page.state, letters=as_if_read), "cutting badly")
    book.name(book.split((0, index) for index in pieces), name)
    assert len(page.text()) == len(text) + 5
    assert all(x.aspect > 1.2 for x in book.learn().priors if x.label == name and not x.typeface)
    assert page.text() == text.replace("m", name)


def test_a_taught_ligature_is_cut_as_one_and_aligned_as_one(print_lines, tmp_path):
    def printed(*lines):
        """Set c and h so close that they touch, as on one body."""
        scan, boxes = print_lines(*lines, spacing=5)
        text = "".join(lines).replace(" ", "")
        for index in (x.start() for x in re.finditer("ch", text)):
            top, left, bottom, right = boxes[index]
            gap = boxes[index + 1][1] - right + 1
            scan[top:bottom, left : right + gap] = np.roll(
                scan[top:bottom, left : right + gap], gap, 1
            )
        return scan

    book = hnb_core.open_book(printed("such rich arches reach each", "church which chimes echo"))
    book.read(typeface="roman")
    page = book.pages[0]
    while "c" in (labels := [letter.label for letter in page.letters]):
        page.merge([labels.index("c"), labels.index("c") + 1])
        page.label(labels.index("c"), "ch")
    library, text = book.learn(), "the chest can catch much ice"
    (tmp_path / "text.txt").write_text(text)
    (tmp_path / "ligatures.txt").write_text(text.replace("ch", "\uf502"), "utf-8")
    for options in (
        {"priors": library},
        {"priors": library, "text": tmp_path / "text.txt"},
        {"typeface": "roman", "text": tmp_path / "ligatures.txt"},
    ):
        read = hnb_core.read_page(printed(text), **options)
        assert [x.label for x in read.letters] == re.findall(r"ch|\w", text)
    page.save(tmp_path / "first")
    built = library_from_pages([tmp_path / "first" / "page.xml"], typeface="roman")
    read = hnb_core.read_page(printed(text), priors=built)
    assert [x.label for x in read.letters if len(x.label) > 1] == ["ch"] * 3
