"""Every example in the docs runs, and every link leads somewhere."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import hnb_viewer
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
    names = {}
    for page, text in (PAGES | RELEASED).items():
        for count, code in enumerate(re.findall(rf"^```{language}\n(.*?)^```", text, re.M | re.S)):
            names.setdefault(code, f"{page.stem}-{count}")
    return [pytest.param(code, id=name) for code, name in names.items()]


@pytest.fixture
def folder(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "sample_data", tmp_path / "sample_data")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HNB_DATA_DIR", str(tmp_path / "data"))
    return tmp_path


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere, `hnb view` would open a window")
@pytest.mark.parametrize("code", blocks("sh"))
def test_commands(code, folder):
    settings = {k: v for k, v in os.environ.items() if not k.endswith("DISPLAY")}
    settings["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{settings['PATH']}"
    ended = subprocess.run(["bash", "-ec", code], env=settings, capture_output=True, text=True)
    assert ended.returncode == 0, ended.stderr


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
    for names, page in ((SCENES, "reference"), (FACTS, "teaching")):
        assert [n for n in names if f"`{n}`" not in PAGES[ROOT / "docs" / f"{page}.md"]] == []


def test_the_movie_of_the_readme_is_small():
    assert (ROOT / "docs" / "images" / "run.gif").stat().st_size < 2_000_000
