"""Each weight and step of the reader earns its place: without it, some print is read worse."""

from dataclasses import fields
from difflib import SequenceMatcher
from functools import cache

import numpy as np
import pytest

from hnb_core import catch_notes, read_page
from hnb_core.engine.bounding.fields import EPSILON
from hnb_core.pages.layout import find_layout
from hnb_core.pages.reading import matcher, passes
from hnb_core.pages.reading.matcher import matcher_of
from hnb_core.pages.reading.weights import WEIGHTS
from hnb_core.priors.shipped import shipped_library
from hnb_core.support.parallel import Workers
from tests.core.pages.reading.worn_print import ITALIC, SANS, SERIF, TIMES, worn_print

STEMS = (
    "minimum in nine modern inns\nthe common man came home a-\ngain, in 1605 or 1700 (so I hear)"
)
BOWLS = (
    "Cocoa is Still, Ill. VOX COW\nwe all look old; so do 10 owls\n"
    "every bell will toll for whom it can-"
)
WORN_SERIF, WORN_TIMES = (STEMS, SERIF, 1, 0.35), (STEMS, TIMES, 1, 0.35)
# The arguments of `worn_print` for some print that needs each weight.
CASES = {
    "directions": WORN_SERIF,
    "proportions": (BOWLS, TIMES, 1, 0.35),
    "position": ("cocoa COCO so SO", SANS),
    "rarity": WORN_SERIF,
    "lost_dot": WORN_TIMES,
    "other_typeface": WORN_TIMES,
    "other_kind": WORN_TIMES,
    "ink_bonus": (BOWLS, SANS, 1, 0.35),
    "letter": WORN_TIMES,
    "gap": WORN_SERIF,
    "dot_bonus": WORN_SERIF,
    "line_end_bonus": (
        "no men!\nwe can;\nso on:\nsome?\nname)\nsun/\nmoon,\nsum-",
        ITALIC,
        0,
        0.2,
        24,
    ),
    "kind_change": WORN_SERIF,
    "typeface_change": WORN_TIMES,
    "few_members": (BOWLS, SANS, 1, 0.35),
}


def mistakes(text, *look):
    """Count the characters that are misread, missed or added."""
    with catch_notes():
        read = "".join(letter.label for letter in read_page(worn_print(text, *look)).letters)
    edits = SequenceMatcher(None, read, "".join(text.split()), autojunk=False).get_opcodes()
    return sum(max(b - a, d - c) for edit, a, b, c, d in edits if edit != "equal")


usual_mistakes = cache(mistakes)


@pytest.fixture
def switch(monkeypatch):
    """Set an attribute for one test. Matchers hold weights, so none may outlive the change."""

    def set_attribute(*target):
        monkeypatch.setattr(*target)
        matcher_of.cache_clear()

    yield set_attribute
    matcher_of.cache_clear()


@pytest.mark.parametrize("weight", [x.name for x in fields(WEIGHTS) if x.name != "cut"])
def test_print_is_read_worse_without_a_weight(weight, switch):
    usual = usual_mistakes(*CASES[weight])
    switch(WEIGHTS, weight, 0.0)
    assert mistakes(*CASES[weight]) > usual


def test_a_whole_letter_leads_its_parts_by_more_if_cuts_cost(switch):
    def lead_of_m():
        strips = find_layout(worn_print("some men", TIMES, 3)).strips
        found = passes.find_letters(
            strips, matcher_of(shipped_library("roman"), EPSILON), Workers()
        )
        return found.lines[0].letters[2].cut_margin

    usual = lead_of_m()
    switch(WEIGHTS, "cut", 0.0)
    assert 0 < lead_of_m() < usual


def test_print_is_read_worse_without_the_priors_that_it_teaches(switch):
    text = "she sees the eleven green trees\nthese cheeses were eaten here\n"
    text += "the geese need fresh clean seed\nwe exceed the recent decrees"
    usual = mistakes(text, TIMES, 2, 0.2, 26)
    switch(passes, "learn_type", lambda *_: [])
    assert mistakes(text, TIMES, 2, 0.2, 26) >= usual + 2


def with_smaller_word(word, size, rise):
    """Read a line that has a word in a smaller type, some rows above its baseline."""
    image = worn_print("the common man                came home to us", TIMES, 2)
    small = worn_print(word, TIMES, 2, size=size)[:, size - 2 : -size]
    top = 60 - size * 3 // 2 - rise
    image[top : top + len(small), 330 : 330 + small.shape[1]] = small
    with catch_notes():
        return "".join(letter.label for letter in read_page(image).letters)[12:-12]


def test_small_capitals_are_read_as_capitals(switch):
    assert with_smaller_word("HERALD", 28, 0) == "HERALD"
    switch(matcher, "_SMALL_CAPITAL_COST", np.inf)
    assert with_smaller_word("HERALD", 28, 0) != "HERALD"


def test_raised_letters_are_not_left_unread(switch):
    assert with_smaller_word("men", 22, 16).startswith("me")
    switch(matcher, "_MAX_POSITION_COST", np.inf)
    assert not with_smaller_word("men", 22, 16)


def test_a_short_line_that_fits_far_worse_than_the_others_is_left_unread(switch):
    image = worn_print("the common man came home\nand no one had seen him\n§¥∂¤§£", SERIF, 3)
    with catch_notes():
        assert len(read_page(image).text_lines) == 2
        switch(passes, "_MAX_MERIT_DEFICIT", np.inf)
        assert len(read_page(image).text_lines) == 3
