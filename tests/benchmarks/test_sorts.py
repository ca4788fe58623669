"""The script that names sorts in the user's place."""

from benchmarks.sorts import _aligned


def test_a_line_is_shared_out_among_misread_joined_and_stray_letters():
    read = ["t", "b", "e", "ſt", "a", "r", "n", "p", "s"]
    assert _aligned(read, [*"theſtamps"])[:5] == ["t", "h", "e", "ſt", "a"]
    assert sorted(_aligned(read, [*"theſtamps"])[5:7]) == ["", "m"]
