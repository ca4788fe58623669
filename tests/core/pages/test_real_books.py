"""Floors of accuracy on real pages, each about 0.005 below what is measured."""

import pytest

from benchmarks.scans import books_in
from benchmarks.scoring import boxed_share, read_share
from hnb_core import catch_notes, read_page


@pytest.mark.parametrize(
    ("name", "least_read", "least_boxed"),
    [
        ("books/roman-borrdisc", 0.973, 0.973),
        ("books/italic-ammolibr", 0.950, 0.985),
        ("books/black-backhart", 0.973, 0.980),
        ("books/black-hermhyst", 0.918, 0.987),
        ("other-print/incunable-bpt6k10516302", 0.869, None),  # whose truth has no boxes
    ],
)
def test_a_real_page_is_read_no_worse(name, least_read, least_boxed, shared_data):
    (book,) = books_in(shared_data / name)
    with catch_notes():
        letters = read_page(book.scan).letters
    assert read_share(book.truth, letters) >= least_read
    assert least_boxed is None or boxed_share(book.truth, letters) >= least_boxed
