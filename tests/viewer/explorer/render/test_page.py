"""The exported web page, used by clicks and keys in headless Chromium."""

import os
import shutil

import numpy as np
import pytest

from hnb_core import InputError, Search, pose_problem
from hnb_viewer.cli import main
from hnb_viewer.explorer.model.moment import Moment
from hnb_viewer.explorer.model.run import adopt
from hnb_viewer.explorer.render.exports import page as page_export
from hnb_viewer.explorer.teaching.narration import narrate

MARKUP = "</script><img src=x onerror=alert(1)>$title &amp; <!--"
OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]


@pytest.fixture(scope="module")
def browser():
    sync_api = pytest.importorskip("playwright.sync_api")
    if (program := shutil.which("chromium") or shutil.which("chromium-browser")) is None:
        pytest.skip("Chromium is not on the PATH")
    with sync_api.sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=OFFLINE)
        yield browser
        browser.close()


@pytest.fixture
def visit(browser):
    """Open a file. Afterwards, check that it raised no error and asked for no other file."""
    context, faults = browser.new_context(offline=True), []

    def visit(path, width=1366):
        page = context.new_page()
        page.set_viewport_size({"width": width, "height": 768})
        page.clock.install()
        page.on("pageerror", lambda error: faults.append(error))
        page.on("console", lambda message: faults.append(message.text))
        page.on("request", lambda r: r.url == path.as_uri() or faults.append(r.url))
        page.goto(path.as_uri())
        return page

    yield visit
    context.close()
    assert not faults


@pytest.fixture(scope="module")
def search():
    """A search of a few cycles, whose labels look like markup."""
    field = np.random.default_rng(0).random((12, 12))
    priors = {"<b>": (field > 0.5) * 0.9 + 0.05, "$x$&": (field.T > 0.5) * 0.9 + 0.05}
    search = Search(pose_problem(field, priors))
    search.run(4)
    return search


def test_a_run_by_clicks_and_keys(search, visit, tmp_path):
    search.save(tmp_path / "run.hnb")
    assert main(["export", str(tmp_path / "run.hnb"), str(tmp_path / "run.html")]) == 0
    page, run = visit(tmp_path / "run.html"), adopt(search, "")

    def assert_at(cycle):
        assert page.text_content("#narration") == narrate(Moment(run, cycle), interactive=False)
        assert page.input_value("#slider") == str(cycle)

    assert_at(0)
    for button, cycle in (("back", 0), ("step", 1), ("last", 4), ("back", 3), ("first", 0)):
        page.click(f"#{button}", force=True)
        assert_at(cycle)
    keys = ("ArrowRight", 1), (".", 2), ("PageUp", 1), ("End", 4), ("PageDown", 4), ("Home", 0)
    for key, cycle in keys:
        page.keyboard.press(key)
        assert_at(cycle)
    page.click("#slider")  # in its middle
    assert_at(2)
    page.keyboard.press("Space")
    assert page.text_content("#play") == "Pause"
    page.clock.run_for(5000)
    assert_at(4)
    assert page.text_content("#play") == "Play"
    for panels in ("#tiles", "#plots"):
        texts = " ".join(page.locator(f"{panels} text").all_text_contents())
        assert "<b> #0" in texts and "$x$& #1" in texts
    assert not page.locator("b").count()


def test_a_lesson_keeps_its_text_and_fits_a_phone(visit, tmp_path):
    text = MARKUP.replace("$", "$$")
    (tmp_path / "mine.toml").write_text(
        f"version = 2\ntitle = '{MARKUP}'\n"
        f"[[step]]\nscene = 'by-hand'\ntext = '{text}'\npictures = ['field']\nplots = []\n"
        "[[step]]\ncycle = 1\ntab = 'Cell'\ntext = 'γ is $gamma.'\n"
        "[[step]]\ncycle = 1\ntab = 'Why'\nplots = ['race']\ntext = 'See the table.'\n",
        "utf-8",
    )
    assert main(["export", str(tmp_path / "mine.toml"), str(tmp_path / "mine.html")]) == 0
    page = visit(tmp_path / "mine.html", width=360)
    assert page.text_content("#lesson") == MARKUP and page.title().startswith(MARKUP)
    assert page.locator("main svg").count() == 1 and not page.locator("img").count()
    assert page.locator("#tiles text").all_text_contents()[:4] == ["3", "2", "3", "2"]
    page.click("#step")
    assert page.text_content("#lesson") == "γ is 11."
    assert "LCDF" in page.text_content("#cell") and "cell" in page.text_content("#remarks")
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    page.click("#step")
    assert page.locator("#table td").all_text_contents() == ["flag #0", "22", "boot #1", "22"]
    assert page.evaluate("document.getElementById('plots').scrollWidth") <= 360


def test_a_page_that_would_be_too_large_gets_fewer_cycles(search, monkeypatch):
    moment = Moment(adopt(search, ""), 4)
    whole = page_export.run_page(moment, 3, print)
    monkeypatch.setattr(page_export, "MAX_BYTES", len(whole.encode()) - 1)
    assert "holds 2 moments of a run of 4 cycles" in page_export.run_page(moment, 3, print)
    monkeypatch.setattr(page_export, "MAX_BYTES", 1000)
    with pytest.raises(InputError, match="the page would take"):
        page_export.run_page(moment, 2, print)


@pytest.mark.parametrize(
    ("source", "out", "message"),
    [
        ("lesson-99", "a.html", "choose from lesson-1"),
        ("lesson-1", "a.gif", "only be written as a .html"),
        ("none.toml", "a.html", "cannot read"),
    ],
)
def test_a_bad_export_of_a_lesson_writes_nothing(tmp_path, capsys, source, out, message):
    assert main(["export", source, str(tmp_path / out)]) == 2
    assert message in capsys.readouterr().err and not os.listdir(tmp_path)
