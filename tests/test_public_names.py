"""The docs teach the top-level names alone, and what earlier docs named still works."""

import re
from argparse import ArgumentParser
from importlib import import_module
from pathlib import Path

import pytest

import hnb_core
from hnb_viewer.cli import main

ROOT = Path(__file__).parents[1]
# These lists only grow. They are written out, so that no name can leave code and docs at once.
RELEASED_NAMES = {
    "hnb_core": """Choice INK InputError InputNote PAPER Search __version__ add_letter as_mask
        as_rates audit best_classes catch_notes check_bounds compare custom_problem
        export_impressions field_of find_all find_best find_box letter_problem load marked_problem
        open_book open_page pose_problem prior_of problem_size random_problems read_image read_page
        reference scribble_field write_specimen""",
    "hnb_viewer": "__version__ explore plot scene",
}
SEARCH = "--bounds --strategy --m --epsilon --max-cycles --json"
LETTERS = f"{SEARCH} --by --alphabet --typeface --priors"
RELEASED_FLAGS = {
    "view": "--scene --page --box",
    "locate": f"""{SEARCH} --by --save --at --marks --classes --flat --auto-field --faint
        --scribbles --invert --invert-only --no-invert --sizes --scales --angles --shears --about
        --spacing --overhang --all --least-fit --most --out""",
    "read": f"{LETTERS} --page --box --angles --mask --save",
    "page": f"{LETTERS} --page --text --out --overwrite --scheduler",
    "specimen": "--out --export",
    "evaluate": f"{LETTERS} --out --scheduler",
    "priors build": "--out --characters --ligatures --typeface --per-class --gallery",
    "experiment": f"{SEARCH} --out",
    "export": "--cycle --frames --table --mask --overlay",
    "compile": "",
}
RELEASED_PATHS = {
    "errors": "InputError InputNote catch_notes",
    "files.images": "read_image",
    "files.rates": "as_mask as_rates",
    "letters.page": "find_box read_page",
    "letters.rivals": "best_classes",
    "letters.scribbles": "INK PAPER scribble_field",
    "letters.training": "add_letter",
    "pages.layout": "",
}


@pytest.mark.parametrize("package", RELEASED_NAMES)
def test_the_released_names_are_there(package):
    module = import_module(package)
    assert [name for name in RELEASED_NAMES[package].split() if not hasattr(module, name)] == []


@pytest.mark.parametrize("command", RELEASED_FLAGS)
def test_a_command_takes_its_released_flags(command, monkeypatch):
    """Ask the parser and not its help, which may leave out a flag that is only still accepted."""

    def check(parser, *_):
        flags = {flag for action in parser._actions for flag in action.option_strings}
        assert set(RELEASED_FLAGS[command].split()) <= flags

    monkeypatch.setattr(ArgumentParser, "print_help", check)
    with pytest.raises(SystemExit):
        main([*command.split(), "--help"])


@pytest.mark.parametrize("path", RELEASED_PATHS)
def test_a_released_import_path_gives_the_same_objects(path):
    module, names = import_module(f"hnb_core.{path}"), RELEASED_PATHS[path].split()
    assert [getattr(module, n) for n in names] == [getattr(hnb_core, n) for n in names]


@pytest.mark.parametrize("name", ["hnb_core", "hnb_viewer"])
def test_the_docs_teach_the_top_level_names_and_no_others(name):
    package = import_module(name)
    pages = [ROOT / "README.md", *ROOT.glob("docs/*.md"), *ROOT.glob("examples/*.ipynb")]
    text = "".join(page.read_text("utf-8") for page in pages)
    assert set(re.findall(rf"\b{name}\.(\w+)", text)) == {*package.__all__, "__version__"}
    assert all(hasattr(package, public) for public in package.__all__)
