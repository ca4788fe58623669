"""`hnb_viewer.scene` and `hnb_viewer.plot`."""

import subprocess
import sys

import numpy as np
import pytest

import hnb_viewer
from hnb_core import InputError, Search, custom_problem, pose_problem

SCRIPT = """
import sys, hnb_core, hnb_viewer
search = hnb_core.Search(hnb_viewer.scene("four-hypotheses"))
search.run(5)
figure = hnb_viewer.plot(search, 3)
assert figure._repr_png_().startswith(b"\\x89PNG") and search.cycles == 5
assert any(text.get_text().startswith("Cycle 3: ") for text in figure.texts)
assert not {"qtpy", "napari", "matplotlib.pyplot"} & set(sys.modules)
"""


def test_a_plot_needs_no_gui_and_shows_itself_in_jupyter():
    subprocess.run([sys.executable, "-c", SCRIPT], check=True)


def test_bad_arguments_are_named():
    problem = hnb_viewer.scene("four-hypotheses")
    for call, message in (
        (lambda: hnb_viewer.scene("nowhere"), "no scene 'nowhere'"),
        (lambda: hnb_viewer.plot(problem), "needs a Search"),
        (lambda: hnb_viewer.plot(Search(problem), 1), "cycle 1 is not in this run"),
        (lambda: hnb_viewer.plot(Search(problem), 0.5), "whole number"),
    ):
        with pytest.raises(InputError, match=message):
            call()


def halving(value):
    for width in 0.5 ** np.arange(6):
        yield value - width, value + width


def test_problems_without_a_picture_and_with_one_hypothesis_are_drawn():
    line = np.array([0.1, 0.9, 0.9, 0.1, 0.2])
    for problem in (
        custom_problem([f"$k_{k}$ 字" for k in range(12)], lambda k: halving(k / 10)),
        pose_problem(line, {"bump": line[:4]}),
        pose_problem(np.eye(3), {"only": np.eye(3)}),
    ):
        search = Search(problem)
        verdict = str(search.run())
        figure = hnb_viewer.plot(search)
        assert figure._repr_png_() and figure.texts[-1].get_text().startswith(verdict[:12])
