"""The figure of a comparison."""

import io

import numpy as np

import hnb_viewer
from hnb_core import compare, random_problems


def test_the_curves_are_the_rows_and_unsound_bounds_get_none():
    settings = {"_a $\\x$": {}, "cheat": {"bounds": lambda field, prior: (0, 0)}}
    table = compare(random_problems(5, size=8), settings, workers=1)
    figure = hnb_viewer.plot(table)
    figure.savefig(io.BytesIO(), format="pdf")
    lines = [line for axes in figure.axes for line in axes.lines]
    for line, key in zip(lines, ("cycles", "fewest", "bound_pairs"), strict=True):
        assert list(line.get_xdata()[1:-1]) == sorted(row[key] for row in table.rows[::2])
        assert np.allclose(line.get_ydata(), [0, 0.2, 0.4, 0.6, 0.8, 1, 1])
    labels = [text.get_text() for text in figure.legends[0].get_texts()]
    assert labels[:2] == ["_a $\\x$", "cheat: unsound on 5 of 5, not drawn"]
