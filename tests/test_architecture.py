"""Imports run one way."""

import ast
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
GUI = {"napari", "magicgui", "qtpy", "PyQt5", "PyQt6", "PySide6", "vispy"}
# Each part of hnb_viewer may import only those before it.
LAYERS = (
    "style",
    "control",
    "board",
    "plots",
    "export",
    "canvas",
    "widgets",
    "launch",
    "plugin",
    "cli",
)


def imports(part):
    """Return all that a package or a module imports, even inside functions."""
    paths = [*(ROOT / part).rglob("*.py"), *ROOT.glob(f"{part}.py")]
    assert paths
    names = set()
    for node in (n for path in paths for n in ast.walk(ast.parse(path.read_text("utf-8")))):
        if isinstance(node, ast.Import):
            names |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            names |= {f"{node.module}.{alias.name}" for alias in node.names}
    return {tuple(name.split(".")) for name in names}


def test_the_core_imports_no_gui():
    assert not {name[0] for name in imports("hnb_core")} & {*GUI, "matplotlib", "hnb_viewer"}


def test_the_engine_imports_nothing_that_is_built_on_it():
    used = {name[1] for name in imports("hnb_core/engine") if name[0] == "hnb_core"}
    assert used <= {"engine", "arrays", "errors", "memory", "threads"}


@pytest.mark.parametrize("part", LAYERS)
def test_the_viewer_is_layered(part):
    used = imports(f"hnb_viewer/{part}")
    allowed = LAYERS[: LAYERS.index(part) + 1]
    assert {name[1] for name in used if name[0] == "hnb_viewer"} <= set(allowed)
    if "canvas" not in allowed:
        assert not {name[0] for name in used} & GUI
