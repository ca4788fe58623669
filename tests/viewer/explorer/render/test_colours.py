"""A colour means one thing, to every eye, in the window and on the web."""

import re
from pathlib import Path

import numpy as np
import pytest
from matplotlib.colors import rgb_to_hsv, to_rgb
from skimage.color import rgb2lab

from hnb_viewer.common.style import (
    ACCENT,
    AGAINST,
    FOR,
    INPUT_COLOUR,
    MARGIN_RAMP,
    PAPER,
    PRIOR_COLOUR,
    SELECTED,
    Theme,
)
from hnb_viewer.explorer.render import exports
from hnb_viewer.explorer.render.style import SPLIT_COLOUR

DARK = Theme("#262930", "#f0f1f2", True)
# On linear RGB: usual sight, then protanopia, deuteranopia and tritanopia (Machado et al., 2009).
SIGHTS = (
    np.eye(3),
    [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
    [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]],
    [[1.256, -0.077, -0.179], [-0.078, 0.931, 0.148], [0.005, 0.691, 0.304]],
)


def colours_of(theme, count):
    return np.array([to_rgb(theme.colour(row)) for row in range(count)])


@pytest.mark.parametrize("theme", [PAPER, DARK])
@pytest.mark.parametrize(("count", "least"), [(4, 15), (8, 8)])
def test_a_few_hypotheses_differ_to_colour_blind_eyes(theme, count, least):
    for sight in SIGHTS:
        seen = rgb2lab((colours_of(theme, count) ** 2.2 @ np.transpose(sight)).clip(0, 1) ** 0.4545)
        distances = np.linalg.norm(seen[:, None] - seen, axis=2)
        assert distances[np.triu_indices(count, 1)].min() > least


@pytest.mark.parametrize("theme", [PAPER, DARK])
def test_no_hypothesis_has_a_colour_that_means_something_else(theme):
    colours = colours_of(theme, 3000)
    assert np.abs(colours - to_rgb(SPLIT_COLOUR)).max(axis=1).min() > 0.3
    for taken in (*MARGIN_RAMP, SELECTED, ACCENT):
        turns = rgb_to_hsv(colours)[:, 0] - rgb_to_hsv(to_rgb(taken))[0]
        assert 360 * np.abs((turns + 0.5) % 1 - 0.5).min() > 25


def test_the_web_course_has_the_same_colours():
    web = Path(exports.__file__).parent / "web"
    styles = "".join(path.read_text("utf-8") for path in web.glob("styles/*.css"))
    for row in range(8):
        assert f"--row-{row}: {PAPER.colour(row)}" in styles
        assert f"--bright-{row}: {DARK.colour(row)}" in styles
    assert f".picked {{ stroke: {SELECTED}" in styles
    triples = re.findall(r"\[(\d+), (\d+), (\d+)\]", (web / "live/colours.js").read_text("utf-8"))
    written = ["#" + bytes(map(int, triple)).hex() for triple in triples]
    assert written[:5] == list(MARGIN_RAMP) and written[5:8:2] == [AGAINST, FOR]
    assert written[8:] == [PRIOR_COLOUR, INPUT_COLOUR]
