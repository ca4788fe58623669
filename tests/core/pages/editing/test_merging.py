"""Two versions of a page, put together."""

from itertools import product

import numpy as np
import pytest

from hnb_core.pages.books.opening import open_page
from hnb_core.pages.editing.merging import corrections_of, merge
from tests.core.pages.saved_folders import FOLDERS, work_in

EDITS = {
    "label": lambda page, i: page.label(i, str(id(page))[-9:]),
    "delete": lambda page, i: page.delete(i),
    "merge": lambda page, i: page.merge([i, i + 1]),
    "paint": lambda page, i: page.paint(i, np.ones((2, 2)), page.letters[i].box[:2]),
}


def versions():
    ours, theirs = open_page(FOLDERS / "version-2"), open_page(FOLDERS / "version-2")
    return ours, theirs, set(corrections_of(ours.state))


@pytest.mark.parametrize(("first", "second"), list(product(EDITS, EDITS)))
def test_edits_of_different_letters_give_what_one_user_would_have(first, second):
    ours, theirs, common = versions()
    EDITS[first](ours, 0)
    EDITS[second](theirs, 9)
    merged = merge(ours.state, theirs.state, common)
    lines = [ours.text().splitlines()[0], theirs.text().splitlines()[1]]
    assert merged.state.text().splitlines() == lines and merged.alternative is None
    their_work = {work for work in work_in(theirs.state) if work[1][0] > 60}
    assert work_in(merged.state) == work_in(ours.state) | their_work


@pytest.mark.parametrize(
    ("first", "second"), [("label", "label"), ("label", "delete"), ("delete", "label")]
)
def test_ours_stays_where_both_changed_a_letter(first, second):
    ours, theirs, common = versions()
    EDITS[first](ours, 2)
    EDITS[second](theirs, 2)
    merged = merge(ours.state, theirs.state, common)
    assert (merged.state.text(), merged.alternative.text()) == (ours.text(), theirs.text())


def test_a_page_that_was_only_clicked_takes_the_others_reading():
    ours, theirs = open_page(FOLDERS / "generated.png"), open_page(FOLDERS / "version-2")
    ours.label(ours.letter_at((42, 74)), "3")
    assert merge(ours.state, theirs.state, set()).state.text() == "ßr3ad\nand Milk"
