"""The names at the top of the packages: the docs teach those alone, and old paths still work."""

import re
from importlib import import_module
from pathlib import Path

import pytest

import hnb_core

ROOT = Path(__file__).parents[1]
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
