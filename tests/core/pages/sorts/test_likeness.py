"""Finding impressions like one, or with the same damage, and overlaying two."""

import numpy as np
import pytest
from skimage.draw import disk

import hnb_core
from benchmarks.scans import books_in
from hnb_core.pages.sorts.overlay import overlay
from tests.core.pages.odd_book import PAGES, members_of, printed, sort_for


def notch(scan, box, down, across):
    """Cut a round piece out of a letter, at these shares of its box's height and width."""
    top, left, bottom, right = box
    centre = top + down * (bottom - top), left + across * (right - left)
    scan[disk(centre, 0.16 * (bottom - top))] = np.median(scan, axis=(0, 1))


def share_traced(scan, boxes):
    """Cut one notch into four letters and another into four more, and search from each.

    Return the share of the three best answers that have the same notch.
    """
    chosen = np.random.default_rng(0).choice(len(boxes), (2, 4), replace=False)
    for indices, place in zip(chosen, ((0.55, 0.03), (0.0, 0.55)), strict=True):
        for index in indices:
            notch(scan, boxes[index], *place)
    book = hnb_core.open_book(scan)
    with hnb_core.catch_notes():
        book.read()
    hits = []
    for indices in chosen:
        middles = [np.reshape(boxes[index], (2, 2)).mean(axis=0) for index in indices]
        damaged = {(0, book.pages[0].letter_at(middle)) for middle in middles}
        for member in damaged:
            hits += [x in damaged for x in book.alike(member, 3, damage=True)]
    return np.mean(hits)


def test_a_notch_is_traced_among_hundreds_of_generated_impressions(print_lines):
    lines = ["see the eleven geeseeee between these green trees"] * 10
    scan, boxes = print_lines(*lines, size=56)
    text = "".join(lines).replace(" ", "")
    boxes = [box for box, character in zip(boxes, text, strict=True) if character == "e"]
    assert len(boxes) > 200
    assert share_traced(np.array(scan), boxes) == 1


def test_a_notch_is_traced_among_real_impressions(shared_data):
    (book,) = books_in(shared_data / "books/black-briedefra")
    boxes = [glyph.box for glyph in book.truth.glyphs if glyph.text == "e"]
    assert len(boxes) > 150
    # Real impressions have flaws of their own, of which one may be like a notch.
    assert share_traced(np.array(hnb_core.open_page(book.scan).scan.whole()), boxes) >= 0.8


def test_a_small_book_offers_the_same_letter_first_for_the_same_damage(print_lines):
    scan, boxes = print_lines("see the eleven geese", "between these green trees", size=56)
    notch(scan := np.array(scan), boxes[1], 0.55, 0.03)
    book = hnb_core.open_book(scan)
    book.read(typeface="roman")
    others = [(0, i) for i, x in enumerate(book.pages[0].letters) if x.label == "e" and i != 1]
    assert len(others) == 17 and sorted(book.alike((0, 1), 17, damage=True)) == others


def test_the_most_alike_are_the_same_character(book):
    first, *others = members_of("d")
    assert sorted(book.alike(first, len(others))) == others
    assert book.alike(first, 0) == [] and len(book.alike(first, 1000)) == 73


@pytest.mark.parametrize("damage", [False, True])
def test_another_book_is_searched_whatever_its_resolution(book, print_lines, damage):
    scan = np.kron(printed(print_lines, PAGES[1]), np.ones((2, 2), np.uint8))
    other = hnb_core.open_book(scan)
    other.read(typeface="roman")
    expected = [(0, index) for page, index in members_of("l") if page == 1]
    found = book.alike(members_of("l")[0], len(expected), damage=damage, book=other)
    assert sorted(found) == expected
    assert book.overlay(members_of("l")[0], found[0], other).difference < 0.25


def test_an_overlay_aligns_the_ink_and_shows_what_one_lacks():
    whole = np.zeros((30, 20), np.uint8)
    whole[:, :5] = whole[-5:] = 255
    both = overlay(whole, whole[:, :14])
    assert (both.second - both.first).max() < 0.2
    assert both.difference == pytest.approx(30 / 225, abs=0.02)
    colours = {tuple(colour) for colour in both.picture().reshape(-1, 3).tolist()}
    assert (0, 114, 178) in colours and (230, 140, 0) not in colours


def test_an_impression_is_nearer_its_own_mean_than_another(book):
    member = members_of("o")[0]
    assert (
        book.overlay(member).difference < 0.5 * book.overlay(member, sort_for(book, "h")).difference
    )
