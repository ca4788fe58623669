"""Every example in the docs runs, and every link leads somewhere."""

import ast
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import hnb_viewer
from hnb_viewer.cli import main
from hnb_viewer.common.jobs import Job
from hnb_viewer.explorer.model.scenes import SCENES
from hnb_viewer.explorer.teaching.facts import FACTS
from hnb_viewer.explorer.teaching.lessons import read_lesson
from hnb_viewer.explorer.teaching.steps import prepare_step

ROOT = Path(__file__).parents[1]
PAGES = {
    page: page.read_text("utf-8") for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
}
RELEASED = {page: page.read_text("utf-8") for page in sorted(ROOT.glob("tests/released/*.md"))}


def blocks(language):
    """Return each distinct example of today's docs, and of the docs of earlier releases."""
    distinct = {}
    for page, text in (PAGES | RELEASED).items():
        for count, code in enumerate(re.findall(rf"^```{language}\n(.*?)^```", text, re.M | re.S)):
            meaning = ast.dump(ast.parse(code)) if language == "python" else code
            distinct.setdefault(meaning, pytest.param(code, id=f"{page.stem}-{count}"))
    return list(distinct.values())


def commands_in(code):
    return code.replace("\\\n", "").splitlines()


def first_uses():
    """Return the first example of each of hnb's commands."""
    lines = [line for block in blocks("sh") for line in commands_in(*block.values)]
    return {tuple(line.split()[:2]): line for line in reversed(lines)}.values()


@pytest.fixture
def folder(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "sample_data", tmp_path / "sample_data")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HNB_DATA_DIR", str(tmp_path / "data"))
    return tmp_path


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere, `hnb view` would open a window")
@pytest.mark.parametrize("code", blocks("sh"))
def test_commands(code, folder, monkeypatch):
    """A start takes seconds, so each of hnb's commands gets a process of its own only once."""
    for variable in ("DISPLAY", "WAYLAND_DISPLAY"):
        monkeypatch.delenv(variable, raising=False)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    for line in commands_in(code):
        needs_no_shell = re.fullmatch(r"hnb [\w ./,:=-]+", line)
        if needs_no_shell and line not in first_uses():
            assert main(line.split()[1:]) == 0
        else:
            subprocess.run(["bash", "-ec", line], check=True)


@pytest.mark.parametrize("code", blocks("python"))
def test_python(code, folder, request, monkeypatch):
    if "explore" in code:  # in a viewer that is closed afterwards
        viewer, explore = request.getfixturevalue("make_napari_viewer")(), hnb_viewer.explore
        monkeypatch.setattr(hnb_viewer, "explore", lambda s: explore(s, viewer=viewer), False)
    exec(code, {})


@pytest.mark.parametrize("code", blocks("toml"))
def test_lessons(code, folder):
    (folder / "lesson.toml").write_text(code, "utf-8")
    for step in read_lesson("lesson.toml").steps:
        assert "$" not in str(prepare_step(step, None, Job("", print)).text)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", PAGES[page]):
        target = (page.parent / path).resolve() if path else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", PAGES[target], re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]


def test_every_scene_and_fact_is_listed():
    for names, page in ((SCENES, "reference"), (FACTS, "lessons")):
        assert [n for n in names if f"`{n}`" not in PAGES[ROOT / "docs" / f"{page}.md"]] == []


def test_the_movie_of_the_readme_is_small():
    assert (ROOT / "docs" / "images" / "run.gif").stat().st_size < 2_000_000
