"""Imports run one way: each part of a package imports only the parts that are listed before it."""

import ast
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
GUI = {"napari", "magicgui", "qtpy", "superqt", "PyQt5", "PyQt6", "PySide6", "vispy"}
ORDER = {
    "hnb_core": (
        *("support", "errors", "reference", "files", "engine", "problems", "trace", "analysis"),
        *("search", "comparison", "experiments", "priors", "letters", "finding"),
        *("pages", "loading"),
    ),
    "hnb_core.engine": ("compiler", "foam", "bounding", "groups"),
    "hnb_core.pages": (
        *("transcriptions", "labelled_pages", "geometry", "pieces", "results", "left_out"),
        *("layout", "reading", "state", "text_finding", "page", "editing", "storage", "sorts"),
        *("books", "specimen", "samples"),
    ),
    "hnb_viewer": ("common", "explorer", "finder", "inspector", "plugin", "cli", "__main__"),
    "hnb_viewer.explorer": (
        *("model", "control", "teaching", "render", "canvas", "widgets", "notebook", "launch"),
    ),
}
# A released import path that only passes on names which now live in a later part.
FORWARDED = {ROOT / "hnb_core" / "letters" / "page.py"}
PARTS = [(package, part) for package, parts in ORDER.items() for part in parts]


def imports(module):
    """Return the dotted names that a package or a module imports, even inside functions."""
    path = ROOT.joinpath(*module.split("."))
    files = {*path.rglob("*.py"), *path.parent.glob(f"{path.name}.py")} - FORWARDED
    names = set()
    for node in (n for file in files for n in ast.walk(ast.parse(file.read_text("utf-8")))):
        if isinstance(node, ast.Import):
            names |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{module} has a relative import"
            names |= {f"{node.module}.{alias.name}" for alias in node.names}
    return names


def libraries(module):
    return {name.partition(".")[0] for name in imports(module)}


@pytest.mark.parametrize("package", ORDER)
def test_every_part_has_its_place(package):
    folder = ROOT.joinpath(*package.split("."))
    found = {file.stem for file in folder.glob("*.py")}
    found |= {file.parent.name for file in folder.glob("*/__init__.py")}
    assert found - {"__init__"} == set(ORDER[package])


@pytest.mark.parametrize(("package", "part"), PARTS)
def test_no_import_runs_upward(package, part):
    allowed = ORDER[package][: ORDER[package].index(part) + 1]
    inside = [name for name in imports(f"{package}.{part}") if name.startswith(f"{package}.")]
    assert not [n for n in inside if n.removeprefix(f"{package}.").split(".")[0] not in allowed]


def test_the_core_imports_no_gui():
    assert not libraries("hnb_core") & {*GUI, "matplotlib", "hnb_viewer"}


@pytest.mark.parametrize("part", ["model", "control", "teaching", "render", "notebook"])
def test_what_exports_share_with_the_window_needs_no_gui(part):
    module = f"hnb_viewer.explorer.{part}"
    toolkit = {
        ".".join(name.split(".")[:3])
        for name in imports(module)
        if name.startswith("hnb_viewer.common.")
    }
    assert not GUI & set().union(*map(libraries, {module, *toolkit}))


def test_the_inspector_uses_the_explorer_only_to_watch_a_search():
    users = {
        file.stem
        for file in (ROOT / "hnb_viewer" / "inspector").rglob("*.py")
        if "hnb_viewer.explorer" in file.read_text("utf-8")
    }
    assert users == {"watch"}
