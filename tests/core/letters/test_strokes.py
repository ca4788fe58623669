import numpy as np
import pytest

from hnb_core.letters.strokes import find_stroke

BOX = 20, 20, 60, 60
ROWS, COLUMNS = np.indices((80, 80)) - 39.5
RING = abs(np.hypot(ROWS, COLUMNS) - 17) < 3


def line(degrees, bend):
    """Return a band three pixels wide, and each pixel's place along it."""
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    along, across = cos * ROWS + sin * COLUMNS, cos * COLUMNS - sin * ROWS
    return abs(across - 4 - bend * along**2 / 40) < 1.5, along


@pytest.mark.parametrize("bend", [0, 0.1, -0.1])
@pytest.mark.parametrize("degrees", [0, 33, 90, 141])
def test_a_stroke_through_a_letter_is_found_and_a_tail_is_not(degrees, bend):
    stroke, along = line(degrees, bend)
    band = find_stroke(RING | stroke, BOX)
    assert band[stroke & (abs(along) < 25)].mean() > 0.9
    assert band[RING].mean() < 0.2
    assert not find_stroke(RING | stroke & (along > -10), BOX).any()


def test_a_line_that_leaves_at_one_end_is_a_stroke_only_through_the_middle():
    def leaving_to_the_right(below):
        return (abs(ROWS - below - 0.3 * COLUMNS) < 1.5) & (COLUMNS > -19.6)

    assert find_stroke(RING | leaving_to_the_right(0), BOX).any()
    assert not find_stroke(RING | leaving_to_the_right(13), BOX).any()  # as the tail of a Q does
