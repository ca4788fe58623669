"""The benchmarks' scorer, on a page that is small enough to score by hand."""

from functools import cache
from pathlib import Path

import numpy as np
import pytest

from benchmarks.scoring import Found, boxed_share, edit_distance, misread, read_share
from hnb_core.pages.transcriptions.structure import Transcription, make_segment, rectangle

LINES = (["V", "ſt", "é", ","], ["a", "b", "c", "d"])  # 8 letters, as the comma does not count


def box_at(line, place):
    return 30 * line, 10 * place, 30 * line + 20, 10 * place + 10


def truth(with_glyphs):
    lines = []
    for n, labels in enumerate(LINES):
        glyphs = [make_segment("", x, rectangle(*box_at(n, i))) for i, x in enumerate(labels)]
        word = make_segment("", "", (), glyphs)
        lines.append(make_segment("", word.text, word.polygon, [word] * with_glyphs))
    return Transcription(Path(), "", None, (make_segment("", "", (), lines),))


def found(*lines):
    return [Found(x, box_at(n, i)) for n, line in enumerate(lines) for i, x in enumerate(line)]


@pytest.mark.parametrize("with_glyphs", [True, False])
def test_each_wrong_missing_or_stray_letter_is_one_error(with_glyphs):
    page, right = truth(with_glyphs), found(["V", "st", "e", "."], "abcd")
    assert read_share(page, right[::-1]) == 1
    assert read_share(page, found(["V", "ft", "e"], "aBc")) == 1 - 3 / 8
    assert read_share(page, [*right, Found("xy", box_at(5, 0))]) == 1 - 2 / 8
    assert read_share(page, found(["U", "st", "e"], "abcd")) == 1 - with_glyphs / 8
    assert read_share(page, []) == 0


def test_boxes_and_misread_letters():
    letters = [*found(["V", "s", "c"]), Found("ab", (30, 0, 50, 21)), Found("d", box_at(5, 0))]
    assert boxed_share(truth(True), letters) == 3 / 7
    assert np.isnan(boxed_share(truth(False), letters))
    assert misread(truth(True), letters).tolist() == [False, False, True, False, True]


def test_the_edit_distance_is_that_of_its_definition():
    @cache
    def defined(a, b):
        if not (a and b):
            return len(a + b)
        substituted = defined(a[1:], b[1:]) + (a[0] != b[0])
        return min(substituted, defined(a[1:], b) + 1, defined(a, b[1:]) + 1)

    random = np.random.default_rng(0)
    for _ in range(200):
        a, b = ("".join(random.choice(list("abc"), random.integers(8))) for _ in range(2))
        assert edit_distance(a, b) == defined(a, b)
