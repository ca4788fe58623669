"""The page's own search against the reference, and the pages of single runs and lessons."""

import itertools
import os
import tomllib
from pathlib import Path

import numpy as np
import pytest

from hnb_core import InputError, Search, pose_problem, reference
from hnb_core.reference.bounds import BOUNDS
from hnb_core.reference.foam import STRATEGIES
from hnb_viewer.cli import main
from hnb_viewer.common.style import number
from hnb_viewer.explorer.model.moment import Moment
from hnb_viewer.explorer.model.run import adopt
from hnb_viewer.explorer.render.exports import bundle
from hnb_viewer.explorer.render.exports import page as page_export
from hnb_viewer.explorer.render.exports.live_scenes import LiveScenes
from hnb_viewer.explorer.teaching.narration import narrate

MARKUP = "</script><img src=x onerror=alert(1)>$title &amp; <!--"
CYCLES_IN_PAGE = """
window.cyclesOf = ([problem, { settings, choices }]) => {
  const run = new Run(readProblem(problem), settings).finish(choices);
  return run.trace.slice(1).map(({ refined }, i) => {
    const { lower, upper } = run.tracks[refined].find((entry) => entry.cycle === i + 1);
    return [refined, lower, upper];
  });
};"""


@pytest.fixture
def cycles_in_page(visit, tmp_path):
    """Repeat a search in the browser, from what an export writes of it."""
    script = bundle.script("live/run.js") + CYCLES_IN_PAGE
    html = f'<meta charset="utf-8"><script type="module">{script}</script>'
    (tmp_path / "search.html").write_text(html, "utf-8")
    page = visit(tmp_path / "search.html")

    def cycles_in_page(search):
        live = LiveScenes()
        scene = live.scene(Moment(adopt(search, ""), 0), "Lesson")
        return np.reshape(page.evaluate("cyclesOf", [live.problems[0], scene]), (-1, 3))

    return cycles_in_page


def seeded_fields(seed):
    """Return a field and two priors of odd sizes. Every third seed has only 0 and 1, so ties."""
    random = np.random.default_rng(seed)
    field = random.random(random.integers(5, 9, 2))
    priors = {label: random.random(field.shape - random.integers(0, 3, 2)) for label in "ab"}
    if seed % 3:
        return field, priors
    return field.round(), {label: prior.round() for label, prior in priors.items()}


def test_the_page_makes_the_same_cycles_as_the_reference(cycles_in_page):
    total = 0
    # 11 and 13 do not divide δmax, so their thresholds are uneven.
    for seed, case in enumerate(itertools.product(BOUNDS, STRATEGIES, (1, 2, 3, 6, 11, 13))):
        (field, priors), epsilon = seeded_fields(seed), (0.01, 0.2, 1e-4, 0.05)[seed % 4]
        memory = {"alpha": 0.5, "beta": 0.6} if seed % 2 else {}
        memory = memory if "potential" in case else {}
        steps = reference.cycles(field, priors, *case, epsilon, **memory)
        expected = np.reshape([step[1:] for step in steps], (-1, 3))
        found = cycles_in_page(Search(pose_problem(field, priors, epsilon), *case, **memory))
        np.testing.assert_allclose(found, expected, rtol=1e-12, err_msg=str(case))
        total += len(expected)
    assert total > 2000


@pytest.mark.parametrize("strategy", ["potential", "round-robin", lambda c: int(c.candidates[-1])])
def test_the_page_repeats_poses_probabilities_and_recorded_choices(cycles_in_page, strategy):
    field, priors = seeded_fields(1)
    poses = {"scales": (0.8, 1), "offsets": [(-1, 0), (0, 0), (2, 3)]}
    problem = pose_problem(field, priors, probability={"a": 0.2, "b": 0.8}, **poses)
    search = Search(problem, "paper", strategy)
    steps = [search.step(), search.step()]
    steps.append(search.step(int(np.flatnonzero(search.state().active)[1])))
    while not search.done:
        steps.append(search.step())
    np.testing.assert_allclose(cycles_in_page(search), [step[1:] for step in steps], rtol=1e-12)


def labelled_search(crop=np.s_[1:], **settings):
    """Return a search of a few cycles, whose labels look like markup."""
    field = np.random.default_rng(0).random((12, 12))
    priors = {"<b>": (field > 0.5)[crop] * 0.9 + 0.05, "$x$&": (field.T > 0.5)[crop] * 0.9 + 0.05}
    search = Search(pose_problem(field, priors), **settings)
    search.run(4)
    return search


def exported(search, folder):
    search.save(folder / "run.hnb")
    assert main(["export", str(folder / "run.hnb"), str(folder / "run.html")]) == 0
    return folder / "run.html"


def test_a_small_run_is_live_and_goes_on_to_its_end(visit, tmp_path):
    search = labelled_search()
    page = visit(exported(search, tmp_path))
    for key in ("ArrowRight", ".", "PageDown", "PageUp"):
        page.keyboard.press(key)
    assert page.text_content(".position") == f"Cycle 2 of {search.run().cycles}"
    page.keyboard.press("End")
    assert page.text_content(".narration").endswith("<b> (1, 0) is proved the best.")
    state = search.state()
    bounds = [f"{number(a)} to {number(b)}" for a, b in zip(state.lower, state.upper, strict=True)]
    assert page.locator(".bounds").all_text_contents() == bounds


def test_a_search_by_class_is_shown_by_pictures(visit, tmp_path):
    search = labelled_search(np.s_[5:, 5:], by="class")
    page, run = visit(exported(search, tmp_path), "phone"), adopt(search, "")
    for label, cycle in (("Step", 1), ("Run to the end", search.cycles), ("Rewind", 0)):
        page.get_by_label(label, exact=True).tap()
        assert page.text_content(".narration") == narrate(Moment(run, cycle), interactive=False)
    assert "<b>" in page.text_content(".board") and not page.locator("b").count()
    assert page.evaluate("document.documentElement.scrollWidth") == 390


def test_a_page_that_would_be_too_large_gets_fewer_cycles(monkeypatch):
    moment = Moment(adopt(labelled_search(np.s_[5:, 5:], by="class"), ""), 4)
    whole = page_export.run_page(moment, 3, print)
    monkeypatch.setattr(page_export, "MAX_BYTES", len(whole.encode()) - 1)
    assert "holds 2 moments of a run of 4 cycles" in page_export.run_page(moment, 3, print)
    monkeypatch.setattr(page_export, "MAX_BYTES", 1000)
    with pytest.raises(InputError, match="the page would take"):
        page_export.run_page(moment, 2, print)


def test_a_small_search_in_a_notebook_is_live(visit, tmp_path, monkeypatch):
    """The entry point is taken from pyproject.toml, so that the test needs no fresh install."""
    project = tomllib.loads((Path(__file__).parents[5] / "pyproject.toml").read_text("utf-8"))
    (target,) = project["project"]["entry-points"]["hnb_core.search_html"].values()
    (installed := tmp_path / "hnb_viewer-0.dist-info").mkdir()
    (installed / "METADATA").write_text("Name: hnb-viewer\nVersion: 0\n")
    (installed / "entry_points.txt").write_text(f"[hnb_core.search_html]\nlive = {target}\n")
    monkeypatch.syspath_prepend(tmp_path)
    assert "<iframe" not in labelled_search(by="class")._repr_html_()
    output = '<meta charset="utf-8">' + labelled_search()._repr_html_()
    (tmp_path / "output.html").write_text(output, "utf-8")
    frame = visit(tmp_path / "output.html").frame_locator("iframe")
    frame.get_by_label("Step", exact=True).click()
    assert frame.locator(".position").text_content().startswith("Cycle 5 of")


def test_a_lesson_keeps_its_text_as_text(visit, tmp_path):
    labelled_search().save(tmp_path / "run.hnb")
    text = MARKUP.replace("$", "$$")
    (tmp_path / "mine.toml").write_text(
        f"version = 3\ntitle = '{MARKUP}'\n[[step]]\nrun = 'run.hnb'\ntitle = '{MARKUP}'\n"
        f"text = '{text} *δ_f*'\nquestion = {{ ask = '{text}', answer = 'winner' }}\n"
        "[[step]]\ncycle = 1\nplots = ['race']\ntext = 'A plot.'\ntask = 'Click it.'\n",
        "utf-8",
    )
    assert main(["export", str(tmp_path / "mine.toml"), str(tmp_path / "mine.html")]) == 0
    page = visit(tmp_path / "mine.html")
    assert page.title() == page.text_content("h2") == page.text_content(".ask") == MARKUP
    assert page.text_content(".prose") == f"{MARKUP} δf" and page.text_content("sub em") == "f"
    page.locator(".replies").get_by_text("<b> (1, 0)").click()
    assert page.text_content(".verdict strong") == "Right: <b> (1, 0)."
    assert not page.locator("img").count()
    page.click("#next")
    page.wait_for_selector(".board")
    assert "Click it" not in page.text_content("main")


@pytest.mark.parametrize(
    ("source", "out", "message"),
    [
        ("lesson-99", "a.html", "choose from lesson-1"),
        ("lesson-1", "a.gif", "only be written as a .html"),
        ("course", "a.png", "only be written as a .html"),
        ("none.toml", "a.html", "cannot read"),
    ],
)
def test_a_bad_export_of_a_lesson_writes_nothing(tmp_path, capsys, source, out, message):
    assert main(["export", source, str(tmp_path / out)]) == 2
    assert message in capsys.readouterr().err and not os.listdir(tmp_path)
