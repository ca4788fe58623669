"""Comparing an impression with its sort's mean."""

from hnb_core import open_book
from tests.core.pages.saved_folders import copy_folders


def test_the_only_member_of_a_sort_is_its_mean(tmp_path):
    book = open_book(copy_folders(tmp_path) / "version-2")
    sort = book.split([member := (0, 8)])
    assert book.overlay(member).difference == book.overlay(sort, member).difference == 0
    assert book.overlay((0, 9), sort).difference > 0.3
