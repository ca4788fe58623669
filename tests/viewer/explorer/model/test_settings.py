"""The declaration of the settings agrees with the core, and gives the commands their options."""

import argparse
import inspect
import subprocess
import sys

import pytest

from hnb_core import Search, pose_problem
from hnb_core.experiments.figures import FIGURES
from hnb_core.experiments.synthetic import NOISES, RESOLUTIONS
from hnb_core.priors.library import ALPHABETS
from hnb_core.priors.shipped import TYPEFACES
from hnb_core.support.errors import catch_notes
from hnb_viewer.cli.options import add_search_options, search_options
from hnb_viewer.explorer.model.run import prepared_run
from hnb_viewer.explorer.model.scenes import SCENES
from hnb_viewer.explorer.model.settings import SETTINGS, RunSettings


def test_the_choices_and_defaults_are_the_cores():
    for name, choices in {
        "shape": FIGURES,
        "noise": NOISES,
        "resolution": RESOLUTIONS,
        "alphabet": ALPHABETS,
        "typeface": ("auto", *TYPEFACES),
    }.items():
        assert set(SETTINGS[name].choices) == set(choices), name
    assert RunSettings.epsilon == inspect.signature(pose_problem).parameters["epsilon"].default
    problem = SCENES["by-hand"].build(RunSettings())
    for by in ("pose", "class"):
        assert RunSettings(by=by).search(problem).settings == Search(problem, by=by).settings


def test_by_class_the_unused_settings_are_kept_and_get_no_note():
    source, notes = SCENES["by-hand"], []
    settings = source.defaults.changed(by="class")
    with catch_notes(notes.append):
        run = prepared_run(settings.search(source.build(settings)), source, settings)
    assert not notes and {"bounds", "m"} <= run.settings.unused()
    assert (run.settings.bounds, run.settings.m) == ("paper", 3)


def test_a_new_strategy_or_kind_of_bounds_reaches_the_options():
    script = (
        "from hnb_core.engine.bounding.kinds import BOUNDS\n"
        "from hnb_core.engine.foam.strategies import STRATEGIES\n"
        "BOUNDS['loose'] = BOUNDS['paper']._replace(about='wider', default_m=9)\n"
        "STRATEGIES['lower'] = STRATEGIES['upper']._replace(about='greedy')\n"
        "from hnb_viewer.cli import main; main(['locate', '--help'])"
    )
    ended = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    text = " ".join(ended.stdout.split())
    for part in (",loose}", ",lower}", "loose: wider", "lower: greedy", "9 for loose"):
        assert part in text, ended.stderr


def test_a_change_resets_what_depends_on_it():
    mine = RunSettings(strategy="margin", m=9)
    assert mine.changed(bounds="paper").value("m") == 6
    assert mine.changed(bounds="paper", m=4).value("m") == 4
    assert mine.changed(by="class").value("strategy") == "potential"
    assert mine.changed(by="pose", bounds="tight") == mine
    paper = SCENES["experiment-2"].defaults
    assert paper.changed(by="class").changed(by="pose") == paper


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("", {"by": "class"}),
        ("--epsilon 0.1", {"by": "class"}),
        ("--by pose", {"by": "pose"}),
        ("--bounds tight", {"by": "pose", "bounds": "tight"}),
        ("--strategy upper", {"by": "pose", "strategy": "upper"}),
        ("--m 2", {"by": "pose", "m": 2}),
        ("--max-cycles 0", {"by": "pose"}),
        ("--by class --strategy upper", {"by": "class", "strategy": "upper"}),
    ],
)
def test_by_defaults_to_class_unless_an_option_implies_pose(words, expected):
    parser = argparse.ArgumentParser()
    add_search_options(parser)
    assert search_options(parser.parse_args(words.split())) == expected


def test_help_loads_neither_numba_nor_napari():
    script = (
        "import sys, contextlib, hnb_viewer.cli\n"
        "with contextlib.suppress(SystemExit): hnb_viewer.cli.main(['read', '--help'])\n"
        "assert not {'numba', 'napari'} & set(sys.modules)"
    )
    ended = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert ended.returncode == 0 and "--strategy" in ended.stdout, ended.stderr
