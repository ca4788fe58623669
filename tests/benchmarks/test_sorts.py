"""The script that names sorts in the user's place."""

from benchmarks.sorts import _aligned


def test_a_line_is_shared_out_among_misread_joined_and_stray_letters():
    read = ["t", "b", "e", "ſt", "a", "r", "n", "p", "s"]
    labels = _aligned(read, [1, 1, 1, 1.6, 1, 0.7, 1, 1, 1], [*"theſtamps"])
    assert labels[:5] == ["t", "h", "e", "ſt", "a"]
    assert sorted(labels[5:7]) == ["", "m"]


def test_a_character_that_the_reading_lacks_goes_to_a_wide_letter():
    assert _aligned([*"odr"], [1, 1.9, 1], [*"oder"]) == ["o", "de", "r"]
