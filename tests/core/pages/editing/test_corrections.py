"""Correcting a page from a script."""

import numpy as np
import pytest

from hnb_core import InputError, Search
from hnb_core.pages.books.editable import EditablePage
from hnb_core.pages.books.opening import open_page
from hnb_core.support.boxes import grow, union, window

TEXT = "the harbour master\nkept a book of ships"


@pytest.fixture(scope="module")
def read_once(print_lines):
    page = open_page(print_lines(*TEXT.splitlines())[0])
    page.read(typeface="roman")
    assert page.text() == TEXT
    return page


@pytest.fixture
def page(read_once):
    return EditablePage(read_once.scan, read_once.state)


def middle(box):
    return (box[0] + box[2]) / 2, (box[1] + box[3]) / 2


def test_a_click_on_an_unread_page_answers_as_reading_it_does(read_once):
    page = EditablePage(read_once.scan)
    for letter in read_once.letters[::-1]:  # the second line first
        index = page.letter_at(middle(letter.box), typeface="roman")
        found = page.letters[index]
        assert (found.label, found.box) == (letter.label, letter.box)
    assert page.text() == TEXT and not page.undo()
    with pytest.raises(InputError, match="no letter"):
        page.letter_at((3, 3))


def test_a_letters_problem_proves_its_label(page):
    assert Search(page.problem(4), by="class").run().solutions[0].label == "a"


def test_merging_and_splitting_undo_each_other(page):
    first, second = page.letters[4:6]
    assert page.merge([5, 4]) == 4
    assert page.letters[4].box == union(first.box, second.box) and page.letters[5].label == "b"
    page.split(4)
    assert page.text() == TEXT and [x.box for x in page.letters[4:6]] == [first.box, second.box]
    page.split(4, column := first.box[1] + 8)
    assert page.letters[4].box[3] == column == page.letters[5].box[1]
    assert page.history.to_undo == "splitting “a”"


def test_a_split_shaves_off_no_sliver(page):
    whole = page.letters[m := [x.label for x in page.letters].index("m")]
    page.split(m)
    assert all(part.ink.sum() > whole.ink.sum() / 5 for part in page.letters[m : m + 2])


def test_a_deleted_letter_stays_away_until_it_is_added(page):
    box = page.letters[5].box
    page.delete(5)
    page.read(typeface="roman")
    assert page.text().startswith("the habour") and not page.state.unread(box).any()
    assert page.add(grow(box, 2, page.state.shape)) == 5 and page.text() == TEXT


def test_painting_reaches_beyond_the_box_and_makes_no_ink(page):
    letter = page.letters[4]
    top, left = letter.box[2] + 3, letter.box[1]
    page.paint(4, np.ones((4, 5), bool), (top, left))
    painted = page.letters[4]
    assert (page.state.labels()[top : top + 4, left : left + 5] == 5).all()
    assert painted.box[2] == top + 4 and painted.ink.sum() == letter.ink.sum()
    page.label(4, "q")
    page.read(typeface="roman")
    assert page.letters[4].label == "q" and page.letters[4].mask is painted.mask


def test_painting_takes_pixels_from_a_neighbour_and_erasing_from_all(page):
    count, neighbour = len(page.letters), page.letters[3]
    assert page.paint(4, neighbour.mask, neighbour.box[:2]) == 3 and len(page.letters) == count - 1
    with pytest.raises(InputError, match="misses"):
        page.erase(neighbour.mask, neighbour.box[:2], index=0)
    page.erase(neighbour.mask, neighbour.box[:2])
    assert not page.state.labels()[window(neighbour.box)].any() and page.letters[3].label == "a"


def test_any_edits_are_undone_and_redone_and_refusals_change_nothing(page):
    rng, states = np.random.default_rng(1), [page.state]
    for _ in range(40):
        index = int(rng.integers(len(page.letters) - 1))
        box, brush = page.letters[index].box, rng.random((9, 9)) < 0.7
        edit, *arguments = [
            (page.label, index, "ſt"),
            (page.label, index, "two words"),
            (page.confirm, [index, len(page.letters) * int(rng.integers(2))]),
            (page.merge, [index, index + 1]),
            (page.split, index),
            (page.delete, index),
            (page.add, np.add(box, rng.integers(-6, 7, 4))),
            (page.paint, index, brush, box[2:]),
            (page.erase, brush, box[:2]),
        ][rng.integers(9)]
        try:
            edit(*arguments)
        except InputError:
            assert page.state is states[-1]
        states += [page.state] * (page.state is not states[-1])
        assert [x.line for x in page.letters] == sorted(x.line for x in page.letters)
        assert all(x.mask.any() and x.mask.shape == x.coverage.shape for x in page.letters)
    assert len(states) > 25
    for state in states[-2::-1]:
        assert page.undo() and page.state is state
    for state in states[1:]:
        assert page.redo() and page.state is state
    assert not page.redo()


def test_the_oddest_instance_comes_first(page):
    page.label(9, "o")  # an r, among four o's
    assert page.instances("o")[0] == 9 and len(page.instances("o")) == 5
    assert page.instances("ß") == []
