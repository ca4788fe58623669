"""Learning a book's type from corrections."""

import numpy as np
import pytest

from hnb_core import InputError, open_book, read_page
from hnb_core.pages.books.opening import open_page
from hnb_core.pages.results import UNSURE
from tests.core.pages.odd_book import PAGES, mistakes, printed
from tests.core.pages.reading.worn_print import SERIF, worn_print


def test_a_letter_that_learning_relabels_is_not_sure(print_lines):
    page = open_page(printed(print_lines, PAGES[0]))
    page.read(typeface="roman")
    for index, label in list(mistakes(page, PAGES[0]).items())[:10]:
        page.label(index, label)
    before = page.letters
    page.learn()
    changed, kept = [], []
    for old, new in zip(before, page.letters, strict=True):
        if not old.confirmed:
            (kept if new.label == old.label else changed).append(new.doubt)
    assert len(changed) >= 10 and min(changed) >= UNSURE > np.median(kept)


def test_learning_mends_the_rest_and_the_next_page(print_lines):
    first, second = (open_page(printed(print_lines, lines)) for lines in PAGES)
    for page in (first, second):
        page.read(typeface="roman")
    with pytest.raises(InputError, match="nothing to learn"):
        first.learn()
    wrong = mistakes(first, PAGES[0])
    assert len(wrong) >= 20 and len(mistakes(second, PAGES[1])) >= 8
    slip = next(index for index, letter in enumerate(first.letters) if letter.label == "t")
    first.label(slip, "%")
    assert "%" in first.learn().labels
    first.label(slip, "t")
    for index, label in list(wrong.items())[:10]:
        first.label(index, label)
    confirmed = [letter for letter in first.letters if letter.confirmed]
    library = first.learn()
    assert "%" not in library.labels
    assert [letter for letter in first.letters if letter.confirmed] == confirmed
    second.read(priors=library)
    assert mistakes(first, PAGES[0]) == mistakes(second, PAGES[1]) == {}


def test_learning_makes_no_letter_sure_and_moves_none_to_an_untaught_class(print_lines):
    page = open_page(printed(print_lines, PAGES[0]))
    page.read(typeface="roman")
    page.label(0, "o")
    before = page.letters
    page.learn()
    assert [x.label for x in page.letters] == [x.label for x in before]
    unsure = [(x, y) for x, y in zip(before, page.letters, strict=True) if x.doubt >= UNSURE]
    assert len(unsure) >= 8 and all(new.doubt >= old.doubt for old, new in unsure)


def test_one_correction_does_not_draw_in_a_class_that_looks_like_it():
    page = open_page(worn_print("hush the high hall\nwhich hath much height", SERIF, 3, 0.2))
    page.read()
    first, *others = (i for i, letter in enumerate(page.letters) if letter.label == "h")
    page.label(first, "tz")
    page.learn()
    assert len(others) >= 9 and {page.letters[i].label for i in others} == {"h"}


@pytest.mark.parametrize("as_book", [False, True])
def test_a_few_strays_do_not_rename_their_sort_but_many_corrections_do(as_book):
    text = "nine men ran on in nineteen inns\nnone inn can pin an onion\nnan and ann can win ten"
    page = open_page(worn_print(text, SERIF, 3, 0.2))
    page.read(typeface="roman")
    learn = open_book(page).learn if as_book else page.learn
    ns = [index for index, letter in enumerate(page.letters) if letter.label == "n"]
    assert len(ns) == text.count("n")
    page.label(ns[:2], "u")
    before = page.letters
    for _ in range(2):
        library = learn()
    assert [x.label for x in page.letters] == [x.label for x in before]
    assert all(new.doubt >= old.doubt for old, new in zip(before, page.letters, strict=True))
    assert read_page(worn_print("an onion", SERIF, 3, 0.2), priors=library).text() == "an onion"
    page.label(ns[:15], "ν")
    learn()
    assert {page.letters[index].label for index in ns} == {"ν"}
